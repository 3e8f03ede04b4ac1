import re
import subprocess
import sys

import pytest
import typer
import yaml
from rich.text import Text
from typer.testing import CliRunner

from sync.cli import app
from sync.cli.console import wrapped
from tests.world import person


def paths(command, path=()):
    yield path
    for name, each in getattr(command, "commands", {}).items():
        yield from paths(each, (*path, name))


@pytest.mark.parametrize("path", list(paths(typer.main.get_command(app))), ids=" ".join)
def test_help_is_plain_and_has_an_example(path):
    text = CliRunner().invoke(app, [*path, "--help"], env={"COLUMNS": "80"}).stdout
    assert f"Example\n  roster-sync {' '.join(path)}" in text
    assert not re.search(r"[<{]|\[\[", text)


def test_a_long_line_breaks_between_words_and_keeps_a_command_whole():
    text = Text(
        "  ! Ann Lee has an address that is taken. Run `roster-sync link 1 ann@example.org`."
    )
    assert [each.plain for each in wrapped(text, 30)] == [
        "  ! Ann Lee has an address",
        "      that is taken. Run",
        "      `roster-sync link 1 ann@example.org`.",
    ]


def test_unknown_values_come_once_each_in_a_block_to_paste(world):
    places = ["Lakevew"] * 30 + [f"Site: {number}" for number in range(58)]
    world.roster(*(person(id, location=place) for id, place in enumerate(places, 1)))
    printed = world.cli("plan").stdout
    block = yaml.safe_load(re.search(r"    values:\n(?:      .*\n)+", printed)[0])
    locations = block["values"]["location"]
    assert (len(locations), locations["Lakevew"], "# 30 people" in printed) == (
        59,
        "Lakeview",
        True,
    )


def test_a_refused_connection_on_loopback_suggests_the_sandbox(world):
    world.configure(target={"url": "http://127.0.0.1:1"})
    world.roster(person(1))
    assert "roster-sync sandbox" in world.cli("check").stderr


@pytest.mark.parametrize("command", ["history", "status"])
def test_a_look_at_the_state_loads_no_pandas(world, command):
    world.run(person(1))
    arguments = [sys.executable, "-X", "importtime", "-m", "sync", command]
    imports = subprocess.run(arguments, cwd=world.folder, capture_output=True, check=False).stderr
    assert (b"sync.state" in imports, b"pandas" in imports) == (True, False)
