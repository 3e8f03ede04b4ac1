"""Parsing the webhook events that Academy posts, such as course completions."""

import json
import re
from codecs import BOM_UTF8
from datetime import UTC, datetime
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationError

from sync.model import Completion, OtherEvent
from sync.targets.json_shapes import Part, Shape, Text

_CONTENT_FIELDS = {"COURSE_COMPLETED": "course", "LEARNING_PATH_COMPLETED": "learning_path"}
"""For each type of completion event, the field of its context that names the content."""
# The examples in Academy's API document have trailing commas, which are not valid JSON.
# The pattern's first branch captures whole strings, so that commas inside them are kept.
_TRAILING_COMMA = re.compile(rb'("(?:[^"\\]|\\.)*+"?)|,(?=\s*[}\]])', re.DOTALL)


class MalformedEventError(Exception):
    """A posted body is not a valid event.

    The message says what is wrong, and repeats nothing that was sent.
    """


def _timestamp(text: object) -> float:
    """Returns an event's date and time in seconds since the epoch. Without a zone, it is UTC."""
    from_1970_to_2199 = r"(19[7-9]|2[01]\d)\d-\d\d-\d\d[ T]\d\d:\d\d"
    if not isinstance(text, str) or not re.match(from_1970_to_2199, text):
        raise ValueError("expected YYYY-MM-DD HH:MM:SS")
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise ValueError("no such time") from None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


class _Envelope(Shape):
    version: str
    event_type: str = Field(min_length=1)
    event_timestamp: Annotated[float, BeforeValidator(_timestamp)]
    event_context: dict[str, Any]
    event_specific_detail: Annotated[dict[str, Any], Part] = Field({})


class _Content(Shape):
    id: str = Field(min_length=1)


class _Context(Shape):
    uuid: Text = ""
    user: Text = ""
    course: _Content | None = None
    learning_path: _Content | None = None


class _UserDetail(Shape):
    external_id: Text = Field("", alias="clientExternalId")
    first_name: Text = ""
    last_name: Text = ""


class _Detail(Shape):
    user_detail: Annotated[_UserDetail, Part] = _UserDetail()


def parse_event(body: bytes) -> Completion | OtherEvent:
    """Returns the completion in a posted body, or an `OtherEvent` for any other type of event.

    Raises `MalformedEventError` if the body is not a valid event.
    """
    strict_json = _TRAILING_COMMA.sub(rb"\1", body.removeprefix(BOM_UTF8))
    try:
        event = _Envelope.model_validate_json(strict_json)
        if event.event_type not in _CONTENT_FIELDS:
            return OtherEvent(event.event_type, json.dumps(event.model_dump(), sort_keys=True))
        context = _Context.model_validate(event.event_context)
        user = _Detail.model_validate(event.event_specific_detail).user_detail
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(str(part) for part in first["loc"]) or "body"
        raise MalformedEventError(f"{place}: {first['msg']}") from None
    content_field = _CONTENT_FIELDS[event.event_type]
    content: _Content | None = getattr(context, content_field)
    if content is None:
        raise MalformedEventError(f"event_context.{content_field}: Field required")
    if not (context.uuid or context.user or user.external_id):
        raise MalformedEventError("event_context: nothing says who the user is")
    return Completion(
        account=context.uuid,
        external_id=user.external_id,
        email=context.user,
        content=content.id,
        at=event.event_timestamp,
        first_name=user.first_name,
        last_name=user.last_name,
    )
