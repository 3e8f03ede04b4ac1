"""An imitation of Intrepid's API, which can create a user and enrol a user."""

import uuid
from collections.abc import Iterable

from pydantic import Field

from sync.sandbox.protocol import (
    NO_SUCH_PAGE,
    Call,
    FixedCredentials,
    Reply,
    Setup,
    Strict,
    checked,
)
from sync.sandbox.store import Record, Store


class _NewUser(Strict):
    email: str = Field(pattern=r"^[^@\s]+@[^@\s]+$")
    username: str | None = None
    external_id: str | None = Field(None, alias="externalId")
    first_name: str | None = Field(None, alias="firstName")
    last_name: str | None = Field(None, alias="lastName")
    manager: str | None = None
    enabled: bool = True
    custom_fields: dict[str, str] = Field({}, alias="customFields")
    active_until: int | None = Field(None, alias="activeUntil")


class IntrepidImitation(FixedCredentials):
    """Answers requests as Intrepid would.

    Each stored record is the API's user object plus `training`, a list of product codes.
    """

    def __init__(self, key: str, products: Iterable[str], store: Store) -> None:
        self.store = store
        self._key = key
        self._products = set(products)

    def fail(self, call: Call, status: int) -> Reply:
        return _error(status, "Try again later")

    def handle(self, call: Call) -> Reply:
        if call.bearer != self._key:
            return _error(401, "Unauthorized")
        match call.method, call.segments:
            case "POST", ["api", "v1", "users"]:
                return self.create(call.json())
            case "PUT", ["api", "v1", "openapi", "classes", product, "users", external_id]:
                return self._enrol(product, external_id)
        return NO_SUCH_PAGE

    def create(self, body: object) -> Reply:
        """Creates a user from a request's body, and returns the reply.

        The reply is a 409 if another user has the username or the external id.
        """
        request = checked(_NewUser, body, refusal=lambda text: _error(400, text))
        user = request.model_dump(by_alias=True)
        # Which of two conflicts is reported is not documented. Emails need not be unique.
        for key in ("username", "externalId"):
            if other := self._find_user(key, user[key]):
                message = f"{key} '{user[key]}' already exists and must be unique"
                return Reply(409, {"message": message, "user": _api_user(other)})
        id = f"users_{uuid.uuid4()}"
        record: Record = user | {"id": id, "username": user["username"] or id[-12:], "training": []}
        self.store.put(id, record)
        return Reply(201, _api_user(record))

    def _enrol(self, product: str, external_id: str) -> Reply:
        record = self._find_user("externalId", external_id)
        if record is None or product not in self._products:
            return _error(404, "Not found")
        if product in record["training"]:
            return Reply(204)
        self.store.put(record["id"], record | {"training": [*record["training"], product]})
        return Reply(200)

    def _find_user(self, key: str, value: str | None) -> Record | None:
        """Returns the first user whose field `key` has this value, or None.

        A blank value matches nobody.
        """
        if not value:
            return None
        for record in self.store.records.values():
            if record[key] == value:
                return record
        return None


def imitate(setup: Setup) -> IntrepidImitation:
    """Returns an imitation of Intrepid that accepts the setup's API key and offers its content."""
    return IntrepidImitation(setup.keys["api_key"], setup.content, setup.store)


def _api_user(record: Record) -> Record:
    """Returns a stored record as the API shows it, which is without its training."""
    return {key: value for key, value in record.items() if key != "training"}


def _error(status: int, message: str) -> Reply:
    return Reply(status, {"message": message})
