"""A notification in parts, and how it is shortened to fit into one message of a channel."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from textwrap import shorten

from sync.text import counted, listed, printable
from sync.wording.wording import MOST_NAMED

IN_FULL = 5
"""How many problems of each kind a notification gives in full. The rest are only named."""
_LONGEST_SHORTENED_LINE = 400


@dataclass(frozen=True)
class Entry:
    """One problem in full: the line that describes it, and the advice on it, which may be blank."""

    line: str
    advice: str = ""


@dataclass(frozen=True)
class Group:
    """The problems of one kind. It names them all, and has the first few as entries too."""

    entries: tuple[Entry, ...]
    names: tuple[str, ...]

    def lines(self) -> Iterator[str]:
        """Yields the entries with their advice, and then a line that names the other problems."""
        for advice, alike in groupby(self.entries, key=lambda entry: entry.advice):
            for entry in alike:
                yield entry.line
            if advice:
                yield f"  {advice}"
        if rest := self.names[len(self.entries) :]:
            yield f"... and {len(rest):,} more: {listed(rest, MOST_NAMED)}."


@dataclass(frozen=True, kw_only=True)
class Message:
    """A notification to the administrator. Its parts are in order of importance."""

    title: str
    trouble: bool
    """Whether a channel that can do so should mark the message as a warning."""
    opening: tuple[str, ...]
    unfinished: tuple[str, ...] = ()
    """The names of the people whose changes a stopped run did not get to."""
    groups: tuple[Group, ...] = ()
    closing: tuple[str, ...] = ()
    status_command: str = "roster-sync status --full"
    """The command that lists every problem, for a message that can't."""


@dataclass(frozen=True, kw_only=True)
class _Detail:
    """How much of a message is shown."""

    groups: int
    in_full: int = 1
    """How many problems of each group are given in full."""
    named: int = 0
    """How many further problems of each group are named."""
    longest_entry: int | None = _LONGEST_SHORTENED_LINE


def fitted(message: Message, fits: Callable[[str], bool]) -> str:
    """Returns the fullest text of the message that `fits` accepts, without the title.

    Details go first, then names, and then whole kinds of problem, starting with the last. A text
    that leaves out any problem ends by saying how many, and which command lists them.
    """
    groups = len(message.groups)
    whole = _Detail(groups=groups, in_full=IN_FULL, named=MOST_NAMED, longest_entry=None)
    text = _text(message, whole)
    if fits(text):
        return text
    details = [
        *(_Detail(groups=groups, in_full=count, named=MOST_NAMED) for count in _down(IN_FULL)),
        *(_Detail(groups=groups, named=count) for count in _down(MOST_NAMED)),
        *(_Detail(groups=count) for count in _down(groups)),
    ]
    first_to_fit = bisect_left(details, True, key=lambda detail: fits(_text(message, detail)))
    if first_to_fit < len(details):
        return _text(message, details[first_to_fit])
    return _bare_text(message, fits)


def _down(most: int) -> range:
    """Returns the numbers from `most` down to 1."""
    return range(most, 0, -1)


def _text(message: Message, detail: _Detail) -> str:
    """Returns the message's text at one level of detail."""
    lines = list(message.opening)
    if message.unfinished:
        lines.append(f"Not done yet: {listed(message.unfinished, detail.named or 1)}.")
    shown = 0
    for group in message.groups[: detail.groups]:
        part = _part_of(group, detail)
        lines += part.lines()
        shown += len(part.names)
    if left_out := _problems_in(message) - shown:
        lines.append(f"{left_out:,} more did not fit. `{message.status_command}` lists them all.")
    lines += message.closing
    return "\n".join(printable(line) for line in lines if line)


def _part_of(group: Group, detail: _Detail) -> Group:
    """Returns as much of a group as a level of detail shows."""
    entries = group.entries[: detail.in_full]
    if longest := detail.longest_entry:
        # The advice stays whole, because half of a command could do something else.
        entries = tuple(replace(entry, line=shorten(entry.line, longest)) for entry in entries)
    return Group(entries=entries, names=group.names[: len(entries) + detail.named])


def _bare_text(message: Message, fits: Callable[[str], bool]) -> str:
    """Returns a count of the problems, after as much of the opening as fits, such as in an SMS."""
    ending = "See `roster-sync status`."
    if problems := _problems_in(message):
        ending = f"{counted(problems, 'problem')} did not fit. {ending}"
    # The later lines are left out whole, because half of a command could do something else.
    first_line = printable(message.opening[0])
    for width in range(min(len(first_line), _LONGEST_SHORTENED_LINE), 20, -10):
        text = f"{shorten(first_line, width)}\n{ending}"
        if fits(text):
            return text
    return ending


def _problems_in(message: Message) -> int:
    return sum(len(group.names) for group in message.groups)
