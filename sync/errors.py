"""The errors that end a command, and the exit code of each."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum

MOST_PROBLEMS = 50


class ExitCode(IntEnum):
    OK = 0
    ATTENTION = 1
    BAD_INPUT = 2
    GUARD = 3
    PLATFORM = 4
    LOCKED = 5
    INTERRUPTED = 130


class RosterSyncError(Exception):
    """An error that ends the whole command. Its message names the place, the cause and the fix."""

    exit_code: ExitCode


class InputError(RosterSyncError):
    """The config, a file or an argument is wrong. `problems` has everything that was found."""

    exit_code = ExitCode.BAD_INPUT

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class StorageError(RosterSyncError):
    """The state or a plan cannot be read or written."""

    exit_code = ExitCode.BAD_INPUT


class DamagedStateError(StorageError):
    """The state's file is corrupt, or is no database at all."""


class GuardError(RosterSyncError):
    """The plan exceeds a safety limit, such as the number of accounts that one run may close."""

    exit_code = ExitCode.GUARD


class PlatformError(RosterSyncError):
    """The platform is unreachable, fails everything or refuses the credentials."""

    exit_code = ExitCode.PLATFORM


class ClockError(PlatformError):
    """This machine and the platform disagree about the date."""


class NoLicenceError(PlatformError):
    """A write was refused because the platform's licence has run out or has no place left.

    The run ends with this error only after all its other writes have been made.
    """


class InDoubtError(PlatformError):
    """The run gave up on the platform, and its last request may have been carried out."""


class LockedError(RosterSyncError):
    """Another run is using the same state."""

    exit_code = ExitCode.LOCKED


class StoppedError(RosterSyncError):
    """The run was asked to stop."""

    exit_code = ExitCode.INTERRUPTED

    def __init__(self, message: str = "Interrupted. The next run does what is left.") -> None:
        super().__init__(message)


class Problems:
    """Gathers the input errors of several steps, so that the user sees them all at once."""

    def __init__(self) -> None:
        self.found: list[str] = []

    def add(self, problem: str) -> None:
        """Records a problem, unless the same message is already among those that will be shown."""
        if problem not in self.found[:MOST_PROBLEMS]:
            self.found.append(problem)

    @contextmanager
    def gathered(self, prefix: str = "") -> Iterator[None]:
        """Catches an `InputError` from the block, and records its problems.

        `prefix` is put before each problem's message.
        """
        try:
            yield
        except InputError as error:
            for problem in error.problems:
                self.add(prefix + problem)

    def raise_any(self) -> None:
        """Raises one `InputError` with the recorded problems, if there are any."""
        if not self.found:
            return
        shown = self.found[:MOST_PROBLEMS]
        left_out = len(self.found) - len(shown)
        if left_out:
            shown.append(f"... and {left_out:,} more problems.")
        raise InputError(*shown)
