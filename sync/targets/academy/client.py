"""The `Target` for Academy."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from typing import TypeVar

from sync.config import Config, TargetConfig
from sync.errors import RosterSyncError
from sync.model import (
    COMMON_FIELDS,
    Abilities,
    Account,
    Completion,
    Foreign,
    Leaving,
    Reads,
    Verb,
    Write,
)
from sync.runtime import Runtime
from sync.targets.academy.session import Session
from sync.targets.academy.wire import Notice, User, content_body, user_body
from sync.targets.connection import Answer, Connection, segment
from sync.targets.protocol import (
    AddressTakenError,
    ForbiddenError,
    RefusedError,
    RequestError,
    TurnedAwayError,
    UnknownOutcomeError,
)
from sync.targets.shapes import Json, parsed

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


class Academy:
    @staticmethod
    def abilities_for(config: TargetConfig) -> Abilities:
        return Abilities(
            fields=frozenset(COMMON_FIELDS),
            editable=frozenset(COMMON_FIELDS),
            content_verbs=frozenset({Verb.ENROLL, Verb.REMOVE, Verb.REENROLL}),
            reads=Reads.EACH,
            leaving=Leaving.DEACTIVATE,
            needs=("locations",),
            bundles_content=True,
        )

    def __init__(self, config: Config, client: str, runtime: Runtime) -> None:
        self.abilities = self.abilities_for(config.target)
        self._client = client
        self._connection = Connection(config.target, runtime, self._probe)
        self._session = Session(config.target, self._connection, runtime.clock)
        self._records: dict[str, str] = {}
        """Each account's record as last read, for updates to be laid over."""

    def close(self) -> None:
        self._connection.close()

    def check(self) -> None:
        self._connection.check()

    def _probe(self) -> None:
        answer = self._request("GET", f"{USERS}/{segment('roster-sync-check@example.org')}/exists")
        self._user_or_none(answer)

    def read(self, account_id: str) -> Account | None:
        return self._get(f"{USERS}/{segment(account_id)}", self._user_or_none)

    def find(self, email: str, external_id: str = "") -> Account | Foreign | None:
        def interpret(answer: Answer) -> Account | Foreign | None:
            # Academy answers 200 for other clients' users too, but without the user.
            if answer.status == 200 and parsed(Notice, answer.body):
                return Foreign()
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
            if isinstance(holder, Foreign) or (holder and holder.id != write.account.id):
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

    def _holder(self, address: str, answer: Answer) -> Account | Foreign | None:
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
        token = self._session.token()
        answer = self._connection.request(method, path, {"Authorization": f"Bearer {token}"}, body)
        if answer.status == 401:
            self._session.reject(token)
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
        words = self._connection.said(f"{notice.message}: {notice.technical}").strip(":. ")
        kind = ForbiddenError if answer.status == 403 else RefusedError
        return kind(f"Academy refused it (HTTP {answer.status}: {words}).")
