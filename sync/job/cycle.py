"""Plan, apply and run: the Python API, and the heart of the commands."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from sync.config import Config, Recheck, parse_recheck
from sync.errors import GuardError, InputError
from sync.job.announcing import announce, announcing_failure
from sync.job.inputs import filed_catalog, platform_of, read_inputs
from sync.job.recording import carry_out
from sync.job.session import Session, open_session
from sync.model import Outcome, Plan
from sync.planning import Scope
from sync.runtime import Runtime
from sync.state import exclusive


def plan(
    config: Config,
    *,
    roster: str | Path | None = None,
    only: Iterable[str] = (),
    partial: bool = False,
    recheck: Recheck | str | None = None,
    runtime: Runtime | None = None,
) -> Plan:
    """The dry run: changes nothing on the platform or in the state."""
    runtime, depth = runtime or Runtime(), _recheck(config, recheck)
    inputs = read_inputs(config, runtime, Path(roster) if roster else None)
    with open_session(config, inputs.catalog, runtime, scratch=True) as session:
        return session.plan(inputs, scope_of(only, partial), depth)


def run(
    config: Config,
    *,
    roster: str | Path | None = None,
    only: Iterable[str] = (),
    partial: bool = False,
    recheck: Recheck | str | None = None,
    runtime: Runtime | None = None,
) -> Outcome:
    """Plans and, unless a guard trips, applies. The outcome's `exit_code` says how it went."""
    runtime, depth = runtime or Runtime(), _recheck(config, recheck)
    scope = scope_of(only, partial)
    with announcing_failure(config.path, config.notify), exclusive(config.state):
        inputs = read_inputs(config, runtime, Path(roster) if roster else None)
        with open_session(config, inputs.catalog, runtime) as session:
            plan = session.bound(session.plan(inputs, scope, depth))
            outcome = carry_out(session, plan, "run", fresh=True)
            announce(session, outcome)
            return outcome


def apply(
    config: Config, plan: Plan, *, force: bool = False, runtime: Runtime | None = None
) -> Outcome:
    """Carries out a plan made earlier, reading each account again before writing to it."""
    runtime, catalog = runtime or Runtime(), filed_catalog(config)
    if plan.origin.platform != platform_of(config, catalog):
        raise InputError(
            f"The plan is for {plan.origin.platform}, but {config.path} is for "
            f"{platform_of(config, catalog)}. Use the plan's own config, or make a new plan."
        )
    if plan.alarms and not force:
        tripped = "; ".join(alarm.message for alarm in plan.alarms)
        raise GuardError(
            f"A guard stops this plan: {tripped}. Nothing was changed. "
            "If the plan is right, apply it with --force."
        )
    with exclusive(config.state), open_session(config, catalog, runtime) as session:
        _require_same_state(plan, session)
        session.settle()
        return carry_out(session, session.bound(plan), "apply", fresh=False, force=force)


def scope_of(only: Iterable[str], partial: bool = False) -> Scope:
    words = [only] if isinstance(only, str) else only
    return Scope(tuple(word.strip() for word in words), partial)


def _recheck(config: Config, recheck: Recheck | str | None) -> Recheck:
    try:
        return config.policy.recheck if recheck is None else parse_recheck(recheck)
    except ValueError as error:
        raise InputError(f"--recheck: {error}") from None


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
