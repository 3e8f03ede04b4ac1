"""Runs the commands in the systemd units, and in the manual's lines for other schedulers."""

import configparser
import re
import shlex
import shutil
import socket
import subprocess
import sys
import sysconfig
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest

from tests.events import CREDENTIALS, Academy
from tests.world import person

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses a POSIX shell and signals")

ROOT = Path(__file__).parents[2]
UNITS = sorted((ROOT / "config").glob("roster-sync*"))
PAGE = (ROOT / "docs" / "unattended.md").read_text(encoding="utf-8")
PROGRAM = str(Path(sysconfig.get_path("scripts"), "roster-sync"))
HELD = person(2, status="?")


def service(name):
    """Returns the settings in the [Service] section of a unit."""
    unit = configparser.ConfigParser(interpolation=None)
    unit.read_string((ROOT / "config" / name).read_text(encoding="utf-8"))
    return unit["Service"]


def localized(text, folder):
    """Returns the text with the test's program and folder in place of those of a Linux server."""
    return text.replace("/usr/local/bin/roster-sync", PROGRAM).replace("/srv/roster", str(folder))


def from_systemd(name):
    """Returns a unit's command as a line for the shell, with systemd's escapes undone."""
    settings = service(name)
    command = settings["ExecStart"]
    # systemd would put something else in the place of a single % or $.
    assert not re.search("[%$]", command.replace("%%", "").replace("$$", ""))
    words = shlex.split(command.replace("%%", "%").replace("$$", "$"))
    return f"cd {settings.get('WorkingDirectory', '/')} && exec {shlex.join(words)}"


def from_cron(subcommand):
    """Returns the command of the manual's cron line for a subcommand."""
    [command] = re.findall(rf"^\d+ \d+ \* \* \* roster (.*roster-sync {subcommand} .*)", PAGE, re.M)
    # Cron would end the command at a % that has no backslash.
    assert "%" not in command.replace(r"\%", "")
    return command.replace(r"\%", "%")


def from_task_scheduler(subcommand):
    """Returns the command of the manual's task for a subcommand, with the paths of Linux."""
    [command] = re.findall(rf'/TR "(?:cmd /c )?(\S+\.exe {subcommand} .*)"', PAGE)
    command = command.replace(r"C:\roster\bin\roster-sync.exe", "/usr/local/bin/roster-sync")
    command = command.replace(r"C:\roster", "/srv/roster").replace("\\", "/")
    return f"exec {command.replace('%d', 'Mon')}"


@contextmanager
def started(world, line):
    """Starts a command line as a scheduler does: in another folder, with almost no environment."""
    with subprocess.Popen(
        localized(line, world.folder),
        shell=True,
        cwd="/",
        env={"PATH": "/usr/bin:/bin", "PYTHONPATH": str(ROOT)},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def run(world, line):
    """Runs a command line to its end, and returns its exit code and its output."""
    with started(world, line) as process:
        output, _ = process.communicate()
    return process.returncode, output


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_systemd_finds_no_fault_in_the_units(tmp_path):
    for unit in UNITS:
        text = localized(unit.read_text(encoding="utf-8"), tmp_path)
        (tmp_path / unit.name).write_text(text, encoding="utf-8")
    command = ["systemd-analyze", "verify", *(tmp_path / unit.name for unit in UNITS)]
    result = subprocess.run(command, capture_output=True, text=True)
    # A misspelt key is only a warning, and the machine's own units may cause warnings too.
    ours = [line for line in result.stderr.splitlines() if "roster-sync" in line]
    assert (result.returncode, ours) == (0, [])


def test_the_manual_names_every_unit_and_no_other():
    named = set(re.findall(r"roster-sync[\w-]*\.(?:service|timer)", PAGE))
    assert named == {unit.name for unit in UNITS}


def test_the_nightly_unit_syncs_and_counts_a_hold_as_a_success(real_world):
    real_world.roster(person(1), HELD)
    exit_code, output = run(real_world, from_systemd("roster-sync.service"))
    assert exit_code == int(service("roster-sync.service")["SuccessExitStatus"]), output
    assert real_world.account(1).active


def test_the_nightly_cron_line_syncs_and_prints_nothing_on_a_good_night(real_world):
    real_world.one_rule()
    real_world.roster(person(1))
    assert run(real_world, from_cron("run")) == (0, "")
    assert real_world.account(1).active


def test_the_nightly_task_syncs_and_logs_a_hold(real_world):
    real_world.roster(person(1), HELD)
    assert run(real_world, from_task_scheduler("run")) == (1, "")
    assert "1 held" in (real_world.folder / "run.log").read_text(encoding="utf-8")
    assert real_world.account(1).active


@pytest.mark.parametrize(
    "line",
    [from_systemd("roster-sync-events.service"), from_task_scheduler("events serve")],
    ids=["systemd", "Task Scheduler"],
)
def test_the_scheduled_receiver_keeps_a_completion_and_stops_cleanly(real_world, line):
    username, password = CREDENTIALS
    with socket.create_server(("127.0.0.1", 0)) as unused:
        port = unused.getsockname()[1]
    real_world.configure(events={"username": username, "password": password, "port": port})
    real_world.run(person(1))
    with started(real_world, line) as process:
        url = f"http://127.0.0.1:{port}"
        assert f"Receiving events at {url}" in process.stdout.readline()
        with httpx.Client(base_url=url, auth=CREDENTIALS, trust_env=False) as http:
            Academy(real_world, http).complete(1)
        process.terminate()
        assert process.wait() == 0
    assert real_world.statuses() == {"1": "complete"}


@pytest.mark.parametrize(
    "line",
    [
        from_systemd("roster-sync-backup.service"),
        from_cron("state backup"),
        from_task_scheduler("state backup"),
    ],
    ids=["systemd", "cron", "Task Scheduler"],
)
def test_the_scheduled_backup_is_named_for_the_weekday_and_can_be_restored(real_world, line):
    real_world.run(person(1))
    exit_code, output = run(real_world, line)
    assert exit_code == 0, output
    [backup] = (real_world.folder / "backups").iterdir()
    assert re.fullmatch(r"state-(Mon|Tue|Wed|Thu|Fri|Sat|Sun)\.db", backup.name)
    backup.replace(real_world.state_file)
    assert real_world.statuses() == {"1": "pending"}
