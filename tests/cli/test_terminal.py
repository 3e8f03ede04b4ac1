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
    assert not re.search(r"[<{]|\[\[| \n", text)


def test_a_long_line_breaks_between_words_and_keeps_a_command_whole():
    text = Text(
        "  ! Ann Lee has an address that is taken. Run `roster-sync link 1 ann@example.org`."
    )
    assert [each.plain for each in wrapped(text, 30)] == [
        "  ! Ann Lee has an address",
        "      that is taken. Run",
        "      `roster-sync link 1 ann@example.org`.",
    ]


def test_plan_lists_each_unknown_value_once_in_a_block_to_paste_into_the_config(world, monkeypatch):
    odd = ["Before/After Care", "Springfield, IL", 'The "Annex"', "Very " * 30 + "Long", "A\\B #1"]
    places = ["Lakevew"] * 30 + odd + ["North; South"] + [f"Site: {it}" for it in range(51)]
    world.roster(*(person(id, location=place) for id, place in enumerate(places, 1)))
    monkeypatch.setenv("FORCE_COLOR", "1")  # As on a terminal, where long lines are wrapped.
    printed = Text.from_ansi(world.cli("plan").stdout).plain
    block = re.search(r"^  values:(?:\n    .*)+", printed, re.MULTILINE)[0]
    locations = yaml.safe_load(block)["values"]["location"]
    assert locations.keys() == {*places, "North", "South"} - {"North; South"}
    assert '"Lakevew": "Lakeview"  # 30 people; a guess' in block

    world.configure(roster={"values": {"location": dict.fromkeys(locations, "Lakeview")}})
    assert world.cli("plan").exit_code == 0


def test_holds_are_grouped_by_value_in_the_plan_its_page_apply_and_status(world):
    world.roster(person(1), *(person(id, status="Furlough") for id in range(2, 14)))
    page = world.folder / "plan.html"
    assert '"Furlough"  # 12 people' in world.cli("plan", "--html", page).stdout
    assert "Furlough&#34;  # 12 people" in page.read_text()
    world.cli("plan", "--out", saved := world.folder / "plan.json")
    assert '"Furlough"  # 12 people' in world.cli("apply", saved).stdout
    world.cli("run")
    assert re.search(r'and 10 more: status "Furlough"', world.cli("status").stdout)


@pytest.mark.parametrize("flags", [[], ["--sandbox"]])
def test_a_suggested_command_acts_on_the_state_that_it_is_about(world, flags):
    world.configure(assignments=[{"name": "cooks", "when": {"id": "9"}, "content": "BASICS"}])
    world.roster(person(1))
    result = world.cli("run", *flags)
    outputs = result.stdout, result.stderr, world.cli("status", *flags).stdout
    [suggested] = {
        re.search(r"`roster-sync (acknowledge unused_rule.*?)`", it)[1] for it in outputs
    }
    assert CliRunner().invoke(app, suggested).exit_code == 0
    assert len(world.json("status", *flags)["acknowledged"]) == 1


def test_a_usage_error_is_one_plain_line(world):
    error = world.cli("report", "--as-of", "soon").stderr.splitlines()[-1]
    assert error.startswith("Error: Invalid value for '--as-of': 'soon' does not match")


def test_a_refused_connection_on_loopback_suggests_the_sandbox(world):
    world.configure(target={"url": "http://127.0.0.1:1"})
    world.roster(person(1))
    assert "roster-sync sandbox" in world.cli("check").stderr


@pytest.mark.parametrize("command", ["history", "status"])
def test_history_and_status_do_not_import_pandas(world, command):
    world.run(person(1))
    arguments = [sys.executable, "-X", "importtime", "-m", "sync", command]
    imports = subprocess.run(arguments, cwd=world.folder, capture_output=True, check=False).stderr
    assert (b"sync.state" in imports, b"pandas" in imports) == (True, False)
