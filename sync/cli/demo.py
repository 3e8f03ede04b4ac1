"""The `roster-sync demo` command, which runs the real commands on sample files and a sandbox."""

import csv
import io
import re
import shlex
import shutil
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack, chdir, redirect_stderr, redirect_stdout
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Annotated

import typer

import sync
from sync.cli.console import say, show
from sync.cli.options import DEFAULT_CONFIG
from sync.errors import ExitCode, InputError
from sync.model import DAY
from sync.reports.terminal import line
from sync.runtime import Clock, Runtime

_MARKER = ".roster-sync-demo"
"""The name of the file that marks a folder as an earlier demo's, and so as safe to reuse."""
_OTHER_CLIENTS = ["coach@lakeside-club.example.org"]


@dataclass(frozen=True)
class Scene:
    """One step of the demo: a command to run, and what to show of it."""

    arguments: str
    """The command line, without the program's name."""
    exit_code: ExitCode
    """The exit code that the command is expected to give."""
    shown: str
    """A regular expression for the start of the output lines to show. The rest are left out."""
    story: str = ""
    """The heading above the command. It is blank if the scene continues the previous scene."""
    export: str = ""
    """The sample file to copy over roster.csv before the command, or blank for none."""
    edit: tuple[str, str] | None = None
    """Some text in the config, and the text that replaces it during this scene."""
    days_later: int = 0
    """How many days pass before this scene."""


_SCENES = (
    Scene(
        story="Night one: an empty Academy.",
        export="night-1.csv",
        arguments="run",
        exit_code=ExitCode.ATTENTION,
        shown="Run|Held|  !",
    ),
    Scene(
        story="Night two: the dry run, and then exactly that plan.",
        export="night-2.csv",
        arguments="plan --out plan.json --html plan.html",
        exit_code=ExitCode.ATTENTION,
        shown="Plan|  [-=] ",
    ),
    Scene(arguments="apply plan.json", exit_code=ExitCode.ATTENTION, shown="Run"),
    Scene(
        story="The same export again.", arguments="run", exit_code=ExitCode.ATTENTION, shown="Run"
    ),
    Scene(
        story="An export that stops after 60 rows is refused, and nothing changes.",
        arguments="run --roster truncated.csv",
        exit_code=ExitCode.GUARD,
        shown="Guard",
    ),
    Scene(
        story='The config says "aquatcs", which would leave new lifeguards untrained.',
        edit=("program_type: aquatics", "program_type: aquatcs"),
        arguments="plan",
        exit_code=ExitCode.ATTENTION,
        shown=r"Concern: a rule|  \? The assignment rule",
    ),
    Scene(
        story="Five weeks later. Past training is loaded, and Academy reports a new completion.",
        days_later=35,
        arguments="events import past-training.csv",
        exit_code=ExitCode.OK,
        shown="Loaded",
    ),
    Scene(arguments="events test 001008 CON20938ES", exit_code=ExitCode.OK, shown="The"),
    Scene(arguments="run", exit_code=ExitCode.ATTENTION, shown="Run"),
    Scene(
        story="A few people are late. With a digest in the config, their supervisors are told.",
        edit=("# notify:\n#   digests:", "notify:\n  digests:"),
        arguments="notify preview mail",
        exit_code=ExitCode.OK,
        shown="Wrote",
    ),
    Scene(
        story="Who is trained?",
        arguments="report --html report.html",
        exit_code=ExitCode.OK,
        shown="Trained|Working|  [#.]",
    ),
    Scene(
        story="Does anything need a human?",
        arguments="status",
        exit_code=ExitCode.ATTENTION,
        shown="Needs|All|  last run",
    ),
)


@dataclass
class _EarlierClock:
    """A clock that is some days behind another."""

    real: Clock
    days: int

    def now(self) -> float:
        return self.real.now() - self.days * DAY

    def sleep_until(self, moment: float, wake: threading.Event) -> None:
        self.real.sleep_until(moment + self.days * DAY, wake)


def demo(
    runtime: Runtime,
    context: typer.Context,
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="A new folder, or an earlier demo's.")
    ] = Path("roster-sync-demo"),
    config: Annotated[Path, typer.Option("--config", "-c", hidden=True)] = DEFAULT_CONFIG,
) -> ExitCode:
    """Watch a demonstration on sample files, which leaves a folder to experiment in."""
    from sync.job.events import receiving
    from sync.job.sandbox import sandbox_file, sandbox_for
    from sync.sandbox import Conditions
    from sync.system.http_server import serving

    _prepare_folder(folder)
    today = datetime.fromtimestamp(runtime.clock.now(), UTC).date()
    # The story begins in the past and ends today, so that the folder can be used afterwards.
    clock = _EarlierClock(runtime.clock, days=sum(scene.days_later for scene in _SCENES))
    runtime = replace(runtime, clock=clock)
    with chdir(folder), ExitStack() as servers:
        # Any free ports will do, and the config is told which they were.
        receiver = servers.enter_context(receiving(sync.load_config(), runtime, None, port=0))
        _, _, receiver_port = receiver.rpartition(":")
        _edit_config("8766", receiver_port)
        settings = sync.load_config()
        file = sandbox_file(settings)
        sandbox = sandbox_for(
            settings, Conditions(), runtime.clock, data=file, other_clients=_OTHER_CLIENTS
        )
        url = servers.enter_context(serving(sandbox.app))
        _edit_config("http://127.0.0.1:8765", url)
        _write_past_training(today)
        say("Riverside YMCA is fictional, and its Academy is a sandbox. Output is shortened.")
        for scene in _SCENES:
            clock.days -= scene.days_later
            exit_code = _play(context.find_root().command.main, scene, runtime)
            if exit_code is not scene.exit_code:
                # A demo that went differently has failed, even if the command succeeded.
                return ExitCode.ATTENTION if exit_code is ExitCode.OK else exit_code
    _show_next_steps(folder)
    return ExitCode.OK


def _show_next_steps(folder: Path) -> None:
    """Prints the commands to try next in the demo's folder, and links to its HTML reports."""
    show([line(), line(("What to try next", "bold"))])
    activate = Path(sys.prefix, "bin", "activate")
    if not shutil.which("roster-sync") and activate.exists():
        say(f"  . {shlex.quote(str(activate))}")
    say(
        f"  cd {shlex.quote(str(folder))}",
        "  roster-sync sandbox    # in a second terminal: this Academy, as it was left",
        "  roster-sync plan       # after editing roster.csv or roster-sync.yaml",
        "  roster-sync plan --sandbox -c with-volunteers.yaml",
        "And in a new folder, with your own export:",
        "  roster-sync init export.csv && roster-sync plan --sandbox --html plan.html",
        "The supervisors' mails, the training report, and night two's plan as HR would see it:",
        f"  {(folder / 'mail' / 'index.html').resolve().as_uri()}",
        f"  {(folder / 'report.html').resolve().as_uri()}",
        f"  {(folder / 'plan.html').resolve().as_uri()}",
    )


def _play(app: Callable[..., int], scene: Scene, runtime: Runtime) -> ExitCode:
    """Runs one step of the demo through the command line `app`, and returns its exit code.

    It prints the lines of output that `scene.shown` matches, or all of them if the exit code is not
    the expected one.
    """
    if scene.export:
        shutil.copyfile(scene.export, "roster.csv")
    if scene.story:
        show([line(), line((scene.story, "bold cyan"))])
    show([line((f"$ roster-sync {scene.arguments}", "bold"))])
    output = io.StringIO()
    if scene.edit:
        usual, edited = scene.edit
        _edit_config(usual, edited)
    with redirect_stdout(output), redirect_stderr(output):
        exit_code = ExitCode(app(scene.arguments.split(), standalone_mode=False, obj=runtime))
    if scene.edit:
        _edit_config(edited, usual)
    lines = output.getvalue().splitlines()
    if exit_code is scene.exit_code:
        lines = [text for text in lines if re.match(scene.shown, text)]
    say(*lines)
    return exit_code


def _edit_config(old: str, new: str) -> None:
    """Replaces the text `old` with `new` throughout the demo's config file."""
    text = DEFAULT_CONFIG.read_text(encoding="utf-8")
    DEFAULT_CONFIG.write_text(text.replace(old, new), encoding="utf-8")


def _write_past_training(today: date) -> None:
    """Writes past-training.csv, in which nearly everyone is trained and one course has expired.

    It can't be a fixed sample file, because the age of a completion depends on today's date.
    """
    expired_course = "CON20938ES"
    other_content = ["CON20940EN", "CONLP10023EN", "CON20960EN", "CON20970EN"]
    lines = ["person,content,date", f"001001,{expired_course},{today - timedelta(days=400)}"]
    with Path("night-2.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["Worker Type"] != "Contractor"]
    for number, row in enumerate(rows):
        left_untrained = number % 70 == 7
        if row["Position Status"] != "Active" or left_untrained:
            continue
        # The first row is person 001001, whose expired completion must stay their latest.
        completed = other_content if number == 0 else [expired_course, *other_content]
        day = today - timedelta(days=10 + number)
        for sku in completed:
            lines.append(f"{row['Associate ID']},{sku},{day}")
    Path("past-training.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")


def _prepare_folder(folder: Path) -> None:
    """Copies the sample files into the folder, and removes any earlier demo's state.

    Raises `InputError` if the folder has files in it and is not an earlier demo's.
    """
    package = Path(sync.__file__).parent
    # A wheel has the samples inside the package, and a checkout beside it.
    samples = package / "samples"
    if not samples.is_dir():
        samples = package.parent / "samples"
    try:
        if (folder / _MARKER).exists():
            # Only the demo's own files are removed, since the user may have added others.
            for leftover in (*folder.glob("state.*"), *folder.glob("runs/state-*")):
                if leftover.is_dir():
                    shutil.rmtree(leftover)
                else:
                    leftover.unlink()
        elif folder.exists() and any(folder.iterdir()):
            raise InputError(f"{folder}: this folder has other files in it. Name a new one.")
        shutil.copytree(samples, folder, copy_function=shutil.copyfile, dirs_exist_ok=True)
        folder.chmod(0o700)
        (folder / _MARKER).touch()
        rows = (folder / "night-2.csv").read_bytes().splitlines(keepends=True)
        (folder / "truncated.csv").write_bytes(b"".join(rows[:61]))
    except OSError as error:
        raise InputError(f"{folder}: cannot be written ({error.strerror}). Name another.") from None
