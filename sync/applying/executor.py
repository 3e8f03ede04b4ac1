"""Carrying out a plan. Every write to a platform's accounts goes through here."""

from collections import defaultdict
from collections.abc import Iterable

from sync.applying.apply_change import ChangeTask
from sync.applying.stale_plan import since_plan
from sync.errors import ExitCode, RosterSyncError
from sync.model import Change, Outcome, Plan, Result, Verdict
from sync.session import Session
from sync.targets.protocol import require_alive
from sync.task_pool import Task


def apply_plan(session: Session, plan: Plan, run: int, *, fresh: bool) -> Outcome:
    """`fresh` says that the plan's reads were made just now, in this same session."""
    state, findings = session.state, plan.findings
    with state.database.transaction():
        state.links.keep(findings, plan.origin)
        # Applied again, a plan must not ask for a step that has been taken since.
        if not state.runs.has_applied(plan.origin.id, before=run):
            state.steps.keep(findings.steps, plan.origin, findings.steps_ended)
    finished, failures = state.runs.finished_under(plan.origin.id), state.runs.last_failures()
    results = {
        change.person: Result(
            change, Verdict.ALREADY_DONE if change.person in finished else Verdict.UNFINISHED
        )
        for change in plan.changes
    }
    since = None if fresh else since_plan(plan, session.config.policy.ignore, state, failures)

    def task(change: Change) -> Task[None]:
        first = results.get(change.waits_for)
        if change.waits_for and not (first and first.verdict in _COMPLETE):
            result = Result(change, Verdict.HELD, hold=change.held(change.not_released()))
            state.runs.record(run, result, change.after.id)
        else:
            result = yield from ChangeTask(change, session, plan.origin, run).run(since)
        results[change.person] = result

    left = [change for change in plan.changes if change.person not in finished]
    # Whoever failed before goes last, so that they can't keep the rest from their turn.
    left.sort(key=lambda change: failures.get(change.person, 0))
    error = None
    try:
        session.for_each("Applying", task, list(_waves(left)))
        if left and all(results[change.person].verdict is Verdict.FAILED for change in left):
            require_alive(session.target, session.platform.url)
    except RosterSyncError as ending:
        error = ending
    exit_code = _exit_code(plan, results.values(), error)
    return Outcome(plan, run, tuple(results.values()), exit_code, str(error or ""))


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
