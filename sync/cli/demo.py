"""demo: the whole story, told by running the real commands."""

import csv
import io
import re
import shlex
import shutil
import sys
from collections.abc import Callable
from contextlib import ExitStack, chdir, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Annotated

import typer

import sync
from sync.cli.console import say, show
from sync.cli.options import DEFAULT_CONFIG
from sync.errors import ExitCode, InputError
from sync.reports.terminal import line
from sync.runtime import Runtime

_MARKER = ".roster-sync-demo"
_OTHER_CLIENTS = ["coach@lakeside-club.example.org"]


@dataclass(frozen=True)
class Scene:
    story: str
    arguments: str
    exit_code: ExitCode
    shown: str
    """How the lines begin that are worth showing. The commands print more."""
    export: str = ""
    """The file that HR drops first."""
    slip: tuple[str, str] = ("", "")
    """What the config has, and what is typed in its place for this scene."""


_HELD = ExitCode.ATTENTION
_SCENES = (
    Scene("Night one: an empty Academy.", "run", _HELD, "Run|Held|  !", "night-1.csv"),
    Scene(
        "Night two: the dry run, and then exactly that plan.",
        "plan --out plan.json --html plan.html",
        _HELD,
        "Plan|  [-=] ",
        "night-2.csv",
    ),
    Scene("", "apply plan.json", _HELD, "Run"),
    Scene("The same export again.", "run", _HELD, "Run"),
    Scene(
        "Run 4 is given an export that stops after 60 rows.",
        "run --roster truncated.csv",
        ExitCode.GUARD,
        "Guard",
    ),
    Scene(
        'The config says "aquatcs", which would leave new lifeguards untrained.',
        "plan",
        _HELD,
        r"Concern|  \?",
        slip=("program_type: aquatics", "program_type: aquatcs"),
    ),
    Scene(
        "Past training is loaded. One course is due again, and is taken.",
        "events import past-training.csv",
        ExitCode.OK,
        "Loaded",
    ),
    Scene("", "run", _HELD, "Run"),
    Scene("", "events test 001001 CON20938ES", ExitCode.OK, "The"),
    Scene("Who is trained?", "report --html report.html", ExitCode.OK, "Trained|Working|  [#.]"),
    Scene("Does anything need a human?", "status", _HELD, "Needs|All|  last run"),
)


def demo(
    runtime: Runtime,
    context: typer.Context,
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="A new folder, or an earlier demo's.")
    ] = Path("roster-sync-demo"),
    config: Annotated[Path, typer.Option("--config", "-c", hidden=True)] = DEFAULT_CONFIG,
) -> ExitCode:
    """See the whole story on sample files and a sandbox. Leaves a working folder."""
    from sync.job.events import receiving
    from sync.job.sandbox import sandbox_file, sandbox_for
    from sync.sandbox import Conditions
    from sync.system.http_server import serving

    _lay_out(folder)
    with chdir(folder), ExitStack() as servers:
        # Any free ports will do, and the config is told which they were.
        receiver = servers.enter_context(receiving(sync.load_config(), runtime, None, port=0))
        _edit_config("8766", receiver.rpartition(":")[2])
        settings = sync.load_config()
        file = sandbox_file(settings)
        sandbox = sandbox_for(settings, Conditions(), runtime.clock, file, _OTHER_CLIENTS)
        url = servers.enter_context(serving(sandbox.app))
        _edit_config("http://127.0.0.1:8765", url)
        _write_past_training(datetime.fromtimestamp(runtime.clock.now(), UTC).date())
        say("Riverside YMCA is fictional, and its Academy is a sandbox. Output is shortened.")
        for scene in _SCENES:
            exit_code = _play(context.find_root().command.main, scene, runtime)
            if exit_code is not scene.exit_code:
                return exit_code or ExitCode.ATTENTION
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
        "The training report, and night two's plan as HR would see it:",
        f"  {(folder / 'report.html').resolve().as_uri()}",
        f"  {(folder / 'plan.html').resolve().as_uri()}",
    )
    return ExitCode.OK


def _play(app: Callable[..., int], scene: Scene, runtime: Runtime) -> ExitCode:
    if scene.export:
        shutil.copyfile(scene.export, "roster.csv")
    show([line(), line((scene.story, "bold cyan"))] if scene.story else [])
    show([line((f"$ roster-sync {scene.arguments}", "bold"))])
    _edit_config(*scene.slip)
    with redirect_stdout(output := io.StringIO()), redirect_stderr(output):
        exit_code = ExitCode(app(scene.arguments.split(), standalone_mode=False, obj=runtime))
    _edit_config(*reversed(scene.slip))
    shown = scene.shown if exit_code is scene.exit_code else ""
    say(*(text for text in output.getvalue().splitlines() if re.match(shown, text)))
    return exit_code


def _edit_config(old: str, new: str) -> None:
    text = DEFAULT_CONFIG.read_text(encoding="utf-8")
    DEFAULT_CONFIG.write_text(text.replace(old, new), encoding="utf-8")


def _write_past_training(today: date) -> None:
    """Written now, since how old a completion is depends on today's date."""
    lines = ["person,content,date", f"001001,CON20938ES,{today - timedelta(400)}"]
    everything = ("CON20938ES", "CON20940EN", "CONLP10023EN", "CON20960EN", "CON20970EN")
    with Path("night-2.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["Worker Type"] != "Contractor"]
    for number, row in enumerate(rows):
        if row["Position Status"] == "Active" and number % 70 != 7:
            day = today - timedelta(10 + number)
            lines += (f"{row['Associate ID']},{sku},{day}" for sku in everything[number == 0 :])
    Path("past-training.csv").write_text("\n".join([*lines, ""]), encoding="utf-8")


def _lay_out(folder: Path) -> None:
    package = Path(sync.__file__).parent
    # A wheel has the samples inside the package, and a checkout beside it.
    samples = next(
        path for path in (package / "samples", package.parent / "samples") if path.is_dir()
    )
    try:
        if (folder / _MARKER).exists():
            # Only what the demo made: the user may have put files of their own here.
            for leftover in (*folder.glob("state.*"), *folder.glob("runs/state-*")):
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
