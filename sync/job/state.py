"""The work of `state export`, `state import` and `state backup`."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path

from sync.applying.reconcile import reconcile
from sync.applying.session import Session
from sync.config import Config
from sync.errors import InputError, Problems
from sync.job.steps.inputs import load_snapshot, read_inputs
from sync.job.steps.live_reads import read_accounts, require_answers
from sync.job.steps.open_session import open_session
from sync.migrations.state_import import MappingRow, check_mapping
from sync.model import UNMATCHED, Account, Link, Person, Profile, Reads
from sync.planning.people import People, Scope
from sync.reports.csv import sheet
from sync.roster import Files
from sync.runtime import Runtime
from sync.state import State, exclusive, open_state
from sync.system.files import replacing, write_private
from sync.tables import is_lost, read_records
from sync.text import quoted

_DETAILS = ("first_name", "last_name", "email", "status")
"""The fields of an account that an export has after the HR id and the account's id."""
_REQUIRED_HEADERS = {"id": ("new id", "id", "person")}
_OPTIONAL_HEADERS = {
    "account": ("account", "uuid"),
    "old id": ("old id",),
    **{name: (name,) for name in _DETAILS},
}

_Records = list[tuple[int, dict[str, str]]]
"""The rows of a mapping file, each as its number and its cells by field name."""


@dataclass(frozen=True)
class Imported:
    """The result of importing a file that pairs HR ids with accounts, as counts of HR ids."""

    changed: int
    """How many ids were linked to an account that they did not have before."""
    unchanged: int
    """How many ids were already linked as the mapping says."""
    absent: int
    """How many ids have an open account and are not on the roster."""


def export_mapping(config: Config, path: Path) -> int:
    """Writes each HR id with its account to a CSV file, and returns how many there are."""
    with _existing_state(config) as state:
        links = sorted(state.links.all().items())
    rows = [
        (id, link.account.id, *map(link.account.value, _DETAILS))
        for id, link in links
        if not id.startswith(UNMATCHED)
    ]
    write_private(path, sheet(("id", "account", *_DETAILS), rows))
    return len(rows)


def back_up(config: Config, path: Path) -> None:
    """Writes a consistent copy of the state to `path`."""
    with _existing_state(config) as state, replacing(path) as draft:
        # A copy of a damaged state must not take the place of the last good one.
        state.database.verify()
        state.database.copy_to(draft)


def import_mapping(config: Config, path: Path, roster: Files, runtime: Runtime) -> Imported:
    """Records which account each HR id has, from the table in the file at `path`.

    If any row is wrong, an error is raised and no row is stored. Only the state is changed, and the
    next plan shows what follows for the accounts. `roster` has files to read instead of the
    config's.
    """
    records = read_records(path, _REQUIRED_HEADERS, _OPTIONAL_HEADERS)
    with exclusive(config.state):
        inputs = read_inputs(config, runtime, roster)
        with open_session(config, inputs.catalog, runtime) as session:
            reconcile(session)
            state = session.state
            people = load_snapshot(state, inputs, Scope()).people
            rows = [
                replace(row, account=state.links.spelling(row.account))
                for row in _mapping_rows(path, records, people.links)
            ]
            accounts = _accounts_by_id(session, rows, records, people)
            check_mapping(str(path), rows, accounts, people)
            changed_rows = [row for row in rows if people.owners.get(row.account) != row.id]
            new_links = {}
            for row in changed_rows:
                if account := accounts[row.account]:
                    new_links[row.id] = account
            state.bind(session.platform)
            state.links.remap(new_links, runtime.clock.now())
    all_ids = {row.id for row in rows}
    changed_ids = {row.id for row in changed_rows}
    return Imported(
        changed=len(changed_ids),
        unchanged=len(all_ids - changed_ids),
        absent=_count_absent(rows, accounts, people.on_roster),
    )


def _mapping_rows(path: Path, records: _Records, links: Mapping[str, Link]) -> list[MappingRow]:
    """Returns the HR id and the account id that each row of the file at `path` pairs up.

    A row may give a former HR id in place of an account id. It then gets the account that `links`
    has for that former id. Raises an error that lists every unusable row.
    """
    problems = Problems()
    rows = []
    for number, cells in records:
        place = f"{path} row {number}"
        id = cells["id"]
        account = cells["account"]
        old_id = cells["old id"]
        if not id or not (account or old_id) or any(map(is_lost, cells.values())):
            problems.add(
                f"{place}: it needs an id, and an account or an old id. Fill them in as text."
            )
        elif account:
            rows.append(MappingRow(number=number, id=id, account=account))
        elif old_id in links:
            rows.append(MappingRow(number=number, id=id, account=links[old_id].account.id))
        else:
            problems.add(
                f"{place}: old id {quoted(old_id)} has no account. Correct or remove the row."
            )
    if not records:
        problems.add(f"{path}: there are no rows. Check that it is the right file.")
    problems.raise_any()
    return rows


def _accounts_by_id(
    session: Session, rows: Sequence[MappingRow], records: _Records, people: People
) -> dict[str, Account | None]:
    """Returns, by account id, the accounts that the state knows and those that `rows` name.

    An account that the state lacks is read from the platform. If the platform has no way to read
    accounts, the account is built from the imported file's cells, which are in `records`. The value
    is `None` for an account that is not found.
    """
    accounts: dict[str, Account | None] = {
        link.account.id: link.account for link in people.links.values()
    }
    unknown_ids = sorted({row.account for row in rows} - accounts.keys())
    if session.target.abilities.reads is not Reads.NOTHING:
        return accounts | require_answers(read_accounts(session, unknown_ids))
    accounts = _accounts_in_file(records, people.by_id) | accounts
    for id in unknown_ids:
        accounts.setdefault(id, None)
    return accounts


def _accounts_in_file(records: _Records, people: Mapping[str, Person]) -> dict[str, Account]:
    """Returns, by account id, an account built from each of the file's rows that has an email.

    The fields that the file lacks are taken from the person in `people` who has the row's HR id.
    """
    accounts = {}
    for _, cells in records:
        if not cells["email"]:
            continue
        profile = Profile(
            first_name=cells["first_name"],
            last_name=cells["last_name"],
            email=cells["email"],
            external_id=cells["id"],
        )
        if person := people.get(cells["id"]):
            profile = profile.laid_over(person.profile)
        id = cells["account"]
        accounts[id] = Account(id=id, active=cells["status"] != "inactive", profile=profile)
    return accounts


def _count_absent(
    rows: Sequence[MappingRow], accounts: Mapping[str, Account | None], on_roster: Sequence[Person]
) -> int:
    """Counts the rows that give an open account to an HR id which is not on the roster."""
    present = {person.id for person in on_roster}
    count = 0
    for row in rows:
        account = accounts[row.account]
        if row.id not in present and account and account.active:
            count += 1
    return count


def _existing_state(config: Config) -> AbstractContextManager[State]:
    """Opens the state for reading only, or raises an error if there is no state yet."""
    if not config.state.exists():
        raise InputError(f"{config.state}: there is no state yet. The first run makes it.")
    return open_state(config.state, None, dry_run=True, zone=config.timezone)
