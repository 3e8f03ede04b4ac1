"""Carrying out a plan. Every write to a platform's accounts goes through here."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from sync.applying.errand import Context, Errand
from sync.applying.review import news_since
from sync.applying.scheduler import Task, side_by_side
from sync.applying.settling import Settler
from sync.config import Config
from sync.errors import ExitCode, RosterSyncError
from sync.model import Change, Outcome, Plan, Result, Verdict
from sync.runtime import Runtime
from sync.state import State
from sync.targets import Target, require_alive


class Executor:
    def __init__(self, target: Target, state: State, config: Config, runtime: Runtime) -> None:
        self._target = target
        self._state = state
        self._config = config.target
        self._ignore = config.policy.ignore
        self._runtime = runtime

    def apply(self, plan: Plan, run: int, *, fresh: bool) -> Outcome:
        """`fresh` says that the plan's reads were made just now, through this same target."""
        findings = plan.findings
        with self._state.database.transaction():
            self._state.links.keep(findings, plan.origin)
            # Applied again, a plan must not ask for a step that has been taken since.
            if not self._state.runs.has_applied(plan.origin.id, before=run):
                self._state.steps.keep(findings.steps, plan.origin, findings.steps_ended)
        finished = self._state.runs.finished_under(plan.origin.id)
        results = {
            change.person: Result(
                change, Verdict.ALREADY_DONE if change.person in finished else Verdict.UNFINISHED
            )
            for change in plan.changes
        }
        settler = Settler(self._target, self._state, self._config, self._runtime)
        news = None if fresh else news_since(plan, self._ignore, self._state)
        context = Context(self._target, self._state, settler, self._runtime, plan.origin, run, news)
        error = None
        try:
            self._carry_out(results, context)
        except RosterSyncError as ending:
            error = ending
        exit_code = _exit_code(plan, results.values(), error)
        return Outcome(plan, run, tuple(results.values()), exit_code, str(error or ""))

    def _carry_out(self, results: dict[str, Result], context: Context) -> None:
        def task(change: Change) -> Task[None]:
            first = results.get(change.waits_for)
            if change.waits_for and not (first and first.verdict in _COMPLETE):
                result = Result(change, Verdict.HELD, hold=change.held(change.not_released()))
                self._state.runs.record(context.run, result, change.after.id)
            else:
                result = yield from Errand(change, context).run()
            results[change.person] = result

        left = [result.change for result in results.values() if result.verdict not in _COMPLETE]
        if not left:
            return
        # Whoever failed before goes last, so that they can't keep the rest from their turn.
        setbacks = self._state.runs.setbacks()
        left.sort(key=lambda change: setbacks.get(change.person, 0))
        with self._runtime.progress("Applying", len(left)) as advance:
            for wave in _waves(left):
                side_by_side(map(task, wave), self._config.concurrency, self._runtime, advance)
        if all(results[change.person].verdict is Verdict.FAILED for change in left):
            require_alive(self._target, self._config.url)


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
