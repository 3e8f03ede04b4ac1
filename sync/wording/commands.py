"""The commands that messages suggest. Each stays a value until it is printed."""

import shlex
import subprocess
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

DEFAULT_CONFIG = Path("roster-sync.yaml")

Flags = tuple[str, ...]
"""The flags that a suggested command needs in order to find the same config and state."""


@dataclass(frozen=True)
class Command:
    """A roster-sync command that the reader is advised to run."""

    name: str
    arguments: tuple[str, ...] = ()

    def line(self, flags: Flags = ()) -> str:
        """Returns the command with the flags, quoted so that it can be pasted into this shell."""
        words = ["roster-sync", self.name, *self.arguments, *flags]
        return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)


Phrase = str | tuple[str | Command, ...]
"""Plain text, or pieces of text with suggested commands between them."""


def link(person: str, account: str, *, move: bool = False) -> Command:
    """Returns the command by which a human says that this account is this person's."""
    return Command("link", (person, account, "--move") if move else (person, account))


def done(id_or_kind: str) -> Command:
    """Returns the command by which a human settles a manual step or acknowledges a concern."""
    return Command("done", (id_or_kind,))


def flags_of(config: Path, sandbox: bool) -> Flags:
    """Returns the flags with which a suggested command acts on the state that this one does."""
    flags = ["--sandbox"] if sandbox else []
    if config != DEFAULT_CONFIG:
        flags += ["-c", str(config)]
    return tuple(flags)


def printed(phrase: Phrase, flags: Flags = ()) -> str:
    """Returns the phrase as text, in which each command has the flags and stands in backticks."""
    return "".join(
        f"`{part.line(flags)}`" if isinstance(part, Command) else part for part in _parts(phrase)
    )


def joined(phrases: Iterable[Phrase]) -> Phrase:
    """Returns the phrases as one phrase, with a space between each two. Blank ones are left out."""
    parts: list[str | Command] = []
    for phrase in filter(None, phrases):
        if parts:
            parts.append(" ")
        parts += _parts(phrase)
    return tuple(parts)


def _parts(phrase: Phrase) -> tuple[str | Command, ...]:
    return (phrase,) if isinstance(phrase, str) else phrase
