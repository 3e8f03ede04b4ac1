"""Academy's endpoints, its tokens and its habit of ignoring a repeated write."""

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


class AcademyImitation:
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
        """How many writes it has ignored as duplicates."""
        self._credentials = credentials
        self._conditions = conditions
        self._clock = clock
        self._expiries: dict[str, float] = {}
        self._recent: OrderedDict[Key, tuple[float, Reply]] = OrderedDict()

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
                return self._log_in(self._body(call, Variant.FORM_LOGIN))
            case "GET", ["portal", "session", "refresh_jwt"]:
                works = self._conditions.refresh_works and self._is_valid(call, "refresh")
                return self._tokens() if works else notice(401, "Invalid refresh token")
            case "POST", ["portal", "event_pub_webhooks", "client_course_action"]:
                return self.publisher.handle(self._body(call))
            case _, segments if segments[:4] != _USER:
                return NO_SUCH_PAGE
        if not self._is_valid(call, "access"):
            return self._remembered(call, notice(401, "Invalid or expired token"))
        if earlier := self._earlier(call):
            self.ignored += 1
            return self._remembered(call, self._ignore(call, earlier))
        try:
            return self._remembered(call, self._user_call(call))
        except RejectionError as rejection:
            return self._remembered(call, rejection.reply)

    def _user_call(self, call: Call) -> Reply:
        users = self.users
        match call.method, call.segments[4:]:
            case "POST", []:
                return self._shown(users.create(self._body(call)), 201)
            case "GET", [id]:
                return self._shown(users.get(id, forbidden=404))
            case "GET", [email, "exists"]:
                record = users.by_email(email)
                hidden = Variant.EXISTS_SKIPS_INACTIVE in self._conditions.variants
                if record is None or (
                    hidden and record.get("system", {}).get("status") == "inactive"
                ):
                    return notice(404, "User not found")
                found = notice(200, "", "user with given email found")
                return self._shown(record) if users.is_ours(record) else found
            case "PUT", [id]:
                return self._shown(users.replace(id, self._body(call)))
            case "PUT", [id, "deactivate"]:
                return self._shown(users.deactivate(id))
            case "PUT", [id, "enrollContent" | "removeContent" | "reEnrollContent" as action]:
                return self._shown(users.change_content(id, action, self._body(call)))
        return NO_SUCH_PAGE

    def _body(self, call: Call, *also: Variant) -> object:
        return call.form() if self._conditions.variants & {Variant.FORMS, *also} else call.json()

    def _shown(self, record: Record, status: int = 200) -> Reply:
        user = {part: value for part, value in record.items() if part != "training"}
        spelt, context = self.users.spelt, user["context"]
        user["principal"] = user["principal"] | {"UUID": spelt(user["principal"]["UUID"], status)}
        user["context"] = context | {"locations": list(map(spelt, context["locations"]))}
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
        return self._tokens()

    def _tokens(self) -> Reply:
        life = self._conditions.token_life
        tokens = {
            f"{kind}_token": f"{kind}.{secrets.token_hex(16)}" for kind in ("access", "refresh")
        }
        self._expiries |= dict.fromkeys(tokens.values(), self._clock.now() + life)
        return Reply(200, {**tokens, "token_type": "bearer", "expires_in": life})

    def _is_valid(self, call: Call, kind: str) -> bool:
        token = call.bearer
        return token.startswith(kind) and self._clock.now() < self._expiries.get(token, 0)

    def _earlier(self, call: Call) -> Reply | None:
        """The reply to an identical write, if one came within the window."""
        horizon = self._clock.now() - self._conditions.duplicate_window
        while self._recent and next(iter(self._recent.values()))[0] <= horizon:
            self._recent.popitem(last=False)
        earlier = self._recent.get(_key(call))
        return earlier[1] if earlier else None

    def _remembered(self, call: Call, reply: Reply) -> Reply:
        if self.is_write(call) and (reply.status < 400 or self._conditions.refusals_open_window):
            self._recent[_key(call)] = (self._clock.now(), reply)
            self._recent.move_to_end(_key(call))
        return reply

    def _ignore(self, call: Call, earlier: Reply) -> Reply:
        if self._conditions.duplicates is Duplicates.EMPTY:
            return Reply(200)
        if earlier.status < 400:
            return earlier
        # There is no success to repeat, so the user as they are stands in for one.
        return self._shown(self.users.get(call.segments[4])) if call.segments[4:] else Reply(200)


def _key(call: Call) -> Key:
    return call.method, call.path, json.dumps([call.json(), call.form()], sort_keys=True)


def _login_error(status: int, error: str, description: str) -> Reply:
    return Reply(status, {"error": error, "error_description": description, "expires_uri": ""})
