"""Every config key, with its type and default."""

from __future__ import annotations

import re
from datetime import timedelta
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar
from zoneinfo import ZoneInfo

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    PrivateAttr,
    SecretStr,
    ValidationInfo,
    model_validator,
)

from sync.config.values import (
    Limit,
    Recheck,
    Template,
    parse_duration,
    parse_encoding,
    parse_recheck,
    parse_timezone,
    parse_url,
)
from sync.model import CUSTOM
from sync.words import caseless, quoted


def _beside_config(path: Path, info: ValidationInfo) -> Path:
    folder: Path = (info.context or {}).get("folder", Path())
    if path.name in ("", "..") or "\0" in str(path):
        raise ValueError("this is not a file's path. End it with a file's name.")
    try:
        return folder / path.expanduser()
    except RuntimeError:
        raise ValueError("there is no such user's home folder. Write the whole path.") from None


def _at_least_a_day(length: timedelta) -> timedelta:
    if not length.days:
        raise ValueError('this is counted in days. Write "1 day" or more.')
    return length


def _fit_for_a_header(token: SecretStr) -> SecretStr:
    if not re.fullmatch(r"[ -~]*", token.get_secret_value()):
        raise ValueError("this has a line break or a letter that no token has. Copy it again.")
    return token


T = TypeVar("T")
OneOrMore = Annotated[
    tuple[T, ...], BeforeValidator(lambda value: value if isinstance(value, list) else [value])
]
Text = Annotated[str, Field(min_length=1)]
File = Annotated[Path, AfterValidator(_beside_config)]
Column = OneOrMore[Annotated[Template, PlainValidator(Template.parse)]]
Duration = Annotated[timedelta, PlainValidator(parse_duration)]
WholeDays = Annotated[Duration, AfterValidator(_at_least_a_day)]
Token = Annotated[SecretStr, AfterValidator(_fit_for_a_header)]
Guard = Annotated[Limit, PlainValidator(Limit.parse)]
Conditions = dict[Text, Annotated[OneOrMore[str], Field(min_length=1)]]
Days = Annotated[int, Field(ge=0, le=3650)]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Columns(Section):
    id: Annotated[Column, Field(min_length=1)]
    email: Annotated[Column, Field(min_length=1)]
    first_name: Column = ()
    last_name: Column = ()
    full_name: Column = ()
    status: Column = ()
    start_date: Column = ()
    rehire_date: Column = ()
    end_date: Column = ()
    location: Column = ()
    position: Column = ()
    program_type: Column = ()
    role: Column = ()
    username: Column = ()
    manager: Column = ()
    short_name: Column = ()
    custom_fields: dict[Text, Column] = {}

    @model_validator(mode="after")
    def _names_one_way(self) -> Self:
        given = bool(self.first_name), bool(self.last_name), bool(self.full_name)
        if given not in ((True, True, False), (False, False, True)):
            raise ValueError("map both first_name and last_name, or full_name alone.")
        return self

    @property
    def mapped(self) -> dict[str, tuple[Template, ...]]:
        plain = {name: column for name, column in self if name != "custom_fields"}
        custom = {CUSTOM + name: column for name, column in self.custom_fields.items()}
        return {name: column for name, column in (plain | custom).items() if column}


class Statuses(Section):
    active: OneOrMore[Text] = ()
    leave: OneOrMore[Text] = ()
    inactive: OneOrMore[Text] = ()

    @model_validator(mode="after")
    def _one_meaning_each(self) -> Self:
        meanings: dict[str, str] = {}
        for meaning, words in self:
            for word in words:
                if (other := meanings.setdefault(caseless(word), meaning)) != meaning:
                    raise ValueError(f"{quoted(word)} is both {other} and {meaning}. Keep one.")
        return self


class Values(Section):
    location: dict[str, str] = {}
    position: dict[str, str] = {}
    program_type: dict[str, str] = {}
    role: dict[str, str] = {}


class Defaults(Section):
    location: str = ""
    position: str = ""
    program_type: str = ""
    role: str = ""


class RosterConfig(Section):
    path: File
    columns: Columns
    statuses: Statuses = Statuses(active=["active"], leave=["leave"], inactive=["inactive"])
    values: Values = Values()
    defaults: Defaults = Defaults()
    include: Conditions = {}
    dates: Literal["month-first", "day-first"] | None = None
    names: Literal["last-first", "first-last"] = "last-first"
    encoding: Annotated[str, PlainValidator(parse_encoding)] | None = None
    sheet: str | None = None
    max_age: Duration | None = None
    timezone: Annotated[ZoneInfo, PlainValidator(parse_timezone)] | None = None

    def provides(self, field: str) -> bool:
        """Whether a column or a default gives this field."""
        return field in self.columns.mapped or bool(dict(self.defaults).get(field))


NEEDED_KEYS = {
    "academy": ("client_id", "client_secret", "catalog", "client"),
    "nextthought": ("username", "password", "external_type"),
    "intrepid": ("api_key",),
    "kaspersky": ("token",),
}
_OWN_KEYS = NEEDED_KEYS | {"kaspersky": ("token", "leaver_group")}


class TargetConfig(Section):
    type: Literal["academy", "nextthought", "intrepid", "kaspersky"] = "academy"
    url: Annotated[str, PlainValidator(parse_url)] = ""
    client_id: SecretStr = SecretStr("")
    client_secret: SecretStr = SecretStr("")
    catalog: OneOrMore[File] = ()
    client: str = ""
    username: SecretStr = SecretStr("")
    password: SecretStr = SecretStr("")
    external_type: str = ""
    api_key: Token = SecretStr("")
    token: Token = SecretStr("")
    leaver_group: str = ""
    rate_limit: float = Field(10, ge=0.01)
    concurrency: int = Field(8, ge=1, le=100)
    duplicate_window: float = Field(0, ge=0, le=3600)
    timeout: float = Field(30, gt=0, le=600)

    @model_validator(mode="before")
    @classmethod
    def _academy_ignores_duplicates(cls, data: object) -> object:
        if isinstance(data, dict) and data.get("type", "academy") == "academy":
            return {"duplicate_window": 30} | data
        return data

    @model_validator(mode="after")
    def _no_other_platforms_keys(self) -> Self:
        for platform, keys in _OWN_KEYS.items():
            for key in self.model_fields_set.intersection(keys) if platform != self.type else ():
                raise ValueError(f"{key} is a key of type {platform}, not {self.type}. Remove it.")
        return self

    @property
    def missing(self) -> tuple[str, ...]:
        """The keys that only an offline check can do without."""
        return tuple(key for key in ("url", *NEEDED_KEYS[self.type]) if not getattr(self, key))


class Assignment(Section):
    name: Text
    content: Annotated[OneOrMore[Text], Field(min_length=1)]
    when: Conditions = {}
    unless: Conditions = {}
    due_in: WholeDays | None = None
    renew_every: WholeDays | None = None


class Policy(Section):
    match: Literal["email-and-name", "email"] = "email-and-name"
    start_lead_days: Days = 14
    absence_grace_days: Days = 0
    on_leave: Literal["keep", "deactivate"] = "keep"
    unassigned_content: Literal["keep", "remove"] = "keep"
    manual_changes: Literal["overwrite", "hold"] = "overwrite"
    recheck: Annotated[Recheck, PlainValidator(parse_recheck)] = "auto"
    ignore: OneOrMore[Text] = ()


class Guards(Section):
    max_deactivations: Guard = Limit.parse("10%")
    max_updates: Guard = Limit.parse("30%")
    max_removals: Guard = Limit.parse("10%")


class Events(Section):
    username: SecretStr = SecretStr("")
    password: SecretStr = SecretStr("")
    host: Text = "127.0.0.1"
    port: int = Field(8080, ge=1, le=65535)


class Notify(Section):
    urls: OneOrMore[SecretStr] = ()
    when: Literal["problems", "changes", "always"] = "problems"
    heartbeat: SecretStr = SecretStr("")


class Config(Section):
    """One roster, one platform and one state."""

    roster: RosterConfig
    target: TargetConfig = TargetConfig()
    assignments: tuple[Assignment, ...] = ()
    learning_paths: dict[Text, OneOrMore[Text]] = {}
    policy: Policy = Policy()
    guards: Guards = Guards()
    state: File = Field(Path("state.db"), validate_default=True)
    keep_runs: Duration = timedelta(days=90)
    events: Events = Events()
    notify: Notify = Notify()

    _path: Path = PrivateAttr(Path("roster-sync.yaml"))
    _unset: dict[str, list[str]] = PrivateAttr({})

    def model_post_init(self, context: Any) -> None:
        self._unset = (context or {}).get("unset", {})
        self._path = (context or {}).get("path", self._path)

    @property
    def path(self) -> Path:
        return self._path

    def unset_in(self, section: str) -> list[str]:
        """The variables that an optional section lacks, as messages. They never stop a sync."""
        return self._unset.get(section, [])

    @property
    def subjects(self) -> tuple[str, ...]:
        """The fields and headers that assignment rules ask about."""
        asked = (subject for rule in self.assignments for subject in (*rule.when, *rule.unless))
        return tuple(dict.fromkeys(asked))
