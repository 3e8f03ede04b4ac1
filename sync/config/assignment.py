"""A rule in the config's `assignments`: who takes what, by when, and how it is renewed."""

import re
from contextlib import suppress
from datetime import date, timedelta
from typing import Annotated, Self

from pydantic import AfterValidator, Field, PlainValidator, model_validator

from sync.config.section import Conditions, Duration, OneOrMore, Section, Text
from sync.config.values import parse_duration


def _at_least_a_day(length: timedelta) -> timedelta:
    if not length.days:
        raise ValueError('this is counted in days. Write "1 day" or more.')
    return length


def _days_or_zero(value: object) -> timedelta:
    """Parses a length of time that is either zero or at least a day."""
    if isinstance(value, str) and re.fullmatch(r"0( ?(day|week|month)s?)?", value.lower()):
        return timedelta()
    return _at_least_a_day(parse_duration(value))


def _day_of_the_year(value: object) -> tuple[int, int]:
    """Parses text such as 04-30 into a month and a day."""
    if found := re.fullmatch(r"(\d\d?)-(\d\d?)", str(value)):
        with suppress(ValueError):
            # 2001 was not a leap year, so 02-29 is refused.
            day = date(2001, int(found[1]), int(found[2]))
            return day.month, day.day
    raise ValueError("this is not a day that every year has. Write month and day, as in 04-30.")


WholeDays = Annotated[Duration, AfterValidator(_at_least_a_day)]
"""A length of time of at least one day."""
DaysOrNone = Annotated[timedelta, PlainValidator(_days_or_zero)]
"""A length of time that is either zero or at least one day."""


class Assignment(Section):
    """A rule that assigns courses to everyone who matches `when` and doesn't match `unless`."""

    name: Text
    content: Annotated[OneOrMore[Text], Field(min_length=1)]
    when: Conditions = Field({})
    unless: Conditions = Field({})
    due_in: WholeDays | None = None
    due_before_start: DaysOrNone | None = None
    renew_every: WholeDays | None = None
    renew_on: Annotated[tuple[int, int], PlainValidator(_day_of_the_year)] | None = None
    """The month and day on which a completion expires each year."""
    valid_at_least: DaysOrNone = timedelta(days=90)
    """A completion made less than this long before `renew_on` lasts until the next year's."""
    renew_before: DaysOrNone = timedelta()
    """How long before a completion expires its renewal opens."""
    renew_with: OneOrMore[Text] = ()
    """The content that a renewal enrols, such as a refresher. If empty, `content` is retaken."""

    @model_validator(mode="after")
    def _check_renewal_keys(self) -> Self:
        given = self.model_fields_set
        days_early = self.renew_before.days
        if self.renew_every and self.renew_on:
            raise ValueError(
                "renew_every and renew_on both say when the training expires. Keep one of them."
            )
        if "valid_at_least" in given and not self.renew_on:
            raise ValueError(
                "valid_at_least only works together with renew_on. Add renew_on, or remove "
                "valid_at_least."
            )
        for key in sorted(given & {"renew_before", "renew_with"}):
            if not (self.renew_every or self.renew_on):
                raise ValueError(
                    f"{key} only applies to training that is renewed. Add renew_every or renew_on."
                )
        if self.renew_every and days_early >= self.renew_every.days:
            raise ValueError(
                "renew_before is as long as renew_every, so each completion would be reset at "
                "once. Shorten it."
            )
        if self.renew_on and max(days_early, self.valid_at_least.days) >= 365:
            raise ValueError(
                "renew_before and valid_at_least must each be less than a year. Shorten the one "
                "that is not."
            )
        if self.renew_on and days_early > self.valid_at_least.days:
            raise ValueError(
                f"renew_before is longer than valid_at_least ({self.valid_at_least.days} days), "
                "so a prompt renewal would expire on the same day. Shorten renew_before, or "
                "lengthen valid_at_least."
            )
        return self
