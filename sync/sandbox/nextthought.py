"""An imitation of NextThought, whose endpoints can only be found by following its links."""

import base64
import secrets
from collections.abc import Iterable
from datetime import datetime
from typing import Literal
from urllib.parse import quote

from sync.sandbox.protocol import (
    NO_SUCH_PAGE,
    Call,
    FixedCredentials,
    RejectionError,
    Reply,
    Setup,
    Strict,
    checked,
)
from sync.sandbox.store import Record, Store

_NTIID = "tag:nextthought.com,2011-10:NTI-CourseInfo-"


class _Identity(Strict):
    username: str = ""
    external_type: str = ""
    external_id: str = ""


class _Upsert(_Identity):
    first_name: str = ""
    last_name: str = ""
    real_name: str = ""
    email: str = ""


class _Removal(_Identity):
    ntiid: str


class _Grant(_Removal):
    access_context: Literal["PURCHASED"]


class NextThoughtImitation(FixedCredentials):
    """A record is a user as the extract shows one, with `training`: completions by NTIID.

    It may be `deactivated`, and have courses that it completed and was `dropped` from.
    """

    def __init__(self, login: tuple[str, str], courses: Iterable[str], store: Store) -> None:
        self.store = store
        self.base = "/dataserver2/links"
        """What the links begin with."""
        self.courses = {
            word if word.startswith("tag:") else _NTIID + quote(word): word for word in courses
        }
        self._authorization = "Basic " + base64.b64encode(":".join(login).encode()).decode()

    def fail(self, call: Call, status: int) -> Reply:
        return Reply(status, "<html><body>Something went wrong.</body></html>")

    def handle(self, call: Call) -> Reply:
        if call.headers.get("x-requested-with") != "XMLHttpRequest":
            return Reply(302, "<html><body>Sign in</body></html>")
        if call.headers.get("authorization") != self._authorization:
            return Reply(401)
        match call.method, call.segments:
            case "GET", ["dataserver2", "service"]:
                return self._service()
            case "GET", ["dataserver2", "CourseCompletionEnrollmentRecords"]:
                return self._completions(float(call.query.get("notBefore", 0)))
            case "GET", ["dataserver2", "links", "UserInfoExtract"]:
                users = [
                    {k: v for k, v in each.items() if k not in ("training", "dropped")}
                    for each in self.accounts()
                    if not each.get("deactivated")
                ]
                return Reply(200, {"Items": users})
            case "GET", ["dataserver2", "links", "ByTag"]:
                courses = [{"NTIID": id, "Title": title} for id, title in self.courses.items()]
                return Reply(
                    200, {"Items": [{"Name": tag, "Items": courses} for tag in ("new", "all")]}
                )
            case "GET", ["dataserver2", "links", "ResolveUser", username]:
                record = self._found(_Identity(username=username))
                items = [self._shown(record).body] if record else []
                return Reply(200, {"Last Modified": 0, "Items": items})
            case "GET", ["dataserver2", "links", "UserEnrollments", username]:
                record = self._user(_Identity(username=username))
                if not record["training"]:
                    return _error(404, "UserEnrollmentsNotFound", "User enrollments not found.")
                return Reply(200, {"Items": [_enrolment(record, id) for id in record["training"]]})
            case "POST", ["dataserver2", "links", "UserUpsert"]:
                return self.upsert(call.json())
            case "POST", ["dataserver2", "links", "GrantAccess"]:
                return self._access(checked(_Grant, call.json(), _unprocessable))
            case "POST", ["dataserver2", "links", "RemoveAccess"]:
                return self._access(checked(_Removal, call.json(), _unprocessable))
        return NO_SUCH_PAGE

    def upsert(self, body: object) -> Reply:
        request = checked(_Upsert, body, _unprocessable)
        name = request.real_name or f"{request.first_name} {request.last_name}".strip()
        if not name:
            return _error(422, "NoRealNameGiven", "Must provide real_name.")
        # Never by email. And only a new user is given the external id.
        record = self._found(request)
        if record is None:
            if not (request.external_type and request.external_id):
                return _error(
                    422, "ExternalIdentifiersNotGivenError.", "Must provide external ids."
                )
            ids = {request.external_type: request.external_id}
            record = {
                "username": secrets.token_hex(6),
                "email": None,
                "external_ids": ids,
                "training": {},
            }
        record = record | {"realname": name, "email": request.email or record["email"]}
        self.store.put(record["username"], record)
        return self._shown(record)

    def _service(self) -> Reply:
        def links(*rels: str) -> list[Record]:
            return [{"Class": "Link", "rel": rel, "href": f"{self.base}/{rel}"} for rel in rels]

        courses = {"Title": "Courses", "Links": links("ByTag")}
        workspaces = [
            {
                "Title": "Global",
                "Items": [],
                "Links": links("UserUpsert", "ResolveUser", "UserInfoExtract"),
            },
            {"Title": "Catalog", "Items": [courses], "Links": links("GrantAccess", "RemoveAccess")},
        ]
        return Reply(200, {"Class": "Service", "Items": workspaces})

    def _access(self, request: _Removal) -> Reply:
        record, course = self._user(request), request.ntiid
        if course not in self.courses:
            return _error(404, "ObjectNotFoundError", "Object does not exist.")
        training = dict(record["training"])
        if isinstance(request, _Grant):
            if course in training:
                return Reply(200, {"Class": "CourseCatalogLegacyEntry", "NTIID": course})
            training[course] = None
        elif training.pop(course, None):
            record = record | {"dropped": [*record.get("dropped", ()), course]}
        self.store.put(record["username"], record := record | {"training": training})
        return Reply(200, _enrolment(record, course)) if course in training else Reply(204)

    def _completions(self, not_before: float) -> Reply:
        by_course: dict[str, list[Record | None]] = {}
        for record in self.accounts():
            for course, item in record["training"].items():
                if item and datetime.fromisoformat(item["CompletedDate"]).timestamp() >= not_before:
                    by_course.setdefault(course, []).append(_enrolment(record, course))
            for course in record.get("dropped", ()):
                by_course.setdefault(course, []).append(None)
        return Reply(200, {"CourseCount": len(by_course), "Items": by_course})

    def _found(self, who: _Identity) -> Record | None:
        with_id = (
            each
            for each in self.store.records.values()
            if who.external_id and each["external_ids"].get(who.external_type) == who.external_id
        )
        return next(with_id, None) or self.store.records.get(who.username)

    def _user(self, who: _Identity) -> Record:
        if record := self._found(who):
            return record
        raise RejectionError(_error(404, "UserNotFoundError", "User not found."))

    def _shown(self, record: Record) -> Reply:
        link = {
            "rel": "UserEnrollments",
            "href": f"{self.base}/UserEnrollments/{quote(record['username'])}",
        }
        user = {"Class": "User", "Username": record["username"], "realname": None}
        return Reply(
            200,
            user
            | {"external_ids": record["external_ids"], "Links": [link] * bool(record["training"])},
        )


def imitate(setup: Setup) -> NextThoughtImitation:
    return NextThoughtImitation(
        (setup.keys["username"], setup.keys["password"]), setup.content, setup.store
    )


def _enrolment(record: Record, course: str) -> Record:
    completed = record["training"][course]
    progress = {"Completed": bool(completed)} | ({"CompletedItem": completed} if completed else {})
    return {"CatalogEntryNTIID": course, "Username": record["username"], "CourseProgress": progress}


def _unprocessable(message: str) -> Reply:
    return _error(422, "ValidationError", message)


def _error(status: int, code: str, message: str) -> Reply:
    return Reply(status, {"code": code, "message": message})
