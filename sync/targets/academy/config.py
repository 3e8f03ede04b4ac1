"""Academy's keys in the config's `target` section, and what Academy's API can do."""

from pathlib import Path

from pydantic import Field, SecretStr

from sync.config import TargetConfig
from sync.config.section import File, OneOrMore
from sync.errors import InputError
from sync.model import COMMON_FIELDS, Abilities, Catalog, Leaving, Reads, Verb
from sync.text import listed


class Keys(TargetConfig):
    client_id: SecretStr = SecretStr("")
    client_secret: SecretStr = SecretStr("")
    catalog: OneOrMore[File] = ()
    client: str = ""
    duplicate_window: float = Field(30.0, ge=0, le=3600)

    title = "Praesidium Academy"
    required = ("client_id", "client_secret", "catalog", "client")

    @property
    def abilities(self) -> Abilities:
        return Abilities(
            fields=frozenset(COMMON_FIELDS),
            editable=frozenset(COMMON_FIELDS),
            content_verbs=frozenset({Verb.ENROLL, Verb.REMOVE, Verb.REENROLL}),
            reads=Reads.EACH,
            leaving=Leaving.DEACTIVATE,
            needs=("locations",),
            bundles_content=True,
            rewrites_values=True,
            ordinary_role="Learner",
        )

    @property
    def files(self) -> tuple[Path, ...]:
        return self.catalog

    def read_catalog(self, config: Path) -> Catalog:
        # This import loads pandas, which commands that read no table should not wait for.
        from sync.targets.academy.catalog import read_catalog

        if missing := [key for key in ("catalog", "client") if key in self.missing]:
            raise InputError(f"{config}: target needs {listed(missing)}. Add what is missing.")
        return read_catalog(self.catalog, self.client, config)
