"""The client for NextThought's API, whose endpoints are found by following links."""

import base64
import logging
import threading
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar
from urllib.parse import urljoin, urlsplit

from sync.config import Config
from sync.model import Account, Catalog, Completion, Content, ContentKind, Verb, Write
from sync.runtime import Runtime
from sync.targets.account_list import AccountList
from sync.targets.connection import Answer
from sync.targets.http_target import HttpTarget
from sync.targets.json_shapes import Json, Shape, parsed
from sync.targets.nextthought import wire
from sync.targets.nextthought.config import Keys
from sync.targets.protocol import ForbiddenError, RefusedError, RequestError, UnknownOutcomeError

log = logging.getLogger(__name__)

S = TypeVar("S", bound=Shape)

SERVICE = "/dataserver2/service"
COMPLETIONS = "CourseCompletionEnrollmentRecords"


class _NoSuchUserError(RefusedError):
    """NextThought refused a request because it has no such user."""


class Client(HttpTarget):
    def __init__(self, keys: Keys, config: Config, client: str, runtime: Runtime) -> None:
        super().__init__(keys, config, runtime)
        self._external_type = client
        password = keys.password.get_secret_value()
        username = keys.username.get_secret_value()
        basic = base64.b64encode(f"{username}:{password}".encode()).decode()
        self._connection.redactor.keep_secret(password, basic)
        self._headers = {"Authorization": f"Basic {basic}", "X-Requested-With": "XMLHttpRequest"}
        self._accounts = AccountList(self._list_accounts)
        self._lock = threading.Lock()
        self._links: dict[str, str] = {}
        """The address of each link in the service document, by the link's `rel` name."""

    def _probe(self) -> None:
        self._get_once(SERVICE, wire.Linked)

    def catalog(self) -> Catalog:
        with self._connection.essential("list the courses"):
            tags = self._get(self._endpoint("ByTag"), wire.Tags).tags
        # A course is listed under each of its tags.
        titles = {}
        for tag in tags:
            for course in tag.courses:
                titles[course.id] = course.title
        content = tuple(
            Content(id=id, kind=ContentKind.COURSE, sku="", name=title)
            for id, title in titles.items()
        )
        return Catalog(
            files="NextThought's courses", client=self._external_type, locations={}, content=content
        )

    def completions(self, since: float | None = None) -> list[Completion]:
        with self._connection.essential("list the completions"):
            url = self._endpoint(COMPLETIONS, otherwise=f"/dataserver2/{COMPLETIONS}")
            if since:
                separator = "&" if "?" in url else "?"
                url += f"{separator}notBefore={since:.0f}"
            found = list(self._get(url, wire.CompletionRecords).successes())
        named = [completion for completion in found if completion.account]
        if nameless := len(found) - len(named):
            log.warning("%d of NextThought's completions name no user, and are left out.", nameless)
        return named

    def read(self, account_id: str) -> Account | None:
        return self._accounts.get(account_id)

    def find(self, email: str, external_id: str = "") -> Account | None:
        return self._accounts.find(email, external_id)

    def send(self, write: Write) -> Account:
        account = write.account
        if write.verb in (Verb.CREATE, Verb.UPDATE):
            return self._upsert(account)
        # There is nothing to deactivate: by now the leaver's access has been removed.
        for course in write.content:
            body = self._identity(account) | {"ntiid": course.id}
            if write.verb is Verb.ENROLL:
                self._post("GrantAccess", body | {"access_context": "PURCHASED"}, account)
            else:
                # A user who doesn't exist has no access to remove. For a user who is not
                # enrolled, the request succeeds.
                with suppress(_NoSuchUserError):
                    self._post("RemoveAccess", body, account)
        return account

    def _upsert(self, wanted: Account) -> Account:
        """Creates or updates the user, and returns the account with its username as its id."""
        profile = wanted.profile
        current = self.read(wanted.id)
        body = self._identity(wanted) | {"real_name": profile.name, "email": profile.email}
        try:
            # The reply doesn't repeat the name or the email, so the username has to do.
            user = parsed(wire.User, self._post("UserUpsert", body, wanted).body)
            if user is None or (wanted.id and user.username.lower() != wanted.id.lower()):
                raise UnknownOutcomeError(
                    "NextThought reported success, but its reply did not show the user."
                )
        except UnknownOutcomeError:
            emails = [profile.email]
            if current:
                emails.append(current.profile.email)
            self._accounts.mark_stale(*emails)
            raise
        account = replace(wanted, id=wanted.id or user.username)
        self._accounts.put(account)
        return account

    def _identity(self, account: Account) -> Json:
        """Returns the request fields that identify the account: its username and its external id.

        The server adds an external id only to a new user, so existing users need their username.
        """
        identity = {"username": account.id} if account.id else {}
        if id := account.profile.external_id:
            identity |= {"external_type": self._external_type, "external_id": id}
        return identity

    def _list_accounts(self, addresses: Collection[str]) -> list[Account]:
        """Returns every account, whatever `addresses` holds, because the list can't be filtered."""
        with self._connection.essential("list the users"):
            users = self._get(self._endpoint("UserInfoExtract"), wire.Extract).users
        return [user.account(self._external_type) for user in users]

    def _post(self, rel: str, body: Json, account: Account) -> Answer:
        """Posts a change to the account, and returns the reply or raises unless it succeeds.

        `rel` is the name under which NextThought's index of endpoints lists the URL.
        """
        url = self._endpoint(rel)
        with self._connection.watched(account.profile.address, write=True):
            answer = self._request("POST", url, body)
            if 200 <= answer.status < 300 and answer.is_json_or_empty:
                return answer
            raise self._failure(answer)

    def _get(self, url: str, shape: type[S]) -> S:
        """Fetches the URL, with retries, and returns the reply as an instance of `shape`."""
        return self._connection.fetch(url, lambda: self._get_once(url, shape))

    def _get_once(self, url: str, shape: type[S]) -> S:
        """Fetches the URL once, and returns the reply as an instance of `shape`, or raises."""
        answer = self._request("GET", url)
        if answer.status == 200 and (found := parsed(shape, answer.body)):
            return found
        raise self._failure(answer)

    def _endpoint(self, rel: str, otherwise: str = "") -> str:
        """Returns the URL of the endpoint named `rel` in NextThought's index of its endpoints.

        If the index has no such link, the path `otherwise` is used. If that is blank too, the run
        ends.
        """
        with self._lock, self._connection.essential("read the service document"):
            if not self._links:
                # Of several links with one name, the first is used.
                for link in self._get(SERVICE, wire.Linked).all_links():
                    self._links.setdefault(link.rel, link.href)
        href = self._links.get(rel, otherwise)
        if not href:
            self._connection.give_up(
                f"the service document has no {rel} link. Ask NextThought to give this service "
                "account that permission."
            )
        return self._same_origin_url(href)

    def _same_origin_url(self, href: str) -> str:
        """Returns the link as a whole URL, or ends the run if the link leads to another site.

        Following such a link would send the password to that site.
        """
        base = self._connection.url + SERVICE
        if not _has_same_origin(base, href):
            link = self._connection.redactor.excerpt(href)
            self._connection.give_up(
                f"a link leads to another site ({link}), and is not "
                "followed. Check that target.url is the address that NextThought gave you."
            )
        return urljoin(base, href)

    def _request(self, method: str, url: str, body: Json | None = None) -> Answer:
        """Sends one request with the credentials, and ends the run if they are refused."""
        answer = self._connection.request(method, url, headers=self._headers, body=body)
        if answer.status == 401:
            self._connection.refused_credentials(answer, "target.username and target.password")
        return answer

    def _failure(self, answer: Answer) -> RequestError:
        """Returns the error to raise for a reply that was not the expected success."""
        error = parsed(wire.Error, answer.body)
        # A refusal need not have any JSON, but a bare 404 could as well be a proxy's.
        if answer.status < 400 or (answer.status == 404 and error is None):
            return UnknownOutcomeError(
                f"HTTP {answer.status}, and the reply does not look like one from NextThought."
            )
        words = ""
        if error:
            words = ": " + self._connection.redactor.excerpt(f"{error.code} {error.message}")
        message = f"NextThought refused it (HTTP {answer.status}{words})."
        if error and error.code == "UserNotFoundError":
            return _NoSuchUserError(message)
        if answer.status == 403:
            return ForbiddenError(message)
        return RefusedError(message)


def _has_same_origin(base: str, href: str) -> bool:
    """Whether the link `href` leads to the same scheme, user, host and port as the URL `base`."""

    def origin(url: str) -> tuple[object, ...]:
        parts = urlsplit(url)
        default_port = 443 if parts.scheme == "https" else 80
        return parts.scheme, parts.username, parts.hostname, parts.port or default_port

    try:
        return origin(urljoin(base, href)) == origin(base)
    except ValueError:
        return False
