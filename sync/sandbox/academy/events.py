"""An imitation of Academy's test endpoint, which completes content and posts the event."""

from contextlib import suppress
from dataclasses import dataclass

import httpx
from pydantic import Field

from sync.config import is_loopback
from sync.model import Content, ContentKind
from sync.sandbox.academy.users import Users, invalid, notice
from sync.sandbox.protocol import Reply, Strict, checked
from sync.sandbox.store import Record


class _Request(Strict):
    client_id: str
    user_guid: str
    email: str
    location_guid: str
    sku: str = Field(alias="courseSku")
    date: str = Field(pattern=r"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d$")
    url: str | None = None


@dataclass
class Publisher:
    """Answers Academy's test endpoint by posting completion events to the receiver at `url`."""

    users: Users
    url: str
    credentials: tuple[str, str]

    def handle(self, body: object) -> Reply:
        """Marks a course as completed as a request's body asks, and posts the webhook event.

        Returns the reply to the request. If the body has a `url`, this event and all later events
        are posted there.
        """
        request = checked(_Request, body, invalid)
        catalog = self.users.catalog
        content = next((item for item in catalog.content if item.sku == request.sku), None)
        if (
            not content
            or request.client_id != catalog.client
            or request.location_guid not in catalog.locations
        ):
            return notice(400, "Unknown client, location or SKU")
        if request.url:
            if not is_loopback(request.url):
                return notice(400, "The sandbox posts to this machine only")
            self.url = request.url
        record = self._complete(request.user_guid, content)
        event = self._event(record, content, request.date)
        # The document promises no retry, and the caller is not told if the event is lost.
        with suppress(httpx.HTTPError):
            httpx.post(self.url, json=event, auth=self.credentials, trust_env=False)
        return Reply(200, {"message": "success"})

    def _complete(self, user_id: str, content: Content) -> Record:
        """Marks the content as completed by the user, and returns the user's saved record."""
        record = self.users.get(user_id)
        progress = record["training"].setdefault(content.id, {"sku": content.sku, "resets": 0})
        progress["completed"] = True
        return self.users.save(record)

    def _event(self, record: Record, content: Content, date: str) -> Record:
        """Returns the event which says that the user in `record` completed the content."""
        principal = record["principal"]
        kind = "course" if content.kind is ContentKind.COURSE else "learning_path"
        return {
            "version": "1.0",
            "event_type": f"{kind.upper()}_COMPLETED",
            "event_timestamp": date.replace("T", " "),
            "event_context": {
                "uuid": self.users.spelt(principal["UUID"]),
                "user": principal["email"],
                kind: {"id": content.sku, "name": content.name},
            },
            "event_specific_detail": {
                "user_detail": {
                    "first_name": principal["first_name"],
                    "last_name": principal["last_name"],
                    "clientExternalId": principal["client_external_id"] or None,
                    "ref3": None,
                }
            },
        }
