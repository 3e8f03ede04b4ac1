"""The sandbox's HTTP server, which adds latency, a rate limit and faults to an imitation."""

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
    """One entry in the sandbox's log of the requests that it has answered."""

    at: float
    method: str
    path: str
    write: bool
    status: int
    fault: Fault | None


class Sandbox:
    """A local web application, `app`, that serves an imitation of a platform's API.

    It adds the latency, the rate limit and the faults that `conditions` asks for.
    """

    def __init__(self, imitation: Imitation, conditions: Conditions, clock: Clock) -> None:
        self.imitation = imitation
        self.conditions = conditions
        self.log: deque[Served] = deque(maxlen=1_000_000)
        self.script: Callable[[Call], Fault | Reply | None] = lambda call: None
        """A hook that picks a fault or the whole reply for a request, or None to leave it be."""
        self._clock = clock
        self._random = random.Random(conditions.seed)
        self._admitted: deque[float] = deque()
        """The moments at which the last second's requests passed the rate limit."""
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
        """Answers and logs one request to the imitated API, with any fault that is due."""
        call = Call(
            method=request.method,
            path=request.scope["raw_path"].decode("latin-1"),
            query=request.query_params,
            headers=request.headers,
            body=await request.body(),
        )
        arrived = self._clock.now()
        scripted = self.script(call)
        if not scripted:
            scripted = self._random_fault()
        fault = scripted if isinstance(scripted, Fault) else None
        throttle = _THROTTLES.get(fault) if fault else None
        if not self._admit(arrived):
            throttle = self.conditions.retry_after

        if throttle:
            reply = self.imitation.fail(call, 429)
        elif isinstance(scripted, Reply):
            reply = scripted
        else:
            reply = self._reply(call, fault)
        self.log.append(
            Served(
                at=arrived,
                method=call.method,
                path=call.path,
                write=self.imitation.is_write(call),
                status=reply.status,
                fault=fault,
            )
        )

        await asyncio.sleep(self.conditions.latency)
        if fault in (Fault.HANG_BEFORE, Fault.HANG_AFTER):
            await request.receive()  # This returns when the client hangs up.
        return self._response_with_headers(reply, throttle, fault)

    def _response_with_headers(
        self, reply: Reply, throttle: RetryAfter | None, fault: Fault | None
    ) -> Response:
        """Returns the reply as an HTTP response with a `Date` header.

        For a 429, `throttle` says which form of `Retry-After` to add, if any. If `fault` is a
        dropped connection, the response announces more bytes than it has.
        """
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

    def _random_fault(self) -> Fault | None:
        """Returns a random fault for a share `fault_rate` of the calls, and otherwise None."""
        if self._random.random() < self.conditions.fault_rate:
            return self._random.choice(self.conditions.faults)
        return None

    def _admit(self, now: float) -> bool:
        """Returns whether the rate limit allows a request now, and counts the request if so."""
        while self._admitted and self._admitted[0] <= now - 1:
            self._admitted.popleft()
        limit = self.conditions.rate_limit
        if limit and len(self._admitted) >= limit:
            return False
        self._admitted.append(now)
        return True

    def _reply(self, call: Call, fault: Fault | None) -> Reply:
        """Returns the imitation's reply to the request, or the reply that the fault calls for."""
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
    if isinstance(reply.body, str):
        return HTMLResponse(reply.body, reply.status)
    return JSONResponse(reply.body, reply.status)
