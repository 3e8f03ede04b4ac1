"""The base class and the value types that the config's sections are built from."""

import re
from collections.abc import Collection
from datetime import timedelta
from pathlib import Path
from typing import Annotated, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    SecretStr,
    ValidationInfo,
)

from sync.config.values import parse_duration


def beside_config(path: Path, info: ValidationInfo) -> Path:
    """Returns the path with `~` expanded. A relative path is taken from the config's folder."""
    folder: Path = (info.context or {}).get("folder", Path())
    if path.name in ("", "..") or "\0" in str(path):
        raise ValueError("this is not a file's path. End it with a file's name.")
    try:
        return folder / path.expanduser()
    except RuntimeError:
        raise ValueError("there is no such user's home folder. Write the whole path.") from None


def _fit_for_a_header(token: SecretStr) -> SecretStr:
    """Returns the token unchanged, or refuses a token that can't be sent in an HTTP header."""
    if not re.fullmatch(r"[ -~]*", token.get_secret_value()):
        raise ValueError(
            "this has a line break, or a character that a token cannot have. Copy it again."
        )
    return token


T = TypeVar("T")
OneOrMore = Annotated[
    tuple[T, ...], BeforeValidator(lambda value: value if isinstance(value, list) else [value])
]
"""A list in the config, where a single value may be written without brackets."""
Text = Annotated[str, Field(min_length=1)]
Duration = Annotated[timedelta, PlainValidator(parse_duration)]
Conditions = dict[Text, Annotated[OneOrMore[str], Field(min_length=1)]]
"""The values to look for in a person's row, by field or header."""
OFF = BeforeValidator(lambda value: None if value in ("off", "never") else value)
"""A validator that reads `off` and `never` as `None`."""
File = Annotated[Path, AfterValidator(beside_config)]
Token = Annotated[SecretStr, AfterValidator(_fit_for_a_header)]


class Section(BaseModel):
    """A part of the config. It can't be changed, and it refuses keys that it doesn't know."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def known_keys(cls) -> Collection[str]:
        return cls.model_fields
