"""The work of `undo`: planning to reverse a run."""

from dataclasses import replace

from sync.applying.reconcile import reconcile
from sync.config import Config
from sync.errors import InputError
from sync.job.history import find_run
from sync.job.steps.inputs import Inputs, catalog_of, load_snapshot
from sync.job.steps.live_reads import read_accounts
from sync.job.steps.open_session import open_session
from sync.job.steps.rules import rules_of
from sync.migrations.undo import plan_undo, reversible
from sync.model import LiveReads, Plan, Roster, Source
from sync.planning.people import Scope
from sync.runtime import Runtime
from sync.wording.views import as_plan


def undo(config: Config, word: str, runtime: Runtime) -> Plan:
    """Returns a plan that reverses the run which `word` names, by its number or as `last`.

    It reads no roster, since the roster may be what went wrong.
    """
    catalog = catalog_of(config, runtime)
    rules = rules_of(config, catalog)
    with open_session(config, catalog, runtime, dry_run=True) as session:
        run = find_run(session.state, word)
        past = session.state.runs.changes_of(run.number)
        if not past:
            raise InputError(
                f"Run {run.number} changed nothing. `history` lists the runs that did."
            )
        reconcile(session)
        source = Source(path=run.roster, sha256=run.roster_sha256, format="")
        inputs = Inputs(
            catalog=catalog,
            rules=rules,
            roster=Roster(sources=(source,), rows=()),
            platform=session.platform,
            read_at=runtime.now(config.timezone),
        )
        snapshot = load_snapshot(session.state, inputs, Scope(partial=True), "undo")
        account_ids = list(reversible(past, snapshot.people))
        live = LiveReads(by_id=read_accounts(session, account_ids))
        later = session.state.runs.changed_after(run.number)
    plan = as_plan(plan_undo(past, later, snapshot, live))
    return replace(plan, origin=replace(plan.origin, undoes=run.number))
