"""The `target` section: the table of platforms, and the keys that they all have."""

from collections.abc import Callable, Collection, Mapping
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

from pydantic import Field, PlainValidator, SecretStr, model_validator
from pydantic.fields import FieldInfo

from sync.config.section import Section
from sync.config.values import one_of, parse_url
from sync.model import Abilities, Catalog

PLATFORMS = (
    "academy",
    "nextthought",
    "intrepid",
    "kaspersky",
)
"""Each has `Keys` in targets/NAME/config.py, `Client` beside it, and `imitate` in sandbox/NAME."""


class TargetConfig(Section):
    """Making one gives the `Keys` of its `type`, which add that platform's own."""

    type: Annotated[str, PlainValidator(one_of(PLATFORMS))] = "academy"
    url: Annotated[str, PlainValidator(parse_url)] = ""
    rate_limit: float = Field(10, ge=0.01)
    concurrency: int = Field(8, ge=1, le=100)
    duplicate_window: float = Field(0, ge=0, le=3600)
    timeout: float = Field(30, gt=0, le=600)

    required: ClassVar[tuple[str, ...]] = ()

    @property
    def abilities(self) -> Abilities:
        raise NotImplementedError

    @property
    def client_key(self) -> str:
        """Whom the platform knows us as, if the keys say so and not the catalog."""
        return ""

    @property
    def files(self) -> tuple[Path, ...]:
        return ()

    @property
    def reserved_content(self) -> Mapping[str, str]:
        """By key, the content that no assignment may name."""
        return {}

    def read_catalog(self, config: Path) -> Catalog | None:
        """The catalog, if this platform's comes as files."""
        return None

    @property
    def missing(self) -> tuple[str, ...]:
        """The keys that only an offline check can do without."""
        return tuple(key for key in ("url", *self.required) if not getattr(self, key))

    @classmethod
    def known_keys(cls) -> Collection[str]:
        kind, url, *tuning = TargetConfig.model_fields
        return (kind, url, *_own_keys(), *tuning)

    def __new__(cls, **keys: Any) -> Any:
        return super().__new__(keys_class(keys) if cls is TargetConfig else cls)

    @model_validator(mode="wrap")
    @classmethod
    def _by_platform(cls, data: Any, validate: Callable[[Any], Any], info: Any) -> Any:
        if cls is not TargetConfig or not isinstance(data, dict):
            return validate(data)
        keys, owners = keys_class(data), _own_keys()
        others = [key for key in owners if key in data and key not in keys.model_fields]
        own = {key: value for key, value in data.items() if key not in others}
        target = keys.model_validate(own, context=info.context)
        for key in others:
            raise ValueError(
                f"{key} is a key of type {owners[key][0]}, not {target.type}. Remove it."
            )
        return target

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """Programs may read any platform's key here. Another platform's is blank."""
            own = _own_keys().get(name)
            return own[1].default if own else super().__getattr__(name)


def keys_class(target: Mapping[str, object]) -> type[TargetConfig]:
    """That of the section's `type` or, if there is no such type, one that will say so."""
    name = target["type"] if target.get("type") in PLATFORMS else PLATFORMS[0]
    keys: type[TargetConfig] = import_module(f"sync.targets.{name}.config").Keys
    return keys


def credential_keys() -> list[str]:
    secrets = (key for key, (_, field) in _own_keys().items() if field.annotation is SecretStr)
    return ["url", *secrets]


@cache
def _own_keys() -> dict[str, tuple[str, FieldInfo]]:
    """Each key that only one platform has, with that platform."""
    return {
        key: (name, field)
        for name in PLATFORMS
        for key, field in keys_class({"type": name}).model_fields.items()
        if key not in TargetConfig.model_fields
    }
