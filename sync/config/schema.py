"""Every config key, with its type and default."""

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

from sync.config.assignment import Assignment, WholeDays
from sync.config.roster import RosterConfig
from sync.config.section import OFF, Duration, File, OneOrMore, Section, Text
from sync.config.target import TargetConfig
from sync.config.values import Limit, Recheck, parse_proxy, parse_recheck
from sync.model import Catalog

Guard = Annotated[Limit, PlainValidator(Limit.parse)]
Days = Annotated[int, Field(ge=0, le=3650)]


class Policy(Section):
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
    max_deactivations: Guard = Limit.parse("10%")
    max_updates: Guard = Limit.parse("30%")
    max_removals: Guard = Limit.parse("10%")
    max_resets: Guard = Limit.parse("10%")
    max_creates: Annotated[Guard | None, OFF] = None
    max_reactivations: Annotated[Guard | None, OFF] = None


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
    remind: Annotated[WholeDays | None, OFF] = timedelta(days=7)


def _proxy(secret: SecretStr) -> SecretStr:
    return SecretStr(parse_proxy(secret.get_secret_value()))


class Network(Section):
    ca_file: File | None = None
    proxy: Annotated[SecretStr, AfterValidator(_proxy)] = SecretStr("")


def _a_group(words: tuple[str, ...]) -> tuple[str, ...]:
    if len(words) < 2:
        raise ValueError("a group has two or more. Write [[A, B]].")
    return words


def _roster_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w -]*", name):
        raise ValueError("a roster's name has letters, digits, spaces and dashes. Rename it.")
    return name


class Config(Section):
    """The people of one organisation, one platform and one state."""

    roster: RosterConfig
    """With `rosters`, the first of them."""
    rosters: dict[Annotated[str, AfterValidator(_roster_name)], RosterConfig] = {}
    target: SerializeAsAny[TargetConfig] = Field(default_factory=TargetConfig)
    assignments: tuple[Assignment, ...] = ()
    learning_paths: dict[Text, OneOrMore[Text]] = {}
    equivalents: tuple[Annotated[tuple[Text, ...], AfterValidator(_a_group)], ...] = ()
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
        if isinstance(data, dict) and isinstance(rosters := data.get("rosters"), dict) and rosters:
            return {"roster": next(iter(rosters.values()))} | data
        return data

    def model_post_init(self, context: Any) -> None:
        self._unset = (context or {}).get("unset", {})
        self._path = (context or {}).get("path", self._path)

    @property
    def path(self) -> Path:
        return self._path

    @property
    def all_rosters(self) -> Mapping[str, RosterConfig]:
        """By name. That of a lone `roster` is blank."""
        return self.rosters or {"": self.roster}

    @property
    def timezone(self) -> ZoneInfo | None:
        """What decides which day it is: that of the first roster that has one."""
        return next((each.timezone for each in self.all_rosters.values() if each.timezone), None)

    @property
    def is_rehearsal(self) -> bool:
        return self._rehearsal

    def for_rehearsal(self, catalog: Catalog | None, **sections: object) -> Self:
        copy = self.model_copy(update=sections)
        copy._rehearsal, copy._catalog = True, catalog
        return copy

    def read_catalog(self) -> Catalog | None:
        """The catalog, if this platform's comes as files."""
        return self._catalog or self.target.read_catalog(self.path)

    def unset_in(self, section: str) -> list[str]:
        """The variables that an optional section lacks, as messages. They never stop a sync."""
        return self._unset.get(section, [])

    @property
    def content_words(self) -> list[str]:
        """All the content that the rules name."""
        named = (word for rule in self.assignments for word in (*rule.content, *rule.renew_with))
        return [*named, *(word for group in self.equivalents for word in group)]

    @property
    def subjects(self) -> tuple[str, ...]:
        """The fields and headers that assignment rules ask about."""
        asked = (subject for rule in self.assignments for subject in (*rule.when, *rule.unless))
        return tuple(dict.fromkeys(asked))
