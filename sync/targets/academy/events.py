"""The events that Academy posts."""

import json
import re
from codecs import BOM_UTF8
from datetime import UTC, datetime
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationError

from sync.model import Completion, OtherEvent
from sync.targets.json_shapes import Part, Shape, Text

_SUBJECTS = {"COURSE_COMPLETED": "course", "LEARNING_PATH_COMPLETED": "learning_path"}
# The document's own examples have one. The first branch steps over strings.
_TRAILING_COMMA = re.compile(rb'("(?:[^"\\]|\\.)*+"?)|,(?=\s*[}\]])', re.DOTALL)


class MalformedEventError(Exception):
    """Its message says what is wrong, and repeats nothing that was sent."""


def _timestamp(text: object) -> float:
    if not isinstance(text, str) or not re.match(
        r"(19[7-9]|2[01]\d)\d-\d\d-\d\d[ T]\d\d:\d\d", text
    ):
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


class _Detail(Shape):
    user_detail: Annotated[_UserDetail, Part] = _UserDetail()


def parse_event(body: bytes) -> Completion | OtherEvent:
    try:
        event = _Envelope.model_validate_json(
            _TRAILING_COMMA.sub(rb"\1", body.removeprefix(BOM_UTF8))
        )
        if event.event_type not in _SUBJECTS:
            return OtherEvent(event.event_type, json.dumps(event.model_dump(), sort_keys=True))
        context = _Context.model_validate(event.event_context)
        user = _Detail.model_validate(event.event_specific_detail).user_detail
    except ValidationError as error:
        first = error.errors()[0]
        raise MalformedEventError(
            f"{'.'.join(map(str, first['loc'])) or 'body'}: {first['msg']}"
        ) from None
    content: _Content | None = getattr(context, _SUBJECTS[event.event_type])
    if content is None:
        raise MalformedEventError(f"event_context.{_SUBJECTS[event.event_type]}: Field required")
    if not (context.uuid or context.user or user.external_id):
        raise MalformedEventError("event_context: nothing says who the user is")
    return Completion(
        context.uuid,
        user.external_id,
        context.user,
        content.id,
        event.event_timestamp,
        user.first_name,
    )
