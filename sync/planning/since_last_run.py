"""Comparing tonight's roster and rules with those of the last accepted run."""

from collections import Counter

from sync.model import Change, Person, PersonBaseline, Standing
from sync.planning.snapshot import Snapshot
from sync.training.assignments import Rule
from sync.training.renewal import has_expired


def emptied_columns(snapshot: Snapshot) -> dict[str, tuple[int, int]]:
    """By header: how many people have lost their value under it, and how many had one.

    Only people who are on both rosters count, so hires and purged leavers make no difference.
    """
    pairs: Counter[tuple[tuple[str, ...], tuple[str, ...]]] = Counter()
    for person in snapshot.selected:
        before = snapshot.stored.people.get(person.id)
        if before and person.rows and not _has_come_or_gone(person, before):
            pairs[_comparable(before.filled, person), person.baseline.filled] += 1
    had: Counter[str] = Counter()
    lost: Counter[str] = Counter()
    for (then, now), people in pairs.items():
        had.update(dict.fromkeys(then, people))
        lost.update(dict.fromkeys(set(then).difference(now), people))
    columns = {
        each: (lost[each], had[each]) for each in sorted(lost) if each in snapshot.roster.headers
    }
    # Rows without their ids can't be compared one by one.
    if (baseline := snapshot.stored.baseline) and snapshot.everyone:
        nameless = len(snapshot.without_id) - baseline.rows_without_id
        columns["id"] = nameless, max(0, nameless) + pairs.total()
    return columns


def _comparable(filled: tuple[str, ...], person: Person) -> tuple[str, ...]:
    """Leaving one of several rosters is not losing the values in its columns."""
    if not person.rows[0].roster:
        return filled
    rosters = {row.roster for row in person.rows}
    return tuple(header for header in filled if header.partition(": ")[0] in rosters)


def _has_come_or_gone(person: Person, before: PersonBaseline) -> bool:
    """HR clears a leaver's details, and the end date of someone who returns."""
    if person.standing is Standing.INACTIVE:
        return not before.left
    if not before.left or any(row.identity_problems for row in person.rows):
        return False
    return not before.end or any(row.start and row.start > before.end for row in person.rows)


def is_reset_early(change: Change, snapshot: Snapshot) -> bool:
    """Whether it renews something that the last accepted run's rules would not have."""
    baseline = snapshot.stored.baseline
    if not (change.reenroll and baseline):
        return False
    person, before = snapshot.people[change.person], snapshot.stored.people.get(change.person)
    rules = [
        rule
        for rule in baseline.rules
        if (before and rule.name in before.rules)
        or any(Rule("", (), rule.when, rule.unless).matches(job.facts) for job in person.jobs)
    ]
    # A path's courses are reset with it, and have no day of their own.
    renewed = {item.content.id for item in person.assigned if item.renew_days is not None}
    for content in renewed.intersection(item.content.id for item in change.reenroll):
        completed = snapshot.training.completed(change.after.id, content)
        cycles = (rule.renew_days for rule in rules if content in rule.content)
        if not any(has_expired(completed, days, snapshot.today) for days in cycles):
            return True
    return False
