"""Prints `--help` as a plain usage line, aligned flags and an example."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from textwrap import fill, wrap
from typing import Any

from rich.console import Console
from rich.text import Text
from typer import BadParameter
from typer.core import TyperCommand, TyperGroup

_EXAMPLES = {
    "": "init export.csv && roster-sync plan --sandbox --html plan.html",
    "demo": "demo",
    "init": "init staff.csv volunteers.xlsx",
    "check": "check --offline",
    "verify": "verify --email throwaway@example.org",
    "notify": "notify test ann.lee@example.org",
    "notify preview": "notify preview mail",
    "notify test": "notify test ann.lee@example.org",
    "sandbox": "sandbox --faults 0.1",
    "plan": "plan --out plan.json --html plan.html",
    "apply": "apply plan.json --except 001065",
    "run": "run -q -c /srv/roster/roster-sync.yaml",
    "events": "events import history.csv",
    "events serve": "events serve --port 8080",
    "events import": "events import history.csv --dry-run",
    "events test": "events test 001001 CON20938ES",
    "events unreadable": "events unreadable",
    "status": "status --json",
    "explain": "explain ann.lee@example.org",
    "history": "history last",
    "report": "report --where 'location=Lakeview*' --html lakeview.html",
    "record": "record 001065 --html ann-lee.html",
    "link": "link 001065 ann.lee@example.org",
    "done": "done 001065",
    "acknowledge": "acknowledge 001065 --until 2027-03-01 --note 'Has no email'",
    "exempt": "exempt 001065 CON20938ES --until 2027-03-01 --note 'In hospital'",
    "extend": "extend 001065 CON20938ES --until 2027-03-01 --note 'Agreed with the director'",
    "unlink": "unlink 001065",
    "events withdraw": "events withdraw 001065 CON20938ES --note 'Taken by a namesake'",
    "decisions": "decisions --all",
    "decisions cancel": "decisions cancel 12",
    "adopt": "adopt users.xlsx --out takeover.json",
    "content": "content enroll CON20938ES --everyone --out plan.json",
    "undo": "undo last --out undo.json",
    "state": "state backup backup.db",
    "state export": "state export mapping.csv",
    "state import": "state import mapping.csv",
    "state backup": "state backup backup.db",
}


@dataclass(frozen=True)
class _Entry:
    """A subcommand, option or argument as the help lists it, with the section that it is under."""

    section: str
    name: str
    text: str


class _PlainHelp:
    """A mixin that replaces Typer's help, which would show Python's types and ranges.

    Typer's context and parameter classes are private, so they are typed as `Any` here.
    """

    def collect_usage_pieces(self: Any, ctx: Any) -> list[str]:
        pieces = ["[OPTIONS]"]
        pieces += [_usage_of(parameter) for parameter in self.params if _is_argument(parameter)]
        if isinstance(self, TyperGroup):
            pieces.append("[COMMAND]" if self.invoke_without_command else "COMMAND")
        return pieces

    def parse_args(self: Any, ctx: Any, args: list[str]) -> Any:
        """Parses the arguments, and removes pydantic's prefix from any error about a value."""
        try:
            return super().parse_args(ctx, args)  # type: ignore[misc]
        except BadParameter as error:
            error.message = error.message.removeprefix("Value error, ")
            raise

    def format_help(self: Any, ctx: Any, formatter: Any) -> None:
        console = Console(highlight=False, markup=False, soft_wrap=True)
        usage = " ".join([ctx.command_path, *self.collect_usage_pieces(ctx)])
        console.print(Text.assemble(("Usage: ", "bold"), usage, "\n"))
        console.print(fill(self.help, console.width))
        _print_entries(console, list(_entries(self, ctx)))
        console.print(Text("\nExample", style="bold"))
        command_name = " ".join(_command_words(ctx))
        console.print(f"  roster-sync {_EXAMPLES[command_name]}")
        if self.epilog:
            console.print(f"\n{fill(self.epilog, console.width)}")


class PlainCommand(_PlainHelp, TyperCommand):
    """A Typer command whose `--help` is in plain words and has an example."""


class PlainGroup(_PlainHelp, TyperGroup):
    """A Typer group of commands whose `--help` is in plain words and has an example."""


def _print_entries(console: Console, entries: list[_Entry]) -> None:
    """Prints the entries under their sections' titles, with all their texts in one column."""
    sections = defaultdict(list)
    for entry in entries:
        sections[entry.section].append(entry)
    indent = 4 + max(len(entry.name) for entry in entries)
    text_width = max(20, console.width - indent)
    line_break = "\n" + " " * indent
    for title, section in sections.items():
        console.print(Text(f"\n{title}", style="bold"))
        for entry in section:
            name = f"  {entry.name}".ljust(indent)
            lines = wrap(entry.text, text_width, break_on_hyphens=False)
            console.print(Text.assemble((name, "cyan"), line_break.join(lines)))


def _command_words(ctx: Any) -> list[str]:
    """Returns the words of the command after the program's name, such as ["events", "serve"]."""
    if not ctx.parent:
        return []
    return [*_command_words(ctx.parent), ctx.info_name]


def _entries(command: Any, ctx: Any) -> Iterator[_Entry]:
    """Yields a help entry for each subcommand, visible option and documented argument."""
    for name, subcommand in getattr(command, "commands", {}).items():
        yield _Entry(section=_section_of(subcommand, "Commands"), name=name, text=subcommand.help)
    for parameter in command.get_params(ctx):
        if getattr(parameter, "hidden", False):
            continue
        text = _description(parameter)
        if not _is_argument(parameter):
            section = _section_of(parameter, "Options")
            yield _Entry(section=section, name=_option_name(parameter), text=text)
        elif text:
            yield _Entry(section="Arguments", name=_placeholder(parameter), text=text)


def _is_argument(parameter: Any) -> bool:
    return bool(parameter.param_type_name == "argument")


def _description(parameter: Any) -> str:
    """Returns a parameter's help text, followed by "Required." or by its default."""
    text = parameter.help or ""
    if parameter.required and not _is_argument(parameter):
        return f"{text} Required."
    has_own_wording = isinstance(parameter.show_default, str)
    default = parameter.show_default if has_own_wording else parameter.default
    if default and parameter.show_default:
        return f"{text} Default: {default}."
    return text


def _option_name(option: Any) -> str:
    """Returns an option's flags and its value's placeholder, as in `-c, --config FILE`."""
    flags = ", ".join(sorted(option.opts, key=len))
    return flags if option.is_flag else f"{flags} {_placeholder(option)}"


def _section_of(item: Any, otherwise: str) -> str:
    """Returns the title of the help section that a command or option names, or `otherwise`."""
    return item.rich_help_panel if isinstance(item.rich_help_panel, str) else otherwise


def _placeholder(parameter: Any) -> str:
    """Returns the word that stands for a parameter's value, without brackets or trailing dots."""
    return re.sub(r"^\[(\w+)\]$|\.\.\.$", r"\1", parameter.metavar or parameter.name.upper())


def _usage_of(argument: Any) -> str:
    """Returns an argument as the usage line shows it: `NAME`, `NAME...` or `[NAME]`."""
    text = _placeholder(argument)
    if argument.nargs == -1:
        text += "..."
    return text if argument.required else f"[{text}]"
