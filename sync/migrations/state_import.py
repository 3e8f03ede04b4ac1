"""Checking the table of ids and accounts that `state import` is given."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from sync.errors import Problems
from sync.model import UNMATCHED, Account, Standing
from sync.names import name_key
from sync.planning.people import People
from sync.text import quoted


@dataclass(frozen=True, slots=True)
class MappingRow:
    """One numbered row of an imported file, which pairs an HR id with an account's id."""

    number: int
    id: str
    account: str


def check_mapping(
    file: str,
    rows: Sequence[MappingRow],
    accounts: Mapping[str, Account | None],
    people: People,
) -> None:
    """Checks the rows of an imported file that pairs HR ids with accounts.

    Raises an error that names each row which conflicts with another row, the state or the roster.
    `file` is the file's name, for messages. `accounts` has the platform's account for each account
    id in the rows, or `None` if the platform has no such account.
    """
    problems = Problems()
    by_id: dict[str, MappingRow] = {}
    by_account: dict[str, MappingRow] = {}
    for row in rows:
        first_with_id = by_id.setdefault(row.id, row)
        first_with_account = by_account.setdefault(row.account, row)
        place = f"{file} row {row.number}"
        if first_with_id.account != row.account:
            problems.add(f"{place}: row {first_with_id.number} has this id too. Keep one.")
        if first_with_account.id != row.id:
            problems.add(
                f"{place}: row {first_with_account.number} has this account too. Keep one."
            )
    for row in rows:
        account = accounts[row.account]
        if account is None:
            conflict = (
                f"the platform has no account {quoted(row.account)}. Correct or remove the row."
            )
        else:
            conflict = _conflict_with_state(row, people, ids=by_id, accounts=by_account)
            if not conflict:
                conflict = _conflict_with_roster(row, account, people)
        if conflict:
            problems.add(f"{file} row {row.number}: {conflict}")
    problems.raise_any()


def _conflict_with_state(
    row: MappingRow, people: People, *, ids: Collection[str], accounts: Collection[str]
) -> str:
    """Returns how an imported pair of HR id and account conflicts with the state, or else "".

    The file may move an account to a new HR id. It may not leave an account without a person, or a
    current employee without an account. `ids` and `accounts` are all those that the file names.
    """
    link = people.links.get(row.id)
    owner = people.by_id.get(people.owners.get(row.account, ""))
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


def _conflict_with_roster(row: MappingRow, account: Account, people: People) -> str:
    """Returns why the roster makes an imported pair of HR id and account look wrong, or else "".

    Either the HR id seems to have lost its leading zeros, or the account is in a name that is
    nothing like the person's.
    """
    person = people.by_id.get(row.id)
    profile = account.profile
    if people.owners.get(row.account) == row.id or row.id.startswith(UNMATCHED):
        return ""
    if person is None or not person.rows:
        padded = people.by_unpadded_id.get(row.id.lstrip("0"))
        if padded:
            return (
                f"the roster has no id {quoted(row.id)}, but has {quoted(padded[0].id)}. "
                "If a spreadsheet dropped the zeros, save that column as text."
            )
        return ""
    # A human has vouched for the pair, so this only has to catch misaligned columns.
    (first, last), (account_first, account_last) = name_key(person.profile), name_key(profile)
    if person.profile.address == profile.address or first == account_first or last == account_last:
        return ""
    return (
        f"the account is in the name of {quoted(profile.name)}, which does not resemble {person}. "
        "Check that the columns line up. If it is right, remove the row and use `link`."
    )
