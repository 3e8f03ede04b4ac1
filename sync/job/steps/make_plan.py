"""Making the nightly plan: decide the writes, watch the outcomes, and then word what was found."""

from collections.abc import Iterable
from dataclasses import replace

from sync.model import ConcernProblem, LiveReads, OpenItem, Plan
from sync.open_items import life
from sync.outcomes.watch import find_concerns, holds_with_consequences
from sync.planning.nightly_plan import draft_nightly_plan
from sync.planning.snapshot import Snapshot
from sync.wording.views import as_plan


def make_plan(snapshot: Snapshot, live: LiveReads) -> Plan:
    """Returns the nightly plan, with its holds and concerns. It makes no request or write."""
    draft = draft_nightly_plan(snapshot, live)
    draft = replace(draft, holds=holds_with_consequences(snapshot, draft))
    concerns = standing_concerns(find_concerns(snapshot, draft), snapshot)
    return as_plan(draft, concerns)


def standing_concerns(found: Iterable[ConcernProblem], snapshot: Snapshot) -> list[OpenItem]:
    """Returns the concerns just found with their ages, and any recent ones that are still shown."""
    people = snapshot.people
    only_about = None if people.scope.is_everyone else {person.id for person in people.selected}
    return life.standing_concerns(found, snapshot.stored.open_items, snapshot.today, only_about)


def check_guards(plan: Plan) -> str:
    """Returns why the plan may not be applied without `--force`, or a blank if it may."""
    return "; ".join(alarm.message for alarm in plan.alarms)
