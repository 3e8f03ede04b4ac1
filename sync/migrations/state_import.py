"""Checking the table of ids and accounts that `state import` is given."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sync import same_person
from sync.errors import Problems
from sync.model import UNMATCHED, Account, Standing
from sync.planning.people import People
from sync.text import quoted


@dataclass(frozen=True, slots=True)
class MappingRow:
    number: int
    id: str
    account: str


def check_mapping(
    file: str,
    rows: Sequence[MappingRow],
    accounts: Mapping[str, Account | None],
    people: People,
) -> None:
    problems = Problems()
    by_id: dict[str, MappingRow] = {}
    by_account: dict[str, MappingRow] = {}
    for row in rows:
        for twin in (by_id.setdefault(row.id, row), by_account.setdefault(row.account, row)):
            if (twin.id, twin.account) != (row.id, row.account):
                what = "id" if twin.id == row.id else "account"
                problems.add(
                    f"{file} row {row.number}: row {twin.number} has this {what} too. Keep one."
                )
    for row in rows:
        account = accounts[row.account]
        if account is None:
            conflict = (
                f"the platform has no account {quoted(row.account)}. Correct or remove the row."
            )
        else:
            conflict = _with_state(row, by_id, by_account, people) or _with_roster(
                row, account, people
            )
        if conflict:
            problems.add(f"{file} row {row.number}: {conflict}")
    problems.raise_any()


def _with_state(
    row: MappingRow, ids: Mapping[str, object], accounts: Mapping[str, object], people: People
) -> str:
    """The file may move an account to a new id, but not leave anyone or any account stranded."""
    link, owner = (
        people.links.get(row.id),
        people.by_id.get(people.owners.get(row.account, "")),
    )
    if link and link.account.id not in accounts:
        return (
            f"id {quoted(row.id)} already has the account {link.account.profile.email}. "
            "Give that account a row too, or use `link`."
        )
    if owner and owner.id not in ids and owner.rows and owner.standing is not Standing.INACTIVE:
        return (
            f"this is the account of {owner}, who is still on the roster. "
            "Put the new roster in place first, or give them a row too."
        )
    return ""


def _with_roster(row: MappingRow, account: Account, people: People) -> str:
    person, profile = people.by_id.get(row.id), account.profile
    if people.owners.get(row.account) == row.id or row.id.startswith(UNMATCHED):
        return ""
    if person is None or not person.rows:
        for padded in people.by_unpadded_id.get(row.id.lstrip("0"), ()):
            return (
                f"the roster has no id {quoted(row.id)}, but has {quoted(padded.id)}. "
                "If a spreadsheet dropped the zeros, save that column as text."
            )
        return ""
    if same_person.mapping_is_plausible(person.profile, profile):
        return ""
    return (
        f"the account is in the name of {quoted(profile.name)}, which is nothing like {person}. "
        "Check that the columns line up. If it is right, remove the row and use `link`."
    )
