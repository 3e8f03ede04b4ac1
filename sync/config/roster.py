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
from sync.text import any_of, caseless, quoted


def _file_or_url(value: object, info: ValidationInfo) -> Path | Remote:
    if isinstance(value, str) and "://" in value:
        return Remote.parse(value)
    if not isinstance(value, str | Path):
        raise ValueError("this should be a file's path. Put it in quotes.")
    return beside_config(Path(value), info)


Column = OneOrMore[Annotated[Template, PlainValidator(Template.parse)]]
"""The headers or templates that a field is read from. A row's first filled source counts."""


class Columns(Section):
    """Which of the roster's columns each of a person's fields is read from."""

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
    def _check_combinations(self) -> Self:
        has_both_parts = self.first_name and self.last_name and not self.full_name
        has_full_name_alone = self.full_name and not self.first_name and not self.last_name
        if not (has_both_parts or has_full_name_alone):
            raise ValueError("map both first_name and last_name, or full_name alone.")
        if self.job_id and not self.effective_date:
            raise ValueError(
                "job_id is only used to find a job's latest row, which needs effective_date. Map "
                "effective_date too."
            )
        return self

    @property
    def mapped(self) -> dict[str, tuple[Template, ...]]:
        """The headers or templates of each field that is mapped, custom fields included."""
        plain = {name: column for name, column in vars(self).items() if name != "custom_fields"}
        custom = {CUSTOM + name: column for name, column in self.custom_fields.items()}
        return {name: column for name, column in (plain | custom).items() if column}


class Statuses(Section):
    """The words in the roster's status column that mean active, on leave and inactive."""

    active: OneOrMore[Text] = ()
    leave: OneOrMore[Text] = ()
    inactive: OneOrMore[Text] = ()

    @model_validator(mode="after")
    def _one_meaning_each(self) -> Self:
        meanings: dict[str, str] = {}
        for meaning, words in self:
            for word in words:
                other = meanings.setdefault(caseless(word), meaning)
                if other != meaning:
                    raise ValueError(f"{quoted(word)} is both {other} and {meaning}. Keep one.")
        return self


class Values(Section):
    """The translations from HR's words to the platform's words, for each field that has any."""

    location: dict[str, str] = {}
    position: dict[str, str] = {}
    program_type: dict[str, str] = {}
    role: dict[str, str] = {}


class Defaults(Section):
    """For each field, the value to use where its cell is blank or it has no column."""

    location: str = ""
    position: str = ""
    program_type: str = ""
    role: str = ""


class Login(Section):
    """The credentials with which an export is downloaded over SFTP or HTTPS."""

    username: str = ""
    password: SecretStr = SecretStr("")
    """The login's password. If `key_file` is locked and has no `passphrase`, it unlocks that."""
    token: Token = SecretStr("")
    key_file: File | None = None
    passphrase: SecretStr = SecretStr("")
    """The passphrase of `key_file`."""
    known_hosts: File | None = None


class Pgp(Section):
    """The secret key or the passphrase that decrypts an export."""

    key_file: File | None = None
    passphrase: SecretStr = SecretStr("")


class Export(Section):
    """One file from HR: where the file is, and how to fetch and open it."""

    path: Annotated[Path | Remote, PlainValidator(_file_or_url)]
    login: Login = Login()
    pgp: Pgp = Pgp()
    member: str = ""
    """The name of the file to read, in a zip that has several."""
    encoding: Annotated[str, PlainValidator(parse_encoding)] | None = None
    sheet: str | None = None
    max_age: Annotated[Duration | None, OFF] = None


class Join(Export):
    """A further export, whose columns are added to the roster's rows that have the same id."""

    key: Text
    """The header of the joined file's column of ids."""
    matches: str = ""
    """The header of the roster's column that has the same ids. If blank, it is `key`."""

    def inheriting(self, roster: Export) -> Self:
        """Returns a copy of this joined file's settings, with gaps filled from the roster's.

        The copy takes the roster's `pgp` and `max_age`, unless it sets its own. If both files are
        on the same server, it takes the roster's `login` in the same way.
        """
        keys = {"pgp", "max_age"}
        if _server_of(self) == _server_of(roster):
            keys.add("login")
        inherited = {key: getattr(roster, key) for key in keys - self.model_fields_set}
        return self.model_copy(update=inherited)


def _server_of(export: Export) -> tuple[str, str, int] | None:
    """Returns the scheme, host and port of the export's server, or `None` for a local file."""
    return export.path.origin if isinstance(export.path, Remote) else None


class RosterConfig(Export):
    """One roster: its export, the files that are joined to it, and what its columns mean."""

    columns: Columns
    join: tuple[Join, ...] = ()
    statuses: Statuses = Statuses(active=["active"], leave=["leave"], inactive=["inactive"])
    values: Values = Values()
    defaults: Defaults = Defaults()
    include: Conditions = {}
    dates: Literal["month-first", "day-first"] | None = None
    names: Literal["last-first", "first-last", "last-first-by-email", "first-last-by-email"] = (
        "last-first"
    )
    as_written: OneOrMore[Text] = ()
    timezone: Annotated[ZoneInfo, PlainValidator(parse_timezone)] | None = None

    @property
    def files(self) -> list[Path]:
        """The local files that are needed to read this roster: its exports and their key files."""
        files = []
        for export in (self, *self.join):
            for path in (export.path, export.pgp.key_file, export.login.key_file):
                if isinstance(path, Path):
                    files.append(path)
        return files

    def takes_as_written(self, text: str) -> bool:
        """Whether the config says that this email is real, or that this name is one person's."""
        return bool(self.as_written) and any_of(self.as_written)(text)

    def provides(self, field: str) -> bool:
        """Whether the config maps this field to a roster column, or gives it a default value."""
        return field in self.columns.mapped or bool(dict(self.defaults).get(field))
