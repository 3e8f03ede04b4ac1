"""An imitation of Academy's endpoints, its tokens, and the way it ignores a repeated write."""

import json
import secrets
from collections import OrderedDict

from sync.runtime import Clock
from sync.sandbox.academy.events import Publisher
from sync.sandbox.academy.users import notice
from sync.sandbox.conditions import Conditions, Duplicates, Variant
from sync.sandbox.protocol import NO_SUCH_PAGE, Call, RejectionError, Reply
from sync.sandbox.store import Record

_USER = ["portal", "lms_api", "v2", "user"]

Key = tuple[str, str, str]
"""What makes two writes identical: their method, their path and their body."""


class AcademyImitation:
    """Answers requests as Praesidium Academy would."""

    def __init__(
        self,
        publisher: Publisher,
        credentials: tuple[str, str],
        conditions: Conditions,
        clock: Clock,
    ) -> None:
        self.users = publisher.users
        self.publisher = publisher
        self.ignored = 0
        """How many writes the imitation has ignored as duplicates."""
        self._credentials = credentials
        self._conditions = conditions
        self._clock = clock
        self._expiries: dict[str, float] = {}
        """The moment at which each token that was given out expires."""
        self._recent: OrderedDict[Key, tuple[float, Reply]] = OrderedDict()
        """The moment and the reply of each write in the duplicate window, oldest first."""

    def accounts(self) -> list[Record]:
        return [record for record in self.users.all() if self.users.is_ours(record)]

    def is_write(self, call: Call) -> bool:
        return call.method != "GET" and call.segments[:4] == _USER

    def revoke_tokens(self) -> None:
        self._expiries.clear()

    def fail(self, call: Call, status: int) -> Reply:
        return self._remembered(call, notice(status, "Try again later"))

    def handle(self, call: Call) -> Reply:
        match call.method, call.segments:
            case "POST", ["portal", "authenticate", "login_api"]:
                return self._log_in(self._body(call, is_login=True))
            case "GET", ["portal", "session", "refresh_jwt"]:
                works = self._conditions.refresh_works and self._has_valid_token(call, "refresh")
                return self._issue_tokens() if works else notice(401, "Invalid refresh token")
            case "POST", ["portal", "event_pub_webhooks", "client_course_action"]:
                return self.publisher.handle(self._body(call))
            case _, segments if segments[:4] != _USER:
                return NO_SUCH_PAGE
        if not self._has_valid_token(call, "access"):
            return self._remembered(call, notice(401, "Invalid or expired token"))
        if earlier := self._earlier_reply(call):
            self.ignored += 1
            return self._remembered(call, self._reply_to_duplicate(call, earlier))
        try:
            return self._remembered(call, self._user_call(call))
        except RejectionError as rejection:
            return self._remembered(call, rejection.reply)

    def _user_call(self, call: Call) -> Reply:
        """Carries out a request to one of the user endpoints, and returns the reply."""
        users = self.users
        match call.method, call.segments[4:]:
            case "POST", []:
                return self._user_reply(users.create(self._body(call)), 201)
            case "GET", [id]:
                return self._user_reply(users.get(id, forbidden=404))
            case "GET", [email, "exists"]:
                return self._exists(email)
            case "PUT", [id]:
                return self._user_reply(users.replace(id, self._body(call)))
            case "PUT", [id, "deactivate"]:
                return self._user_reply(users.deactivate(id))
            case "PUT", [id, "enrollContent" | "removeContent" | "reEnrollContent" as action]:
                return self._user_reply(users.change_content(id, action, self._body(call)))
        return NO_SUCH_PAGE

    def _exists(self, email: str) -> Reply:
        """Returns the reply to a look-up by email.

        For another organisation's user, the reply says that the user exists and gives no details.
        """
        record = self.users.by_email(email)
        if record is None:
            return notice(404, "User not found")
        is_inactive = record.get("system", {}).get("status") == "inactive"
        if is_inactive and Variant.EXISTS_SKIPS_INACTIVE in self._conditions.variants:
            return notice(404, "User not found")
        if not self.users.is_ours(record):
            return notice(200, technical="", message="user with given email found")
        return self._user_reply(record)

    def _body(self, call: Call, *, is_login: bool = False) -> object:
        """Returns the request's parsed body, or None if it is not in the expected encoding.

        That encoding is JSON, unless the imitation is set to expect forms, either in every request
        or only in a login (`is_login`).
        """
        variants = self._conditions.variants
        if Variant.FORMS in variants or (is_login and Variant.FORM_LOGIN in variants):
            return call.form()
        return call.json()

    def _user_reply(self, record: Record, status: int = 200) -> Reply:
        """Returns a reply with the user as the API shows one, which is without their training."""
        user = {part: value for part, value in record.items() if part != "training"}
        user_id = self.users.spelt(user["principal"]["UUID"], status)
        locations = [self.users.spelt(id) for id in user["context"]["locations"]]
        user["principal"] = user["principal"] | {"UUID": user_id}
        user["context"] = user["context"] | {"locations": locations}
        return Reply(status, user)

    def _log_in(self, body: object) -> Reply:
        needed = {"grant_type", "client_id", "client_secret", "scope"}
        if not isinstance(body, dict) or needed - body.keys():
            return _login_error(400, "invalid_request", f"Send {sorted(needed)}")
        if body["grant_type"] != "client_credentials":
            return _login_error(400, "invalid_request", "Unsupported grant_type")
        if (body["client_id"], body["client_secret"]) != self._credentials:
            return _login_error(401, "invalid_client", "Unknown client or wrong secret")
        if body["scope"] != ["prae.client.api.user"]:
            return _login_error(400, "invalid_client", "Invalid scope")
        return self._issue_tokens()

    def _issue_tokens(self) -> Reply:
        life = self._conditions.token_life
        expires_at = self._clock.now() + life
        tokens = {}
        for kind in ("access", "refresh"):
            token = f"{kind}.{secrets.token_hex(16)}"
            tokens[f"{kind}_token"] = token
            self._expiries[token] = expires_at
        return Reply(200, {**tokens, "token_type": "bearer", "expires_in": life})

    def _has_valid_token(self, call: Call, kind: str) -> bool:
        """Whether the request has an unexpired token of this kind, "access" or "refresh"."""
        token = call.bearer
        return token.startswith(kind) and self._clock.now() < self._expiries.get(token, 0)

    def _earlier_reply(self, call: Call) -> Reply | None:
        """Returns the reply to an identical write, if it is so recent that this one is ignored.

        Otherwise it returns None.
        """
        self._forget_old_writes()
        key = _key(call)
        if key not in self._recent:
            return None
        _, reply = self._recent[key]
        return reply

    def _forget_old_writes(self) -> None:
        """Forgets the writes that are old enough for a repeat of them to be carried out again."""
        window_start = self._clock.now() - self._conditions.duplicate_window
        while self._recent:
            oldest_at, _ = next(iter(self._recent.values()))
            if oldest_at > window_start:
                return
            self._recent.popitem(last=False)

    def _remembered(self, call: Call, reply: Reply) -> Reply:
        """Returns the reply, after noting a write so that repeats of it are ignored for a while.

        A write that got an error reply is noted only if `refusals_open_window` is set.
        """
        if self.is_write(call) and (reply.status < 400 or self._conditions.refusals_open_window):
            self._recent[_key(call)] = (self._clock.now(), reply)
            self._recent.move_to_end(_key(call))
        return reply

    def _reply_to_duplicate(self, call: Call, earlier: Reply) -> Reply:
        """Returns the reply to an ignored duplicate write, given the `earlier` write's reply."""
        if self._conditions.duplicates is Duplicates.EMPTY:
            return Reply(200)
        if earlier.status < 400:
            return earlier
        is_create = call.segments == _USER
        if is_create:
            return Reply(200)
        # There is no successful reply to repeat, so the user's current record is sent instead.
        user_id = call.segments[4]
        return self._user_reply(self.users.get(user_id))


def _key(call: Call) -> Key:
    """Returns a key that is equal for requests with the same method, path and parsed body."""
    return call.method, call.path, json.dumps([call.json(), call.form()], sort_keys=True)


def _login_error(status: int, error: str, description: str) -> Reply:
    return Reply(status, {"error": error, "error_description": description, "expires_uri": ""})
