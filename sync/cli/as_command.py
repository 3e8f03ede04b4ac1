"""Giving every command the logging flags, signal handling, and exit codes for its errors."""

import inspect
import io
import logging
import os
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
        "--log-format",
        metavar="text|json",
        help="With json, each log line is one JSON object.",
        rich_help_panel=_PANEL,
    ),
]


class _HeldBackOutput(io.StringIO):
    """A buffer for output that may be written to `stream` later.

    It says that it is a terminal if `stream` is, so that the output is laid out for that stream.
    """

    def __init__(self, stream: TextIO) -> None:
        super().__init__()
        self._stream = stream

    def isatty(self) -> bool:
        return self._stream.isatty()


def as_command(command: Command) -> Callable[..., None]:
    """Makes a Typer command of a function that takes a `Runtime` and returns an exit code.

    The function's other parameters become the command's arguments and flags. A parameter named
    `context` is given Typer's context.
    """
    takes_context = "context" in inspect.signature(command).parameters

    def wrapper(
        context: typer.Context,
        quiet: Quiet = False,
        verbose: Verbose = False,
        log_format: Format = None,
        **arguments: Any,
    ) -> None:
        if context.invoked_subcommand:
            # The command is a group, and the flags that it was given are meant for the subcommand.
            context.default_map = {context.invoked_subcommand: context.params}
            return
        if takes_context:
            arguments["context"] = context
        # The logging flags may also be given before the command's name.
        root_flags = context.find_root().params
        quiet = quiet or root_flags["quiet"]
        verbose = verbose or root_flags["verbose"]
        form = LogFormat(log_format or root_flags["log_format"] or LogFormat.TEXT)

        runtime = context.find_object(Runtime) or Runtime()
        if sys.stderr.isatty() and form is LogFormat.TEXT and not quiet:
            runtime = replace(runtime, progress=progress_bar)
        else:
            runtime = replace(runtime, progress=progress_lines(runtime.clock))
        _set_output_encoding()

        # With --quiet, the result is printed only if the command does not exit with 0.
        held_back = _HeldBackOutput(sys.stdout)
        holds_back = quiet and not arguments.get("json")
        with (
            logging_at(_log_level(quiet=quiet, verbose=verbose), form),
            _stopping_on_signals(runtime.stop),
            redirect_stdout(held_back) if holds_back else nullcontext(),
        ):
            exit_code = _exit_code_of(lambda: command(runtime, **arguments))
        if exit_code != ExitCode.OK:
            with to_stdout():
                sys.stdout.write(held_back.getvalue())
        raise typer.Exit(int(exit_code))

    _describe_to_typer(wrapper, command)
    return wrapper


def _describe_to_typer(wrapper: Callable[..., None], command: Command) -> None:
    """Gives `wrapper` the name, help and signature from which Typer builds the command.

    The signature has the context, then the parameters of `command`, and then the logging flags.
    """
    shared = inspect.signature(wrapper, eval_str=True).parameters
    _runtime, *own = inspect.signature(command, eval_str=True).parameters.values()
    in_order = [
        shared["context"],
        *(parameter for parameter in own if parameter.name != "context"),
        shared["quiet"],
        shared["verbose"],
        shared["log_format"],
    ]
    parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in in_order]
    vars(wrapper)["__signature__"] = inspect.Signature(parameters)
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    wrapper.__name__ = command.__name__.rstrip("_")  # The function for `import` is `import_`.
    wrapper.__doc__ = command.__doc__


def _log_level(*, quiet: bool, verbose: bool) -> int:
    if verbose:
        return logging.DEBUG
    return logging.WARNING if quiet else logging.INFO


def _exit_code_of(command: Callable[[], ExitCode | None]) -> ExitCode:
    """Runs the command and returns its exit code. A `RosterSyncError` is logged, not raised."""
    try:
        return command() or ExitCode.OK
    except RosterSyncError as error:
        problems = error.problems if isinstance(error, InputError) else [str(error)]
        for problem in problems:
            log.error("%s", problem)
        return error.exit_code


def _set_output_encoding() -> None:
    """Makes stdout and stderr write UTF-8 to a file or a pipe, so that every name can be read.

    A terminal keeps its own encoding, and so does any stream if PYTHONIOENCODING is set. A
    character that the encoding lacks is then written as an escape.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # By default, Windows writes files in a code page that lacks many letters.
            keeps_encoding = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            encoding = stream.encoding if keeps_encoding else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


@contextmanager
def _stopping_on_signals(stop: threading.Event) -> Iterator[None]:
    """Sets `stop` on the first Ctrl-C or SIGTERM in the block, so that requests can finish.

    A second signal ends the process at once.
    """
    signals = (signal.SIGINT, signal.SIGTERM)

    def handle(number: int, frame: object) -> None:
        for each in signals:
            signal.signal(each, signal.SIG_DFL)
        # Another thread sets the event, since this thread may have been holding the event's lock.
        threading.Thread(target=stop.set).start()

    before = {}
    # Python lets only the main thread handle signals.
    if threading.current_thread() is threading.main_thread():
        for number in signals:
            before[number] = signal.signal(number, handle)
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
