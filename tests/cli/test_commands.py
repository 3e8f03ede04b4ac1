import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import pytest
from rich.text import Text
from typer.testing import CliRunner

import sync
from sync.cli import app
from sync.runtime import Runtime
from tests.world import LeapingClock, person, staff

ANN = person(1, "Ann Lee")
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="uses a pty or POSIX signals")


def test_the_version_flag_prints_the_installed_version():
    assert (
        CliRunner().invoke(app, ["--version"]).stdout == f"roster-sync {version('roster-sync')}\n"
    )


def test_help_does_not_import_pandas():
    command = [sys.executable, "-X", "importtime", "-m", "sync", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "typer" in result.stderr
    assert not any(name in result.stderr for name in ("pandas", "httpx", "pydantic"))


def test_the_public_api_offers_its_listed_names_and_hides_internals():
    assert all(callable(getattr(sync, name)) for name in sync.__all__)
    assert not hasattr(sync, "Session")


def test_plan_prints_totals_then_holds_then_changes(world):
    world.run(ANN, person(2, "Bo Park"))
    roster = world.roster(
        ANN | {"location": "Lakeview", "program_type": "Aquatics"},
        person(3, "Cy Ott", location="Dowtown"),
    )
    result = world.cli("plan")
    assert result.exit_code == 1
    assert result.stdout.replace(str(roster), "roster.csv") == (
        """\
Plan: 1 to update, 1 to deactivate; 1 enrolment. 1 held.
2 people in roster.csv; 2 accounts read from the platform.

Held: the location or role is not known (1)
  ! roster.csv row 3, Cy Ott (3): location "Dowtown" is not in catalog.csv. \
Did you mean "Downtown Branch"?
    Correct it in HR, or translate it under roster.values.location.

  - deactivate Bo Park (2)  # not on the roster
      status       "active" -> "inactive"

  ~ update Ann Lee (1)  # the roster differs from the account
      locations    "Downtown Branch" -> "Lakeview"
      program_type "" -> "Aquatics"
      enroll       Aquatics Path (PATH)  # rule "aquatics"
"""
    )
    assert result.stderr == "Reading accounts: 2\n"


def test_a_long_plan_is_shortened_unless_full_is_given(world):
    world.roster(*staff(25))
    short, full = world.cli("plan").stdout, world.cli("plan", "--full").stdout
    assert (short.count("+ create"), full.count("+ create")) == (10, 25)
    assert "... and 15 more to create" in short


def test_run_with_json_prints_only_json_to_stdout(world):
    other = world.roster(ANN, person(2), name="other.csv")
    document = json.loads(world.cli("run", "--json", "--roster", other, "--only", "1").stdout)
    assert (document["totals"]["create"], document["changes"][0]["action"]) == (1, "create")
    assert [(each["person"], each["verdict"]) for each in document["outcome"]["results"]] == [
        ("1", "done")
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "--force"], "No such option"),
        (["plan", "--recheck", "most"], "is not auto, all or a number"),
        (["run", "--only", "ann.le@example.org"], 'Did you mean "ann.lee@example.org"?'),
        (["apply", "missing.json"], "cannot be read"),
        (["done", "1"], "nothing is waiting"),
        (["link", "2", "ann.lee@example.org"], "nobody on the roster"),
        (["link", "1", "nobody@example.org"], "there is no account"),
        (["link", "1", "../x"], "Malformed UUID"),
    ],
)
def test_bad_usage_exits_2(world, arguments, message):
    world.roster(ANN)
    result = world.cli(*arguments)
    assert (result.exit_code, world.writes) == (2, [])
    assert message in result.stderr


def test_link_settles_a_name_mismatch(world):
    made = world.hand_made("Annie Leigh", ANN["email"])
    world.roster(ANN)
    assert world.cli("run").exit_code == 1
    assert (world.cli("link", 1, made.uuid).exit_code, world.writes) == (0, [])
    assert world.cli("run").exit_code == 0
    assert [(each.uuid, each.name) for each in world.accounts] == [(made.uuid, "Ann Lee")]


def test_link_does_not_take_an_active_persons_account_without_the_move_flag(world):
    world.run(ANN)
    world.roster(ANN, person(2))
    refused = world.cli("link", 2, ANN["email"])
    assert (refused.exit_code, "--move" in refused.stderr) == (2, True)
    assert "no longer the account of id 1" in world.cli("link", 2, ANN["email"], "--move").stdout


def test_check_says_how_the_file_was_understood(world):
    world.roster(
        ANN | {"start_date": "25/12/2020"}, person(2, status="Leave"), person(3, email="x")
    )
    result = world.cli("check", "--offline")
    assert (result.exit_code, list(world.sandbox.log)) == (1, [])
    for expected in (
        "utf-8 text with commas, headers on row 1, dates day-first",
        "by status: 2 active, 1 leave",
        "start_date   2020-12-25",
        'row 4, First3 Last3 (3): email "x" is not an address',
    ):
        assert expected in result.stdout


@pytest.mark.parametrize(("changes", "exit_code"), [({}, 0), ({"client_secret": "wrong"}, 4)])
def test_check_tries_the_credentials(world, changes, exit_code):
    world.roster(ANN)
    world.configure(target=changes)
    assert (world.cli("check").exit_code, world.writes) == (exit_code, [])


def test_the_demo_runs_to_its_end_in_the_folder_of_an_earlier_demo(tmp_path):
    (tmp_path / "demo" / "state.db.waiting").mkdir(parents=True)
    for leftover in (".roster-sync-demo", "state.db", "state.sandbox.jsonl"):
        (tmp_path / "demo" / leftover).write_text("of an earlier demo")
    result = CliRunner().invoke(app, ["demo", str(tmp_path / "demo")], obj=Runtime(LeapingClock()))
    assert result.exit_code == 0
    for expected in (
        "Run 1: 190 created",
        "= link",
        "Run 3: nothing to do",
        "Guard: the plan deactivates",
        "matches nobody",
        "1 re-enrolment",
        "has arrived",
        "Wrote 3 mails",
        "Trained, by location",
        "What to try next",
    ):
        assert expected in result.stdout
    page = tmp_path / "demo" / "plan.html"
    assert result.stdout.endswith(f"{page.as_uri()}\n")
    assert "Plan for review" in page.read_text(encoding="utf-8")


def test_the_demo_refuses_a_folder_that_it_did_not_make(world):
    result = CliRunner().invoke(app, ["demo", str(world.folder)])
    assert (result.exit_code, (world.folder / "night-1.csv").exists()) == (2, False)


def test_the_sandbox_serves_on_loopback_only(world):
    world.configure(target={"url": "https://academy.example.org"})
    result = world.cli("sandbox")
    assert (result.exit_code, "this machine only" in result.stderr) == (2, True)


@posix_only
def test_the_sandbox_command_keeps_its_accounts_across_restarts(real_world):
    world = real_world
    with socket.create_server(("127.0.0.1", 0)) as probe:
        world.configure(target={"url": f"http://127.0.0.1:{probe.getsockname()[1]}"})
    world.roster(*staff(3))
    outputs = []
    for _ in range(2):
        with world.spawn("sandbox", "--other-client", person(3)["email"]) as process:
            try:
                assert "Sandbox at" in process.stderr.readline()
                outputs.append(world.cli("run").stdout.splitlines()[0])
            finally:
                process.send_signal(signal.SIGINT)
        assert process.returncode == 0
    assert outputs == ["Run 1: 2 created; 2 enrolments. 1 held.", "Run 2: nothing to do. 1 held."]


def on_a_terminal(world, *arguments):
    import pty

    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "sync", *arguments]
    environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"} | {
        "TERM": "xterm",
        "COLUMNS": "80",
    }
    with subprocess.Popen(command, cwd=world.folder, stdout=theirs, stderr=theirs, env=environment):
        os.close(theirs)
        screen = b""
        with suppress(OSError):  # How Linux says that the other end has closed.
            while chunk := os.read(ours, 4096):
                screen += chunk
    os.close(ours)
    return screen


@posix_only
def test_quiet_output_is_wrapped_on_a_terminal(real_world):
    real_world.roster(*(person(id, email="shared@example.org") for id in (1, 2)))
    lines = Text.from_ansi("\n".join(on_a_terminal(real_world, "plan", "-q").decode().splitlines()))
    assert "shared@example.org" in lines.plain
    assert max(map(len, lines.split())) <= 80


@posix_only
def test_a_terminal_gets_bars_and_colour_and_names_stay_text(real_world):
    real_world.hand_made("Evil\x1b]0;title\x07 Name", "b@example.org")
    real_world.roster(
        person(1, "[/bold] [red]Lee", email="a@example.org"), person(2, email="b@example.org")
    )
    screen = on_a_terminal(real_world, "plan")
    assert "━".encode() in screen
    assert b"\x1b[1;32m  + create" in screen
    assert b"[/bold] [red]Lee" in screen
    assert b"\x1b]0;" not in screen


@pytest.mark.skipif(sys.platform != "linux", reason="only there is a name any bytes")
@pytest.mark.parametrize("name", ["Zoë 李.csv", os.fsdecode(b"Zo\xeb.csv")], ids=["text", "bytes"])
def test_json_is_ascii_whatever_a_file_is_called(world, name):
    result = world.cli("check", "--offline", "--json", "--roster", world.roster(ANN, name=name))
    assert (result.stdout.isascii(), result.exit_code) == (True, 0)
    assert json.loads(result.stdout)["source"]["path"].endswith(name)


def test_plan_does_not_crash_on_a_foreign_name_in_an_ascii_locale(real_world):
    real_world.roster(person(1, "Zoë 李", email="zoe@example.org"))
    process = real_world.spawn("plan", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    stdout, _ = process.communicate()
    assert (process.returncode, r"Zo\xeb \u674e" in stdout) == (0, True)


def test_names_are_written_to_a_file_as_utf_8_whatever_the_locale(real_world):
    real_world.roster(person(1, "Thảo Nguyễn", email="thao@example.org", status="?"))
    real_world.write("broken.yaml", "Nguyễn: 1\n")  # The error about this key goes to stderr.
    # These settings give Python an encoding that lacks the letters, as Windows does.
    ascii_locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONIOENCODING": ""}
    output, log = real_world.folder / "output.txt", real_world.folder / "log.txt"
    with output.open("wb") as stdout, log.open("wb") as stderr:
        for arguments in ["plan"], ["check", "--offline", "-c", "broken.yaml"]:
            subprocess.run(
                [sys.executable, "-m", "sync", *arguments],
                cwd=real_world.folder,
                env=os.environ | ascii_locale,
                stdout=stdout,
                stderr=stderr,
            )
    assert "Thảo Nguyễn" in output.read_text(encoding="utf-8")
    assert "Nguyễn" in log.read_text(encoding="utf-8")


@pytest.mark.skipif(sys.platform != "linux", reason="uses /dev/full")
def test_a_full_log_disk_does_not_cost_a_run_its_exit_code(real_world):
    real_world.roster(ANN)
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "sync", "run"]
        result = subprocess.run(
            command,
            cwd=real_world.folder,
            stdout=full,
            stderr=subprocess.PIPE,
            text=True,
            check=False,
        )
    assert result.returncode == 0
    assert result.stderr.endswith("(No space left on device). Check where it goes.\n")


@pytest.mark.parametrize("name", ["roster.csv", "state.db", "state.db.count"])
def test_a_report_is_never_written_over_a_file_that_the_job_needs(world, name):
    world.run(person(1))
    world.load_history((1, "BASICS", 1))
    before = (world.folder / name).read_bytes()
    result = world.cli("report", "--csv", world.folder / name)
    assert (result.exit_code, (world.folder / name).read_bytes()) == (2, before)
