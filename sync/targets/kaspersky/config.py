"""Kaspersky's keys in the config's `target` section, and what Kaspersky's API can do."""

from collections.abc import Mapping

from pydantic import SecretStr

from sync.config import TargetConfig
from sync.config.section import Token
from sync.model import Abilities, Leaving, Reads

_FIELDS = frozenset({"first_name", "last_name", "email", "short_name", "group"})


class Keys(TargetConfig):
    token: Token = SecretStr("")
    leaver_group: str = ""

    title = "Kaspersky ASAP"
    required = ("token",)

    @property
    def abilities(self) -> Abilities:
        return Abilities(
            fields=_FIELDS,
            editable=_FIELDS,
            content_verbs=frozenset(),
            reads=Reads.LIST,
            leaving=Leaving.DEACTIVATE if self.leaver_group else Leaving.BY_HAND,
            needs=("group",),
            one_name=True,
        )

    @property
    def reserved_content(self) -> Mapping[str, str]:
        return {"leaver_group": self.leaver_group} if self.leaver_group else {}
