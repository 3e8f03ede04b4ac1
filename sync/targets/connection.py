"""The HTTP connection of every platform's client.

It paces requests, repeats failed reads, and ends the run when the platform is down.
"""

import logging
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NoReturn, TypeVar
from urllib.parse import quote

import httpx
from socksio import SOCKSError
from tenacity import RetryCallState, Retrying, retry_if_exception_type

from sync.config import Network, TargetConfig, is_loopback
from sync.errors import ClockError, InDoubtError, PlatformError
from sync.model import DAY, moment_of
from sync.runtime import Runtime
from sync.system.network import NETWORK_ERRORS, advice, http_client, is_untrusted
from sync.system.reply_headers import retry_after, server_time
from sync.system.retry_limits import BACKOFF, LONGEST_PAUSE, READ_ATTEMPTS, READ_SECONDS
from sync.targets.circuit_breaker import CircuitBreaker
from sync.targets.protocol import (
    BusyError,
    ForbiddenError,
    NotSentError,
    RefusedError,
    RequestError,
    TransientError,
    TurnedAwayError,
    UnconfirmedError,
    UnknownOutcomeError,
)
from sync.targets.rate_limiter import RateLimiter
from sync.targets.redaction import HIDDEN, Redactor

log = logging.getLogger(__name__)

T = TypeVar("T")

THROTTLED_SECONDS = 100
"""How many seconds of nothing but 429s, pauses included, end the run."""


def segment(text: str) -> str:
    """Returns the text escaped as one segment of a URL's path.

    Unescaped, `#`, `?`, `/` and `..` would change where the URL leads.
    """
    is_only_dots = not text.strip(".")
    if is_only_dots:
        return text.replace(".", "%2E")
    return quote(text, safe="")


@dataclass(frozen=True)
class Answer:
    """A platform's HTTP reply."""

    status: int
    body: object
    """The reply's parsed JSON, or None if the reply was not JSON."""
    empty: bool = False
    """Whether the reply had no body at all."""

    @property
    def is_json_or_empty(self) -> bool:
        """Whether the reply can be an API's, as opposed to a web page from a proxy."""
        return self.empty or self.body is not None


def _shows_a_working_platform(error: RequestError) -> bool:
    """Whether a failed write's error shows that the platform itself is working.

    It does if the platform refused this one request (other than with a 403), was busy with the
    account, or reported a success that didn't show the change.
    """
    if isinstance(error, ForbiddenError):
        return False
    return isinstance(error, RefusedError | BusyError | UnconfirmedError)


class Connection:
    """Sends requests to one platform for all threads, under one rate limit."""

    def __init__(
        self, config: TargetConfig, network: Network, runtime: Runtime, probe: Callable[[], object]
    ) -> None:
        """Prepares a connection without sending anything.

        `probe` makes a request that does not touch any account, and raises if that fails.
        """
        self._network = network
        self._probe = probe
        self._failure_lock = threading.Lock()
        self.url = config.url
        self._runtime = runtime
        self._limiter = RateLimiter(config.rate_limit, runtime)
        self._breaker = CircuitBreaker()
        self.redactor = Redactor()
        self._fatal_message = ""
        """Why the run has to end. It is blank while requests may still be sent."""
        self._wrong_clock_message = ""
        """How this machine's clock differs from the platform's. It is blank while they agree."""
        self.answered = False
        """Whether any reply has come, and so the platform has had a chance to give its date."""
        self._throttled_since: float | None = None
        """When the current series of 429s began, or None if the last reply was not a 429."""
        self.transcript: list[str] | None = None
        """The list to which each request and its reply are added, or None to record nothing."""
        self._client = http_client(
            network,
            config.url,
            timeout=config.timeout,
            # An idle connection that the server has closed would make a write's outcome unknown.
            limits=httpx.Limits(max_keepalive_connections=config.concurrency, keepalive_expiry=2),
            headers={"Accept": "application/json", "User-Agent": "roster-sync"},
        )

    def close(self) -> None:
        self._client.close()

    def give_up(self, message: str, kind: type[PlatformError] = PlatformError) -> NoReturn:
        """Ends the run by raising `kind`, and stops all threads from sending anything more.

        If the run has been ended before, the first message is kept.
        """
        if not self._fatal_message:
            self._fatal_message = f"{self.url}: {message}"
        raise kind(self._fatal_message)

    def refused_credentials(self, answer: Answer, keys: str) -> NoReturn:
        """Ends the run because the platform's reply, `answer`, refused the credentials.

        `keys` names the config settings that the error tells the user to check.
        """
        self.give_up(f"the platform refused the credentials (HTTP {answer.status}). Check {keys}.")

    def retrying(self, attempt: Callable[[], T]) -> T:
        """Returns the result of `attempt`, calling it again a few times after a `TransientError`.

        The request that `attempt` makes must be safe to repeat.
        """
        clock = self._runtime.clock
        deadline = clock.now() + READ_SECONDS
        failures = 0

        def should_stop(tried: RetryCallState) -> bool:
            nonlocal failures
            error = tried.outcome.exception() if tried.outcome else None
            # A pause that the platform asked for is not time spent failing.
            if not isinstance(error, TurnedAwayError):
                failures += 1
            if tried.attempt_number >= READ_ATTEMPTS:
                return True
            return failures > 1 and clock.now() > deadline

        return Retrying(
            retry=retry_if_exception_type(TransientError),
            wait=BACKOFF,
            stop=should_stop,
            sleep=self._runtime.sleep,
            reraise=True,
        )(attempt)

    def fetch(self, subject: str, ask: Callable[[], T]) -> T:
        """Calls `ask`, which makes one read, and returns its result, retrying transient failures.

        Each attempt is reported to the circuit breaker. `subject` identifies the read there, as by
        its URL, so that repeated failures of one read count once.
        """

        def attempt() -> T:
            with self.watched(subject, write=False):
                return ask()

        return self.retrying(attempt)

    @contextmanager
    def essential(self, what: str) -> Iterator[None]:
        """Ends the run if a request in the `with` block fails, saying "could not `what`".

        It is meant for a read that all other work depends on.
        """
        try:
            yield
        except RequestError as error:
            self.give_up(
                f"could not {what}: {error} Check target.url, the network and the platform."
            )

    @contextmanager
    def watched(self, subject: str, *, write: bool) -> Iterator[None]:
        """Tells the circuit breaker whether the request in the `with` block succeeded.

        The block should hold one whole attempt, from getting a token to interpreting the reply.
        `subject` identifies the request, as by its path or its account's email, so that repeats
        count once. `write` says that the request changes something. Too many failures end the run.
        """
        started = self._runtime.clock.now()
        try:
            yield
        except RequestError as error:
            if write and _shows_a_working_platform(error):
                self._breaker.succeeded(write)
            else:
                self._record_failure(error, subject, write=write, started=started)
            raise
        self._breaker.succeeded(write)

    def _record_failure(
        self, error: RequestError, subject: str, *, write: bool, started: float
    ) -> None:
        """Counts a failed request, and ends the run if the platform is failing everything.

        `subject` identifies the request, as by its path, so that repeats count once. `started` is
        when the request began.
        """
        fix = "Check target.url, the credentials and the platform's status, then run again."
        with self._failure_lock:
            self._breaker.failed(subject, write, started)
            if write and self._breaker.writes_are_failing:
                kind = InDoubtError if isinstance(error, UnknownOutcomeError) else PlatformError
                self.give_up(f"every write is failing, most recently with: {error} {fix}", kind)
            if not write and self._breaker.reads_are_failing(self._runtime.clock.now()):
                # Only the probe can tell a platform that is down from a batch of broken accounts.
                try:
                    self.check()
                except RequestError as last:
                    self.give_up(f"every request is failing, most recently with: {last} {fix}")
                self._breaker.succeeded(write=False)

    def check(self) -> None:
        """Makes a harmless request to see that the platform works, and raises if all tries fail."""
        self.retrying(self._probe)

    def request(
        self,
        method: str,
        path: str,
        headers: Mapping[str, str] | None = None,
        body: object = None,
        *,
        confidential: bool = False,
    ) -> Answer:
        """Sends one request when the rate limit allows, and returns the reply.

        A 429, a 408, a 5xx and a failure to get any reply raise `TransientError`. A `body` that is
        text is sent as a form, and any other as JSON. `path` may be a whole URL. With
        `confidential`, both bodies are left out of the transcript.
        """
        sent_at = self._limiter.wait(self._check_may_send)
        is_whole_url = "://" in path[:8]
        url = path if is_whole_url else self.url + path
        try:
            if isinstance(body, str):
                headers = {**(headers or {}), "Content-Type": "application/x-www-form-urlencoded"}
                response = self._client.request(method, url, headers=headers, content=body)
            else:
                response = self._client.request(method, url, headers=headers, json=body)
        except NETWORK_ERRORS as error:
            log.debug("%s %s: %s", method, path, type(error).__name__)
            raise self._network_failure(error) from None
        # A reply and httpx's stream refer to each other, so thousands of replies would stay in
        # memory until the garbage collector's next pass.
        response.stream = httpx.ByteStream(response.content)
        self._limiter.answered(sent_at)
        self._compare_clocks(response)
        status = response.status_code
        self._transcribe(f"{method} {path}", response, confidential=confidential)
        log.debug(
            "%s %s: %d in %.0f ms", method, path, status, response.elapsed.total_seconds() * 1000
        )
        if status == httpx.codes.TOO_MANY_REQUESTS:
            self._handle_429(sent_at, self._requested_pause(response))
        self._throttled_since = None
        if status >= 500 or status == httpx.codes.REQUEST_TIMEOUT:
            raise UnknownOutcomeError(f"HTTP {status} {httpx.codes.get_reason_phrase(status)}.")
        try:
            return Answer(status, response.json())
        except (ValueError, RecursionError):
            return Answer(status, body=None, empty=not response.content)

    def _transcribe(self, request: str, response: httpx.Response, *, confidential: bool) -> None:
        """Adds a request and its reply to the transcript, if a transcript is being kept.

        With `confidential`, both bodies are hidden. Otherwise only the secrets in them are.
        """
        if self.transcript is None:
            return
        if confidential:
            sent = reply = HIDDEN
        else:
            sent = self.redactor.without_secrets(response.request.content.decode())
            reply = self.redactor.without_secrets(response.text)
        self.transcript.append(f"> {request}\n> {sent}\n< {response.status_code}\n< {reply}\n")

    def _handle_429(self, sent_at: float, pause: float | None) -> NoReturn:
        """Pauses all threads and raises `TurnedAwayError`, or ends the run after endless 429s.

        `sent_at` is when the refused request left, and `pause` is the reply's `Retry-After` in
        seconds, if it had one.
        """
        resume_at = self._limiter.refused(sent_at, pause)
        since = self._throttled_since or self._runtime.clock.now()
        self._throttled_since = since
        if sent_at > since and resume_at - since > THROTTLED_SECONDS:
            self.give_up(
                "it answers nothing but 429, however long the pause. Run again later, and check "
                "that nothing else uses these credentials."
            )
        raise TurnedAwayError("HTTP 429, too many requests.")

    def _compare_clocks(self, response: httpx.Response) -> None:
        """Takes note if the reply's date is more than a day from this machine's clock.

        It raises nothing, because this reply may confirm a change that has to be recorded. The next
        request raises the error instead.
        """
        ours = self._runtime.wall_clock.now()
        theirs = server_time(response)
        self.answered = True
        if theirs and abs(theirs - ours) > DAY:
            self._wrong_clock_message = (
                f"{self.url}: the platform's time is {moment_of(theirs):%Y-%m-%d %H:%M} UTC, and "
                f"this machine's is {moment_of(ours):%Y-%m-%d %H:%M} UTC. End dates and renewals "
                "depend on it. Set this machine's clock, then run again."
            )

    def require_right_clock(self) -> None:
        """Raises `ClockError` if any reply has shown that this machine's clock is wrong."""
        if self._wrong_clock_message:
            raise ClockError(self._wrong_clock_message)

    def _check_may_send(self) -> None:
        """Raises if the clock is wrong, or if any thread has ended the run."""
        self.require_right_clock()
        if self._fatal_message:
            raise PlatformError(self._fatal_message)

    def _network_failure(self, error: Exception) -> TransientError:
        """Returns the error to raise for a network failure.

        That is `NotSentError` if the request never left, and otherwise `UnknownOutcomeError`. A
        certificate that is not trusted ends the run instead.
        """
        unsent = httpx.ConnectError | httpx.ConnectTimeout | httpx.ProxyError | SOCKSError
        if isinstance(error, unsent):
            cause = f"no connection ({self.redactor.excerpt(error) or 'timed out'})."
            cause = f"{cause} {advice(error, self._network, self.url)}".strip()
            lacks_advice = cause.endswith(").")
            if is_loopback(self.url) and "refused" in cause.lower() and lacks_advice:
                cause += " If this is for the sandbox, start `roster-sync sandbox` first."
            if is_untrusted(error):
                self.give_up(cause)
            return NotSentError(cause)
        if isinstance(error, httpx.TimeoutException):
            return UnknownOutcomeError("no reply within target.timeout.")
        return UnknownOutcomeError("the connection broke before a whole reply came.")

    def _requested_pause(self, response: httpx.Response) -> float | None:
        """Returns the seconds that a 429 asks us to wait, or None if it doesn't say.

        A pause that is too long to wait out ends the run.
        """
        seconds = retry_after(response, self._runtime.clock)
        if seconds and seconds > LONGEST_PAUSE:
            self.give_up(
                f"it asks for a pause of {seconds:,.0f} seconds (Retry-After), and a run waits "
                f"{LONGEST_PAUSE} at most. Run again later, with a lower target.rate_limit."
            )
        return seconds
