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
    """A roster-sync command that a message advises the user to run."""

    name: str
    arguments: tuple[str, ...] = ()

    def line(self, flags: Flags = ()) -> str:
        """Returns the command with the flags, quoted so that it can be pasted into this shell."""
        words = ["roster-sync", *self.name.split(), *self.arguments, *flags]
        return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)


Phrase = str | tuple[str | Command, ...]
"""Plain text, or pieces of text with suggested commands between them."""


def link(person: str, account: str, *, move: bool = False) -> Command:
    """Returns the `roster-sync link` command, which says that this account is this person's.

    `move` adds `--move`, which lets the account be taken from someone who is still active.
    """
    return Command("link", (person, account, "--move") if move else (person, account))


def done(person: str) -> Command:
    """Returns the `roster-sync done` command for a person's HR id.

    With it, a human confirms a change made by hand on the platform, or answers a question about
    the person's account.
    """
    return Command("done", (person,))


def acknowledge(id_or_kind: str) -> Command:
    """Returns the `roster-sync acknowledge` command for an HR id, or for a kind of problem."""
    return Command("acknowledge", (id_or_kind,))


def apply(plan: Path, *, force: bool) -> Command:
    """Returns the command that carries out a saved plan, and with `force` overrides its guards."""
    return Command("apply", (str(plan), "--force") if force else (str(plan),))


def cancel(decision: int) -> Command:
    """Returns the `roster-sync decisions cancel` command for the decision with this number."""
    return Command("decisions", ("cancel", str(decision)))


def flags_of(config: Path, sandbox: bool) -> Flags:
    """Returns the `-c` and `--sandbox` flags that a command suggested in a message needs.

    With them, the suggested command uses the same config and state as the one that is running.
    """
    flags = ["--sandbox"] if sandbox else []
    if config != DEFAULT_CONFIG:
        flags += ["-c", str(config)]
    return tuple(flags)


def printed(phrase: Phrase, flags: Flags = ()) -> str:
    """Returns a message as plain text, with each command that it suggests in backticks.

    `flags`, such as `-c FILE`, are added to each command.
    """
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
