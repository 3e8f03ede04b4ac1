"""An entry of `notify.digests`: a regular mail that lists what its reader can put right."""

from datetime import timedelta
from typing import Annotated, Self

from pydantic import AfterValidator, Field, PlainValidator, model_validator

from sync.config.assignment import DaysOrNone, WholeDays
from sync.config.section import Conditions, OneOrMore, Section, Text
from sync.config.values import Template
from sync.model import Topic
from sync.text import one_address, quoted


def _address_or_template(value: object) -> str | Template:
    """Parses one item of a digest's `to`, which is a template if it has braces."""
    if not isinstance(value, str):
        raise ValueError('this should be a single value. Put it in quotes, as in "{Header}".')
    if "{" in value or "}" in value:
        return Template.parse(value)
    if address := one_address(value):
        return address
    raise ValueError(
        f"{quoted(value)} is not one email address. Write several as a list, [a, b], and a "
        'column of the roster in braces and quotes, "{Supervisor Email}".'
    )


def _domain(text: str) -> str:
    domain = text.removeprefix("@").lower()
    if not one_address(f"someone@{domain}"):
        raise ValueError(f"{quoted(text)} is not a domain. Write the part after the @ alone.")
    return domain


Domain = Annotated[str, AfterValidator(_domain)]
"""The part of an email address after the @, in lower case."""
Addressee = Annotated[str | Template, PlainValidator(_address_or_template)]
"""An email address, or a template that makes one from the cells of a person's row."""


class Digest(Section):
    """The settings of one digest: what it is about, whose problems it lists, and who gets it."""

    name: Text
    about: Topic
    to: Annotated[OneOrMore[Addressee], Field(min_length=1)]
    where: Conditions = Field({})
    late_by: DaysOrNone = timedelta()
    """How late a person has to be before this digest lists them."""
    every: WholeDays = timedelta(days=7)

    @model_validator(mode="after")
    def _late_by_is_for_training(self) -> Self:
        if self.late_by and self.about is not Topic.TRAINING:
            raise ValueError("late_by is for a digest that is about training. Remove it.")
        return self

    @property
    def subjects(self) -> list[str]:
        """The names of the roster's fields and columns that `to` and `where` read."""
        templates = [item for item in self.to if isinstance(item, Template)]
        return [*(header for template in templates for header in template.headers), *self.where]


def with_own_names(digests: tuple[Digest, ...]) -> tuple[Digest, ...]:
    """Returns the digests unchanged, or raises a `ValueError` if two have the same name."""
    names = [digest.name for digest in digests]
    for name in names:
        if names.count(name) > 1:
            raise ValueError(f"two digests are named {quoted(name)}. Give each its own name.")
    return digests
