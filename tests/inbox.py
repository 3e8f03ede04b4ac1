"""Receives the job's notifications and heartbeats, so that tests can read them."""

from contextlib import contextmanager

from starlette.applications import Starlette
from starlette.responses import Response
from starlette.routing import Route

from sync.system.http_server import serving

KEY = "k3y-in-the-url"


class Inbox:
    """Records the messages sent to a webhook, and counts the pings sent to a heartbeat monitor."""

    def __init__(self):
        self.messages, self.pings, self.status = [], 0, 200

    async def receive(self, request):
        if request.method == "GET":
            self.pings += 1
        elif self.status == 200:
            self.messages.append(await request.json())
        return Response(status_code=self.status)

    def read(self):
        """Empties the inbox, and returns the bodies of its messages as one text."""
        text = "\n".join(message["message"] for message in self.messages)
        self.take()
        return text

    def take(self):
        titles = [message["title"].removeprefix("roster-sync: ") for message in self.messages]
        self.last, self.messages = self.messages[-1:], []
        return titles


@contextmanager
def open_inbox(world):
    inbox = Inbox()
    with serving(
        Starlette(routes=[Route(f"/{KEY}", inbox.receive, methods=["GET", "POST"])])
    ) as url:
        world.configure(
            notify={"urls": [f"{url.replace('http', 'json')}/{KEY}"], "heartbeat": f"{url}/{KEY}"}
        )
        yield inbox
