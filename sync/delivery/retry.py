"""Repeats a download that has failed for a reason that may soon pass."""

import logging
from collections.abc import Callable

from tenacity import RetryCallState, Retrying, retry_if_exception_type

from sync.delivery.fetched import Fetched
from sync.errors import InputError
from sync.runtime import Runtime
from sync.system.retry_limits import BACKOFF, READ_ATTEMPTS, READ_SECONDS

log = logging.getLogger(__name__)


class TransientFetchError(InputError):
    """A download failed in a way that is worth another attempt, such as a dropped connection."""

    def __init__(self, problem: str, pause: float = 0) -> None:
        """Takes the error's message, and the seconds that the server asked us to wait."""
        super().__init__(problem)
        self.pause = pause


def with_retries(download: Callable[[], Fetched], runtime: Runtime) -> Fetched:
    """Returns the result of `download`, calling it again a few times after a transient failure.

    If no attempt succeeds, the last one's error is raised.
    """
    deadline = runtime.clock.now() + READ_SECONDS

    def should_stop(tried: RetryCallState) -> bool:
        if tried.attempt_number >= READ_ATTEMPTS:
            return True
        return tried.attempt_number > 1 and runtime.clock.now() > deadline

    def wait_as_asked(tried: RetryCallState) -> None:
        nonlocal deadline
        error = tried.outcome.exception() if tried.outcome else None
        assert isinstance(error, TransientFetchError)
        log.debug("Attempt %d: %s", tried.attempt_number, error)
        runtime.sleep(error.pause)
        # A pause that the server asked for is not time spent failing.
        deadline += error.pause

    return Retrying(
        retry=retry_if_exception_type(TransientFetchError),
        stop=should_stop,
        before_sleep=wait_as_asked,
        wait=BACKOFF,
        sleep=runtime.sleep,
        reraise=True,
    )(download)
