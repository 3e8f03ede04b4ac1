"""Intrepid's keys in the config's `target` section, and what Intrepid's API can do."""

from pydantic import SecretStr

from sync.config import TargetConfig
from sync.config.section import Token
from sync.model import CUSTOM, Abilities, Leaving, Reads, Verb

_FIELDS = ("first_name", "last_name", "email", "external_id")
_EXTRAS = ("username", "manager", "active_until", CUSTOM)


class Keys(TargetConfig):
    api_key: Token = SecretStr("")

    title = "Intrepid"
    required = ("api_key",)

    @property
    def abilities(self) -> Abilities:
        return Abilities(
            fields=frozenset(_FIELDS + _EXTRAS),
            editable=frozenset(),
            content_verbs=frozenset({Verb.ENROLL}),
            reads=Reads.NOTHING,
            leaving=Leaving.BY_HAND,
        )
