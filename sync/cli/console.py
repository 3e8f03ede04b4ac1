"""A command's surroundings: results on stdout, progress and errors on stderr, and signals."""

from __future__ import annotations

import io
import json
import logging
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import typer
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn
from rich.text import Text

from sync.errors import InputError, RosterSyncError
from sync.runtime import Clock, Runtime, Stages
from sync.words import printable

log = logging.getLogger("sync")

PROGRESS_SECONDS = 60
"""Between plain lines of progress, when stderr is not a terminal."""


def show(lines: Iterable[Text]) -> None:
    console = Console(soft_wrap=True)
    for text in lines:
        if console.is_terminal:
            console.print(text)
        else:
            print(text.plain)
    sys.stdout.flush()  # Keeps results and logs in order when both go to one file.


def say(*lines: str) -> None:
    show(Text(printable(text)) for text in lines)


def show_json(document: object) -> None:
    print(json.dumps(document, indent=1))


@contextmanager
def surroundings(context: typer.Context) -> Iterator[Runtime]:
    """Turns this program's errors into their messages and exit codes."""
    for stream in (sys.stdout, sys.stderr):
        # Cron's locale may be ASCII, and a name is no reason to crash.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    runtime = context.find_object(Runtime) or Runtime()
    progress = _bar if sys.stderr.isatty() else _plain_progress(runtime.clock)
    with _logging(), _stopping_on_signals(runtime.stop):
        try:
            yield replace(runtime, progress=progress)
        except RosterSyncError as error:
            for problem in error.problems if isinstance(error, InputError) else [str(error)]:
                log.error("%s", problem)
            raise typer.Exit(error.exit_code) from None


class _Stderr(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        label = f"{record.levelname.capitalize()}: " if record.levelno >= logging.WARNING else ""
        # Looked up each time, since a progress bar stands in for stderr while it shows.
        sys.stderr.write(f"{label}{printable(record.getMessage())}\n")


@contextmanager
def _logging() -> Iterator[None]:
    outer, log.handlers = log.handlers, [_Stderr()]
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.handlers = outer


@contextmanager
def _stopping_on_signals(stop: threading.Event) -> Iterator[None]:
    """The first signal lets requests in flight finish. A second ends the process at once."""
    signals = (signal.SIGINT, signal.SIGTERM)

    def handle(number: int, frame: object) -> None:
        for each in signals:
            signal.signal(each, signal.SIG_DFL)
        # From another thread: this one may have been interrupted while it held the event's lock.
        threading.Thread(target=stop.set).start()

    is_main = threading.current_thread() is threading.main_thread()
    before = {number: signal.signal(number, handle) for number in signals if is_main}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def _bar(title: str, total: int) -> Iterator[Callable[[], None]]:
    columns = ("{task.description}", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(title, total=total)
        yield lambda: bar.advance(task)


def _plain_progress(clock: Clock) -> Stages:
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
