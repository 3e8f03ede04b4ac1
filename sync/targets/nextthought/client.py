"""The `Target` for NextThought, whose endpoints are found by following links."""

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
from sync.targets.connection import Answer, HttpTarget
from sync.targets.json_shapes import Json, Shape, parsed
from sync.targets.nextthought import wire
from sync.targets.nextthought.config import Keys
from sync.targets.protocol import ForbiddenError, RefusedError, RequestError, UnknownOutcomeError

log = logging.getLogger(__name__)

S = TypeVar("S", bound=Shape)

SERVICE = "/dataserver2/service"
COMPLETIONS = "CourseCompletionEnrollmentRecords"


class _NoSuchUserError(RefusedError):
    pass


class Client(HttpTarget):
    def __init__(self, keys: Keys, config: Config, client: str, runtime: Runtime) -> None:
        super().__init__(keys, config, runtime)
        self._external_type = client
        password = keys.password.get_secret_value()
        basic = base64.b64encode(f"{keys.username.get_secret_value()}:{password}".encode()).decode()
        self._connection.keep_secret(password, basic)
        self._headers = {"Authorization": f"Basic {basic}", "X-Requested-With": "XMLHttpRequest"}
        self._accounts = AccountList(self._list)
        self._lock = threading.Lock()
        self._links: dict[str, str] = {}

    def _probe(self) -> None:
        self._ask(SERVICE, wire.Linked)

    def catalog(self) -> Catalog:
        with self._connection.essential("list the courses"):
            tags = self._get(self._endpoint("ByTag"), wire.Tags).tags
        # A course is listed under each of its tags.
        courses = {course.id: course.title for tag in tags for course in tag.courses}
        content = tuple(Content(id, ContentKind.COURSE, "", title) for id, title in courses.items())
        return Catalog("NextThought's courses", self._external_type, {}, content)

    def completions(self, since: float | None = None) -> list[Completion]:
        with self._connection.essential("list the completions"):
            url = self._endpoint(COMPLETIONS, otherwise=f"/dataserver2/{COMPLETIONS}")
            if since:
                url += f"{'&' if '?' in url else '?'}notBefore={since:.0f}"
            found = list(self._get(url, wire.CompletionRecords).successes())
        if nameless := sum(not each.account for each in found):
            log.warning("%d of NextThought's completions name no user, and are left out.", nameless)
        return [each for each in found if each.account]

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
                # It succeeds for someone who is not enrolled, too.
                with suppress(_NoSuchUserError):
                    self._post("RemoveAccess", body, account)
        return account

    def _upsert(self, wanted: Account) -> Account:
        profile, current = wanted.profile, self.read(wanted.id)
        body = self._identity(wanted) | {"real_name": profile.name, "email": profile.email}
        try:
            # The reply doesn't repeat the name or the email, so the username has to do.
            user = parsed(wire.User, self._post("UserUpsert", body, wanted).body)
            if user is None or (wanted.id and user.username.lower() != wanted.id.lower()):
                raise UnknownOutcomeError("NextThought's success did not show the user.")
        except UnknownOutcomeError:
            self._accounts.doubt(*(each.profile.email for each in (wanted, current) if each))
            raise
        account = replace(wanted, id=wanted.id or user.username)
        self._accounts.put(account)
        return account

    def _identity(self, account: Account) -> Json:
        """The server adds an external id only to a new user, so others go by their username."""
        identity = {"username": account.id} if account.id else {}
        if id := account.profile.external_id:
            identity |= {"external_type": self._external_type, "external_id": id}
        return identity

    def _list(self, addresses: Collection[str]) -> list[Account]:
        with self._connection.essential("list the users"):
            users = self._get(self._endpoint("UserInfoExtract"), wire.Extract).users
        return [user.account(self._external_type) for user in users]

    def _post(self, rel: str, body: Json, account: Account) -> Answer:
        url = self._endpoint(rel)
        with self._connection.watched(account.profile.address, write=True):
            answer = self._request("POST", url, body)
            if 200 <= answer.status < 300 and (answer.empty or answer.body is not None):
                return answer
            raise self._failure(answer)

    def _get(self, url: str, shape: type[S]) -> S:
        return self._connection.fetch(url, lambda: self._ask(url, shape))

    def _ask(self, url: str, shape: type[S]) -> S:
        return self._success(self._request("GET", url), shape)

    def _success(self, answer: Answer, shape: type[S]) -> S:
        if answer.status == 200 and (found := parsed(shape, answer.body)):
            return found
        raise self._failure(answer)

    def _endpoint(self, rel: str, otherwise: str = "") -> str:
        with self._lock, self._connection.essential("read the service document"):
            if not self._links:
                links = self._get(SERVICE, wire.Linked).all_links()
                self._links = {link.rel: link.href for link in reversed(list(links))}
        href = self._links.get(rel, otherwise)
        if not href:
            self._connection.give_up(
                f"the service document has no {rel} link. Ask NextThought to give this service "
                "account that permission."
            )
        return self._own(href)

    def _own(self, href: str) -> str:
        """The link as a URL, if it stays on this origin. Any other would be sent the password."""
        base = self._connection.url + SERVICE
        if not _stays_on(base, href):
            self._connection.give_up(
                f"a link leads to another site ({self._connection.redacted(href)}), and is not "
                "followed. Check that target.url is the address that NextThought gave you."
            )
        return urljoin(base, href)

    def _request(self, method: str, url: str, body: Json | None = None) -> Answer:
        answer = self._connection.request(method, url, self._headers, body)
        if answer.status == 401:
            self._connection.refused_credentials(answer, "target.username and target.password")
        return answer

    def _failure(self, answer: Answer) -> RequestError:
        error = parsed(wire.Error, answer.body)
        # An error may have no JSON. A bare 404 could as well be a proxy's.
        if answer.status >= 400 and (error or answer.status != 404):
            words = (
                f": {self._connection.redacted(f'{error.code} {error.message}')}" if error else ""
            )
            kind = ForbiddenError if answer.status == 403 else RefusedError
            kind = _NoSuchUserError if error and error.code == "UserNotFoundError" else kind
            return kind(f"NextThought refused it (HTTP {answer.status}{words}).")
        return UnknownOutcomeError(f"HTTP {answer.status}, and the reply is not NextThought's.")


def _stays_on(base: str, href: str) -> bool:
    def origin(url: str) -> tuple[object, ...]:
        parts = urlsplit(url)
        port = parts.port or {"https": 443}.get(parts.scheme, 80)
        return parts.scheme, parts.username, parts.hostname, port

    try:
        return origin(urljoin(base, href)) == origin(base)
    except ValueError:
        return False
