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

from sync.completions.keeper import EventKeeper
from sync.model import Completion, OtherEvent
from sync.runtime import Clock
from sync.state.waiting_events import Arrival, MalformedEvent
from sync.targets.academy.events import MalformedEventError, parse_event

log = logging.getLogger(__name__)

MOST_BYTES = 64 * 1024
BODY_SECONDS = 30
"""How long a request's body may take to arrive."""


@dataclass
class _Batch:
    """Events that are written to disk together, and whether that succeeded."""

    arrivals: list[Arrival] = field(default_factory=list)
    stored: bool = False


class Receiver:
    """Receives and stores the events, such as completions, that the Academy platform posts.

    `app` is the web application to serve. A request has to give `username` and `password`.
    """

    def __init__(self, keeper: EventKeeper, username: str, password: str, clock: Clock) -> None:
        self._keeper = keeper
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

    async def _health(self, request: Request) -> Response:
        """Answers 503 while an event is not on disk, or has waited too long for the state.

        Either is first tried once more.
        """
        async with self._writing:
            if not await asyncio.to_thread(self._keeper.keep, []):
                return _reply(503, "an event could not be stored")
            if await asyncio.to_thread(self._keeper.is_stuck, self._clock.now()):
                return _reply(503, "events are kept, but the state can't take them in")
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
        await self._store(MalformedEvent(body_in_hex=body[:MOST_BYTES].hex(), problem=problem))
        return _reply(status, problem)

    def _is_authorised(self, header: str) -> bool:
        scheme, _, encoded = header.partition(" ")
        try:
            given = base64.b64decode(encoded.strip(), validate=True)
        except ValueError:
            return False
        matches = hmac.compare_digest(hashlib.sha256(given).digest(), self._expected_digest)
        return matches and scheme.lower() == "basic"

    async def _store(self, event: Completion | OtherEvent | MalformedEvent) -> bool:
        """Stores the event, and returns whether it reached the disk.

        Events that arrive during one write share the next write.
        """
        batch = self._next_batch
        batch.arrivals.append(Arrival(event=event, received_at=self._clock.now()))
        async with self._writing:
            # Another request may have written this batch while this request waited for the lock.
            if batch is self._next_batch:
                self._next_batch = _Batch()
                batch.stored = await asyncio.to_thread(self._keeper.keep, batch.arrivals)
        return batch.stored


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
