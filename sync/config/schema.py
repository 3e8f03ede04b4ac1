"""Every config key, with its type and default."""

from datetime import timedelta
from pathlib import Path
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    PrivateAttr,
    SecretStr,
    SerializeAsAny,
    model_validator,
)

from sync.config.section import File, OneOrMore, Section
from sync.config.target import TargetConfig
from sync.config.values import (
    Limit,
    Recheck,
    Template,
    parse_duration,
    parse_encoding,
    parse_recheck,
    parse_timezone,
)
from sync.model import CUSTOM
from sync.text import caseless, quoted


def _at_least_a_day(length: timedelta) -> timedelta:
    if not length.days:
        raise ValueError('this is counted in days. Write "1 day" or more.')
    return length


Text = Annotated[str, Field(min_length=1)]
Column = OneOrMore[Annotated[Template, PlainValidator(Template.parse)]]
Duration = Annotated[timedelta, PlainValidator(parse_duration)]
WholeDays = Annotated[Duration, AfterValidator(_at_least_a_day)]
Guard = Annotated[Limit, PlainValidator(Limit.parse)]
Conditions = dict[Text, Annotated[OneOrMore[str], Field(min_length=1)]]
_OFF = BeforeValidator(lambda value: None if value in ("off", "never") else value)
Days = Annotated[int, Field(ge=0, le=3650)]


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
    max_resets: Guard = Limit.parse("10%")
    max_creates: Annotated[Guard | None, _OFF] = None
    max_reactivations: Annotated[Guard | None, _OFF] = None


class Events(Section):
    username: SecretStr = SecretStr("")
    password: SecretStr = SecretStr("")
    host: Text = "127.0.0.1"
    port: int = Field(8080, ge=1, le=65535)

    @property
    def configured(self) -> bool:
        return bool(self.username.get_secret_value() or self.password.get_secret_value())


class Notify(Section):
    urls: OneOrMore[SecretStr] = ()
    when: Literal["problems", "changes", "always"] = "problems"
    heartbeat: SecretStr = SecretStr("")
    remind: Annotated[WholeDays | None, _OFF] = timedelta(days=7)


class Config(Section):
    """One roster, one platform and one state."""

    roster: RosterConfig
    target: SerializeAsAny[TargetConfig] = Field(default_factory=TargetConfig)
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
