"""Kaspersky ASAP, where a user's training is that of the one group that they are in."""

import json
import threading
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import Annotated

from pydantic import AliasChoices, BeforeValidator, Field

from sync.config import Config
from sync.errors import NoLicenceError, RosterSyncError
from sync.model import Account, Catalog, Content, ContentKind, Profile, Verb, Write
from sync.runtime import Runtime
from sync.targets.account_list import AccountList
from sync.targets.connection import Answer, HttpTarget, segment
from sync.targets.json_shapes import Json, Shape, Text, parsed
from sync.targets.kaspersky.config import Keys
from sync.targets.protocol import (
    AddressTakenError,
    BusyError,
    DeclinedError,
    RefusedError,
    RequestError,
    UnknownOutcomeError,
)
from sync.text import fold, quoted

API = "/openapi/v1"
PAGE_SIZE = 500

_NO_LICENCE = (
    "Kaspersky's licence has run out, or has no place left (HTTP 402). "
    "Renew or extend the licence, then run again."
)


class _Group(Shape):
    id: str = Field(validation_alias=AliasChoices("id", "_id", "groupId"))
    name: str


class _User(Shape):
    id: str = Field(min_length=1)
    email: Text
    full_name: Text = Field("", alias="fullName")
    short_name: Text = Field("", alias="shortName")
    group: Annotated[
        Text,
        BeforeValidator(lambda it: it["name"] if isinstance(it, dict) and "name" in it else it),
    ] = ""


class _Groups(Shape):
    groups: list[_Group]


class _Page(Shape):
    users: list[_User]


class _Id(Shape):
    id: str = Field(min_length=1)


class _Created(Shape):
    user: _Id


class _Patched(Shape):
    group: _Id | None = Field(None, alias="currentGroup")
    full_name: Text = Field("", alias="currentFullName")
    short_name: Text = Field("", alias="currentShortName")
    email: Text = Field("", alias="currentEmail")

    def shows(self, body: Json) -> bool:
        current = {
            "groupId": self.group and self.group.id,
            "fullName": self.full_name,
            "shortName": self.short_name,
            "email": self.email.lower(),
        }
        return all(current[key] == value for key, value in body.items())


class Client(HttpTarget):
    def __init__(self, keys: Keys, config: Config, client: str, runtime: Runtime) -> None:
        super().__init__(keys, config, runtime)
        self._leaver_group = keys.leaver_group
        token = keys.token.get_secret_value()
        self._connection.keep_secret(token)
        self._headers = {"Authorization": f"Bearer {token.removeprefix('Bearer ')}"}
        self._accounts = AccountList(self._list)
        self._lock = threading.Lock()
        self._groups: list[_Group] | None = None
        self._full_groups: set[str] = set()
        """Those in which a new user needs a licence, and got none."""

    def _probe(self) -> None:
        self._fetch_groups()

    def catalog(self) -> Catalog:
        groups = tuple(
            Content(each.id, ContentKind.COURSE, "", each.name) for each in self._all_groups()
        )
        return Catalog("Kaspersky's groups", "", {}, groups)

    def read(self, account_id: str) -> Account | None:
        return self._accounts.get(account_id)

    def find(self, email: str, external_id: str = "") -> Account | None:
        return self._accounts.find(email, "")

    def send(self, write: Write) -> Account:
        wanted = write.account
        current = None if write.verb is Verb.CREATE else self.read(wanted.id)
        if current is None and write.verb is not Verb.CREATE:
            raise RefusedError("Kaspersky no longer has this user.")
        body = self._differences(wanted, current)
        addresses = [each.profile.address for each in (wanted, current) if each]
        try:
            with self._connection.watched(wanted.profile.address, write=True):
                account = self._patch(wanted, body) if current else self._create(wanted, body)
        except UnknownOutcomeError:
            self._accounts.doubt(*addresses)
            raise
        except DeclinedError:
            # If the reason is the email, its holder may be this very person.
            if "email" in body:
                self._accounts.doubt(wanted.profile.address)
                with suppress(RosterSyncError):
                    if (holder := self.find(wanted.profile.address)) and holder.id != wanted.id:
                        raise AddressTakenError(holder) from None
            raise
        self._accounts.put(account)
        return account

    def _differences(self, wanted: Account, current: Account | None) -> Json:
        def wire(account: Account) -> Json:
            profile = account.profile
            leaver = self._leaver_group and not account.active
            return {
                "groupId": self._leaver_group if leaver else profile.extra("group"),
                "fullName": profile.name,
                "shortName": profile.extra("short_name"),
                "email": profile.address,
            }

        old = wire(current) if current else {}
        body = {key: value for key, value in wire(wanted).items() if value != old.get(key)}
        return body | ({"groupId": self._group(body["groupId"]).id} if "groupId" in body else {})

    def _create(self, wanted: Account, body: Json) -> Account:
        user = {key: value for key, value in body.items() if key != "groupId"}
        if (group := body["groupId"]) in self._full_groups:
            raise self._no_licence()
        try:
            answer = self._request("POST", "/users", {"user": user, "group": {"id": group}})
        except NoLicenceError:
            self._full_groups.add(group)
            raise
        if answer.status == 201 and (created := parsed(_Created, answer.body)):
            return replace(wanted, id=created.user.id)
        raise self._failure(answer)

    def _patch(self, wanted: Account, body: Json) -> Account:
        answer = self._request("PATCH", f"/user/{segment(wanted.id)}", body)
        # The manual calls the reply an array, and shows an object.
        reply = answer.body[0] if isinstance(answer.body, list) and answer.body else answer.body
        if answer.status == 200 and (patched := parsed(_Patched, reply)) and patched.shows(body):
            return wanted
        raise self._failure(answer)

    def _list(self, addresses: Collection[str]) -> Iterator[Account]:
        leavers = self._group(self._leaver_group).name if self._leaver_group else None
        seen: set[str] = set()
        with self._connection.essential("list the users"):
            for page in count(1):
                users = self._page(page, addresses)
                # What comes after the last page is not documented.
                if all(user.id in seen for user in users):
                    return
                seen.update(user.id for user in users)
                for user in users:
                    active = user.group != leavers
                    extras = {"short_name": user.short_name, "group": user.group if active else ""}
                    yield Account(
                        user.id,
                        active,
                        Profile(email=user.email).named(user.full_name).having(extras),
                    )
                if len(users) < PAGE_SIZE:
                    return

    def _page(self, page: int, addresses: Collection[str]) -> list[_User]:
        body = {"lng": "en", "page": page} | ({"email": list(addresses)} if addresses else {})

        def ask() -> list[_User]:
            answer = self._request("POST", "/report", body)
            if answer.status == 200 and (found := parsed(_Page, {"users": answer.body})):
                return found.users
            raise self._failure(answer)

        return self._connection.fetch(f"page {page}", ask)

    def _all_groups(self) -> list[_Group]:
        with self._lock, self._connection.essential("list the groups"):
            if self._groups is None:
                self._groups = self._connection.retrying(self._fetch_groups)
            return self._groups

    def _fetch_groups(self) -> list[_Group]:
        answer = self._request("GET", "/groups")
        body = {"groups": answer.body} if isinstance(answer.body, list) else answer.body
        if answer.status == 200 and (found := parsed(_Groups, body)):
            return found.groups
        raise self._failure(answer)

    def _group(self, word: str) -> _Group:
        groups = self._all_groups()
        found = [each for each in groups if word in (each.id, each.name)]
        found = found or [each for each in groups if fold(word) == fold(each.name)]
        if len(found) != 1:
            raise RefusedError(
                f"Kaspersky has {len(found)} groups named {quoted(word)}, and not one."
            )
        return found[0]

    def _request(self, method: str, path: str, body: Json | None = None) -> Answer:
        answer = self._connection.request(method, API + path, self._headers, body)
        if answer.status in (401, 403):
            self._connection.refused_credentials(answer, "target.token, its age and its methods")
        if answer.status == 402:
            if not path.startswith("/user"):
                self._connection.give_up(_NO_LICENCE)
            raise self._no_licence()
        return answer

    def _no_licence(self) -> NoLicenceError:
        return NoLicenceError(f"{self._connection.url}: {_NO_LICENCE}")

    def _failure(self, answer: Answer) -> RequestError:
        if answer.status < 400 or (answer.body is None and answer.status == 404):
            return UnknownOutcomeError(
                f"HTTP {answer.status}, and the reply is not what was asked for."
            )
        # The error object's shape is not documented, only the words in it.
        body = answer.body
        words = self._connection.redacted(
            " ".join(map(str, body.values())) if isinstance(body, dict) else json.dumps(body)
        )
        message = f"Kaspersky refused it (HTTP {answer.status}: {words})."
        if answer.status == 409 and "calculat" in words.lower():
            return BusyError(message)
        return (
            DeclinedError(message)
            if answer.status == 409 or "emailalready" in fold(words)
            else RefusedError(message)
        )
