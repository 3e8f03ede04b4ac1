"""The work of `run`: a whole night's sync, from the roster to the notification."""

from collections.abc import Iterable

from sync.applying.reconcile import reconcile
from sync.config import Config, Recheck
from sync.digests.routing import route
from sync.job.apply import carry_out
from sync.job.plan import recheck_of
from sync.job.steps.clock import check_clock
from sync.job.steps.inputs import load_snapshot, read_inputs
from sync.job.steps.live_reads import read_live
from sync.job.steps.make_plan import check_guards, make_plan
from sync.job.steps.missed_runs import recover_missed_runs
from sync.job.steps.open_session import open_session
from sync.model import Outcome
from sync.notify.digests import send_digests
from sync.notify.record import recording_failure
from sync.notify.when import notify, notify_on_failure
from sync.planning.people import Scope
from sync.roster import Files
from sync.runtime import Runtime
from sync.state import exclusive


def run(
    config: Config,
    *,
    roster: Files = None,
    only: Iterable[str] = (),
    partial: bool = False,
    recheck: Recheck | str | None = None,
    runtime: Runtime | None = None,
) -> Outcome:
    """Makes a plan from the roster and applies it, unless the plan exceeds a safety limit.

    The outcome's `exit_code` says how it went. `roster` has files to read instead of the config's.
    `only` limits the run to these HR ids or emails. `partial` says that the roster lists only some
    people, so that nobody is a leaver for being absent. `recheck` is how many unchanged accounts to
    read again: a number, "all" or "auto".
    """
    runtime = runtime or Runtime()
    recheck = recheck_of(config, recheck)
    scope = Scope.of(only, partial)
    with (
        notify_on_failure(config, runtime),
        exclusive(config.state),
        recording_failure(config, runtime, everyone=scope.is_everyone),
    ):
        inputs = read_inputs(config, runtime, roster)
        with open_session(config, inputs.catalog, runtime) as session:
            recover_missed_runs(config, session.state, session.platform)
            reconcile(session)
            snapshot = load_snapshot(session.state, inputs, scope)
            live = read_live(session, snapshot, recheck)
            plan = make_plan(snapshot, live)
            check_clock(session, plan)
            tripped = check_guards(plan)
            routing = route(snapshot, plan)
            del inputs, snapshot, live  # These use most of the memory, and are not needed now.
            outcome = carry_out(session, plan, "run", tripped=tripped, routing=routing)
            notify(session, outcome)
    # Mail can be slow, so it goes last, when the state is free for other commands.
    send_digests(config, outcome, runtime)
    return outcome
