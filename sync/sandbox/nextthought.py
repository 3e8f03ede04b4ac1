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
    """Answers requests as NextThought would.

    Each stored record is a user as the API lists one, plus `training`, which maps each enrolled
    course's id (NTIID) to its completion or None. A record may also have a `deactivated` flag,
    and a list of the courses that the user completed and was then `dropped` from.
    """

    def __init__(self, login: tuple[str, str], courses: Iterable[str], store: Store) -> None:
        self.store = store
        self.base = "/dataserver2/links"
        """The prefix of every link that the imitation gives out."""
        self.courses = {_course_id(name): name for name in courses}
        """The title of each course, by the course's id."""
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
                return self._service_document()
            case "GET", ["dataserver2", "CourseCompletionEnrollmentRecords"]:
                return self._completions(float(call.query.get("notBefore", 0)))
            case "GET", ["dataserver2", "links", "UserInfoExtract"]:
                return self._list_users()
            case "GET", ["dataserver2", "links", "ByTag"]:
                return self._courses_by_tag()
            case "GET", ["dataserver2", "links", "ResolveUser", username]:
                return self._resolve_user(username)
            case "GET", ["dataserver2", "links", "UserEnrollments", username]:
                return self._enrolments(username)
            case "POST", ["dataserver2", "links", "UserUpsert"]:
                return self.upsert(call.json())
            case "POST", ["dataserver2", "links", "GrantAccess"]:
                return self._grant_access(checked(_Grant, call.json(), _unprocessable))
            case "POST", ["dataserver2", "links", "RemoveAccess"]:
                return self._remove_access(checked(_Removal, call.json(), _unprocessable))
        return NO_SUCH_PAGE

    def upsert(self, body: object) -> Reply:
        """Creates or updates the user in a request's body, and returns the reply."""
        request = checked(_Upsert, body, _unprocessable)
        name = request.real_name or f"{request.first_name} {request.last_name}".strip()
        if not name:
            return _error(422, "NoRealNameGiven", "Must provide real_name.")
        # NextThought never matches a user by email, and gives the external id only to a new user.
        record = self._find_user(request)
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
        return Reply(200, self._api_user(record))

    def _list_users(self) -> Reply:
        """Returns the reply that lists every user who is not deactivated."""
        users = []
        for record in self.accounts():
            if not record.get("deactivated"):
                users.append(
                    {key: record[key] for key in record if key not in ("training", "dropped")}
                )
        return Reply(200, {"Items": users})

    def _courses_by_tag(self) -> Reply:
        """Returns the reply that lists the courses, each of them under two tags."""
        courses = [{"NTIID": id, "Title": title} for id, title in self.courses.items()]
        return Reply(200, {"Items": [{"Name": tag, "Items": courses} for tag in ("new", "all")]})

    def _resolve_user(self, username: str) -> Reply:
        """Returns the reply to a search by username, which lists one user or none."""
        record = self._find_user(_Identity(username=username))
        items = [self._api_user(record)] if record else []
        return Reply(200, {"Last Modified": 0, "Items": items})

    def _enrolments(self, username: str) -> Reply:
        """Returns the reply that lists a user's enrolments, which is a 404 if there are none."""
        record = self._require_user(_Identity(username=username))
        if not record["training"]:
            return _error(404, "UserEnrollmentsNotFound", "User enrollments not found.")
        return Reply(200, {"Items": [_enrolment(record, id) for id in record["training"]]})

    def _service_document(self) -> Reply:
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

    def _grant_access(self, request: _Grant) -> Reply:
        """Enrols the user in the course, unless they are in it already, and returns the reply."""
        record = self._require_user(request)
        course = request.ntiid
        if course not in self.courses:
            return _no_such_course()
        if course in record["training"]:
            return Reply(200, {"Class": "CourseCatalogLegacyEntry", "NTIID": course})
        record = record | {"training": record["training"] | {course: None}}
        self.store.put(record["username"], record)
        return Reply(200, _enrolment(record, course))

    def _remove_access(self, request: _Removal) -> Reply:
        """Takes the user out of the course, if they are in it, and returns the reply."""
        record = self._require_user(request)
        course = request.ntiid
        if course not in self.courses:
            return _no_such_course()
        training = dict(record["training"])
        completion = training.pop(course, None)
        if completion:
            record = record | {"dropped": [*record.get("dropped", ()), course]}
        self.store.put(record["username"], record | {"training": training})
        return Reply(204)

    def _completions(self, not_before: float) -> Reply:
        """Returns the reply that lists, by course, the completions since the moment `not_before`.

        A user who completed a course and was dropped from it is listed as null.
        """
        by_course: dict[str, list[Record | None]] = {}
        for record in self.accounts():
            for course, item in record["training"].items():
                if item and datetime.fromisoformat(item["CompletedDate"]).timestamp() >= not_before:
                    by_course.setdefault(course, []).append(_enrolment(record, course))
            for course in record.get("dropped", ()):
                by_course.setdefault(course, []).append(None)
        return Reply(200, {"CourseCount": len(by_course), "Items": by_course})

    def _find_user(self, who: _Identity) -> Record | None:
        """Returns the user with this external id or, failing that, this username, or None."""
        if who.external_id:
            for record in self.store.records.values():
                if record["external_ids"].get(who.external_type) == who.external_id:
                    return record
        return self.store.records.get(who.username)

    def _require_user(self, who: _Identity) -> Record:
        """Returns the user with this external id or username, or rejects the call with a 404."""
        if record := self._find_user(who):
            return record
        raise RejectionError(_error(404, "UserNotFoundError", "User not found."))

    def _api_user(self, record: Record) -> Record:
        """Returns a stored record as the API shows a single user."""
        links = []
        if record["training"]:
            href = f"{self.base}/UserEnrollments/{quote(record['username'])}"
            links.append({"rel": "UserEnrollments", "href": href})
        return {
            "Class": "User",
            "Username": record["username"],
            "realname": None,
            "external_ids": record["external_ids"],
            "Links": links,
        }


def imitate(setup: Setup) -> NextThoughtImitation:
    """Returns an imitation of NextThought that accepts the username and password in `setup`.

    It offers a course for each name in `setup.content`.
    """
    login = (setup.keys["username"], setup.keys["password"])
    return NextThoughtImitation(login, setup.content, setup.store)


def _course_id(name: str) -> str:
    """Returns the id (NTIID) of the course with this name. A name that is an id is kept."""
    if name.startswith("tag:"):
        return name
    return _NTIID + quote(name)


def _enrolment(record: Record, course: str) -> Record:
    """Returns the user's enrolment in the course as the API shows it, with any completion."""
    completed = record["training"][course]
    progress: Record = {"Completed": bool(completed)}
    if completed:
        progress["CompletedItem"] = completed
    return {"CatalogEntryNTIID": course, "Username": record["username"], "CourseProgress": progress}


def _no_such_course() -> Reply:
    return _error(404, "ObjectNotFoundError", "Object does not exist.")


def _unprocessable(message: str) -> Reply:
    return _error(422, "ValidationError", message)


def _error(status: int, code: str, message: str) -> Reply:
    return Reply(status, {"code": code, "message": message})
