"""HTTP for every adapter: the pace, retries of reads, giving up, and keeping secrets."""

import logging
import re
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC
from email.utils import parsedate_to_datetime
from typing import NoReturn, TypeVar
from urllib.parse import quote

import httpx
from socksio import SOCKSError
from tenacity import (
    RetryCallState,
    Retrying,
    retry_if_exception_type,
    wait_exponential,
    wait_random,
)

from sync.config import Config, Network, TargetConfig, is_loopback
from sync.errors import ClockError, InDoubtError, PlatformError
from sync.model import DAY, moment_of
from sync.runtime import Runtime
from sync.system.network import NETWORK_ERRORS, advice, http_client, is_untrusted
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
from sync.text import printable

log = logging.getLogger(__name__)

T = TypeVar("T")

READ_ATTEMPTS = 5
READ_SECONDS = 55
LONGEST_PAUSE = 600
THROTTLED_SECONDS = 100
"""How long 429s may follow each other, pauses included, with nothing else between them."""


def segment(text: str) -> str:
    """Text as one segment of a path, where `#`, `?`, `/` and `..` would otherwise act."""
    return quote(text, safe="") if text.strip(".") else text.replace(".", "%2E")


@dataclass(frozen=True)
class Answer:
    status: int
    body: object
    """The JSON, or `None` if the reply was not JSON."""
    empty: bool = False


class Connection:
    def __init__(
        self, config: TargetConfig, network: Network, runtime: Runtime, probe: Callable[[], object]
    ) -> None:
        self._network = network
        self._probe = probe
        self._judging = threading.Lock()
        self.url = config.url
        self._runtime = runtime
        self._limiter = RateLimiter(config.rate_limit, runtime)
        self._breaker = CircuitBreaker()
        self._lock = threading.Lock()
        self._secrets: set[str] = set()
        self._fatal = ""
        self._wrong_clock = ""
        self.answered = False
        """Whether any reply has come, and so the platform has had a chance to give its date."""
        self._throttled_since: float | None = None
        self.transcript: list[str] | None = None
        """If a list, it gets each request and reply."""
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

    def keep_secret(self, *secrets: str) -> None:
        with self._lock:
            self._secrets.update(filter(None, secrets))

    def redacted(self, text: object) -> str:
        """The platform's own words, fit to show: short, on one line, and with no secret echoed."""
        return printable(" ".join(self.without_secrets(str(text)).split())[:300])

    def without_secrets(self, text: str) -> str:
        with self._lock:
            for secret in sorted(self._secrets, key=len, reverse=True):
                text = text.replace(secret, "[hidden]")
        return text

    def give_up(self, message: str, kind: type[PlatformError] = PlatformError) -> NoReturn:
        """Ends the run: no worker sends anything after this."""
        self._fatal = self._fatal or f"{self.url}: {message}"
        raise kind(self._fatal)

    def refused_credentials(self, answer: Answer, keys: str) -> NoReturn:
        self.give_up(f"the platform refused the credentials (HTTP {answer.status}). Check {keys}.")

    def retrying(self, attempt: Callable[[], T]) -> T:
        """Repeats a request that is safe to repeat."""
        clock = self._runtime.clock
        deadline, failures = clock.now() + READ_SECONDS, 0

        def is_hopeless(tried: RetryCallState) -> bool:
            nonlocal failures
            # A pause that the platform asked for is not time spent failing.
            failures += not (
                tried.outcome and isinstance(tried.outcome.exception(), TurnedAwayError)
            )
            return tried.attempt_number >= READ_ATTEMPTS or (
                failures > 1 and clock.now() > deadline
            )

        return Retrying(
            retry=retry_if_exception_type(TransientError),
            wait=wait_exponential(0.2, max=5) + wait_random(0, 0.2),
            stop=is_hopeless,
            sleep=self._runtime.sleep,
            reraise=True,
        )(attempt)

    def fetch(self, subject: str, ask: Callable[[], T]) -> T:
        """A read, watched and repeated."""

        def attempt() -> T:
            with self.watched(subject, write=False):
                return ask()

        return self.retrying(attempt)

    @contextmanager
    def essential(self, what: str) -> Iterator[None]:
        """Around a read that all the work depends on: if it fails, the run ends."""
        try:
            yield
        except RequestError as error:
            self.give_up(
                f"could not {what}: {error} Check target.url, the network and the platform."
            )

    @contextmanager
    def watched(self, subject: str, *, write: bool) -> Iterator[None]:
        """Around one attempt, from its token to making sense of its reply."""
        started = self._runtime.clock.now()
        try:
            yield
        except RequestError as error:
            # A write that is invalid, or has to wait, shows a platform that is working.
            sound = isinstance(
                error, RefusedError | BusyError | UnconfirmedError
            ) and not isinstance(error, ForbiddenError)
            if write and sound:
                self._breaker.succeeded(write)
            else:
                self._failed(error, subject, write, started)
            raise
        self._breaker.succeeded(write)

    def _failed(self, error: RequestError, subject: str, write: bool, started: float) -> None:
        fix = "Check target.url, the credentials and the platform's status, then run again."
        with self._judging:
            self._breaker.failed(subject, write, started)
            if write and self._breaker.writes_are_failing:
                kind = InDoubtError if isinstance(error, UnknownOutcomeError) else PlatformError
                self.give_up(f"every write is failing, most recently with: {error} {fix}", kind)
            if not write and self._breaker.reads_are_failing(self._runtime.clock.now()):
                # A batch of broken accounts looks the same, but for this.
                try:
                    self.check()
                except RequestError as last:
                    self.give_up(f"every request is failing, most recently with: {last} {fix}")
                self._breaker.succeeded(write=False)

    def check(self) -> None:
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
        """One request. A 429, a 5xx and a failure to get any answer raise `TransientError`.

        A body that is text is a form, and any other is sent as JSON.
        """
        sent_at = self._limiter.wait(self._check_alive)
        url = path if "://" in path[:8] else self.url + path
        try:
            if isinstance(body, str):
                headers = {**(headers or {}), "Content-Type": "application/x-www-form-urlencoded"}
                response = self._client.request(method, url, headers=headers, content=body)
            else:
                response = self._client.request(method, url, headers=headers, json=body)
        except NETWORK_ERRORS as error:
            log.debug("%s %s: %s", method, path, type(error).__name__)
            raise self._failure(error) from None
        self._limiter.answered(sent_at)
        self._compare_clocks(response)
        status = response.status_code
        if self.transcript is not None:
            shown = (response.request.content.decode(), response.text)
            sent, reply = ("[hidden]",) * 2 if confidential else map(self.without_secrets, shown)
            self.transcript.append(f"> {method} {path}\n> {sent}\n< {status}\n< {reply}\n")
        log.debug(
            "%s %s: %d in %.0f ms", method, path, status, response.elapsed.total_seconds() * 1000
        )
        if status == httpx.codes.TOO_MANY_REQUESTS:
            self._throttled(sent_at, self._pause(response))
        self._throttled_since = None
        if status >= 500 or status == httpx.codes.REQUEST_TIMEOUT:
            raise UnknownOutcomeError(f"HTTP {status} {httpx.codes.get_reason_phrase(status)}.")
        try:
            return Answer(status, response.json())
        except (ValueError, RecursionError):
            return Answer(status, None, empty=not response.content)

    def _throttled(self, sent_at: float, pause: float | None) -> NoReturn:
        resume_at = self._limiter.refused(sent_at, pause)
        since = self._throttled_since = self._throttled_since or self._runtime.clock.now()
        if sent_at > since and resume_at - since > THROTTLED_SECONDS:
            self.give_up(
                "it answers nothing but 429, however long the pause. Run again later, and check "
                "that nothing else uses these credentials."
            )
        raise TurnedAwayError("HTTP 429, too many requests.")

    def _compare_clocks(self, response: httpx.Response) -> None:
        """Stops the next request and not this one, whose reply may be that of a write."""
        ours, theirs = self._runtime.wall_clock.now(), _moment(response.headers.get("Date", ""))
        self.answered = True
        if theirs and abs(theirs - ours) > DAY:
            self._wrong_clock = (
                f"{self.url}: the platform's time is {moment_of(theirs):%Y-%m-%d %H:%M} UTC, and "
                f"this machine's is {moment_of(ours):%Y-%m-%d %H:%M} UTC. End dates and renewals "
                "depend on it. Set this machine's clock, then run again."
            )

    def require_right_clock(self) -> None:
        if self._wrong_clock:
            raise ClockError(self._wrong_clock)

    def _check_alive(self) -> None:
        self.require_right_clock()
        if self._fatal:
            raise PlatformError(self._fatal)

    def _failure(self, error: Exception) -> TransientError:
        unsent = httpx.ConnectError | httpx.ConnectTimeout | httpx.ProxyError | SOCKSError
        if isinstance(error, unsent):
            cause = f"no connection ({self.redacted(error) or 'timed out'})."
            cause = f"{cause} {advice(error, self._network, self.url)}".strip()
            if is_loopback(self.url) and "refused" in cause.lower() and cause.endswith(")."):
                cause += " If this is for the sandbox, start `roster-sync sandbox` first."
            if is_untrusted(error):
                self.give_up(cause)
            return NotSentError(cause)
        if isinstance(error, httpx.TimeoutException):
            return UnknownOutcomeError("no reply within target.timeout.")
        return UnknownOutcomeError("the connection broke before a whole reply came.")

    def _pause(self, response: httpx.Response) -> float | None:
        text = response.headers.get("Retry-After", "").strip()
        seconds = None
        if re.fullmatch(r"[0-9]+(\.[0-9]+)?", text):
            seconds = float(text)
        elif until := _moment(text):
            # Measured by the server's own clock, which may not agree with ours.
            now = _moment(response.headers.get("Date", "")) or self._runtime.clock.now()
            seconds = max(0, until - now)
        if seconds and seconds > LONGEST_PAUSE:
            self.give_up(
                f"it asks for a pause of {seconds:,.0f} seconds (Retry-After), and a run waits "
                f"{LONGEST_PAUSE} at most. Run again later, with a lower target.rate_limit."
            )
        return seconds


class HttpTarget:
    """What every platform's `Client` has."""

    def __init__(self, keys: TargetConfig, config: Config, runtime: Runtime) -> None:
        self.abilities = keys.abilities
        self._connection = Connection(keys, config.network, runtime, self._probe)

    def close(self) -> None:
        self._connection.close()

    def check(self) -> None:
        self._connection.check()

    def check_clock(self, *, ask: bool) -> None:
        if ask and not self._connection.answered:
            # Whatever else is wrong, the run's own requests meet it too, and report it.
            with suppress(RequestError, PlatformError):
                self._connection.retrying(self._ask_the_time)
        self._connection.require_right_clock()

    def _ask_the_time(self) -> None:
        """Makes the cheapest request that changes nothing. Every reply has a date."""
        self._probe()

    def _probe(self) -> None:
        """Makes one request that involves nobody's account, and raises if it fails."""
        raise NotImplementedError


def _moment(http_date: str) -> float | None:
    try:
        moment = parsedate_to_datetime(http_date)
    except (ValueError, OverflowError):
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
