"""One of `assignments`: who takes what, by when, and how it is renewed."""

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


def _days_or_none(value: object) -> timedelta:
    is_zero = isinstance(value, str) and re.fullmatch(r"0( ?(day|week|month)s?)?", value.lower())
    return timedelta() if is_zero else _at_least_a_day(parse_duration(value))


def _day_of_the_year(value: object) -> tuple[int, int]:
    if found := re.fullmatch(r"(\d\d?)-(\d\d?)", str(value)):
        with suppress(ValueError):
            day = date(2001, int(found[1]), int(found[2]))
            return day.month, day.day
    raise ValueError("this is not a day that every year has. Write month and day, as in 04-30.")


WholeDays = Annotated[Duration, AfterValidator(_at_least_a_day)]
DaysOrNone = Annotated[timedelta, PlainValidator(_days_or_none)]


class Assignment(Section):
    name: Text
    content: Annotated[OneOrMore[Text], Field(min_length=1)]
    when: Conditions = Field({})
    unless: Conditions = Field({})
    due_in: WholeDays | None = None
    due_before_start: DaysOrNone | None = None
    renew_every: WholeDays | None = None
    renew_on: Annotated[tuple[int, int], PlainValidator(_day_of_the_year)] | None = None
    valid_at_least: DaysOrNone = timedelta(days=90)
    renew_before: DaysOrNone = timedelta()
    renew_with: OneOrMore[Text] = ()

    @model_validator(mode="after")
    def _can_work(self) -> Self:
        given, early = self.model_fields_set, self.renew_before.days
        if self.renew_every and self.renew_on:
            raise ValueError("renew_every and renew_on each say when it expires. Keep one.")
        if "valid_at_least" in given and not self.renew_on:
            raise ValueError("valid_at_least is for renew_on. Add that, or remove this.")
        for key in sorted(given & {"renew_before", "renew_with"}):
            if not (self.renew_every or self.renew_on):
                raise ValueError(f"{key} has nothing to renew. Add renew_every or renew_on.")
        if self.renew_every and early >= self.renew_every.days:
            raise ValueError(
                "renew_before is as long as renew_every, so each completion would be reset at "
                "once. Shorten it."
            )
        if self.renew_on and max(early, self.valid_at_least.days) >= 365:
            raise ValueError("renew_before and valid_at_least have to be under a year. Shorten it.")
        if self.renew_on and early > self.valid_at_least.days:
            raise ValueError(
                f"renew_before is longer than valid_at_least ({self.valid_at_least.days} days), "
                "so a prompt renewal would expire on the same day. Shorten it, or lengthen that."
            )
        return self
