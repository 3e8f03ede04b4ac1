"""`--help`: plain usage, aligned flags, and an example."""

import re
from collections import defaultdict
from collections.abc import Iterator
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
    "sandbox": "sandbox --faults 0.1",
    "plan": "plan --out plan.json --html plan.html",
    "apply": "apply plan.json --except 001065",
    "run": "run -q -c /srv/roster/roster-sync.yaml",
    "events": "events import history.csv",
    "events serve": "events serve --port 8080",
    "events import": "events import history.csv --skip-unknown",
    "events test": "events test 001001 CON20938ES",
    "events unreadable": "events unreadable",
    "status": "status --json",
    "explain": "explain ann.lee@example.org",
    "history": "history last",
    "report": "report --where 'location=Lakeview*' --html lakeview.html",
    "link": "link 001065 ann.lee@example.org",
    "done": "done 001065",
    "adopt": "adopt users.xlsx --out takeover.json",
    "content": "content enroll CON20938ES --everyone --out plan.json",
    "undo": "undo last --out undo.json",
    "state": "state backup backup.db",
    "state export": "state export mapping.csv",
    "state import": "state import mapping.csv",
    "state backup": "state backup backup.db",
}


class _PlainHelp:
    """Typer's own shows Python's types and ranges. Its classes are private, hence the `Any`."""

    def collect_usage_pieces(self: Any, ctx: Any) -> list[str]:
        arguments = (_argument(each) for each in self.params if each.param_type_name == "argument")
        return ["[OPTIONS]", *arguments, *["COMMAND"] * isinstance(self, TyperGroup)]

    def parse_args(self: Any, ctx: Any, args: list[str]) -> Any:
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
        sections = defaultdict(list)
        for section, name, text in _entries(self, ctx):
            sections[section].append((name, text))
        indent = 4 + max(len(name) for rows in sections.values() for name, _ in rows)
        for section, rows in sections.items():
            console.print(Text(f"\n{section}", "bold"))
            for name, text in rows:
                lines = wrap(text, max(20, console.width - indent), break_on_hyphens=False)
                rest = f"\n{' ' * indent}".join(lines)
                console.print(Text.assemble((f"  {name}".ljust(indent), "cyan"), rest))
        console.print(Text("\nExample", "bold"))
        console.print(f"  roster-sync {_EXAMPLES[' '.join(_names(ctx))]}")
        if self.epilog:
            console.print(f"\n{fill(self.epilog, console.width)}")


class PlainCommand(_PlainHelp, TyperCommand):
    pass


class PlainGroup(_PlainHelp, TyperGroup):
    pass


def _names(ctx: Any) -> list[str]:
    return [*_names(ctx.parent), ctx.info_name] if ctx.parent else []


def _entries(command: Any, ctx: Any) -> Iterator[tuple[str, str, str]]:
    """Each with its section."""
    for name, each in getattr(command, "commands", {}).items():
        yield _panel(each, "Commands"), name, each.help
    for each in command.get_params(ctx):
        if getattr(each, "hidden", False):
            continue
        text = each.help or ""
        default = each.show_default if isinstance(each.show_default, str) else each.default
        if each.required and each.param_type_name != "argument":
            text += " Required."
        elif default and each.show_default:
            text += f" Default: {default}."
        if each.param_type_name != "argument":
            flags = ", ".join(sorted(each.opts, key=len))
            yield (
                _panel(each, "Options"),
                flags if each.is_flag else f"{flags} {_value(each)}",
                text,
            )
        elif text:
            yield "Arguments", _value(each), text


def _panel(item: Any, otherwise: str) -> str:
    return item.rich_help_panel if isinstance(item.rich_help_panel, str) else otherwise


def _value(parameter: Any) -> str:
    return re.sub(r"^\[(\w+)\]$|\.\.\.$", r"\1", parameter.metavar or parameter.name.upper())


def _argument(parameter: Any) -> str:
    text = _value(parameter) + "..." * (parameter.nargs == -1)
    return text if parameter.required else f"[{text}]"
