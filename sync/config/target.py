"""The config's `target` section: the list of platforms, and the keys that all platforms have."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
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
"""The names of the supported platforms, which are the values of `target.type`.

Each platform has a class `Keys` in targets/NAME/config.py, a class `Client` in
targets/NAME/client.py, and a function `imitate` in sandbox/NAME.
"""


class TargetConfig(Section):
    """The `target` section, with the keys that all platforms have.

    Constructing this class gives an instance of the subclass `Keys` of the platform that `type`
    names. That subclass adds the platform's own keys.
    """

    type: Annotated[str, PlainValidator(one_of(PLATFORMS))] = "academy"
    url: Annotated[str, PlainValidator(parse_url)] = ""
    rate_limit: float = Field(10, ge=0.01)
    concurrency: int = Field(8, ge=1, le=100)
    duplicate_window: float = Field(0, ge=0, le=3600)
    timeout: float = Field(30, gt=0, le=600)

    title: ClassVar[str] = ""
    """The name by which the people who take the courses know this platform."""
    required: ClassVar[tuple[str, ...]] = ()
    """The keys besides `url` that must be set in order to connect to this platform."""

    @property
    def abilities(self) -> Abilities:
        raise NotImplementedError

    @property
    def wait_before_repeat(self) -> float:
        """How many seconds to wait before repeating a write, so that it is not ignored."""
        # The wait is 4% longer than the window, because the server may count in whole seconds.
        return self.duplicate_window * 1.04

    @property
    def client_key(self) -> str:
        """The name by which the platform knows this client, or blank if no key gives it."""
        return ""

    @property
    def files(self) -> tuple[Path, ...]:
        """The local files that this section names, such as the catalog's files."""
        return ()

    @property
    def reserved_content(self) -> Mapping[str, str]:
        """The content that no assignment rule may name, by the config key that sets it aside.

        An example is the training group that leavers are moved to.
        """
        return {}

    def read_catalog(self, config: Path) -> Catalog | None:
        """Reads the platform's list of courses and locations from the files named in `target`.

        `config` is the path of the config file. Returns `None` if this platform has no such files.
        """
        return None

    @property
    def missing(self) -> tuple[str, ...]:
        """The keys that are needed to connect to the platform, and are not set."""
        return tuple(key for key in ("url", *self.required) if not getattr(self, key))

    @classmethod
    def known_keys(cls) -> Collection[str]:
        """Returns the keys of every platform, in the order in which messages list them."""
        tuning = [key for key in TargetConfig.model_fields if key not in ("type", "url")]
        return ("type", "url", *_platform_keys(), *tuning)

    def __new__(cls, **keys: Any) -> Any:
        return super().__new__(keys_class(keys) if cls is TargetConfig else cls)

    @model_validator(mode="wrap")
    @classmethod
    def _by_platform(cls, data: Any, validate: Callable[[Any], Any], info: Any) -> Any:
        """Validates the section with its platform's class, and refuses another platform's keys."""
        if cls is not TargetConfig or not isinstance(data, dict):
            return validate(data)
        platform_class = keys_class(data)
        platform_keys = _platform_keys()
        foreign_keys = [
            key for key in platform_keys if key in data and key not in platform_class.model_fields
        ]
        own_data = {key: value for key, value in data.items() if key not in foreign_keys}
        target = platform_class.model_validate(own_data, context=info.context)
        if foreign_keys:
            key = foreign_keys[0]
            owner = platform_keys[key].platform
            raise ValueError(f"{key} is a key of type {owner}, not {target.type}. Remove it.")
        return target

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """Returns the default of another platform's key, so that any key can be read here."""
            if key := _platform_keys().get(name):
                return key.field.default
            return super().__getattr__(name)


def keys_class(target: Mapping[str, object]) -> type[TargetConfig]:
    """Returns the config class of the platform that the section's `type` names.

    For a missing or unknown type it returns the default platform's class, whose validation then
    reports an unknown type.
    """
    name = target["type"] if target.get("type") in PLATFORMS else PLATFORMS[0]
    keys: type[TargetConfig] = import_module(f"sync.targets.{name}.config").Keys
    return keys


def credential_keys() -> list[str]:
    """Returns the `target` keys that are needed only to connect: `url` and every secret."""
    secrets = [name for name, key in _platform_keys().items() if key.field.annotation is SecretStr]
    return ["url", *secrets]


@dataclass(frozen=True)
class _PlatformKey:
    """A config key that a platform adds to the `target` section."""

    platform: str
    field: FieldInfo


def _platform_keys() -> dict[str, _PlatformKey]:
    """Returns every key that some platform adds to the `target` section, by the key's name."""
    keys = {}
    for platform in PLATFORMS:
        for name, field in keys_class({"type": platform}).model_fields.items():
            if name not in TargetConfig.model_fields:
                keys[name] = _PlatformKey(platform, field)
    return keys
