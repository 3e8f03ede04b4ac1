"""`adopt`: the platform's user export in; a plan and a file of doubtful pairs out."""

from collections.abc import Sequence
from pathlib import Path

from sync.applying.reconcile import reconcile
from sync.config import Config
from sync.errors import InputError, Problems
from sync.job.steps.inputs import load_snapshot, read_inputs, require_reads
from sync.job.steps.live_reads import look_up, require_answers
from sync.job.steps.open_session import open_session
from sync.migrations.adopt import Decision, Pair, plan_adoption
from sync.model import LiveReads, Plan
from sync.planning.people import Scope
from sync.reports.csv import sheet
from sync.roster import Files
from sync.roster.fields import CellError, read_email
from sync.runtime import Runtime
from sync.same_person import Resemblance
from sync.system.files import write_private
from sync.tables import read_records
from sync.text import fold, quoted
from sync.wording.views import as_plan

_ANSWERS = {"yes": True, "y": True, "no": False, "n": False}
_WHY = {
    Resemblance.NAME_AND_EMAIL: "the same name and email",
    Resemblance.NAME: "the same name, under another address",
    Resemblance.FIRST_NAME_AND_PART_OF_SURNAME: "the same first name, and part of the surname",
    Resemblance.NICKNAME_AND_EMAIL: "a nickname, and the same address",
    Resemblance.NICKNAME: "a nickname, and another address",
    Resemblance.NAMES_SWAPPED: "first and last name the other way round",
    Resemblance.EMAIL: "the same email, in another name",
    Resemblance.HR_ID: "their id, in another name",
    None: "decided",
}
_PAIR_COLUMNS = "decision,id,roster name,roster email,account name,account email,why"


def adopt(
    config: Config,
    export: Path,
    pairs_file: Path,
    answers: Path | None,
    roster: Files,
    deactivate_unmatched: bool,
    runtime: Runtime,
) -> tuple[Plan, int]:
    """The plan, and how many doubtful pairs in `pairs_file` are still to be decided."""
    require_reads(config, "adopt")
    problems, decisions = Problems(), []
    with problems.gathered():
        addresses = _read_export(export)
    with problems.gathered():
        decisions = _read_decisions(answers) if answers else []
        _refuse_to_lose_answers(pairs_file, decisions)
    with problems.gathered():
        inputs = read_inputs(config, runtime, roster)
    problems.raise_any()
    with open_session(config, inputs.catalog, runtime, dry_run=True) as session:
        reconcile(session)
        snapshot = load_snapshot(session.state, inputs, Scope(), "adopt")
        # An account that was missed here would be made a second time.
        live = LiveReads(by_address=require_answers(look_up(session, dict.fromkeys(addresses, ""))))
    draft, pairs = plan_adoption(snapshot, live, decisions, deactivate_unmatched)
    if pairs or pairs_file.exists():
        write_private(pairs_file, _pairs_sheet(pairs))
    return as_plan(draft), sum(pair.same_person is None for pair in pairs)


def _read_export(path: Path) -> list[str]:
    problems, addresses = Problems(), set()
    for number, cells in read_records(path, {"email": ("Email Address", "Email", "User Email")}):
        try:
            addresses.add(read_email(cells["email"]).lower())
        except CellError as error:
            problems.add(f"{path} row {number}: {error} Correct or remove the row.")
    problems.raise_any()
    if not addresses:
        raise InputError(f"{path}: the export has no users. Export it again.")
    return sorted(addresses)


def _read_decisions(path: Path) -> list[Decision]:
    problems, decisions = Problems(), []
    required = {name: (name,) for name in ("decision", "id", "account email")}
    for number, cells in read_records(path, required, {"roster email": ("roster email",)}):
        place, answer = f"{path} row {number}", cells["decision"]
        if fold(answer) in _ANSWERS:
            emails = cells["roster email"], cells["account email"]
            decisions.append(Decision(place, cells["id"], *emails, _ANSWERS[fold(answer)]))
        elif answer:
            problems.add(f"{place}: the decision is {quoted(answer)}. Write yes or no, or nothing.")
    problems.raise_any()
    return decisions


def _refuse_to_lose_answers(path: Path, known: Sequence[Decision]) -> None:
    """The file is written anew with the decisions that were handed in, and no others."""
    emails = {decision.account_email for decision in known}
    if path.exists() and any(each.account_email not in emails for each in _read_decisions(path)):
        raise InputError(
            f"{path}: this file has decisions in it, and would be written over. "
            "Hand it in with --decisions, or move it away."
        )


def _pairs_sheet(pairs: Sequence[Pair]) -> bytes:
    rows = (
        (
            {None: "", True: "yes", False: "no"}[pair.same_person],
            *(pair.person.id, pair.person.profile.name, pair.person.profile.email),
            *(pair.account.profile.name, pair.account.profile.email, _WHY[pair.resemblance]),
        )
        for pair in pairs
    )
    return sheet(_PAIR_COLUMNS.split(","), rows)
