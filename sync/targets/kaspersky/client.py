"""The client for Kaspersky ASAP's API. Each user is in one group, which sets their training."""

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
from sync.targets.connection import Answer, segment
from sync.targets.http_target import HttpTarget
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


def _group_name(group: object) -> object:
    """Returns the name of a user's group, which a reply may give as text or as an object."""
    if isinstance(group, dict) and "name" in group:
        return group["name"]
    return group


class _User(Shape):
    id: str = Field(min_length=1)
    email: Text
    full_name: Text = Field("", alias="fullName")
    short_name: Text = Field("", alias="shortName")
    group: Annotated[Text, BeforeValidator(_group_name)] = ""

    def account(self, leaver_group: str | None) -> Account:
        """Returns the user as an account, which is closed if its group is `leaver_group`."""
        active = self.group != leaver_group
        extras = {"short_name": self.short_name, "group": self.group if active else ""}
        profile = Profile(email=self.email).named(self.full_name).having(extras)
        return Account(id=self.id, active=active, profile=profile)


class _Groups(Shape):
    groups: list[_Group]


class _Page(Shape):
    users: list[_User]


class _Id(Shape):
    id: str = Field(min_length=1)


class _Created(Shape):
    user: _Id


class _Patched(Shape):
    """Kaspersky's reply to a PATCH, which gives the user's current values."""

    group: _Id | None = Field(None, alias="currentGroup")
    full_name: Text = Field("", alias="currentFullName")
    short_name: Text = Field("", alias="currentShortName")
    email: Text = Field("", alias="currentEmail")

    def shows(self, body: Json) -> bool:
        """Whether this reply has every value that the PATCH's `body` set."""
        current = {
            "groupId": self.group.id if self.group else None,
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
        self._connection.redactor.keep_secret(token)
        self._headers = {"Authorization": f"Bearer {token.removeprefix('Bearer ')}"}
        self._accounts = AccountList(self._list_accounts)
        self._lock = threading.Lock()
        self._groups: list[_Group] | None = None
        self._full_groups: set[str] = set()
        """The ids of the groups in which creating a user has failed for want of a licence."""

    def _probe(self) -> None:
        self._fetch_groups()

    def catalog(self) -> Catalog:
        """Returns a catalog in which each of Kaspersky's groups is a course."""
        groups = tuple(
            Content(id=group.id, kind=ContentKind.COURSE, sku="", name=group.name)
            for group in self._all_groups()
        )
        return Catalog(files="Kaspersky's groups", client="", locations={}, content=groups)

    def read(self, account_id: str) -> Account | None:
        return self._accounts.get(account_id)

    def find(self, email: str, external_id: str = "") -> Account | None:
        return self._accounts.find(email, external_id="")

    def send(self, write: Write) -> Account:
        wanted = write.account
        addresses = [wanted.profile.address]
        current = None
        if write.verb is not Verb.CREATE:
            current = self.read(wanted.id)
            if current is None:
                raise RefusedError("Kaspersky no longer has this user.")
            addresses.append(current.profile.address)
        body = self._differences(wanted, current)
        try:
            with self._connection.watched(wanted.profile.address, write=True):
                account = self._patch(wanted, body) if current else self._create(wanted, body)
        except UnknownOutcomeError:
            self._accounts.mark_stale(*addresses)
            raise
        except DeclinedError:
            # If the reason is the email, its holder may be this very person.
            if "email" in body:
                self._require_address_free(wanted)
            raise
        self._accounts.put(account)
        return account

    def _require_address_free(self, wanted: Account) -> None:
        """Raises `AddressTakenError` if a fresh read finds the email on another account."""
        self._accounts.mark_stale(wanted.profile.address)
        with suppress(RosterSyncError):
            holder = self.find(wanted.profile.address)
            if holder and holder.id != wanted.id:
                raise AddressTakenError(holder) from None

    def _differences(self, wanted: Account, current: Account | None) -> Json:
        """Returns the API fields in which `wanted` differs from `current`, or all for a create."""
        old = self._api_fields(current) if current else {}
        new = self._api_fields(wanted)
        body = {key: value for key, value in new.items() if value != old.get(key)}
        if "groupId" in body:
            body["groupId"] = self._group(body["groupId"]).id
        return body

    def _api_fields(self, account: Account) -> Json:
        """Returns the account's values under the names that Kaspersky's API uses.

        The value of `groupId` may be a group's name, which the caller has to turn into an id.
        """
        profile = account.profile
        is_leaver = self._leaver_group and not account.active
        return {
            "groupId": self._leaver_group if is_leaver else profile.extra("group"),
            "fullName": profile.name,
            "shortName": profile.extra("short_name"),
            "email": profile.address,
        }

    def _create(self, wanted: Account, body: Json) -> Account:
        """Creates a user from the fields in `body`, and returns `wanted` with its new id."""
        user = {key: value for key, value in body.items() if key != "groupId"}
        group = body["groupId"]
        if group in self._full_groups:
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
        """Changes the user's fields in `body`, and returns `wanted` if the reply shows them."""
        answer = self._request("PATCH", f"/user/{segment(wanted.id)}", body)
        # The manual calls the reply an array, and shows an object.
        reply = answer.body[0] if isinstance(answer.body, list) and answer.body else answer.body
        patched = parsed(_Patched, reply)
        if answer.status == 200 and patched and patched.shows(body):
            return wanted
        raise self._failure(answer)

    def _list_accounts(self, addresses: Collection[str]) -> Iterator[Account]:
        """Yields the accounts with these email addresses, or every account if none is given."""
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
                    yield user.account(leaver_group=leavers)
                if len(users) < PAGE_SIZE:
                    return

    def _page(self, page: int, addresses: Collection[str]) -> list[_User]:
        """Fetches one page of the report of users, limited to `addresses` if any are given."""
        body: Json = {"lng": "en", "page": page}
        if addresses:
            body["email"] = list(addresses)

        def ask() -> list[_User]:
            answer = self._request("POST", "/report", body)
            if answer.status == 200 and (found := parsed(_Page, {"users": answer.body})):
                return found.users
            raise self._failure(answer)

        return self._connection.fetch(f"page {page}", ask)

    def _all_groups(self) -> list[_Group]:
        """Returns Kaspersky's groups, which are fetched on the first call only."""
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

    def _group(self, name_or_id: str) -> _Group:
        """Returns the group with this name or id.

        Raises `RefusedError` unless exactly one group matches.
        """
        groups = self._all_groups()
        found = [group for group in groups if name_or_id in (group.id, group.name)]
        if not found:
            found = [group for group in groups if fold(name_or_id) == fold(group.name)]
        if len(found) != 1:
            raise RefusedError(
                f"Kaspersky has {len(found)} groups named {quoted(name_or_id)}, but there must be "
                "exactly one."
            )
        return found[0]

    def _request(self, method: str, path: str, body: Json | None = None) -> Answer:
        """Sends one request with the token, and ends the run if the token is refused.

        A 402 raises `NoLicenceError` for a write to a user, and ends the run for a read.
        """
        answer = self._connection.request(method, API + path, headers=self._headers, body=body)
        if answer.status in (401, 403):
            self._connection.refused_credentials(
                answer, "target.token, whether it has expired, and which API methods it allows"
            )
        if answer.status == 402:
            if not path.startswith("/user"):
                self._connection.give_up(_NO_LICENCE)
            raise self._no_licence()
        return answer

    def _no_licence(self) -> NoLicenceError:
        return NoLicenceError(f"{self._connection.url}: {_NO_LICENCE}")

    def _failure(self, answer: Answer) -> RequestError:
        """Returns the error to raise for a reply that was not the expected success."""
        if answer.status < 400 or (answer.body is None and answer.status == 404):
            return UnknownOutcomeError(
                f"HTTP {answer.status}, and the reply is not what was asked for."
            )
        # The error object's shape is not documented, only the words in it.
        if isinstance(answer.body, dict):
            text = " ".join(str(value) for value in answer.body.values())
        else:
            text = json.dumps(answer.body)
        words = self._connection.redactor.excerpt(text)
        message = f"Kaspersky refused it (HTTP {answer.status}: {words})."
        if answer.status == 409 and "calculat" in words.lower():
            return BusyError(message)
        if answer.status == 409 or "emailalready" in fold(words):
            return DeclinedError(message)
        return RefusedError(message)
