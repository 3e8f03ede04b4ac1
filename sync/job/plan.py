"""The work of `plan`: the steps of a run up to the plan, which is not applied."""

from collections.abc import Iterable

from sync.applying.reconcile import reconcile
from sync.config import Config, Recheck, parse_recheck
from sync.errors import InputError
from sync.job.steps.inputs import load_snapshot, read_inputs
from sync.job.steps.live_reads import read_live
from sync.job.steps.make_plan import make_plan
from sync.job.steps.missed_runs import recover_missed_runs
from sync.job.steps.open_session import open_session
from sync.model import Plan
from sync.planning.people import Scope
from sync.planning.snapshot import Snapshot
from sync.roster import Files
from sync.runtime import Runtime


def plan(
    config: Config,
    *,
    roster: Files = None,
    only: Iterable[str] = (),
    partial: bool = False,
    recheck: Recheck | str | None = None,
    runtime: Runtime | None = None,
) -> Plan:
    """Returns what a run would do now. It changes nothing on the platform or in the state.

    `roster` has files to read instead of the config's. `only` limits the plan to these HR ids or
    emails. `partial` says that the roster lists only some people, so that nobody is a leaver for
    being absent. `recheck` is how many unchanged accounts to read again: a number, "all" or "auto".
    """
    _, made = snapshot_and_plan(
        config,
        runtime or Runtime(),
        roster=roster,
        scope=Scope.of(only, partial),
        recheck=recheck_of(config, recheck),
    )
    return made


def snapshot_and_plan(
    config: Config, runtime: Runtime, *, roster: Files, scope: Scope, recheck: Recheck
) -> tuple[Snapshot, Plan]:
    """Returns what a plan starts from, and the plan, without changing the platform or the state."""
    inputs = read_inputs(config, runtime, roster)
    with open_session(config, inputs.catalog, runtime, dry_run=True) as session:
        recover_missed_runs(config, session.state, session.platform)
        reconcile(session)
        snapshot = load_snapshot(session.state, inputs, scope)
        live = read_live(session, snapshot, recheck, dry_run=True)
        session.target.check_clock(ask=False)
        return snapshot, make_plan(snapshot, live)


def recheck_of(config: Config, recheck: Recheck | str | None) -> Recheck:
    """Returns how many unchanged accounts to read again: `recheck`, or else the config's value."""
    try:
        return config.policy.recheck if recheck is None else parse_recheck(recheck)
    except ValueError as error:
        raise InputError(f"--recheck: {error}") from None
