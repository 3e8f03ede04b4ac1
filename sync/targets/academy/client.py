"""The `Target` for Academy."""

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
from sync.targets.academy.wire import Notice, User, content_body, user_body
from sync.targets.connection import Answer, HttpTarget, segment
from sync.targets.json_shapes import Json, parsed
from sync.targets.protocol import (
    AddressTakenError,
    ForbiddenError,
    RefusedError,
    RequestError,
    TurnedAwayError,
    UnknownOutcomeError,
)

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
        super().__init__(keys, runtime)
        self._client = client
        self._login = Login(keys, self._connection, runtime.clock)
        self._records: dict[str, str] = {}
        """Each account's record as last read, for updates to be laid over."""

    def _probe(self) -> None:
        answer = self._request("GET", f"{USERS}/{segment('roster-sync-check@example.org')}/exists")
        self._user_or_none(answer)

    def _ask_the_time(self) -> None:
        self._login.token()

    def read(self, account_id: str) -> Account | None:
        return self._get(f"{USERS}/{segment(account_id)}", self._user_or_none)

    def find(self, email: str, external_id: str = "") -> Account | OtherClient | None:
        def interpret(answer: Answer) -> Account | OtherClient | None:
            # Academy answers 200 for other clients' users too, but without the user.
            if answer.status == 200 and parsed(Notice, answer.body):
                return OtherClient()
            account = self._user_or_none(answer)
            if account and account.profile.address != email.lower():
                raise UnknownOutcomeError("Academy answered about another address.")
            return account

        return self._get(f"{USERS}/{segment(email)}/exists", interpret)

    def send(self, write: Write) -> Account:
        method, path, body = self._request_for(write)
        with self._connection.watched(path + write.account.profile.address, write=True):
            answer = self._request(method, path, body)
            if 200 <= answer.status < 300:
                account = self._user(answer)
                if account is None or not write.shown_by(account):
                    raise UnknownOutcomeError("Academy's success did not show the change.")
                return account
            refusal = self._failure(answer)
            # Looking into a 400 takes reads, which are watched on their own.
            if answer.status != 400 or not isinstance(refusal, RefusedError):
                raise refusal
        if write.verb in (Verb.CREATE, Verb.UPDATE):
            holder = self._holder(write.account.profile.address, answer)
            if isinstance(holder, OtherClient) or (holder and holder.id != write.account.id):
                raise AddressTakenError(holder)
        raise refusal

    def send_test_event(self, account: Account, event: Completion, url: str | None) -> None:
        body = {
            "client_id": self._client,
            "user_guid": account.id,
            "email": account.profile.email,
            "location_guid": next(iter(account.profile.locations), ""),
            "courseSku": event.content,
            "date": f"{datetime.fromtimestamp(event.at, UTC):%Y-%m-%dT%H:%M:%S}",
        }
        answer = self._request("POST", TEST_EVENTS, body | ({"url": url} if url else {}))
        if answer.status != 200 or answer.body != {"message": "success"}:
            raise self._failure(answer)

    def _request_for(self, write: Write) -> tuple[str, str, Json | None]:
        account = write.account
        if write.verb is Verb.CREATE:
            return "POST", USERS, user_body(account, write.content, self._client, {})
        path = f"{USERS}/{segment(account.id)}"
        if write.verb is Verb.UPDATE:
            live = json.loads(self._records[account.id])
            return "PUT", path, user_body(account, write.content, self._client, live)
        body = None if write.verb is Verb.DEACTIVATE else content_body(write.content)
        return "PUT", f"{path}/{_ACTIONS[write.verb]}", body

    def _holder(self, address: str, answer: Answer) -> Account | OtherClient | None:
        """Who has the address that a write was refused for, if anyone."""
        notice = parsed(Notice, answer.body)
        for id in _ID.findall(notice.technical if notice else "")[:3]:
            with suppress(RequestError, RosterSyncError):
                if (account := self.read(id)) and account.profile.address == address:
                    return account
        # A run that is ending must not make this refused write look like one that was never sent.
        with suppress(RequestError, RosterSyncError):
            return self.find(address)
        return None

    def _get(self, path: str, interpret: Callable[[Answer], T]) -> T:
        return self._connection.fetch(path, lambda: interpret(self._request("GET", path)))

    def _request(self, method: str, path: str, body: Json | None = None) -> Answer:
        token = self._login.token()
        answer = self._connection.request(method, path, {"Authorization": f"Bearer {token}"}, body)
        if answer.status == 401:
            self._login.reject(token)
            raise TurnedAwayError("HTTP 401, Academy did not accept its own token.")
        return answer

    def _user_or_none(self, answer: Answer) -> Account | None:
        if answer.status == 200 and (account := self._user(answer)):
            return account
        # A proxy or a wrong URL answers 404 too, and that says nothing about the user.
        if answer.status == 404 and parsed(Notice, answer.body):
            return None
        raise self._failure(answer)

    def _user(self, answer: Answer) -> Account | None:
        user = parsed(User, answer.body)
        if user is None:
            return None
        self._records[user.principal.id] = json.dumps(answer.body)
        return user.account()

    def _failure(self, answer: Answer) -> RequestError:
        notice = parsed(Notice, answer.body)
        if notice is None or answer.status < 400:
            return UnknownOutcomeError(f"HTTP {answer.status}, and the reply is not Academy's.")
        words = self._connection.redacted(f"{notice.message}: {notice.technical}").strip(":. ")
        kind = ForbiddenError if answer.status == 403 else RefusedError
        return kind(f"Academy refused it (HTTP {answer.status}: {words}).")
