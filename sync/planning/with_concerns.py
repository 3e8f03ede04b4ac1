"""What a nightly plan tells a human and the next night: concerns, stakes and the new baseline."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from sync.model import Baseline, Cause, Person, PersonBaseline, Plan, Row, RuleBaseline, Standing
from sync.planning.concerns.access import closed_for_absence
from sync.planning.concerns.collect import concerns_of, dated, mindful_of_steps
from sync.planning.snapshot import Snapshot
from sync.training.enrolments import to_enroll
from sync.training.ties import tie_to_roster


def with_concerns(plan: Plan, snapshot: Snapshot, claims: Mapping[str, Row]) -> Plan:
    """`claims` has the held row that keeps each absentee's account open."""
    ids = {hold.person for hold in plan.holds if hold.cause is not Cause.MANUAL_STEP}
    held = {id: snapshot.people[id] for id in sorted(ids) if id in snapshot.people}
    made_at = snapshot.origin.made_at.timestamp()
    ties, untied = tie_to_roster(snapshot.stored.untied, snapshot.on_roster, made_at)
    concerns = concerns_of(plan, snapshot, claims, held.values(), untied)
    shown, acknowledged = dated(mindful_of_steps(concerns, plan.findings.steps), snapshot)
    findings = replace(
        plan.findings,
        baseline=_baseline(snapshot) if snapshot.everyone else None,
        people=dict(_changed_baselines(plan, snapshot, {*held, *claims})),
        stakes={id: tuple(_at_stake(person, snapshot)) for id, person in held.items()},
        ties=ties,
        acknowledged=tuple(acknowledged),
    )
    return replace(plan, concerns=tuple(shown), findings=findings)


def _at_stake(person: Person, snapshot: Snapshot) -> Iterator[str]:
    link = snapshot.stored.links.get(person.id)
    if person.standing is Standing.INACTIVE and link and link.account.active:
        yield "They have left, and their account is open."
    elif person.standing is Standing.ACTIVE:
        if not snapshot.open_account(person):
            link = None
            yield "No account of theirs is open."
        for item in to_enroll(person, link, snapshot.rules.assignments):
            yield f"They lack {item.content}."


def _baseline(snapshot: Snapshot) -> Baseline:
    today, before = snapshot.today, snapshot.stored.baseline
    starts = {rule.name: day for rule, day in snapshot.baselines.start_rules}
    rules = tuple(
        snapshot.baselines.doubted.get(rule.name)
        or RuleBaseline(
            rule.name,
            tuple(each.id for each in rule.content),
            rule.when,
            rule.unless,
            rule.cycle,
            starts.get(rule.name),
        )
        for rule in snapshot.rules.assignments.rules
    )
    if before:
        since = min(before.receiver_since or today, today)
    else:  # A state from before there were baselines has had its receiver all along.
        since = min((snapshot.stored.last_event or snapshot.origin.made_at).date(), today)
    receiver_since = since if snapshot.rules.has_receiver else None
    equivalents = snapshot.rules.assignments.equivalent_ids
    return Baseline(today, rules, len(snapshot.without_id), receiver_since, equivalents)


def _changed_baselines(
    plan: Plan, snapshot: Snapshot, held: Collection[str]
) -> Iterator[tuple[str, PersonBaseline | None]]:
    stored = snapshot.stored.people
    reviewed = any(alarm.guard == "max_deactivations" for alarm in plan.alarms)
    dropped = set() if reviewed else closed_for_absence(plan)
    for person in snapshot.selected:
        baseline = snapshot.baselines.while_held(person) if person.id in held else person.baseline
        if person.id in dropped and not baseline.dropped:
            baseline = baseline._replace(dropped=snapshot.today)
        # A run of a few people stores them all, which shows a stale plan that it has seen them.
        if baseline != stored.get(person.id) or not snapshot.everyone:
            yield person.id, baseline
    if snapshot.everyone:
        yield from ((id, None) for id in sorted(stored.keys() - snapshot.people.keys()))
