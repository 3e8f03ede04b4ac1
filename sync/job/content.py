"""The work of `content`: planning to enrol, remove or re-enrol many people at once."""

from collections.abc import Sequence

from sync.applying.reconcile import reconcile
from sync.config import Config
from sync.errors import InputError, Problems
from sync.job.steps.inputs import load_snapshot, read_inputs
from sync.job.steps.live_reads import read_accounts
from sync.job.steps.open_session import open_session
from sync.job.steps.rules import parse_conditions
from sync.migrations.content import chosen, plan_content
from sync.model import LiveReads, Plan, Verb
from sync.planning.people import Scope
from sync.roster import Files
from sync.runtime import Runtime
from sync.training.catalog import find_content
from sync.wording.views import as_plan


def content(
    config: Config,
    verb: Verb,
    words: Sequence[str],
    only: Sequence[str],
    where: Sequence[str],
    roster: Files,
    runtime: Runtime,
) -> Plan:
    """Returns a plan that enrols, removes or re-enrols (`verb`) many people in some courses.

    `words` names the courses or learning paths by SKU, name or id. The people are chosen by the HR
    ids or emails in `only`, and by the FIELD=VALUE conditions in `where`. `roster` has files to
    read instead of the config's.
    """
    if config.target.abilities.groups:
        raise InputError(
            f"content: on {config.target.type}, each person is in the one group that their first "
            "assignment names. Change `assignments` instead."
        )
    conditions = parse_conditions(where)
    inputs = read_inputs(config, runtime, roster, subjects=conditions)
    problems = Problems()
    items = []
    for word in words:
        with problems.gathered():
            items.append(find_content(inputs.catalog, word))
    problems.raise_any()
    with open_session(config, inputs.catalog, runtime, dry_run=True) as session:
        reconcile(session)
        snapshot = load_snapshot(session.state, inputs, Scope.of(only), "content")
        people = chosen(snapshot.people, conditions)
        if not people:
            raise InputError(
                "Nobody who is active on the roster matches. "
                "Check --only, --where and policy.ignore."
            )
        links = snapshot.stored.links
        account_ids = [
            links[person.id].account.id
            for person in people
            if person.id in links and not person.problems
        ]
        live = LiveReads(by_id=read_accounts(session, account_ids))
    distinct_items = list(dict.fromkeys(items))
    return as_plan(plan_content(verb, distinct_items, people, snapshot, live))
