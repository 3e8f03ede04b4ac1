"""`apply`: carrying out a plan, with its record in the history and the runs folder."""

import getpass
import logging
import socket
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import UTC

from sync.applying.except_people import without
from sync.applying.executor import apply_plan
from sync.applying.reconcile import reconcile
from sync.applying.session import Session
from sync.applying.stale_plan import since_plan
from sync.config import Config
from sync.errors import ExitCode, GuardError, InputError, StorageError
from sync.job.steps import runs_folder
from sync.job.steps.clock import check_clock
from sync.job.steps.inputs import platform_of
from sync.job.steps.make_plan import check_guards
from sync.job.steps.missed_runs import recover_missed_runs
from sync.job.steps.open_session import open_session
from sync.model import Outcome, Plan
from sync.notify.record import record_outcome
from sync.planfile import save_outcome, save_plan
from sync.planning.people import Scope
from sync.reports.html import plan_page
from sync.runtime import Runtime
from sync.state import exclusive
from sync.system.files import write_private
from sync.wording import flags_of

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

    The people with the ids or emails in `excepting` are left out.
    """
    plan = without(plan, Scope.of(excepting).only)
    runtime, catalog = runtime or Runtime(), config.read_catalog()
    if not plan.origin.platform.is_same(platform_of(config, catalog)):
        raise InputError(
            f"The plan is for {plan.origin.platform}, but {config.path} is for "
            f"{platform_of(config, catalog)}. Use the plan's own config, or make a new plan."
        )
    if (tripped := check_guards(plan)) and not force:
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


def carry_out(session: Session, plan: Plan, command: str, unless: str = "") -> Outcome:
    """Applies the plan as one run in the history. `unless` is a guard's reason not to."""
    config, state, runtime = session.config, session.state, session.runtime
    state.bind(session.platform)
    plan, now = replace(plan, origin=replace(plan.origin, state=state.id)), runtime.now(UTC)
    runs_folder.prune(config, now)
    label = command if plan.origin.command == "plan" else plan.origin.command
    forced = bool(plan.alarms) and not unless
    run = state.runs.begin(plan, label, _operator(), forced, now.timestamp())
    worth_keeping = plan.changes or plan.holds or plan.alarms
    file = runs_folder.plan_file(config, run, now) if worth_keeping else None
    if file:
        save_plan(plan, file)

    since = None if command == "run" else since_plan(plan, session)
    state.completions.learn_skus(session.catalog.content if session.catalog else ())
    if unless:
        outcome = Outcome(plan, run, (), ExitCode.GUARD, f"A guard stopped the run: {unless}.")
    else:
        outcome = apply_plan(session, plan, run, since)

    # From here on, a full disk must not keep the outcome from being shown.
    try:
        if file:
            outcome = replace(outcome, saved_plan=str(file))
            save_outcome(outcome, file)  # For a state that comes to miss this run.
            page = file.with_suffix(".html")
            write_private(page, plan_page(plan, config.target.rate_limit, outcome))
            outcome = replace(outcome, report=str(page))
    except StorageError as error:
        log.warning("%s", error)
    with suppress(StorageError):
        state.runs.finish(outcome, runtime.clock.now())
        if not unless:
            state.timeline.record(runtime.now(config.timezone).date())
        if plan.origin.command == "plan" and not (since and since.superseded):
            flags = flags_of(config.path, config.is_rehearsal)
            record_outcome(state, outcome, runtime.now(config.timezone).date(), flags)
    return outcome


def _require_same_state(plan: Plan, session: Session) -> None:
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


def _operator() -> str:
    try:
        return f"{getpass.getuser()}@{socket.gethostname()}"
    except (KeyError, OSError):  # A container's user may have no name.
        return socket.gethostname()
