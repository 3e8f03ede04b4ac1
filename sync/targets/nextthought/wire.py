"""The parts of NextThought's JSON that we read."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Annotated

from pydantic import AliasPath, Field

from sync.model import Account, Completion, Profile
from sync.targets.json_shapes import Part, Shape, Text


class Link(Shape):
    rel: str
    href: str


class Linked(Shape):
    """A JSON object that holds links: the service document, a workspace or a collection."""

    title: Text = Field("", alias="Title")
    links: list[Link] = Field([], alias="Links")
    items: list[Linked] = Field([], alias="Items")

    def all_links(self) -> Iterator[Link]:
        """Yields this object's links, and then the links of everything nested in it."""
        yield from self.links
        for item in self.items:
            yield from item.all_links()


class Error(Shape):
    code: Text = ""
    message: str


class User(Shape):
    """NextThought's reply to creating or updating a user."""

    username: str = Field(alias="Username", min_length=1)


class Listed(Shape):
    """One user in NextThought's list of all users."""

    username: str = Field(min_length=1)
    email: Text = ""
    realname: Text = ""
    external_ids: Annotated[dict[str, Text], Part] = Field({})

    def account(self, external_type: str) -> Account:
        """Returns this NextThought user as an account.

        A user may have several external ids, each under a label. The one labelled `external_type`
        is taken as the HR id.
        """
        ids = {kind.lower(): id for kind, id in self.external_ids.items()}
        profile = Profile(email=self.email, external_id=ids.get(external_type.lower(), ""))
        return Account(id=self.username, active=True, profile=profile.named(self.realname))


class Extract(Shape):
    """NextThought's list of all users."""

    users: list[Listed] = Field(alias="Items")


class Course(Shape):
    id: str = Field(alias="NTIID")
    title: str = Field(alias="Title")


class _Tag(Shape):
    courses: list[Course] = Field([], alias="Items")


class Tags(Shape):
    """NextThought's list of courses, grouped by tag."""

    tags: list[_Tag] = Field(alias="Items")


class _CompletedItem(Shape):
    success: bool = Field(False, alias="Success")
    at: datetime = Field(alias="CompletedDate")


class Enrolment(Shape):
    """One user's enrolment in a course, with the completion if there is one."""

    username: Text = Field("", alias="Username")
    completed: _CompletedItem | None = Field(
        None, validation_alias=AliasPath("CourseProgress", "CompletedItem")
    )


class CompletionRecords(Shape):
    """NextThought's list of the enrolments that have been completed."""

    by_course: dict[str, list[Enrolment | None]] = Field(alias="Items")
    """The enrolments by course id. None stands for a user since dropped from the course."""

    def successes(self) -> Iterator[Completion]:
        """Yields a completion for each enrolment that was completed successfully."""
        for course, records in self.by_course.items():
            for record in records:
                if record and record.completed and record.completed.success:
                    at = record.completed.at.replace(tzinfo=record.completed.at.tzinfo or UTC)
                    yield Completion(
                        account=record.username,
                        external_id="",
                        email="",
                        content=course,
                        at=at.timestamp(),
                    )
