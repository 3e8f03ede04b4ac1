"""The `roster` section, and each of `rosters`: where the file is, and how to read it."""

from pathlib import Path
from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import Field, PlainValidator, SecretStr, ValidationInfo, model_validator

from sync.config.section import (
    OFF,
    Conditions,
    Duration,
    File,
    OneOrMore,
    Section,
    Text,
    Token,
    beside_config,
)
from sync.config.values import Remote, Template, parse_encoding, parse_timezone
from sync.model import CUSTOM
from sync.text import caseless, quoted


def _file_or_url(value: object, info: ValidationInfo) -> Path | Remote:
    if isinstance(value, str) and "://" in value:
        return Remote.parse(value)
    if not isinstance(value, str | Path):
        raise ValueError("this should be a file's path. Put it in quotes.")
    return beside_config(Path(value), info)


Column = OneOrMore[Annotated[Template, PlainValidator(Template.parse)]]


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
    effective_date: Column = ()
    job_id: Column = ()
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
        if self.job_id and not self.effective_date:
            raise ValueError(
                "job_id tells which rows are one job's history. Map effective_date too."
            )
        return self

    @property
    def mapped(self) -> dict[str, tuple[Template, ...]]:
        plain = {name: column for name, column in vars(self).items() if name != "custom_fields"}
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


class Login(Section):
    username: str = ""
    password: SecretStr = SecretStr("")
    """Over SFTP with a `key_file`, that key's passphrase."""
    token: Token = SecretStr("")
    key_file: File | None = None
    known_hosts: File | None = None


class Pgp(Section):
    key_file: File | None = None
    passphrase: SecretStr = SecretStr("")


class Export(Section):
    """One file from HR."""

    path: Annotated[Path | Remote, PlainValidator(_file_or_url)]
    login: Login = Login()
    pgp: Pgp = Pgp()
    member: str = ""
    encoding: Annotated[str, PlainValidator(parse_encoding)] | None = None
    sheet: str | None = None
    max_age: Annotated[Duration | None, OFF] = None


class Join(Export):
    key: Text
    matches: str = ""

    def inheriting(self, roster: Export) -> Self:
        """With the roster's `pgp` and `max_age` and, on the same server, its `login`."""
        servers = {getattr(each.path, "origin", None) for each in (self, roster)}
        names = {"pgp", "max_age", *["login"] * (len(servers) == 1)} - self.model_fields_set
        return self.model_copy(update={name: getattr(roster, name) for name in names})


class RosterConfig(Export):
    columns: Columns
    join: tuple[Join, ...] = ()
    statuses: Statuses = Statuses(active=["active"], leave=["leave"], inactive=["inactive"])
    values: Values = Values()
    defaults: Defaults = Defaults()
    include: Conditions = {}
    dates: Literal["month-first", "day-first"] | None = None
    names: Literal["last-first", "first-last"] = "last-first"
    timezone: Annotated[ZoneInfo, PlainValidator(parse_timezone)] | None = None

    @property
    def files(self) -> list[Path]:
        """Those on this machine that reading it takes."""
        exports = (self, *self.join)
        paths = (path for it in exports for path in (it.path, it.pgp.key_file, it.login.key_file))
        return [path for path in paths if isinstance(path, Path)]

    def provides(self, field: str) -> bool:
        """Whether a column or a default gives this field."""
        return field in self.columns.mapped or bool(dict(self.defaults).get(field))
