"""The config's top level and its smaller sections, with each key's type and default."""

import re
from collections.abc import Mapping
from datetime import timedelta
from pathlib import Path
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import (
    AfterValidator,
    Field,
    PlainValidator,
    PrivateAttr,
    SecretStr,
    SerializeAsAny,
    model_validator,
)

from sync.config.assignment import Assignment
from sync.config.notify import Notify
from sync.config.roster import RosterConfig
from sync.config.section import OFF, Duration, File, OneOrMore, Section, Text
from sync.config.target import TargetConfig
from sync.config.values import Limit, Recheck, parse_proxy, parse_recheck
from sync.model import Catalog

Guard = Annotated[Limit, PlainValidator(Limit.parse)]
Days = Annotated[int, Field(ge=0, le=3650)]


class Policy(Section):
    """The choices on how people are matched to accounts, and when accounts are changed."""

    match: Literal["email-and-name", "email"] = "email-and-name"
    start_lead_days: Days = 14
    absence_grace_days: Days = 0
    on_leave: Literal["keep", "deactivate"] = "keep"
    unassigned_content: Literal["keep", "remove"] = "keep"
    manual_changes: Literal["overwrite", "hold"] = "overwrite"
    recheck: Annotated[Recheck, PlainValidator(parse_recheck)] = "auto"
    future_end: Literal["deactivate", "keep"] = "deactivate"
    ignore: OneOrMore[Text] = ()
    single_name: OneOrMore[Text] = ()
    never_merge: OneOrMore[Text] = ()


class Guards(Section):
    """The limits on how many people one plan may change. `None` means no limit."""

    max_deactivations: Guard = Limit.parse("10%")
    max_updates: Guard = Limit.parse("30%")
    max_removals: Guard = Limit.parse("10%")
    max_resets: Guard = Limit.parse("10%")
    max_creates: Annotated[Guard | None, OFF] = None
    max_reactivations: Annotated[Guard | None, OFF] = None


class Events(Section):
    """The address and the credentials of the server that receives completion events."""

    username: SecretStr = SecretStr("")
    password: SecretStr = SecretStr("")
    host: Text = "127.0.0.1"
    port: int = Field(8080, ge=1, le=65535)

    @property
    def configured(self) -> bool:
        return bool(self.username.get_secret_value() or self.password.get_secret_value())


def _proxy(secret: SecretStr) -> SecretStr:
    return SecretStr(parse_proxy(secret.get_secret_value()))


class Network(Section):
    """The proxy and the extra certificate authority for outgoing connections."""

    ca_file: File | None = None
    proxy: Annotated[SecretStr, AfterValidator(_proxy)] = SecretStr("")


def _at_least_two(words: tuple[str, ...]) -> tuple[str, ...]:
    if len(words) < 2:
        raise ValueError("each group needs two or more courses. Write [[A, B]].")
    return words


def _roster_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w -]*", name):
        raise ValueError(
            "a roster's name may only have letters, digits, spaces and dashes. Rename it."
        )
    return name


class Config(Section):
    """The whole config of one job, which has one organisation, one platform and one state."""

    roster: RosterConfig
    """The only roster or, if the config has `rosters`, the first roster."""
    rosters: dict[Annotated[str, AfterValidator(_roster_name)], RosterConfig] = {}
    target: SerializeAsAny[TargetConfig] = Field(default_factory=TargetConfig)
    assignments: tuple[Assignment, ...] = ()
    learning_paths: dict[Text, OneOrMore[Text]] = {}
    equivalents: tuple[Annotated[tuple[Text, ...], AfterValidator(_at_least_two)], ...] = ()
    policy: Policy = Policy()
    guards: Guards = Guards()
    state: File = Field(Path("state.db"), validate_default=True)
    keep_runs: Duration = timedelta(days=90)
    events: Events = Events()
    notify: Notify = Notify()
    network: Network = Network()

    _path: Path = PrivateAttr(Path("roster-sync.yaml"))
    _unset: dict[str, list[str]] = PrivateAttr({})
    _rehearsal: bool = PrivateAttr(False)
    _catalog: Catalog | None = PrivateAttr(None)

    @model_validator(mode="before")
    @classmethod
    def _one_roster_or_several(cls, data: object) -> object:
        """Fills in `roster` from the first of `rosters`, if the config has only `rosters`."""
        if not isinstance(data, dict):
            return data
        rosters = data.get("rosters")
        if isinstance(rosters, dict) and rosters:
            first = next(iter(rosters.values()))
            return {"roster": first} | data
        return data

    def model_post_init(self, context: Any) -> None:
        context = context or {}
        self._unset = context.get("unset", {})
        self._path = context.get("path", self._path)

    @property
    def path(self) -> Path:
        return self._path

    @property
    def all_rosters(self) -> Mapping[str, RosterConfig]:
        """Every roster's settings, by name, which is blank if the config has a single `roster`."""
        return self.rosters or {"": self.roster}

    @property
    def timezone(self) -> ZoneInfo | None:
        """The time zone that decides which day it is: the first that any roster sets, or `None`."""
        for roster in self.all_rosters.values():
            if roster.timezone:
                return roster.timezone
        return None

    @property
    def is_rehearsal(self) -> bool:
        return self._rehearsal

    @property
    def can_mail(self) -> bool:
        """Whether there is a mail server for digests. A rehearsal acts as if there were one."""
        return self.is_rehearsal or bool(self.notify.mail.url.get_secret_value())

    def for_rehearsal(self, catalog: Catalog | None, **sections: object) -> Self:
        """Returns a copy of the config for a trial run against the sandbox, an imitated platform.

        `sections` replace the config's sections of the same names. `catalog`, if given, is used in
        place of the platform's list of courses and locations.
        """
        copy = self.model_copy(update=sections)
        copy._rehearsal = True
        copy._catalog = catalog
        return copy

    def read_catalog(self) -> Catalog | None:
        """Returns the catalog, which is the platform's list of courses and locations.

        It is read from the files that the config names, unless this config is for a trial run and
        was given a catalog. Returns `None` if the platform's catalog doesn't come as files.
        """
        return self._catalog or self.target.read_catalog(self.path)

    def unset_in(self, section: str) -> list[str]:
        """Returns a message for each unset environment variable that a section of the config uses.

        `section` is "events", "notify" or "login". An unset variable in these doesn't stop the
        config from loading, so the code that needs the section has to check.
        """
        return self._unset.get(section, [])

    @property
    def content_words(self) -> list[str]:
        """Every name or SKU of a course or path in the rules and `equivalents`, as written."""
        words: list[str] = []
        for rule in self.assignments:
            words += rule.content
            words += rule.renew_with
        for group in self.equivalents:
            words += group
        return words

    @property
    def subjects(self) -> tuple[str, ...]:
        """The names of the roster fields and columns that the assignment rules' conditions test."""
        subjects: list[str] = []
        for rule in self.assignments:
            subjects += rule.when.keys()
            subjects += rule.unless.keys()
        return tuple(dict.fromkeys(subjects))
