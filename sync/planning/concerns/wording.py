"""What all concerns have in common."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta

from sync.model import Concern, ConcernKind, Person
from sync.text import listed

SHOWN_DAYS = 7
"""Of a concern about something that happened once."""
MOST_NAMED = 500


def about(
    person: Person, kind: ConcernKind, message: str, fix: str, stake: Iterable[object] = ()
) -> Concern:
    """`message` follows the person's name."""
    who = person.id, person.profile.name
    return Concern(kind, person.id, f"{person} {message}", fix, *who, tuple(map(str, stake)))


def for_a_week(concern: Concern, today: date) -> Concern:
    return replace(concern, until=today + timedelta(SHOWN_DAYS - 1))


def named(people: Iterable[Person]) -> str:
    return listed(sorted(people, key=lambda person: person.id), most=MOST_NAMED)
