"""Where notifications arrive."""

from starlette.responses import Response

KEY = "k3y-in-the-url"


class Inbox:
    """A webhook and a heartbeat monitor, on loopback."""

    def __init__(self):
        self.messages, self.pings, self.status = [], 0, 200

    async def receive(self, request):
        if request.method == "GET":
            self.pings += 1
        elif self.status == 200:
            self.messages.append(await request.json())
        return Response(status_code=self.status)

    def take(self):
        titles = [message["title"].removeprefix("roster-sync: ") for message in self.messages]
        self.last, self.messages = self.messages[-1:], []
        return titles
