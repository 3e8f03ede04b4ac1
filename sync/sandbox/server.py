"""The HTTP server around an imitation: latency, a rate limit and seeded faults."""

import asyncio
import random
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from email.utils import formatdate

from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from sync.runtime import Clock
from sync.sandbox.conditions import Conditions, Fault, RetryAfter
from sync.sandbox.protocol import Call, Imitation, RejectionError, Reply

_THROTTLES = {
    Fault.THROTTLE: RetryAfter.SECONDS,
    Fault.THROTTLE_DATE: RetryAfter.DATE,
    Fault.THROTTLE_BARE: RetryAfter.MISSING,
}
_BAD_GATEWAY = Reply(502, "<html><body><h1>502 Bad Gateway</h1></body></html>")
_MAINTENANCE = Reply(200, "<html><body>We will be back shortly.</body></html>")


@dataclass(frozen=True)
class Served:
    at: float
    method: str
    path: str
    write: bool
    status: int
    fault: Fault | None


class Sandbox:
    def __init__(self, imitation: Imitation, conditions: Conditions, clock: Clock) -> None:
        self.imitation = imitation
        self.conditions = conditions
        self.log: deque[Served] = deque(maxlen=1_000_000)
        self.script: Callable[[Call], Fault | Reply | None] = lambda call: None
        """Picks a fault, or the whole reply, for a call."""
        self._clock = clock
        self._random = random.Random(conditions.seed)
        self._admitted: deque[float] = deque()
        self.app = Starlette(
            routes=[
                Route("/sandbox/accounts", self._accounts),
                Route(
                    "/{path:path}", self._serve, methods=["GET", "POST", "PUT", "PATCH", "DELETE"]
                ),
            ]
        )

    async def _accounts(self, request: Request) -> Response:
        return JSONResponse(self.imitation.accounts())

    async def _serve(self, request: Request) -> Response:
        path = request.scope["raw_path"].decode("latin-1")
        call = Call(
            request.method, path, request.query_params, request.headers, await request.body()
        )
        arrived = self._clock.now()
        scripted = self.script(call) or self._drawn_fault()
        fault = scripted if isinstance(scripted, Fault) else None
        throttle = _THROTTLES.get(fault) if fault else None
        if not self._admit(arrived):
            throttle = self.conditions.retry_after
        if throttle:
            reply = self.imitation.fail(call, 429)
        else:
            reply = scripted if isinstance(scripted, Reply) else self._reply(call, fault)
        write = self.imitation.is_write(call)
        self.log.append(Served(arrived, call.method, path, write, reply.status, fault))

        await asyncio.sleep(self.conditions.latency)
        if fault in (Fault.HANG_BEFORE, Fault.HANG_AFTER):
            await request.receive()  # Returns when the client hangs up.
        response = _response(reply)
        response.headers["Date"] = formatdate(self._clock.now(), usegmt=True)
        if throttle is RetryAfter.SECONDS:
            response.headers["Retry-After"] = str(self.conditions.pause)
        elif throttle is RetryAfter.DATE:
            until = self._clock.now() + self.conditions.pause
            response.headers["Retry-After"] = formatdate(until, usegmt=True)
        if fault is Fault.DROP_AFTER:
            # The server closes a connection whose reply is shorter than announced.
            response.headers["Content-Length"] = str(len(response.body) + 1)
        return response

    def _drawn_fault(self) -> Fault | None:
        strikes = self._random.random() < self.conditions.fault_rate
        return self._random.choice(self.conditions.faults) if strikes else None

    def _admit(self, now: float) -> bool:
        while self._admitted and self._admitted[0] <= now - 1:
            self._admitted.popleft()
        limit = self.conditions.rate_limit
        if limit and len(self._admitted) >= limit:
            return False
        self._admitted.append(now)
        return True

    def _reply(self, call: Call, fault: Fault | None) -> Reply:
        match fault:
            case Fault.ERROR_BEFORE | Fault.HANG_BEFORE:
                return self.imitation.fail(call, 500)
            case Fault.HTML_502:
                return _BAD_GATEWAY
            case Fault.NOT_JSON:
                return _MAINTENANCE
            case Fault.REVOKE:
                self.imitation.revoke_tokens()
        try:
            reply = self.imitation.handle(call)
        except RejectionError as rejection:
            reply = rejection.reply
        return self.imitation.fail(call, 500) if fault is Fault.ERROR_AFTER else reply


def _response(reply: Reply) -> Response:
    if reply.body is None:
        return Response(status_code=reply.status)
    kind = HTMLResponse if isinstance(reply.body, str) else JSONResponse
    return kind(reply.body, reply.status)
