"""The client for Intrepid's API, which can only create a user and enrol a user."""

from datetime import UTC, date, datetime, time
from typing import Annotated

from pydantic import Field

from sync.config import Config
from sync.model import CUSTOM, NO_END, Account, Profile, Verb, Write
from sync.runtime import Runtime
from sync.targets.connection import Answer, segment
from sync.targets.http_target import HttpTarget
from sync.targets.intrepid.config import Keys
from sync.targets.json_shapes import Json, Part, Shape, Text, parsed
from sync.targets.protocol import (
    AddressTakenError,
    DeclinedError,
    RefusedError,
    RequestError,
    UnknownOutcomeError,
)
from sync.text import quoted


class _User(Shape):
    id: str = Field(min_length=1)
    external_id: Text = Field("", alias="externalId")
    username: Text = ""
    first_name: Text = Field("", alias="firstName")
    last_name: Text = Field("", alias="lastName")
    email: Text
    manager: Text = ""
    enabled: bool = True
    active_until: float | None = Field(None, alias="activeUntil", gt=1e5, lt=1e11)
    custom: Annotated[dict[str, Text], Part] = Field({}, alias="customFields")


class _Error(Shape):
    message: str
    user: _User | None = None


class Client(HttpTarget):
    def __init__(self, keys: Keys, config: Config, client: str, runtime: Runtime) -> None:
        super().__init__(keys, config, runtime)
        self._zone = config.timezone
        key = keys.api_key.get_secret_value()
        self._connection.redactor.keep_secret(key)
        self._headers = {"Authorization": f"Bearer {key}"}

    def _probe(self) -> None:
        """Checks the URL and the API key, and raises if either is wrong.

        Intrepid has no reads, so this enrols a made-up user in a made-up product. With a good key,
        the answer is a 404 or a 400.
        """
        path = _enrolment_path("roster-sync-check", "roster-sync-check")
        answer = self._request("PUT", path)
        if answer.status not in (400, 404) or not answer.is_json_or_empty:
            raise self._failure(answer)
        # Any web server can answer 404, but only Intrepid answers differently without the key.
        if self._connection.request("PUT", path).status == answer.status:
            raise UnknownOutcomeError(f"HTTP {answer.status}, both with the key and without it.")

    def _ask_the_time(self) -> None:
        self._connection.request("GET", "/")

    def read(self, account_id: str) -> None:
        raise RefusedError("Intrepid has no way to read a user.")

    def find(self, email: str, external_id: str = "") -> None:
        raise RefusedError("Intrepid has no way to find a user.")

    def send(self, write: Write) -> Account:
        profile = write.account.profile
        with self._connection.watched(profile.external_id, write=True):
            if write.verb is Verb.CREATE:
                return self._create(profile)
            [product] = write.content
            answer = self._request("PUT", _enrolment_path(product.id, profile.external_id))
            # A 204 means that the user was enrolled already, which counts as success.
            if 200 <= answer.status < 300 and answer.is_json_or_empty:
                return write.account
            if answer.status == 404:
                raise RefusedError(
                    f"Intrepid has no product {quoted(product.id)}, or no such user."
                )
            raise self._failure(answer)

    def _create(self, profile: Profile) -> Account:
        """Creates a user, and returns the new account.

        Raises `AddressTakenError` if an account already has the profile's HR id (`external_id`),
        and `DeclinedError` if someone else's account has the username.
        """
        answer = self._request("POST", "/api/v1/users", self._body(profile))
        if answer.status == 201 and (user := parsed(_User, answer.body)):
            return self._account(user)
        conflict = parsed(_Error, answer.body) if answer.status == 409 else None
        if conflict is None or conflict.user is None:
            raise self._failure(answer)
        other = self._account(conflict.user)
        if other.profile.external_id == profile.external_id:
            raise AddressTakenError(other)
        whose = "the" if other.active else "the disabled"
        raise DeclinedError(
            f"the username {quoted(other.profile.extra('username'))} is on {whose} account of "
            f"{quoted(other.profile.name)}, {other.profile.email}."
        )

    def _body(self, profile: Profile) -> Json:
        """Returns the request body that creates a user with this profile, without blank fields."""
        extras = dict(profile.extras)
        until = None
        last_day = extras.get("active_until", NO_END)
        if last_day != NO_END:
            # The end date is the last day worked, so access lasts to the end of it.
            end_of_day = datetime.combine(date.fromisoformat(last_day), time.max, self._zone)
            until = int(end_of_day.timestamp())
        body = {
            "externalId": profile.external_id,
            "firstName": profile.first_name,
            "lastName": profile.last_name,
            "email": profile.email,
            "username": extras.get("username"),
            "manager": extras.get("manager"),
            "activeUntil": until,
            "customFields": {
                name.removeprefix(CUSTOM): value
                for name, value in profile.extras
                if name.startswith(CUSTOM)
            },
        }
        return {key: value for key, value in body.items() if value}

    def _account(self, user: _User) -> Account:
        last_day = NO_END
        if user.active_until:
            access_ends = datetime.fromtimestamp(user.active_until, UTC).astimezone(self._zone)
            last_day = access_ends.date().isoformat()
        extras = {"username": user.username, "manager": user.manager, "active_until": last_day}
        extras |= {CUSTOM + name: value for name, value in user.custom.items()}
        profile = Profile(
            first_name=user.first_name,
            last_name=user.last_name,
            email=user.email,
            external_id=user.external_id,
        )
        return Account(id=user.id, active=user.enabled, profile=profile.having(extras))

    def _request(self, method: str, path: str, body: Json | None = None) -> Answer:
        """Sends one request with the API key, and ends the run if the key is refused."""
        answer = self._connection.request(method, path, headers=self._headers, body=body)
        if answer.status in (401, 403):
            self._connection.refused_credentials(answer, "target.api_key")
        return answer

    def _failure(self, answer: Answer) -> RequestError:
        """Returns the error to raise for a reply that was not the expected success."""
        error = parsed(_Error, answer.body)
        if answer.status in (400, 409) or (error and answer.status > 400):
            words = f": {self._connection.redactor.excerpt(error.message)}" if error else ""
            return RefusedError(f"Intrepid refused it (HTTP {answer.status}{words}).")
        return UnknownOutcomeError(
            f"HTTP {answer.status}, and the reply does not look like one from Intrepid."
        )


def _enrolment_path(product: str, external_id: str) -> str:
    return f"/api/v1/openapi/classes/{segment(product)}/users/{segment(external_id)}"
