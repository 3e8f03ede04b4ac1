"""Leavers who keep their access, and accounts that are closed or opened on doubtful grounds."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain

from sync.model import Action, Concern, Person, Plan, Row, Standing
from sync.model import ConcernKind as Kind
from sync.planning.concerns.wording import about, for_a_week, named
from sync.planning.guards import exceeds
from sync.planning.snapshot import Snapshot
from sync.same_person import may_stand_for
from sync.text import counted, quoted

WEEK = 7

_CHECK_EXPORT = "Check that the export is whole. Once they are back on it, a run reopens them."


def leavers_kept_open(
    snapshot: Snapshot, claims: Mapping[str, Row], held: Iterable[Person]
) -> Iterator[Concern]:
    """`claims` has the held row that may be each absentee's."""
    fix = "Settle that hold, or remove the row. The next run then closes the account."
    for id, row in claims.items():
        message = f"stays active: {row} is held, and may be theirs."
        yield about(snapshot.people[id], Kind.LEAVER_OPEN, message, fix)
    for person in held:
        link = snapshot.stored.links.get(person.id)
        if person.standing is Standing.INACTIVE and link and link.account.active:
            message = f"has left ({person.why}), and stays active while they are held."
            yield about(person, Kind.LEAVER_OPEN, message, fix)


def surprises(snapshot: Snapshot, plan: Plan) -> Iterator[Concern]:
    """What the plan does that somebody may have to put right."""
    found = [*_overridden(snapshot, plan), *_gone(snapshot, plan)]
    # A human who overrides this guard has seen who is closed.
    if snapshot.everyone and "max_deactivations" not in (each.guard for each in plan.alarms):
        found += [*_emptied_locations(snapshot), *_many_absences(snapshot, plan)]
    return (for_a_week(concern, snapshot.today) for concern in found)


def lost_state(snapshot: Snapshot) -> Iterator[Concern]:
    missed = snapshot.stored.missed
    if missed.days:
        first, last = min(missed.days.values()), max(missed.days.values())
        yield Concern(
            Kind.LOST_STATE,
            "",
            f"The state was lost or rolled back: it lacks {counted(len(missed.days), 'run')} that "
            f"the runs folder has, from {first} to {last}. It may have missed completions, people "
            "who have left since, suspensions, and what was settled with `link` and `done`. The "
            "renewals of those runs are not repeated.",
            "Restore a newer backup if there is one. If not, load the completions with "
            "`roster-sync events import`.",
            stake=tuple(missed.days),
        )
    addresses = {each.profile.address for each in snapshot.on_roster} if missed.people else ()
    for id, profile in missed.people.items() if snapshot.everyone else ():
        person, link = snapshot.people.get(id), snapshot.stored.links.get(id)
        holder = link.account.profile if link else person and person.profile
        accounted_for = (
            holder
            and may_stand_for(holder.first_name, profile.first_name)
            and (link or (person and person.standing is not Standing.INACTIVE))
        )
        if not accounted_for and profile.address not in addresses:
            yield about(
                Person(id, profile, Standing.INACTIVE, ""),
                Kind.LEAVER_OPEN,
                f"has left, and had an open account ({profile.email}) that the state has lost.",
                "Deactivate it on the platform. Then acknowledge this.",
            )


def _overridden(snapshot: Snapshot, plan: Plan) -> Iterator[Concern]:
    for change in plan.changes:
        if change.action is Action.REACTIVATE and "status" in change.by_hand:
            yield about(
                snapshot.people[change.person],
                Kind.SUSPENSION_OVERRIDDEN,
                "was deactivated by hand, and is reactivated since the roster has them as active.",
                "If they should be suspended, have HR change their status, or set "
                "`policy.manual_changes: hold`, and deactivate them again.",
                [snapshot.today],
            )


def _gone(snapshot: Snapshot, plan: Plan) -> Iterator[Concern]:
    for account in plan.findings.gone:
        person = snapshot.people[snapshot.owners[account]]
        if person.standing is not Standing.INACTIVE:
            message = "had an account that the platform no longer has, nor so its training."
            fix = "If it was merged into another, `link` that one and load its completions."
            yield about(person, Kind.ACCOUNT_GONE, message, fix, [account])


def _emptied_locations(snapshot: Snapshot) -> Iterator[Concern]:
    """Not when one or two leave or move, nor when a season ends on its date."""
    places = {
        id: link.account.profile.locations
        for id, link in snapshot.stored.links.items()
        if link.account.active
    }
    lost, kept = defaultdict(list), set[str]()
    for person in snapshot.selected:
        if person.standing is Standing.ACTIVE and person.profile.locations and not person.problem:
            kept.update(person.profile.locations)
        elif person.rows and (person.standing is not Standing.INACTIVE or person.problem):
            kept.update(person.profile.locations, places.get(person.id, ()))
    for person in () if kept.issuperset(chain(*set(places.values()))) else snapshot.selected:
        ended = any(job.end and job.end < snapshot.today for job in person.jobs)
        if not ended or person.standing is not Standing.INACTIVE:
            for location in places.get(person.id, ()):
                lost[location].append(person)
    for location, people in lost.items():
        absent = sum(not person.rows for person in people)
        if (absent > 1 or len(people) > 2) and location not in kept:
            name = snapshot.rules.locations.get(location, location)
            message = f"The location {quoted(name)} has lost all its people: {named(people)}."
            stake = tuple(person.id for person in people)
            yield Concern(Kind.LOCATION_EMPTIED, name, message, _CHECK_EXPORT, stake=stake)


def _many_absences(snapshot: Snapshot, plan: Plan) -> Iterator[Concern]:
    tonight = [snapshot.people[id] for id in closed_for_absence(plan)]
    earlier = [
        person
        for person in (snapshot.selected if tonight else ())
        if (day := person.baseline.dropped) and 0 <= (snapshot.today - day).days < WEEK
    ]
    people = list({person.id: person for person in (*earlier, *tonight)}.values())
    limit = snapshot.rules.guards.max_deactivations
    if earlier and exceeds(len(people), limit, plan.managed + len(people) - len(tonight)):
        yield Concern(
            Kind.MANY_ABSENCES,
            "",
            f"Within a week, {len(people):,} accounts have been closed for absence from the "
            f"roster, which is more than guards.max_deactivations ({limit}): {named(people)}.",
            _CHECK_EXPORT,
            stake=tuple(person.id for person in people),
        )


def closed_for_absence(plan: Plan) -> set[str]:
    changes = (*plan.changes, *plan.findings.steps)
    return {each.person for each in changes if each.action is Action.DEACTIVATE and not each.rows}
