"""What has to hold on every page: commands parse, configs load, and links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest
import typer.main
import yaml

from sync.cli import app
from tests.manual.pages import BLOCKS, PAGES, headings_and_blocks

COMMANDS = sorted(
    {
        step.line
        for block in BLOCKS
        for step in block.steps
        if block.language != "bat" and step.line.startswith("roster-sync ")
    }
)


@pytest.mark.parametrize("line", COMMANDS)
def test_every_command_exists_and_takes_its_flags(line):
    for part in line.split(" && "):
        command, arguments = typer.main.get_command(app), shlex.split(part, comments=True)[1:]
        while arguments and arguments[0] in getattr(command, "commands", ()):
            command = command.commands[arguments.pop(0)]
        parser = command.make_parser(command.context_class(command))
        _, left_over, _ = parser.parse_args(arguments)
        assert not left_over


@pytest.mark.parametrize("block", [each for each in BLOCKS if each.language == "yaml"], ids=str)
def test_every_example_of_a_config_loads(world, monkeypatch, block):
    for variable in re.findall(r"\$\{(\w+)\}", block.text):
        monkeypatch.setenv(variable, "https://127.0.0.1/" if "URL" in variable else "any")
    example = yaml.safe_load(block.text)
    if "rosters" in example:
        world.configure(roster=None)
    world.configure(**example)
    assert world.config.state == world.state_file


@pytest.mark.parametrize("block", [each for each in BLOCKS if each.language == "console"], ids=str)
def test_all_output_that_a_page_shows_is_compared_by_that_pages_test(block):
    name = Path(block.page).stem.replace("-", "_")
    tests = Path(__file__).with_name(f"test_{name}.py").read_text(encoding="utf-8")
    assert f'reader.follow("{block.heading}")' in tests


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    text = re.sub(
        r"```.*?```|`[^`\n]*\]\([^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL
    )
    links = [link for link in re.findall(r"\]\(([^)\s]+)\)", text) if "://" not in link]
    assert [link for link in links if not leads_somewhere(page, link)] == []


def leads_somewhere(page, link):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    return target.exists() and (not anchor or anchor in anchors(target))


def anchors(page):
    """Returns the anchors that GitHub makes of a page's headings."""
    headings, _ = headings_and_blocks(page)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
