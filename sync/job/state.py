"""`state export`, `state import` and `state backup`."""

from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path

from sync.applying.reconcile import reconcile
from sync.config import Config
from sync.errors import InputError, Problems
from sync.job.steps.inputs import load_snapshot, read_inputs
from sync.job.steps.live_reads import read_accounts, require_answers
from sync.job.steps.open_session import open_session
from sync.migrations.state_import import MappingRow, check_mapping
from sync.model import UNMATCHED, Account, Link, Profile, Reads
from sync.planning.people import People, Scope
from sync.reports.csv import sheet
from sync.roster import Files
from sync.runtime import Runtime
from sync.state import State, exclusive, open_state
from sync.system.files import replacing, write_private
from sync.tables import is_lost, read_records
from sync.text import quoted

_ID = {"id": ("new id", "id", "person")}
_ACCOUNT = {"account": ("account", "uuid"), "old id": ("old id",)}
_DETAILS = ("first_name", "last_name", "email", "status")


@dataclass(frozen=True)
class Imported:
    changed: int
    unchanged: int
    absent: int
    """Ids with an open account that are not on the roster."""


def export_mapping(config: Config, path: Path) -> int:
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
    with _existing_state(config) as state, replacing(path) as draft:
        # A copy of a damaged state must not take the place of the last good one.
        state.database.verify()
        state.database.copy_to(draft)


def import_mapping(config: Config, path: Path, roster: Files, runtime: Runtime) -> Imported:
    """Changes only the state. The next plan shows what follows for the accounts."""
    records = read_records(path, _ID, _ACCOUNT | {name: (name,) for name in _DETAILS})
    with exclusive(config.state):
        inputs = read_inputs(config, runtime, roster)
        with open_session(config, inputs.catalog, runtime) as session:
            reconcile(session)
            people = load_snapshot(session.state, inputs, Scope()).people
            given, spelt = _rows(path, records, people.links), session.state.links.spelling
            rows = [replace(row, account=spelt(row.account)) for row in given]
            accounts: dict[str, Account | None] = {
                link.account.id: link.account for link in people.links.values()
            }
            unknown = sorted({row.account for row in rows} - accounts.keys())
            if session.target.abilities.reads is Reads.NOTHING:
                accounts = dict(_as_exported(records, people)) | accounts
                accounts |= dict.fromkeys(set(unknown) - accounts.keys())
            else:
                accounts |= require_answers(read_accounts(session, unknown))
            check_mapping(str(path), rows, accounts, people)
            new = {row.id: row.account for row in rows if people.owners.get(row.account) != row.id}
            session.state.bind(session.platform)
            session.state.links.remap(
                {id: account for id, key in new.items() if (account := accounts[key])},
                runtime.clock.now(),
            )
    present = {person.id for person in people.on_roster}
    absent = (
        row for row in rows if row.id not in present and (a := accounts[row.account]) and a.active
    )
    return Imported(len(new), len({row.id for row in rows}) - len(new), sum(1 for _ in absent))


def _rows(
    path: Path, records: list[tuple[int, dict[str, str]]], links: Mapping[str, Link]
) -> Iterator[MappingRow]:
    problems = Problems()
    for number, cells in records:
        place, id, account, old_id = (
            f"{path} row {number}",
            cells["id"],
            cells["account"],
            cells["old id"],
        )
        if not id or not (account or old_id) or any(map(is_lost, cells.values())):
            problems.add(
                f"{place}: it needs an id, and an account or an old id. Fill them in as text."
            )
        elif account or old_id in links:
            yield MappingRow(number, id, account or links[old_id].account.id)
        else:
            problems.add(
                f"{place}: old id {quoted(old_id)} has no account. Correct or remove the row."
            )
    if not records:
        problems.add(f"{path}: there are no rows. Check that it is the right file.")
    problems.raise_any()


def _as_exported(
    records: list[tuple[int, dict[str, str]]], people: People
) -> Iterator[tuple[str, Account]]:
    """For a platform that can't be read, an export's own columns are all that there is to go on."""
    for _, cells in records:
        if cells["email"]:
            person = people.by_id.get(cells["id"])
            known = Profile(cells["first_name"], cells["last_name"], cells["email"], cells["id"])
            profile = known.laid_over(person.profile) if person else known
            yield (
                cells["account"],
                Account(cells["account"], cells["status"] != "inactive", profile),
            )


def _existing_state(config: Config) -> AbstractContextManager[State]:
    if not config.state.exists():
        raise InputError(f"{config.state}: there is no state yet. The first run makes it.")
    return open_state(config.state, None, dry_run=True)
