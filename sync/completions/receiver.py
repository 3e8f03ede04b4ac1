"""The web application that takes Academy's events."""

import asyncio
import base64
import hashlib
import hmac
import logging
from dataclasses import dataclass, field

from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from sync.errors import RosterSyncError
from sync.model import Completion, OtherEvent
from sync.runtime import Clock
from sync.state import State
from sync.targets.academy.events import MalformedEventError, parse_event

log = logging.getLogger(__name__)

MOST_BYTES = 64 * 1024
BODY_SECONDS = 30
"""How long a request's body may take to arrive."""


@dataclass
class _Batch:
    """Events that are stored in one commit, and whether that commit succeeded."""

    events: list[Completion | OtherEvent] = field(default_factory=list)
    stored: bool = False


class Receiver:
    """Receives and stores the events, such as completions, that the Academy platform posts.

    `app` is the web application to serve. A request has to give `username` and `password`.
    """

    def __init__(self, state: State, username: str, password: str, clock: Clock) -> None:
        self._state = state
        self._clock = clock
        # All digests have one length, so comparing them doesn't give away the password's length.
        self._expected_digest = hashlib.sha256(f"{username}:{password}".encode()).digest()
        self._next_batch = _Batch()
        self._writing = asyncio.Lock()
        self.app = Starlette(
            routes=[
                Route("/events", self._receive, methods=["POST"]),
                Route("/healthz", self._health),
            ]
        )

    def _health(self, request: Request) -> Response:
        try:
            self._state.database.require_same_file()
            self._state.links.any()
        except RosterSyncError:
            return _reply(503, "the state cannot be read")
        return _reply(200, "ok")

    async def _receive(self, request: Request) -> Response:
        if not self._is_authorised(request.headers.get("authorization", "")):
            log.warning("Refused an event with the wrong credentials.")
            challenge = {"WWW-Authenticate": 'Basic realm="roster-sync", charset="UTF-8"'}
            return JSONResponse(
                {"message": "wrong credentials"}, status_code=401, headers=challenge
            )
        try:
            body = await asyncio.wait_for(_body(request), BODY_SECONDS)
            if len(body) > MOST_BYTES:
                return await self._refuse(413, f"an event is at most {MOST_BYTES} bytes", body)
            event = parse_event(body)
        except (ClientDisconnect, TimeoutError):
            return _reply(408, "the body did not arrive")
        except MalformedEventError as error:
            return await self._refuse(400, str(error), body)
        if await self._store(event):
            log.debug("Stored an event.")
            return _reply(202, "accepted")
        return _reply(503, "the event could not be stored")

    async def _refuse(self, status: int, problem: str, body: bytes) -> Response:
        """Stores the body of a malformed event, and returns the HTTP reply that refuses the event.

        `problem` says what is wrong with it. The body is kept because it may be the only record
        that someone completed a course.
        """
        log.warning("Refused a malformed event: %s", problem)
        keep = self._state.unreadable_events.add
        now = self._clock.now()
        try:
            await asyncio.to_thread(keep, body[:MOST_BYTES], problem, now)
        except RosterSyncError as error:
            log.error("%s", error)
        return _reply(status, problem)

    def _is_authorised(self, header: str) -> bool:
        scheme, _, encoded = header.partition(" ")
        try:
            given = base64.b64decode(encoded.strip(), validate=True)
        except ValueError:
            return False
        matches = hmac.compare_digest(hashlib.sha256(given).digest(), self._expected_digest)
        return matches and scheme.lower() == "basic"

    async def _store(self, event: Completion | OtherEvent) -> bool:
        """Stores the event, and returns whether it reached the disk.

        Events that arrive during one commit share the next commit.
        """
        batch = self._next_batch
        batch.events.append(event)
        async with self._writing:
            # Another request may have committed this batch while this request waited for the lock.
            if batch is self._next_batch:
                self._next_batch = _Batch()
                batch.stored = await asyncio.to_thread(self._commit, batch.events)
        return batch.stored

    def _commit(self, events: list[Completion | OtherEvent]) -> bool:
        """Stores the events in one transaction, and returns whether that succeeded."""
        try:
            self._state.database.require_same_file()
            self._state.completion_count.add(events, self._clock.now(), live=True, imported=False)
        except RosterSyncError as error:
            log.error("%s", error)
            return False
        return True


async def _body(request: Request) -> bytes:
    """Reads a request's body, but stops as soon as the body is longer than `MOST_BYTES`."""
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > MOST_BYTES:
            break
    return bytes(body)


def _reply(status: int, message: str) -> Response:
    return JSONResponse({"message": message}, status)
