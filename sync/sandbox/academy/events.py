"""Academy's test endpoint, which completes some content and posts the event."""

from contextlib import suppress
from dataclasses import dataclass

import httpx
from pydantic import Field

from sync.config import is_loopback
from sync.model import ContentKind
from sync.sandbox.academy.users import Users, invalid, notice
from sync.sandbox.protocol import Reply, Strict, checked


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
    users: Users
    url: str
    credentials: tuple[str, str]

    def handle(self, body: object) -> Reply:
        request, catalog = checked(_Request, body, invalid), self.users.catalog
        content = next((each for each in catalog.content if each.sku == request.sku), None)
        if (
            not content
            or request.client_id != catalog.client
            or request.location_guid not in catalog.locations
        ):
            return notice(400, "Unknown client, location or SKU")
        if request.url and not is_loopback(request.url):
            return notice(400, "The sandbox posts to this machine only")
        self.url = request.url or self.url
        record = self.users.get(request.user_guid)
        progress = record["training"].setdefault(content.id, {"sku": content.sku, "resets": 0})
        progress["completed"] = True
        principal = self.users.save(record)["principal"]
        kind = "course" if content.kind is ContentKind.COURSE else "learning_path"
        detail = {name: principal[name] for name in ("first_name", "last_name")}
        event = {
            "version": "1.0",
            "event_type": f"{kind.upper()}_COMPLETED",
            "event_timestamp": request.date.replace("T", " "),
            "event_context": {
                "uuid": self.users.spelt(principal["UUID"]),
                "user": principal["email"],
                kind: {"id": content.sku, "name": content.name},
            },
            "event_specific_detail": {
                "user_detail": detail
                | {"clientExternalId": principal["client_external_id"] or None, "ref3": None}
            },
        }
        # The document promises no retry, and the caller is not told if the event is lost.
        with suppress(httpx.HTTPError):
            httpx.post(self.url, json=event, auth=self.credentials, trust_env=False)
        return Reply(200, {"message": "success"})
