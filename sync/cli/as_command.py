"""What every command gets: the logging flags, signal handling, and errors as exit codes."""

import inspect
import io
import logging
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, redirect_stdout
from dataclasses import replace
from typing import Annotated, Any, TextIO

import typer

from sync.cli.console import LogFormat, log, logging_at, progress_bar, progress_lines, to_stdout
from sync.errors import ExitCode, InputError, RosterSyncError
from sync.runtime import Runtime

Command = Callable[..., ExitCode | None]

_PANEL = "Logging"
Quiet = Annotated[
    bool,
    typer.Option(
        "--quiet", "-q", help="Print only problems and new concerns.", rich_help_panel=_PANEL
    ),
]
Verbose = Annotated[
    bool, typer.Option("--verbose", "-v", help="Log each request.", rich_help_panel=_PANEL)
]
Format = Annotated[
    LogFormat | None,
    typer.Option(
        "--log-format", metavar="text|json", help="json: one object a line.", rich_help_panel=_PANEL
    ),
]


class _HeldBack(io.StringIO):
    """Output that is laid out for the stream that it may yet go to."""

    def __init__(self, stream: TextIO) -> None:
        super().__init__()
        self._stream = stream

    def isatty(self) -> bool:
        return self._stream.isatty()


def as_command(command: Command) -> Callable[..., None]:
    """Makes a Typer command of a function that takes a `Runtime` and returns an exit code."""

    def wrapper(
        context: typer.Context,
        quiet: Quiet = False,
        verbose: Verbose = False,
        log_format: Format = None,
        **arguments: Any,
    ) -> None:
        if takes_context:
            arguments["context"] = context
        before = context.find_root().params  # The same flags may come before the command's name.
        quiet, verbose = quiet or before["quiet"], verbose or before["verbose"]
        form = LogFormat(log_format or before["log_format"] or LogFormat.TEXT)
        level = logging.DEBUG if verbose else logging.WARNING if quiet else logging.INFO
        runtime = context.find_object(Runtime) or Runtime()
        bars = sys.stderr.isatty() and form is LogFormat.TEXT and not quiet
        runtime = replace(runtime, progress=progress_bar if bars else progress_lines(runtime.clock))
        _never_fail_to_encode()
        held_back = _HeldBack(sys.stdout)
        holding = (
            redirect_stdout(held_back) if quiet and not arguments.get("json") else nullcontext()
        )
        with logging_at(level, form), _stopping_on_signals(runtime.stop), holding:
            exit_code = _exit_code_of(lambda: command(runtime, **arguments))
        if exit_code:
            with to_stdout():
                sys.stdout.write(held_back.getvalue())
        raise typer.Exit(int(exit_code))

    _, *own = inspect.signature(command, eval_str=True).parameters.values()
    takes_context = any(each.name == "context" for each in own)
    own = own[takes_context:]
    context, *flags, _ = inspect.signature(wrapper, eval_str=True).parameters.values()
    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (context, *own, *flags)]
    vars(wrapper)["__signature__"] = inspect.Signature(parameters)
    wrapper.__annotations__ = {each.name: each.annotation for each in parameters}
    wrapper.__name__, wrapper.__doc__ = command.__name__.rstrip("_"), command.__doc__
    return wrapper


def _exit_code_of(command: Callable[[], ExitCode | None]) -> ExitCode:
    try:
        return command() or ExitCode.OK
    except RosterSyncError as error:
        for problem in error.problems if isinstance(error, InputError) else [str(error)]:
            log.error("%s", problem)
        return error.exit_code


def _never_fail_to_encode() -> None:
    # Cron's locale may be ASCII, and a name is no reason to crash.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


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
