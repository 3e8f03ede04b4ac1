"""The fields that a person and an account have in common."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import fields, replace
from itertools import compress
from operator import attrgetter, ne
from typing import Any

from sync.model.bulk import bulk_value

Value = str | tuple[str, ...]


@bulk_value
class Profile:
    """On a person, a blank field means that HR doesn't say."""

    first_name: str = ""
    last_name: str = ""
    email: str = ""
    external_id: str = ""
    locations: tuple[str, ...] = ()
    """Catalog ids, sorted."""
    role: str = ""
    position: str = ""
    program_type: str = ""
    extras: tuple[tuple[str, str], ...] = ()
    """Names and values of the fields that only some platforms have. Sorted, and none blank."""

    @property
    def name(self) -> str:
        return f"{self.first_name} {self.last_name}".strip()

    @property
    def address(self) -> str:
        """The email in the form that is compared."""
        return self.email.lower()

    @property
    def is_administrator(self) -> bool:
        return "admin" in self.role.lower()

    @property
    def stated(self) -> tuple[str, ...]:
        """The names of the fields that are not blank."""
        return self.differences(_BLANK)

    def value(self, name: str) -> Value:
        value: Value = getattr(self, name) if name in COMMON_FIELDS else self.extra(name)
        return value

    def extra(self, name: str) -> str:
        return dict(self.extras).get(name, "")

    def differences(self, other: Profile) -> tuple[str, ...]:
        """The names of the fields in which the two differ."""
        names = list(compress(COMMON_FIELDS, map(ne, _VALUES(self), _VALUES(other))))
        if "email" in names and self.address == other.address:
            names.remove("email")
        if self.extras != other.extras:
            names += sorted({name for name, _ in set(self.extras) ^ set(other.extras)})
        return tuple(names)

    def is_met_by(self, other: Profile) -> bool:
        """`not self.unmet_by(other)`, made quick for the usual case of everyone on every night."""
        same = (
            self.first_name == other.first_name
            and self.last_name == other.last_name
            and self.email == other.email
            and self.external_id == other.external_id
            and (not self.locations or self.locations == other.locations)
            and (not self.role or self.role == other.role)
            and (not self.position or self.position == other.position)
            and (not self.program_type or self.program_type == other.program_type)
            and not self.extras
        )
        return same or not self.unmet_by(other)

    def unmet_by(self, other: Profile) -> tuple[str, ...]:
        """The names of the fields that this profile states and `other` doesn't have."""
        return tuple(filter(self.value, self.differences(other)))

    def laid_over(self, base: Profile) -> Profile:
        return base.taking(self.unmet_by(base), self)

    def taking(self, names: Iterable[str], source: Profile) -> Profile:
        return self.having({name: source.value(name) for name in names})

    def without(self, names: Collection[str]) -> Profile:
        return self.taking(names, _BLANK) if names else self

    def named(self, full_name: str) -> Profile:
        first, _, rest = " ".join(full_name.split()).partition(" ")
        return replace(self, first_name=first, last_name=rest)

    def having(self, values: Mapping[str, Any]) -> Profile:
        if not values:
            return self
        common = {name: value for name, value in values.items() if name in COMMON_FIELDS}
        extras = dict(self.extras) | {name: values[name] for name in values.keys() - common.keys()}
        return replace(
            self, **common, extras=tuple(sorted(each for each in extras.items() if each[1]))
        )


COMMON_FIELDS = tuple(each.name for each in fields(Profile) if each.name != "extras")
_VALUES = attrgetter(*COMMON_FIELDS)
_BLANK = Profile()
