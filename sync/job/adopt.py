"""The work of `adopt`: planning to take over the accounts in the platform's user export."""

from collections.abc import Sequence
from pathlib import Path

from sync.applying.reconcile import reconcile
from sync.config import Config
from sync.errors import InputError, Problems
from sync.job.steps.inputs import load_snapshot, read_inputs, require_reads
from sync.job.steps.live_reads import look_up, require_answers
from sync.job.steps.open_session import open_session
from sync.migrations.adopt import plan_adoption
from sync.migrations.adopt_answers import Answer
from sync.migrations.doubtful_matches import Pair, Resemblance
from sync.model import LiveReads, Plan
from sync.planning.people import Scope
from sync.reports.csv import sheet
from sync.roster import Files
from sync.roster.fields import CellError, read_email
from sync.runtime import Runtime
from sync.system.files import write_private
from sync.tables import read_records
from sync.text import fold, quoted
from sync.wording.views import as_plan

_ANSWERS = {"yes": True, "y": True, "no": False, "n": False}
"""What a human may write in the decision column, and whether it means "the same person"."""
_WRITTEN_ANSWERS = {True: "yes", False: "no", None: ""}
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
"""The text of the `why` column for each way in which a person and an account are alike."""
_PAIR_COLUMNS = (
    "decision",
    "id",
    "roster name",
    "roster email",
    "account name",
    "account email",
    "why",
)


def adopt(
    config: Config,
    export: Path,
    pairs_file: Path,
    answers_file: Path | None,
    roster: Files,
    deactivate_unmatched: bool,
    runtime: Runtime,
) -> tuple[Plan, int]:
    """Plans to match the accounts in the platform's user `export` to people on the roster.

    Returns the plan, and how many doubtful pairs are undecided. A doubtful pair is a person and an
    account that may or may not be theirs. The pairs are written to `pairs_file`. `answers_file` is
    such a file from an earlier attempt, in which a human has filled in yes or no. With
    `deactivate_unmatched`, the plan also closes the accounts that match nobody.
    """
    require_reads(config, "adopt")
    problems = Problems()
    answers: list[Answer] = []
    with problems.gathered():
        addresses = _read_export(export)
    with problems.gathered():
        if answers_file:
            answers = _read_answers(answers_file)
        _refuse_to_lose_answers(pairs_file, answers)
    with problems.gathered():
        inputs = read_inputs(config, runtime, roster)
    problems.raise_any()
    with open_session(config, inputs.catalog, runtime, dry_run=True) as session:
        reconcile(session)
        snapshot = load_snapshot(session.state, inputs, Scope(), "adopt")
        found = look_up(session, dict.fromkeys(addresses, ""))
        # An account that was missed here would be made a second time.
        live = LiveReads(by_address=require_answers(found))
    draft, pairs = plan_adoption(snapshot, live, answers, deactivate_unmatched)
    if pairs or pairs_file.exists():
        write_private(pairs_file, _pairs_sheet(pairs))
    undecided = [pair for pair in pairs if pair.same_person is None]
    return as_plan(draft), len(undecided)


def _read_export(path: Path) -> list[str]:
    """Returns the distinct email addresses in a user export, in lower case and sorted."""
    problems = Problems()
    addresses = set()
    for number, cells in read_records(path, {"email": ("Email Address", "Email", "User Email")}):
        try:
            addresses.add(read_email(cells["email"]).lower())
        except CellError as error:
            problems.add(f"{path} row {number}: {error} Correct or remove the row.")
    problems.raise_any()
    if not addresses:
        raise InputError(f"{path}: the export has no users. Export it again.")
    return sorted(addresses)


def _read_answers(path: Path) -> list[Answer]:
    """Returns a human's yes or no answers, from a file that asks whether accounts are people's.

    Each row pairs a person with an account. A row without an answer is skipped.
    """
    problems = Problems()
    answers = []
    required = {name: (name,) for name in ("decision", "id", "account email")}
    optional = {"roster email": ("roster email",)}
    for number, cells in read_records(path, required, optional):
        place = f"{path} row {number}"
        word = cells["decision"]
        if fold(word) in _ANSWERS:
            answer = Answer(
                place=place,
                id=cells["id"],
                roster_email=cells["roster email"],
                account_email=cells["account email"],
                same_person=_ANSWERS[fold(word)],
            )
            answers.append(answer)
        elif word:
            problems.add(f"{place}: the decision is {quoted(word)}. Write yes or no, or nothing.")
    problems.raise_any()
    return answers


def _refuse_to_lose_answers(pairs_file: Path, handed_in: Sequence[Answer]) -> None:
    """Raises an error if overwriting `pairs_file` would lose an answer that a human wrote in it.

    The file asks whether certain accounts belong to certain people. It is about to be written anew
    with only the answers in `handed_in`, which are those given with `--decisions`.
    """
    if not pairs_file.exists():
        return
    emails = {answer.account_email for answer in handed_in}
    if any(answer.account_email not in emails for answer in _read_answers(pairs_file)):
        raise InputError(
            f"{pairs_file}: this file has decisions in it, and would be overwritten. Pass it with "
            "--decisions, or move it away."
        )


def _pairs_sheet(pairs: Sequence[Pair]) -> bytes:
    """Returns a CSV file in which a human says whether each pair's account is that person's."""
    rows = [
        (
            _WRITTEN_ANSWERS[pair.same_person],
            pair.person.id,
            pair.person.profile.name,
            pair.person.profile.email,
            pair.account.profile.name,
            pair.account.profile.email,
            _WHY[pair.resemblance],
        )
        for pair in pairs
    ]
    return sheet(_PAIR_COLUMNS, rows)
