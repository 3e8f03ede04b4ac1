"""NextThought's keys in the config's `target` section, and what NextThought's API can do."""

from pydantic import SecretStr

from sync.config import TargetConfig
from sync.model import Abilities, Leaving, Reads, Verb

_EDITABLE = frozenset({"first_name", "last_name", "email"})


class Keys(TargetConfig):
    username: SecretStr = SecretStr("")
    password: SecretStr = SecretStr("")
    external_type: str = ""

    title = "NextThought"
    required = ("username", "password", "external_type")

    @property
    def abilities(self) -> Abilities:
        return Abilities(
            fields=_EDITABLE | {"external_id"},
            editable=_EDITABLE,
            content_verbs=frozenset({Verb.ENROLL, Verb.REMOVE}),
            reads=Reads.LIST,
            leaving=Leaving.REVOKE,
            set_once=("external_id",),
            one_name=True,
            hides_closed=True,
        )

    @property
    def client_key(self) -> str:
        return self.external_type
