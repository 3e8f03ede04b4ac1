"""The work of `apply`: carrying out a plan, and recording it in the history and runs folder."""

import logging
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, date
from pathlib import Path

from sync.applying.except_people import without
from sync.applying.executor import apply_plan
from sync.applying.reconcile import reconcile
from sync.applying.session import Session
from sync.applying.stale_plan import since_plan
from sync.config import Config
from sync.errors import ExitCode, GuardError, InputError, StorageError
from sync.job.steps import runs_folder
from sync.job.steps.clock import check_clock
from sync.job.steps.deciding import operator
from sync.job.steps.holders import follow_people
from sync.job.steps.inputs import platform_of
from sync.job.steps.later_decisions import (
    decided_since,
    without_excused_lateness,
    without_overruled_steps,
)
from sync.job.steps.make_plan import check_guards
from sync.job.steps.missed_runs import recover_missed_runs, resets_have_to_wait
from sync.job.steps.open_session import open_session
from sync.model import Outcome, Plan, Routing, Verdict
from sync.notify.record import record_one_off_concerns, record_outcome
from sync.open_items import life
from sync.planfile import save_outcome, save_plan
from sync.planning.people import Scope
from sync.reports.html import plan_page
from sync.runtime import Runtime
from sync.state import State, exclusive
from sync.system.files import write_private

log = logging.getLogger(__name__)


def apply(
    config: Config,
    plan: Plan,
    *,
    force: bool = False,
    excepting: Iterable[str] = (),
    runtime: Runtime | None = None,
) -> Outcome:
    """Carries out a plan made earlier, reading each account again before writing to it.

    The people with the HR ids or emails in `excepting` are left out. A plan that exceeds a safety
    limit, such as on how many accounts are closed, raises `GuardError` unless `force` is true.
    """
    plan = without(plan, Scope.of(excepting).only)
    runtime = runtime or Runtime()
    catalog = config.read_catalog()
    platform = platform_of(config, catalog)
    if not plan.origin.platform.is_same(platform):
        raise InputError(
            f"The plan is for {plan.origin.platform}, but {config.path} is for "
            f"{platform}. Use the plan's own config, or make a new plan."
        )
    tripped = check_guards(plan)
    if tripped and not force:
        raise GuardError(
            f"A guard stops this plan: {tripped}. Nothing was changed. "
            "If the plan is right, apply it with --force."
        )
    with exclusive(config.state), open_session(config, catalog, runtime) as session:
        _require_same_state(plan, session)
        recover_missed_runs(config, session.state, session.platform)
        reconcile(session)
        check_clock(session, plan)
        return carry_out(session, plan, "apply")


def carry_out(
    session: Session, plan: Plan, command: str, tripped: str = "", routing: Routing | None = None
) -> Outcome:
    """Applies the plan, and records it as one run in the state and in the `runs` folder.

    `command` is "run" or "apply". `tripped` is blank, or says which safety limit the plan exceeds.
    If it is not blank, the run is recorded as stopped and nothing is sent to the platform.
    `routing` says which of the plan's problems the digests take over from the administrator.
    """
    config = session.config
    state = session.state
    state.bind(session.platform)
    plan = replace(plan, origin=replace(plan.origin, state=state.id))
    now = session.runtime.now(UTC)
    runs_folder.prune(config, now)
    first_day = session.runtime.now(config.timezone).date()
    state.decisions.date_old_ones(first_day)

    is_nightly = plan.origin.command == "plan"
    label = command if is_nightly else plan.origin.command
    forced = bool(plan.alarms) and not tripped
    run = state.runs.begin(plan, label, operator(), forced, now.timestamp())
    plan_file = None
    if plan.changes or plan.holds or plan.alarms:
        plan_file = runs_folder.plan_file(config, run, now)
        save_plan(plan, plan_file)

    # `run` has only just made its plan, so nothing can have happened since.
    since = None
    if command != "run":
        state.waiting_events.take_in()
        decided = decided_since(plan, state, first_day)
        plan = without_excused_lateness(plan, decided, first_day)
        plan = without_overruled_steps(plan, decided)
        resets_wait = _its_resets_wait(plan, session)
        since = since_plan(plan, session, resets_wait=resets_wait, decided=decided)
    state.completions.learn_skus(session.catalog.content if session.catalog else ())
    is_superseded = since and since.superseded
    if tripped:
        outcome = Outcome(
            plan=plan,
            run=run,
            results=(),
            exit_code=ExitCode.GUARD,
            stopped=f"A guard stopped the run: {tripped}.",
        )
    else:
        if not is_superseded:
            record_one_off_concerns(state, plan)
        outcome = replace(apply_plan(session, plan, run, since), routing=routing)

    # From here on, a full disk must not keep the outcome from being shown.
    today = session.runtime.now(config.timezone).date()
    with suppress(StorageError):
        follow_people(state, today)
        if is_nightly and _has_only_known_holds(outcome, state, today):
            outcome = replace(outcome, exit_code=ExitCode.OK)
    if plan_file:
        outcome = _save_in_runs_folder(plan, outcome, plan_file, config.target.rate_limit)
    with suppress(StorageError):
        state.runs.finish(outcome, session.runtime.clock.now())
        if is_nightly and not is_superseded:
            record_outcome(state, outcome, config, today)
        if not tripped:
            state.timeline.record(today)
            state.periods.record(today)
    return outcome


def _has_only_known_holds(outcome: Outcome, state: State, today: date) -> bool:
    """Whether a run would exit 1 for nothing but holds that don't need the administrator."""
    if not (outcome.finished and outcome.holds):
        return False
    if outcome.having(Verdict.FAILED) or outcome.having(Verdict.UNFINISHED):
        return False
    return not life.holds_need_administrator(outcome, state.open_items.all(today), today)


def _its_resets_wait(plan: Plan, session: Session) -> bool:
    """Whether a saved plan has renewals that reset progress, while completions may be missing."""
    if plan.origin.is_on_request or not any(change.reenroll for change in plan.changes):
        return False
    now = session.runtime.now(session.config.timezone)
    return resets_have_to_wait(session.config, session.state, now)


def _save_in_runs_folder(
    plan: Plan, outcome: Outcome, plan_file: Path, rate_limit: float
) -> Outcome:
    """Adds the outcome to the saved plan in `plan_file`, and writes an HTML report beside it.

    Returns the outcome with the paths of the files that exist. A failure to write is only logged.
    `rate_limit` is how many requests a second the platform allows.
    """
    outcome = replace(outcome, saved_plan=str(plan_file))
    page = plan_file.with_suffix(".html")
    try:
        # If the state is later lost or restored from a backup, this tells it what the run did.
        save_outcome(outcome, plan_file)
        write_private(page, plan_page(plan, rate_limit, outcome))
    except StorageError as error:
        log.warning("%s", error)
        return outcome
    return replace(outcome, report=str(page))


def _require_same_state(plan: Plan, session: Session) -> None:
    """Raises an error unless the plan was made with the session's state.

    A plan that was made before there was a state fits a state that has no accounts, and a state
    to which that plan has been applied before.
    """
    state = session.state
    if plan.origin.state is None:
        same = not state.links.any() or state.runs.has_applied(plan.origin.id)
    else:
        same = plan.origin.state == state.id
    if not same:
        made = "with another state" if plan.origin.state else "before this state had any accounts"
        raise InputError(
            f"{session.config.state}: the plan was made {made}, so what it knows about people "
            "is out of date. Make a new plan."
        )
