"""Carrying out a plan. Every write to a platform's accounts goes through here."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from sync.applying.apply_change import ChangeTask
from sync.applying.session import Session
from sync.applying.stale_plan import SincePlan
from sync.errors import ExitCode, NoLicenceError, RosterSyncError
from sync.model import Change, ItemType, Outcome, Plan, Result, Verdict
from sync.state import State
from sync.system.task_pool import Task
from sync.targets.protocol import require_alive
from sync.wording.views import as_hold

_COMPLETE = (Verdict.DONE, Verdict.ALREADY_DONE)


def apply_plan(session: Session, plan: Plan, run: int, since: SincePlan | None) -> Outcome:
    """Stores what planning learnt and makes the plan's changes, as the run numbered `run`.

    `since` describes what has happened since a saved plan was made. It is `None` if the plan's
    reads were made just now, in this same session.
    """
    state = session.state
    _store_findings(state, plan, run, since)
    finished = state.runs.finished_under(plan.origin.id)
    results = {}
    for change in plan.changes:
        verdict = Verdict.ALREADY_DONE if change.person in finished else Verdict.UNFINISHED
        results[change.person] = Result(change, verdict)
    licence_errors: list[NoLicenceError] = []

    def is_complete(person: str) -> bool:
        return person in results and results[person].verdict in _COMPLETE

    def task(change: Change) -> Task[None]:
        if change.waits_for and not is_complete(change.waits_for):
            result = Result(change, Verdict.HELD, hold=as_hold(change.held(change.not_released())))
            state.runs.record(run, result, change.after.id)
        else:
            try:
                result = yield from ChangeTask(change, session, plan.origin, run).run(since)
            except NoLicenceError as licence_error:
                licence_errors.append(licence_error)
                return
        results[change.person] = result

    remaining = [change for change in plan.changes if change.person not in finished]
    # Whoever failed before goes last, so that they can't keep the rest from their turn.
    last_failures = state.runs.last_failures()
    remaining.sort(key=lambda change: last_failures.get(change.person, 0))
    error: RosterSyncError | None
    try:
        session.for_each("Applying", task, list(_in_dependency_order(remaining)))
        verdicts = {results[change.person].verdict for change in remaining}
        if verdicts == {Verdict.FAILED}:
            require_alive(session.target, session.platform.url)
        state.completions.follow_their_people()
        error = licence_errors[0] if licence_errors else None
    except RosterSyncError as fatal_error:
        error = fatal_error
    return Outcome(
        plan=plan,
        run=run,
        results=tuple(results.values()),
        exit_code=_exit_code(plan, results.values(), error),
        stopped=str(error) if error else "",
    )


def _store_findings(state: State, plan: Plan, run: int, since: SincePlan | None) -> None:
    """Stores what planning learnt, such as the accounts read and each person's required courses.

    `run` is the current run's number. `since` describes what has happened since a saved plan was
    made, and is `None` for a fresh plan. Nothing is stored if a newer plan has superseded this one.
    """
    findings, origin = plan.findings, plan.origin
    if since and since.superseded:
        return
    # A completion that a plan of the whole roster could not match gets no further chance.
    close_up_to = (origin.last_completion or 0) if origin.everyone else 0
    with state.database.transaction():
        # Match completions to people before this run changes any email, because they arrived under
        # the old ones.
        state.completions.tie(findings.ties, close_up_to=close_up_to)
        state.missed.forget_linked()
        if origin.everyone:
            state.identities.forget_linked()
        state.identities.keep(findings.names)
        state.links.keep(findings, origin, fresh=since is None)
        if findings.doubts is not None:
            state.doubts.replace(findings.doubts)
        # Applied again, a plan must not ask for a step that has been taken since.
        if not state.runs.has_applied(origin.id, before=run):
            concerned = _people_with_concerns(state, plan) if findings.steps else ()
            state.steps.keep(
                findings.steps, origin, ended=findings.steps_ended, concerned=concerned
            )
        people = findings.people
        if since:
            people = {id: baseline for id, baseline in people.items() if id not in since.newer}
        state.baselines.keep(findings.baseline, people, run)
        state.exports.keep(findings.files, origin.today)


def _people_with_concerns(state: State, plan: Plan) -> set[str]:
    """Returns the HR ids that have a concern in the plan, or an unacknowledged one in the state.

    A concern is a problem that may leave someone untrained or a leaver's account open.
    """
    people = {concern.person for concern in plan.concerns}
    for item in state.open_items.all(plan.origin.today).values():
        if item.type is ItemType.CONCERN and not item.acknowledged:
            people.add(item.person)
    return people


def _in_dependency_order(changes: list[Change]) -> Iterator[list[Change]]:
    """Yields the changes in groups that are to be applied one after another.

    A change that needs an email address which another account still has comes in a later group than
    the change that frees the address.
    """
    people = {change.person for change in changes}
    ready = []
    waiting_for: defaultdict[str, list[Change]] = defaultdict(list)
    for change in changes:
        if change.waits_for and change.waits_for in people:
            waiting_for[change.waits_for].append(change)
        else:
            ready.append(change)
    while ready:
        yield ready
        released = []
        for change in ready:
            released += waiting_for.pop(change.person, [])
        ready = released
    # Only in a plan edited by hand can changes wait for each other in a circle. They get held.
    yield [change for group in waiting_for.values() for change in group]


def _exit_code(plan: Plan, results: Iterable[Result], error: RosterSyncError | None) -> ExitCode:
    """Returns a run's exit code. `error` is what stopped the run or part of it, if anything did."""
    if error:
        # Exit 2 promises that nothing changed, which can't be said of a disk that fills halfway.
        if error.exit_code in (ExitCode.BAD_INPUT, ExitCode.LOCKED):
            return ExitCode.ATTENTION
        return error.exit_code
    all_complete = all(result.verdict in _COMPLETE for result in results)
    return ExitCode.OK if all_complete and not plan.holds else ExitCode.ATTENTION
