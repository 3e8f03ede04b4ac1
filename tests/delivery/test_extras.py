"""What a user is told when the config needs a library that was not installed."""

import re
import shlex
import sys
import tomllib
from pathlib import Path

import pytest

from sync.delivery import extras

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]


def advised_command(message):
    [command] = re.findall(r"run `(.+?)`", str(message))
    return command


def test_the_advice_has_the_libraries_of_every_extra_that_users_install():
    assert {name: list(libraries) for name, libraries in extras.LIBRARIES.items()} == {
        name: libraries for name, libraries in EXTRAS.items() if name != "dev"
    }


@pytest.mark.parametrize(
    ("extra", "library", "roster"),
    [
        ("sftp", "paramiko", {"path": "sftp://hr@127.0.0.1/staff.csv"}),
        ("pgp", "pysequoia", {"pgp": {"passphrase": "correct horse"}}),
    ],
)
def test_a_missing_extra_stops_the_run_with_a_command_that_installs_its_libraries(
    world, monkeypatch, extra, library, roster
):
    monkeypatch.setitem(sys.modules, library, None)  # Python then finds no such module.
    world.write("roster.csv", "-----BEGIN PGP MESSAGE-----\n")
    world.configure(roster=roster)
    result = world.cli("run")
    command = advised_command(result.stderr)
    assert (result.exit_code, sys.executable in command) == (2, True)
    assert shlex.split(command)[-len(EXTRAS[extra]) :] == EXTRAS[extra]
    assert f"[{extra}]" in result.stderr


@pytest.mark.parametrize(
    ("system", "has_pip", "python", "start"),
    [
        ("linux", True, "/opt/hr sync/python", "'/opt/hr sync/python' -m pip install"),
        ("linux", False, "/opt/uv/python", "uv pip install --python /opt/uv/python"),
        ("win32", True, r"C:\roster\python.exe", r"C:\roster\python.exe -m pip install"),
        ("win32", True, r"C:\HR sync\python.exe", r'"C:\HR sync\python.exe" -m pip install'),
    ],
)
def test_the_command_suits_the_installer_and_the_shell(monkeypatch, system, has_pip, python, start):
    with monkeypatch.context() as patch:
        patch.setattr(extras, "find_spec", lambda name: has_pip)
        patch.setattr(sys, "platform", system)
        patch.setattr(sys, "executable", python)
        error = extras.missing_extra("staff.csv.pgp", what="PGP", extra="pgp")
    assert advised_command(error) == f'{start} "{EXTRAS["pgp"][0]}"'


def test_no_page_or_message_installs_the_project_by_its_name_alone():
    # The name is safe only when "@" and a URL follow it.
    by_name = re.compile(
        r"(pipx?3?|uv tool) (install|run)( -\S+)* [\"']?roster[-_]sync(\[.*?\])?(?![\w\[-]| ?@)"
    )
    assert by_name.search("pipx install --force 'roster-sync[sftp]'")
    files = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("sync/**/*.py")]
    assert [file.name for file in files if by_name.search(file.read_text(encoding="utf-8"))] == []
