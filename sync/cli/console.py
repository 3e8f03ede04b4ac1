"""Where things go: results to stdout, logs and progress to stderr."""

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
"""Between plain lines of progress, when stderr is not a terminal."""
_WORD = re.compile(r"\S*`[^`]*`\S*|(?<=: )(?:roster-sync|echo|pip) .*|\S+")


class LogFormat(StrEnum):
    TEXT = "text"
    JSON = "json"


def show(lines: Iterable[Text]) -> None:
    console = Console(soft_wrap=True)
    with to_stdout():
        for text in lines:
            if console.is_terminal and not text.no_wrap:
                console.print(*wrapped(text, console.width), sep="\n")
            else:
                print(text.plain)


def wrapped(text: Text, width: int) -> Iterator[Text]:
    """Broken between words, with a hanging indent. A command stays whole, to be copied."""
    plain, start = text.plain, 0
    lead = len(plain) - len(plain.lstrip(" !?x+~=-")) if plain.startswith(" ") else 0
    lead = len(plain) - len(plain.lstrip()) if plain[lead - 1 : lead] != " " else lead
    indent, line_end = min(lead + 2, width // 2), 0
    for word in _WORD.finditer(plain):
        room = width - indent * bool(start)
        if word.end() - start > room and line_end > start + lead * (not start):
            yield Text(" " * indent * bool(start)) + text[start:line_end]
            start = word.start()
        line_end = word.end()
    yield Text(" " * indent * bool(start)) + text[start:]


def say(*lines: str) -> None:
    show(Text(printable(text)) for text in lines)


def show_json(document: object) -> None:
    from pydantic_core import PydanticSerializationError, to_json

    try:  # Many times as fast as `json`, which indents in Python.
        text = to_json(document, indent=1, ensure_ascii=True).decode()
    except PydanticSerializationError:  # A file's name may have bytes that are no text.
        text = json.dumps(document, indent=1)
    with to_stdout():
        print(text)


@contextmanager
def to_stdout() -> Iterator[None]:
    """A full log disk, or `| head`, must not cost a finished run its exit code."""
    try:
        yield
        sys.stdout.flush()  # Also keeps results and logs in order when both go to one file.
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            log.error("The result could not be printed (%s). Check where it goes.", error.strerror)


class _Stderr(logging.Handler):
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
            # An indented line belongs to the one before it.
            labelled = record.levelno >= logging.WARNING and not message.startswith("  ")
            text = f"{record.levelname.capitalize()}: " * labelled + printable(message)
            if sys.stderr.isatty():
                width = Console(stderr=True).width
                text = "\n".join(each.plain for each in wrapped(Text(text), width))
        # Looked up each time, since a progress bar stands in for stderr while it shows.
        sys.stderr.write(text + "\n")


@contextmanager
def logging_at(level: int, form: LogFormat) -> Iterator[None]:
    """Only this program's own log. Libraries' logs can have tokens and URLs in them."""
    outer_handlers, outer_level = log.handlers, log.level
    log.handlers = [_Stderr(form)]
    log.setLevel(level)
    try:
        yield
    finally:
        log.handlers = outer_handlers
        log.setLevel(outer_level)


@contextmanager
def progress_bar(title: str, total: int) -> Iterator[Callable[[], None]]:
    columns = ("{task.description}", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(title, total=total)
        yield lambda: bar.advance(task)


def progress_lines(clock: Clock) -> Stages:
    @contextmanager
    def stage(title: str, total: int) -> Iterator[Callable[[], None]]:
        done, due = 0, clock.now() + PROGRESS_SECONDS

        def advance() -> None:
            nonlocal done, due
            done += 1
            if clock.now() >= due:
                due = clock.now() + PROGRESS_SECONDS
                log.info("%s: %s of %s", title, f"{done:,}", f"{total:,}")

        log.info("%s: %s", title, f"{total:,}")
        yield advance

    return stage
