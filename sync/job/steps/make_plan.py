"""Making the nightly plan: decide the writes, watch the outcomes, and then word what was found."""

from collections.abc import Collection
from dataclasses import replace

from sync.digests.concerns import concerns_about_digests
from sync.model import ConcernProblem, LiveReads, OpenItem, Plan
from sync.open_items import life
from sync.outcomes.watch import find_concerns, holds_with_consequences
from sync.planning.nightly_plan import draft_nightly_plan
from sync.planning.snapshot import Snapshot
from sync.wording.views import as_plan


def make_plan(snapshot: Snapshot, live: LiveReads) -> Plan:
    """Returns the nightly plan: the changes to make to accounts, and the problems to report.

    `snapshot` has the people, the rules and the state, and `live` has the accounts just read from
    the platform. This function makes no request and stores nothing.
    """
    draft = draft_nightly_plan(snapshot, live)
    draft = replace(draft, holds=holds_with_consequences(snapshot, draft))
    found = [*find_concerns(snapshot, draft, live), *concerns_about_digests(snapshot)]
    return as_plan(draft, standing_concerns(found, snapshot))


def standing_concerns(found: Collection[ConcernProblem], snapshot: Snapshot) -> list[OpenItem]:
    """Returns the concerns to show today, each with the day on which it was first seen.

    A concern is a problem that may leave someone untrained or a leaver's account open. The result
    has those just `found`, and the stored ones about one-off events of the past week.
    """
    people = snapshot.people
    only_about = None if people.scope.is_everyone else {person.id for person in people.selected}
    return life.standing_concerns(found, snapshot.stored.open_items, snapshot.today, only_about)


def check_guards(plan: Plan) -> str:
    """Returns a message on the safety limits that the plan exceeds, or "" if it exceeds none.

    A plan that exceeds one, as by closing too many accounts, is applied only with `--force`.
    """
    return "; ".join(alarm.message for alarm in plan.alarms)
