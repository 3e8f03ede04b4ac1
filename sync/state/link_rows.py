"""Turning rows of the `links` table into links, and accounts into the columns of such rows."""

import json
import sqlite3
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from functools import cache, lru_cache, partial
from typing import NamedTuple

from sync.model import Account, Content, ContentKind, Link, Profile

# The two subqueries give lists of content numbers, in which an unsure enrolment's is negative.
_SELECT = """
    SELECT person, account, active, first_name, last_name, email, external_id, details,
           (SELECT group_concat(CASE WHEN sure THEN content ELSE -content END) FROM enrolments e
            WHERE e.account = links.account),
           (SELECT group_concat(content) FROM pins p WHERE p.account = links.account),
           created, linked_at, read_at, absent_since, vouched, contested, edited
    FROM links
"""


def read_links(
    db: sqlite3.Connection,
    condition: str,
    arguments: Sequence[str],
    offered: Collection[Content] | None,
) -> dict[str, Link]:
    """Returns, by HR id, the records of people's accounts that the SQL `condition` selects.

    `offered` is the courses and paths that the platform has now. If it is given, the enrolments
    have their current names and SKUs, and those in any other content are left out.
    """
    links = {}
    # Thousands of people have the same values in these columns. Each of the two caches
    # takes a good part off the time that loading all the links takes.
    parse_content = cache(partial(_parse_content, _content_by_number(db, offered)))
    parse_edited = cache(_parse_edited)
    for row in db.execute(_SELECT + condition, arguments):
        (
            person,
            account,
            active,
            first_name,
            last_name,
            email,
            external_id,
            details,
            enrolments,
            pins,
            created,
            linked_at,
            read_at,
            absent_since,
            vouched,
            contested,
            edited,
        ) = row
        profile = profile_of(first_name, last_name, email, external_id, details)
        content = parse_content(enrolments, pins)
        # Keyword arguments here would make loading a large state markedly slower.
        links[person] = Link(
            Account(account, bool(active), profile),
            content.enrolled,
            content.unsure,
            content.pinned,
            bool(created),
            linked_at,
            read_at,
            date.fromisoformat(absent_since) if absent_since else None,
            bool(vouched),
            bool(contested),
            parse_edited(edited),
        )
    return links


class _LinkContent(NamedTuple):
    """An account's enrolments: the confirmed, the unconfirmed, and those a human asked for."""

    enrolled: frozenset[Content]
    unsure: frozenset[Content]
    pinned: frozenset[Content]


def _content_by_number(
    db: sqlite3.Connection, offered: Collection[Content] | None
) -> dict[int, Content]:
    """Returns the stored courses and learning paths, by their row number in the `content` table.

    `offered` is the content that the platform has now. If it is given, each item is taken from
    there, with its current name and SKU, and any other content is left out.
    """
    stored = {
        number: Content(id=id, kind=ContentKind(kind), sku=sku, name=name)
        for number, id, kind, sku, name in db.execute("SELECT * FROM content")
    }
    if offered is None:
        return stored
    current = {item.id: item for item in offered}
    return {number: current[item.id] for number, item in stored.items() if item.id in current}


def _parse_content(
    by_number: Mapping[int, Content], enrolments: str | None, pins: str | None
) -> _LinkContent:
    """Returns an account's sets of content, given two comma-separated lists of content numbers.

    In `enrolments`, a negative number is an enrolment that the platform never confirmed. `pins`
    lists the enrolments that a human asked for. A number that `by_number` lacks is skipped.
    """

    def look_up(numbers: Iterable[int]) -> frozenset[Content]:
        return frozenset(by_number[number] for number in numbers if number in by_number)

    enrolment_numbers = _parse_numbers(enrolments)
    return _LinkContent(
        enrolled=look_up(number for number in enrolment_numbers if number > 0),
        unsure=look_up(-number for number in enrolment_numbers if number < 0),
        pinned=look_up(_parse_numbers(pins)),
    )


def _parse_numbers(text: str | None) -> list[int]:
    """Returns the numbers in a comma-separated list. SQLite gives an empty list as `None`."""
    return [int(number) for number in text.split(",")] if text else []


def _parse_edited(text: str) -> tuple[str, ...]:
    """Returns the names of an account's hand-edited fields, given them as a JSON list."""
    return tuple(json.loads(text))


def profile_of(first_name: str, last_name: str, email: str, hr_id: str, details: str) -> Profile:
    """Returns the profile that these columns of the `links` or `timeline` table hold."""
    other = _other_fields(details)
    return Profile(
        first_name=first_name,
        last_name=last_name,
        email=email,
        external_id=hr_id,
        locations=other.locations,
        role=other.role,
        position=other.position,
        program_type=other.program_type,
        extras=other.extras,
    )


# Thousands of people have the same details, so the cache about halves the time to load all links.
@lru_cache(maxsize=10_000)
def _other_fields(details: str) -> Profile:
    """Returns a profile with only the fields that the `details` column has as JSON."""
    stored = json.loads(details)
    return Profile(
        locations=tuple(stored["locations"]),
        role=stored["role"],
        position=stored["position"],
        program_type=stored["program_type"],
        extras=tuple((name, value) for name, value in stored.get("extras", ())),
    )


def account_columns(account: Account, read_at: float) -> dict[str, object]:
    """Returns the values with which the `links` table describes an account, by column."""
    profile = account.profile
    details: dict[str, object] = {
        "locations": profile.locations,
        "role": profile.role,
        "position": profile.position,
        "program_type": profile.program_type,
    }
    if profile.extras:
        details["extras"] = profile.extras
    return {
        "account": account.id,
        "active": account.active,
        "first_name": profile.first_name,
        "last_name": profile.last_name,
        "email": profile.email,
        "external_id": profile.external_id,
        "details": json.dumps(details),
        "read_at": read_at,
    }
