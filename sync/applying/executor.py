"""Carrying out a plan. Every write to a platform's accounts goes through here."""

from collections import defaultdict
from collections.abc import Iterable

from sync.applying.apply_change import ChangeTask
from sync.applying.session import Session
from sync.applying.stale_plan import SincePlan
from sync.errors import ExitCode, NoLicenceError, RosterSyncError
from sync.model import Change, ItemType, Outcome, Plan, Result, Verdict
from sync.state import State
from sync.system.task_pool import Task
from sync.targets.protocol import require_alive
from sync.wording.views import as_hold


def apply_plan(session: Session, plan: Plan, run: int, since: SincePlan | None) -> Outcome:
    """`since` is `None` if the plan's reads were made just now, in this same session."""
    state = session.state
    _store_findings(state, plan, run, since)
    finished, failures = state.runs.finished_under(plan.origin.id), state.runs.last_failures()
    results = {
        change.person: Result(
            change, Verdict.ALREADY_DONE if change.person in finished else Verdict.UNFINISHED
        )
        for change in plan.changes
    }

    unlicensed: list[NoLicenceError] = []

    def task(change: Change) -> Task[None]:
        first = results.get(change.waits_for)
        if change.waits_for and not (first and first.verdict in _COMPLETE):
            result = Result(change, Verdict.HELD, hold=as_hold(change.held(change.not_released())))
            state.runs.record(run, result, change.after.id)
        else:
            try:
                result = yield from ChangeTask(change, session, plan.origin, run).run(since)
            except NoLicenceError as lack:
                unlicensed.append(lack)
                return
        results[change.person] = result

    left = [change for change in plan.changes if change.person not in finished]
    # Whoever failed before goes last, so that they can't keep the rest from their turn.
    left.sort(key=lambda change: failures.get(change.person, 0))
    error: RosterSyncError | None
    try:
        session.for_each("Applying", task, list(_waves(left)))
        if left and all(results[change.person].verdict is Verdict.FAILED for change in left):
            require_alive(session.target, session.platform.url)
        state.completions.tie()
        error = next(iter(unlicensed), None)
    except RosterSyncError as ending:
        error = ending
    exit_code = _exit_code(plan, results.values(), error)
    return Outcome(plan, run, tuple(results.values()), exit_code, str(error or ""))


def _store_findings(state: State, plan: Plan, run: int, since: SincePlan | None) -> None:
    findings, origin = plan.findings, plan.origin
    if since and since.superseded:
        return
    with state.database.transaction():
        # While the addresses are still the old ones. A whole roster was the others' one chance.
        state.completions.tie(findings.ties, (origin.last_completion or 0) * origin.everyone)
        state.missed.forget_linked()
        state.links.keep(findings, origin, fresh=since is None)
        if findings.doubts is not None:
            state.links.replace_doubts(findings.doubts)
        # Applied again, a plan must not ask for a step that has been taken since.
        if not state.runs.has_applied(origin.id, before=run):
            items = state.open_items.all().values()
            concerned = {
                i.person for i in items if i.type is ItemType.CONCERN and not i.acknowledged
            } | {each.person for each in plan.concerns}
            state.steps.keep(findings.steps, origin, findings.steps_ended, concerned)
        people = {id: it for id, it in findings.people.items() if not (since and id in since.newer)}
        state.baselines.keep(findings.baseline, people, run)


_COMPLETE = (Verdict.DONE, Verdict.ALREADY_DONE)


def _waves(changes: list[Change]) -> Iterable[list[Change]]:
    """The changes in groups, each after the group that releases its addresses."""
    waiting = defaultdict(list)
    people = {change.person for change in changes}
    for change in changes:
        waiting[change.waits_for if change.waits_for in people else ""].append(change)
    wave = waiting.pop("", [])
    while wave:
        yield wave
        wave = [change for done in wave for change in waiting.pop(done.person, ())]
    # Only a plan edited by hand has a circle. Its members get held.
    yield [change for group in waiting.values() for change in group]


def _exit_code(plan: Plan, results: Iterable[Result], error: RosterSyncError | None) -> ExitCode:
    if error:
        # Exit 2 promises that nothing changed, which can't be said of a disk that fills halfway.
        halfway = error.exit_code in (ExitCode.BAD_INPUT, ExitCode.LOCKED)
        return ExitCode.ATTENTION if halfway else error.exit_code
    well = not plan.holds and all(result.verdict in _COMPLETE for result in results)
    return ExitCode.OK if well else ExitCode.ATTENTION
