"""The client that reads and writes accounts through Academy's API."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from typing import TypeVar

from sync.config import Config
from sync.errors import RosterSyncError
from sync.model import Account, Completion, OtherClient, Verb, Write
from sync.runtime import Runtime
from sync.targets.academy.config import Keys
from sync.targets.academy.login import Login
from sync.targets.academy.wire import Notice, User, as_form, content_body, user_body
from sync.targets.connection import Answer, Connection, segment
from sync.targets.http_target import HttpTarget
from sync.targets.json_shapes import Json, parsed
from sync.targets.protocol import (
    AddressTakenError,
    ForbiddenError,
    RefusedError,
    RequestError,
    TurnedAwayError,
    UnknownOutcomeError,
)
from sync.text import id_key

T = TypeVar("T")

USERS = "/portal/lms_api/v2/user"
TEST_EVENTS = "/portal/event_pub_webhooks/client_course_action"

_ACTIONS = {
    Verb.DEACTIVATE: "deactivate",
    Verb.ENROLL: "enrollContent",
    Verb.REMOVE: "removeContent",
    Verb.REENROLL: "reEnrollContent",
}
# Ids are opaque, and the wording around one is undocumented: any long run of hex may be it.
_ID = re.compile(r"(?<![\w@])[0-9a-f][0-9a-f-]{18,}[0-9a-f](?![\w@])", re.IGNORECASE)


class Client(HttpTarget):
    def __init__(self, keys: Keys, config: Config, client: str, runtime: Runtime) -> None:
        super().__init__(keys, config, runtime)
        self._client = client
        self.login = Login(keys, self._connection, runtime.clock)
        self._form_bodies: bool | None = None
        """Whether Academy wants forms instead of JSON. It is None until a write has shown which."""
        self._records: dict[str, str] = {}
        """Each account's whole record as last read, as JSON text, by the account's id key.

        An update starts from this record, so that fields unknown to us survive.
        """

    @property
    def connection(self) -> Connection:
        return self._connection

    @property
    def uses_forms(self) -> bool:
        """Whether the login or any write has had to be sent as a form instead of JSON."""
        return self.login.form or bool(self._form_bodies)

    def _probe(self) -> None:
        answer = self.request("GET", f"{USERS}/{segment('roster-sync-check@example.org')}/exists")
        self._user_or_none(answer)

    def _ask_the_time(self) -> None:
        self.login.token()

    def read(self, account_id: str) -> Account | None:
        return self._get(f"{USERS}/{segment(account_id)}", self._user_or_none)

    def find(self, email: str, external_id: str = "") -> Account | OtherClient | None:
        def interpret(answer: Answer) -> Account | OtherClient | None:
            # Academy answers 200 for other clients' users too, but without the user.
            if answer.status == 200 and parsed(Notice, answer.body):
                return OtherClient()
            account = self._user_or_none(answer)
            if account and account.profile.address != email.lower():
                raise UnknownOutcomeError(
                    "Academy was asked about one email address, and answered about another."
                )
            return account

        return self._get(f"{USERS}/{segment(email)}/exists", interpret)

    def send(self, write: Write, shows: Callable[[Account], bool] | None = None) -> Account:
        """Sends one request that changes an account, and returns the account in the reply.

        Raises a `RequestError` unless that account shows the change. If `shows` is given, it judges
        this, in place of an exact comparison with what was sent.
        """
        if shows is None:
            shows = write.shown_by
        method, path, body = self._request_for(write)
        with self._connection.watched(path + write.account.profile.address, write=True):
            answer = self.request(method, path, body)
            if 200 <= answer.status < 300:
                account = self._remember_user(answer)
                if account is None or not shows(account):
                    raise UnknownOutcomeError(
                        "Academy reported success, but its reply did not show the change."
                    )
                return account
            refusal = self._failure(answer)
            # Looking into a 400 takes reads, which are watched on their own.
            if answer.status != 400 or not isinstance(refusal, RefusedError):
                raise refusal
        if write.verb in (Verb.CREATE, Verb.UPDATE):
            holder = self._holder(write.account.profile.address, answer)
            if isinstance(holder, OtherClient):
                raise AddressTakenError(holder)
            if holder and id_key(holder.id) != id_key(write.account.id):
                raise AddressTakenError(holder)
        raise refusal

    def send_test_event(self, account: Account, event: Completion, url: str | None) -> None:
        locations = account.profile.locations
        body = {
            "client_id": self._client,
            "user_guid": account.id,
            "email": account.profile.email,
            "location_guid": locations[0] if locations else "",
            "courseSku": event.content,
            "date": f"{datetime.fromtimestamp(event.at, UTC):%Y-%m-%dT%H:%M:%S}",
        }
        if url:
            body["url"] = url
        answer = self.request("POST", TEST_EVENTS, body)
        if answer.status != 200 or answer.body != {"message": "success"}:
            raise self._failure(answer)

    def _request_for(self, write: Write) -> tuple[str, str, Json | None]:
        """Returns the HTTP method, the path and the body (or None) that carry out the write."""
        account = write.account
        if write.verb is Verb.CREATE:
            return "POST", USERS, user_body(account, write.content, client=self._client, live={})
        path = f"{USERS}/{segment(account.id)}"
        if write.verb is Verb.UPDATE:
            live = json.loads(self._records[id_key(account.id)])
            return "PUT", path, user_body(account, write.content, client=self._client, live=live)
        body = None if write.verb is Verb.DEACTIVATE else content_body(write.content)
        return "PUT", f"{path}/{_ACTIONS[write.verb]}", body

    def _holder(self, address: str, answer: Answer) -> Account | OtherClient | None:
        """Returns the account that has this email address, or None if none can be found.

        `OtherClient` means that another organisation on the platform has the address. `answer` is
        Academy's refusal of a request that used the address, and may name the account's id.
        """
        for id in ids_in(answer):
            with suppress(RequestError, RosterSyncError):
                account = self.read(id)
                if account and account.profile.address == address:
                    return account
        # A run that is ending must not make this refused write look like one that was never sent.
        with suppress(RequestError, RosterSyncError):
            return self.find(address)
        return None

    def _get(self, path: str, interpret: Callable[[Answer], T]) -> T:
        """Sends a GET, with retries, and returns what `interpret` makes of the reply."""
        return self._connection.fetch(path, lambda: interpret(self.request("GET", path)))

    def request(self, method: str, path: str, body: Json | None = None) -> Answer:
        """Sends a request with the access token, and returns the reply.

        Until it is known whether Academy wants JSON or forms, a body that is refused in one
        encoding may be sent again in the other. A 401 raises `TurnedAwayError`.
        """
        token = self.login.token()
        # This is read only once, because another thread may set it during the request.
        known_form = self._form_bodies
        form = self.login.form if known_form is None else known_form
        answer = self._send_encoded(method, path, body, token=token, form=form)
        if body and known_form is None:
            # Many servers want a form for the login alone.
            if answer.status == 415 or (form and answer.status == 400):
                second_answer = self._send_encoded(method, path, body, token=token, form=not form)
                if second_answer.status not in (400, 415):
                    answer = second_answer
                    form = not form
            if answer.status < 300:
                self._form_bodies = form
        if answer.status == 401:
            self.login.reject(token)
            raise TurnedAwayError("HTTP 401, Academy did not accept its own token.")
        return answer

    def _send_encoded(
        self, method: str, path: str, body: Json | None, *, token: str, form: bool
    ) -> Answer:
        """Sends one request, with its body as a form if `form` is true and otherwise as JSON."""
        headers = {"Authorization": f"Bearer {token}"}
        encoded = as_form(body) if form and body else body
        return self._connection.request(method, path, headers=headers, body=encoded)

    def _user_or_none(self, answer: Answer) -> Account | None:
        """Returns the account in a read's reply, or None if Academy says that it has no such user.

        Any other reply raises a `RequestError`.
        """
        if answer.status == 200 and (account := self._remember_user(answer)):
            return account
        # A proxy or a wrong URL answers 404 too, and that says nothing about the user.
        if answer.status == 404 and parsed(Notice, answer.body):
            return None
        raise self._failure(answer)

    def _remember_user(self, answer: Answer) -> Account | None:
        """Keeps the reply's user record for later updates, and returns it as an account.

        Returns None if the reply holds no user.
        """
        user = parsed(User, answer.body)
        if user is None:
            return None
        # As text, a record takes a sixth of the memory, which saves 200 MB on 100,000 accounts.
        self._records[id_key(user.principal.id)] = json.dumps(answer.body)
        return user.account()

    def _failure(self, answer: Answer) -> RequestError:
        """Returns the error to raise for a reply that was not the expected success."""
        notice = parsed(Notice, answer.body)
        if notice is None or answer.status < 400:
            return UnknownOutcomeError(
                f"HTTP {answer.status}, and the reply does not look like one from Academy."
            )
        words = self._connection.redactor.excerpt(f"{notice.message}: {notice.technical}").strip(
            ":. "
        )
        kind = ForbiddenError if answer.status == 403 else RefusedError
        return kind(f"Academy refused it (HTTP {answer.status}: {words}).")


def ids_in(answer: Answer) -> list[str]:
    """Returns up to three strings in an error reply's message that look like account ids."""
    notice = parsed(Notice, answer.body)
    return _ID.findall(notice.technical)[:3] if notice else []
