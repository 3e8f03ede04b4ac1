"""Printing results to stdout, and logs and progress to stderr."""

import json
import logging
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from enum import StrEnum

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn
from rich.text import Text

from sync.runtime import Clock, Stages
from sync.text import printable

log = logging.getLogger("sync")

PROGRESS_SECONDS = 60
"""How long to wait between lines of progress in the log, when no progress bar is shown."""
_WORD = re.compile(r"\S*`[^`]*`\S*|(?<=: )(?:roster-sync|echo) .*|\S+")
"""Matches text that must stay on one line: a span in backticks, a command after a colon, a word."""
_MARKERS = "!?x+~=-"
"""The signs that reports put at the start of an indented line, such as `!` for a hold."""


class LogFormat(StrEnum):
    TEXT = "text"
    JSON = "json"


def show(lines: Iterable[Text]) -> None:
    """Prints lines to stdout. On a terminal they are coloured and wrapped."""
    console = Console(soft_wrap=True)
    with to_stdout():
        for text in lines:
            if console.is_terminal and not text.no_wrap:
                console.print(*wrapped(text, console.width), sep="\n")
            else:
                print(text.plain)


def wrapped(text: Text, width: int) -> Iterator[Text]:
    """Yields the text as lines of at most `width` columns, with all but the first line indented.

    Lines are broken between words. A command is never broken, so that it can be copied.
    """
    margin = _margin(text.plain)
    hanging_indent = min(margin + 2, width // 2)
    indent = 0
    line_start = 0
    line_end = 0
    for word in _WORD.finditer(text.plain):
        is_too_long = indent + word.end() - line_start > width
        has_a_word = line_end > max(line_start, margin)
        if is_too_long and has_a_word:
            yield Text(" " * indent) + text[line_start:line_end]
            indent = hanging_indent
            line_start = word.start()
        line_end = word.end()
    yield Text(" " * indent) + text[line_start:]


def _margin(text: str) -> int:
    """Returns the width of a line's indent, including any bullet after it, such as `!` or `+`."""
    if text.startswith(" "):
        with_marker = len(text) - len(text.lstrip(" " + _MARKERS))
        # Without a space after it, the sign is the start of a word, as in "--full".
        if text[with_marker - 1] == " ":
            return with_marker
    return len(text) - len(text.lstrip())


def say(*lines: str) -> None:
    """Prints lines of plain text to stdout, with any control characters made harmless."""
    show(Text(printable(text)) for text in lines)


def show_json(document: object) -> None:
    """Prints a document to stdout as JSON."""
    from sync.model.codec import indented_json

    text = indented_json(document, ascii_only=True).decode()
    with to_stdout():
        print(text)


@contextmanager
def to_stdout() -> Iterator[None]:
    """Flushes what the block prints, and raises no error if stdout can't be written.

    A full disk, or a pipe into `head`, must not change the exit code of a run that has finished.
    """
    try:
        yield
        sys.stdout.flush()  # This also keeps results and logs in order when both go to one file.
    except OSError as error:
        # Later output is discarded, or else Python's own flush at exit would fail too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            log.error("The result could not be printed (%s). Check where it goes.", error.strerror)


class _StderrHandler(logging.Handler):
    """Writes each log record to stderr, as text or as one line of JSON."""

    def __init__(self, form: LogFormat) -> None:
        super().__init__()
        self._form = form

    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage()
        if self._form is LogFormat.JSON:
            time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
            level = record.levelname.lower()
            text = json.dumps({"time": time, "level": level, "message": message})
        else:
            text = printable(message)
            # An indented line continues the line before it, which already has the label.
            if record.levelno >= logging.WARNING and not message.startswith("  "):
                text = f"{record.levelname.capitalize()}: {text}"
            if sys.stderr.isatty():
                width = Console(stderr=True).width
                text = "\n".join(line.plain for line in wrapped(Text(text), width))
        # `sys.stderr` is looked up each time, since a progress bar replaces it while it is shown.
        sys.stderr.write(text + "\n")


@contextmanager
def logging_at(level: int, form: LogFormat) -> Iterator[None]:
    """Sends this program's log to stderr during the block, from `level` upwards.

    The logs of libraries are left out, because they can have tokens and URLs in them.
    """
    outer_handlers = log.handlers
    outer_level = log.level
    log.handlers = [_StderrHandler(form)]
    log.setLevel(level)
    try:
        yield
    finally:
        log.handlers = outer_handlers
        log.setLevel(outer_level)


@contextmanager
def progress_bar(title: str, total: int) -> Iterator[Callable[[], None]]:
    """Shows a progress bar on stderr, and yields a function that advances it by one item."""
    columns = ("{task.description}", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(title, total=total)
        yield lambda: bar.advance(task)


def progress_lines(clock: Clock) -> Stages:
    """Returns a stand-in for `progress_bar` that logs a line now and then, as suits a log file."""

    @contextmanager
    def stage(title: str, total: int) -> Iterator[Callable[[], None]]:
        done = 0
        due = clock.now() + PROGRESS_SECONDS

        def advance() -> None:
            nonlocal done, due
            done += 1
            if clock.now() >= due:
                due = clock.now() + PROGRESS_SECONDS
                log.info("%s: %s of %s", title, f"{done:,}", f"{total:,}")

        log.info("%s: %s", title, f"{total:,}")
        yield advance

    return stage
