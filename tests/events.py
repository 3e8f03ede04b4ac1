"""Plays Academy's part in tests of the event receiver."""

from datetime import UTC, datetime

from tests.world import DAY

CREDENTIALS = ("academy", "pässword:with a colon")


class Academy:
    """Builds completion events, and posts them to the receiver as Academy would."""

    def __init__(self, world, http):
        self.world, self.http = world, http

    def event(self, who=1, sku="BASICS", days_ago=0, **context):
        account = self.world.account(who) if who else None
        kind = "learning_path" if sku == "PATH" else "course"
        at = datetime.fromtimestamp(self.world.clock.now() - days_ago * DAY, UTC)
        external_id = context.pop("external_id", None)
        detail = {"clientExternalId": external_id}
        if name := context.pop("name", ""):
            detail["first_name"], _, detail["last_name"] = name.partition(" ")
        identity = {"uuid": account.uuid, "user": account.email} if account else {"uuid": "unknown"}
        return {
            "version": "1.0",
            "event_type": f"{kind.upper()}_COMPLETED",
            "event_timestamp": f"{at:%Y-%m-%d %H:%M:%S}",
            "event_context": identity | {kind: {"id": sku, "name": "Any"}} | context,
            "event_specific_detail": {"user_detail": detail},
        }

    def complete(self, *arguments, **options):
        assert self.http.post("/events", json=self.event(*arguments, **options)).status_code == 202
