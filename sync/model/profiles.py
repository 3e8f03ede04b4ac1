"""The fields that a person and an account have in common."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import fields, replace
from typing import Any

from sync.model.bulk import bulk_value

Value = str | tuple[str, ...]
"""The value of a profile's field. Only `locations` is a tuple."""


@bulk_value
class Profile:
    """The name, email and job details of a person or an account.

    In a person's profile, a blank field means that HR doesn't say what the value is.
    """

    first_name: str = ""
    last_name: str = ""
    email: str = ""
    external_id: str = ""
    locations: tuple[str, ...] = ()
    """The catalog's ids of the locations, sorted."""
    role: str = ""
    position: str = ""
    program_type: str = ""
    extras: tuple[tuple[str, str], ...] = ()
    """The name and value of each field that only some platforms have, sorted and without blanks."""

    @property
    def name(self) -> str:
        return f"{self.first_name} {self.last_name}".strip()

    @property
    def address(self) -> str:
        """Returns the email in lower case, which is the form in which emails are compared."""
        return self.email.lower()

    @property
    def is_administrator(self) -> bool:
        return "admin" in self.role.lower()

    @property
    def stated(self) -> tuple[str, ...]:
        """Returns the names of the fields that are not blank."""
        return self.differences(_BLANK)

    def value(self, name: str) -> Value:
        """Returns the value of the field of that name, whether it is a common field or an extra."""
        value: Value = getattr(self, name) if name in COMMON_FIELDS else self.extra(name)
        return value

    def extra(self, name: str) -> str:
        """Returns the value of the extra field of that name, or a blank if there is none."""
        return dict(self.extras).get(name, "")

    def differences(self, other: Profile) -> tuple[str, ...]:
        """Returns the names of the fields in which two profiles differ, ignoring email case."""
        names = [name for name in COMMON_FIELDS if getattr(self, name) != getattr(other, name)]
        if "email" in names and self.address == other.address:
            names.remove("email")
        if self.extras != other.extras:
            unshared = set(self.extras).symmetric_difference(other.extras)
            names.extend(sorted({name for name, _ in unshared}))
        return tuple(names)

    def is_met_by(self, other: Profile) -> bool:
        """Whether `other` has the same value in every field that is not blank in this profile."""
        return not self.unmet_by(other)

    def unmet_by(self, other: Profile) -> tuple[str, ...]:
        """Returns the fields that are not blank in this profile and are different in `other`."""
        return tuple(name for name in self.differences(other) if self.value(name))

    def laid_over(self, base: Profile) -> Profile:
        """Returns `base` with its fields overwritten by each of this profile's non-blank values."""
        return base.taking(self.unmet_by(base), self)

    def taking(self, names: Iterable[str], source: Profile) -> Profile:
        """Returns this profile with the named fields copied from `source`."""
        return self.having({name: source.value(name) for name in names})

    def without(self, names: Collection[str]) -> Profile:
        """Returns this profile with the named fields made blank."""
        return self.taking(names, _BLANK) if names else self

    def named(self, full_name: str) -> Profile:
        """Returns this profile with a new name, of which the first word is the first name."""
        first, _, rest = " ".join(full_name.split()).partition(" ")
        return replace(self, first_name=first, last_name=rest)

    def having(self, values: Mapping[str, Any]) -> Profile:
        """Returns a copy of this profile with the fields named in `values` set to those values."""
        if not values:
            return self
        common = {}
        extras = dict(self.extras)
        for name, value in values.items():
            if name in COMMON_FIELDS:
                common[name] = value
            else:
                extras[name] = value
        stated_extras = [(name, value) for name, value in extras.items() if value]
        return replace(self, **common, extras=tuple(sorted(stated_extras)))


COMMON_FIELDS = tuple(each.name for each in fields(Profile) if each.name != "extras")
"""The names of a profile's fields, apart from its extras."""

_BLANK = Profile()
