"""Finding changes that leave the job watching less than it did at the last run.

Any of them may be meant, so each is announced once, on the night that it begins. Whatever the first
run finds is taken to be meant.
"""

from collections.abc import Collection, Iterable, Iterator
from datetime import date

from sync.model import Baseline, ConcernKind, OpenItem, Roster, Standing, Stored
from sync.model.problems.concerns import coverage
from sync.planning.people import People
from sync.planning.since_last_run import SHORTEST_CYCLE_DAYS
from sync.training.assignments import Assignments

MUCH_LATER_DAYS = 90
"""An edit of a rule that makes completions last longer by more than this is a concern."""
MOST_DAYS_BETWEEN_WHOLE_RUNS = 7


def unread_files(names: Collection[str], last_run: Baseline) -> Iterator[coverage.FileNoLongerRead]:
    """Yields a concern for each roster file of the last run that tonight's `names` lack."""
    for name in last_run.file_names:
        if name not in names:
            yield coverage.FileNoLongerRead(file=name)


def unread_columns(roster: Roster, last_run: Baseline) -> Iterator[coverage.ColumnUnread]:
    """Yields a concern for each column of statuses, dates or roles that is newly going unread."""
    for header, may_show_leavers in roster.unread.items():
        if header in last_run.vital_headers:
            yield coverage.ColumnUnread(header=header, was_read=True)
        elif may_show_leavers and header not in last_run.unread_headers:
            yield coverage.ColumnUnread(header=header, was_read=False)


def ignored_workers(people: People, last_run: Baseline) -> Iterator[coverage.WorkerIgnored]:
    """Yields a concern for each person at work who has come under `policy.ignore` tonight."""
    for id in sorted(people.ignored - last_run.ignored.keys()):
        person = people.by_id[id]
        if person.rows and person.standing is not Standing.INACTIVE:
            yield coverage.WorkerIgnored(who=person.who, has_account=people.is_open(id))


def values_left_out(roster: Roster, last_run: Baseline) -> Iterator[coverage.NewValueLeftOut]:
    """Yields a concern for each value that the `include` filter leaves out for the first time."""
    for (field, value), people in roster.left_out.items():
        if (field, value) not in last_run.left_out:
            yield coverage.NewValueLeftOut(field=field, value=value, people=tuple(people))


def only_in_partial_files(
    people: People, stored: Stored, absent: Iterable[str]
) -> Iterator[coverage.OnlyInPartialFile]:
    """Yields a concern for each newly `absent` HR id that the last whole export lacked as well.

    A run must have seen that person at work in between, which only a partial file can have shown.
    """
    if not all(comparison.is_comparable for comparison in stored.files):
        return
    for id in absent:
        before = stored.people.get(id)
        if before is None or not before.working or before.merged:
            continue
        # A row that `include` leaves out, or that has merged with another, is still in its file.
        if not any(id in each.before or id in each.file.checksums for each in stored.files):
            yield coverage.OnlyInPartialFile(who=people.by_id[id].who)


def lengthened_cycles(
    assignments: Assignments, last_run: Baseline, open_items: Iterable[OpenItem], today: date
) -> Iterator[coverage.RenewalsPutOff]:
    """Yields a concern for each rule whose completions now last much longer, or for ever.

    Correcting a cycle that was too short is no concern. `open_items` has the concerns that earlier
    runs stored, which show whether one has been announced as such.
    """
    if any(item.kind == ConcernKind.EARLY_RENEWAL for item in open_items):
        return
    for rule in assignments.rules:
        content = tuple(item.id for item in rule.content)
        earlier = [old for old in last_run.rules if old.name == rule.name]
        if not earlier:  # The rule may have been renamed.
            earlier = [
                old for old in last_run.rules if (old.content, old.when) == (content, rule.when)
            ]
        before = earlier[0].cycle if earlier else None
        if before is None or (before.days and before.days < SHORTEST_CYCLE_DAYS):
            continue
        days_before = (before.expiry(today) - today).days
        days = (rule.cycle.expiry(today) - today).days if rule.cycle else None
        if days is None or days > max(days_before, before.days or 366) + MUCH_LATER_DAYS:
            yield coverage.RenewalsPutOff(rule=rule.name, days_before=days_before, days=days)


def new_equivalents(
    people: People, assignments: Assignments, last_run: Baseline
) -> Iterator[coverage.RequirementsMadeEquivalent]:
    """Yields a concern for each new group of equivalent courses, of which someone needs several."""
    for group in assignments.equivalents:
        if any({content.id for content in group} <= set(old) for old in last_run.equivalents):
            continue
        needing_several = [
            person.who
            for person in people.selected_active
            if sum(item.content in group for item in person.assigned) > 1
        ]
        if needing_several:
            yield coverage.RequirementsMadeEquivalent(content=group, people=tuple(needing_several))


def no_whole_run(last_run: Baseline, today: date) -> Iterator[coverage.NoWholeRun]:
    """Yields a concern, for a run of only some people, if none has covered everyone for a week."""
    if (today - last_run.day).days > MOST_DAYS_BETWEEN_WHOLE_RUNS:
        yield coverage.NoWholeRun(since=last_run.day)
