"""Each person's baseline as of tonight, from their rows and the last accepted run's."""

from collections.abc import Collection, Sequence
from datetime import date
from functools import cache, cached_property, partial
from operator import attrgetter

from sync.model import (
    NO_BASELINE,
    Assigned,
    Facts,
    Link,
    Person,
    PersonBaseline,
    Profile,
    Required,
    Roster,
    Row,
    RuleBaseline,
    Standing,
    Status,
    Stored,
    day_of,
)
from sync.planning.rules import Rules
from sync.planning.standing import has_ended, standing_of
from sync.text import is_a_slip_of
from sync.training.assignments import Assignments, Rule
from sync.training.requirements import requirements, with_start_deadlines

BREAK_DAYS = 30
"""Someone who is back after longer than this starts their deadlines afresh."""
STATUS_LAG_DAYS = 31
"""How long after a last day HR may enter it, and still be on time."""

_ANY_JOB: tuple[Facts, ...] = ((),)
_FACTS, _KNOWN = attrgetter("facts"), attrgetter("known")


class Baselines:
    def __init__(self, roster: Roster, rules: Rules, stored: Stored, today: date) -> None:
        self.rules, self.today, self.stored = rules, today, stored
        self._rows, self._jobs = roster.rows, roster.jobs
        self.doubted = _doubted_rules(roster, rules, stored)
        """As they were, the rules that have been edited in what looks like a slip."""
        self._by_rules = cache(partial(_by_rules, rules.assignments, today, self.doubted))
        self.start_rules = [
            (rule, _counts_starts_from(rule, stored, today))
            for rule in rules.assignments.rules
            if rule.days_before_start is not None
        ]
        unread = (row for row in roster.rows if not row.profile.external_id)
        self._unread = {word for row in unread for word in (row.profile.address, *row.clues)} - {""}
        """The ids and emails on rows without an id, each of which may be someone's other job."""

    def tonight(
        self,
        id: str,
        profile: Profile,
        standing: Standing,
        rows: Sequence[Row] = (),
        jobs: Sequence[Row] = (),
        *,
        held: bool = False,
    ) -> tuple[tuple[Assigned, ...], PersonBaseline]:
        """What their account should have, and their baseline."""
        before = self.stored.people.get(id) or self._inherited(id, profile)
        active, leaver = standing is Standing.ACTIVE, standing is Standing.INACTIVE
        earlier = before.required
        if before.left and not leaver and (self.today - before.left).days > BREAK_DAYS:
            earlier = tuple(each._replace(since=self.today) for each in earlier)
        if self._unread and not self._unread.isdisjoint((id.lower(), profile.address)):
            held = True
        assigned, baseline = self._by_rules(
            _filled(rows) if rows and not rows[0].clues else before.filled,
            tuple(map(_FACTS, jobs)) if active else (),
            _ANY_JOB if held or leaver or not rows else self._possible_jobs(rows),
            before.rules,
            earlier,
        )
        if self.start_rules and not leaver:
            required = with_start_deadlines(baseline.required, earlier, jobs, self.start_rules)
            baseline = baseline._replace(required=required)
        if leaver:
            left, end = min(before.left or self.today, self.today), self._end(jobs)
            on_time = bool(end and self._left_on_time(id, end, before))
            dropped = None if rows else before.dropped
            # Of a row that can't be read, nobody can say that it is a leaver's.
            working = any(row.identity_problems for row in rows)
            baseline = PersonBaseline(*baseline[:3], working, left, end, on_time, dropped)
        if self._jobs or before.rosters or (rows and rows[0].roster):
            baseline = self._with_sources(baseline, before, id, rows, held=held)
        return assigned if active else (), baseline

    def _with_sources(
        self,
        baseline: PersonBaseline,
        before: PersonBaseline,
        id: str,
        rows: Sequence[Row],
        *,
        held: bool,
    ) -> PersonBaseline:
        """With their rosters, their other ids and their count of joined rows."""
        policy = self.rules.policy
        here = (r for r in rows if standing_of(r, policy, self.today)[0] is not Standing.INACTIVE)
        rosters = tuple(dict.fromkeys(row.roster for row in here if row.roster)) or before.rosters
        others = {row.profile.external_id: row.profile.address for row in rows}
        # An id that is on a roster, and is not merged tonight, has become another person's.
        merged = {
            other: address
            for other, address in before.merged
            if other in others or other not in self._working
        }
        merged |= {other: address or merged.get(other, "") for other, address in others.items()}
        merged.pop(id, None)
        jobs = max(self._jobs.get(id, 0), before.jobs if held else 0)
        return baseline._replace(rosters=rosters, merged=tuple(sorted(merged.items())), jobs=jobs)

    @cached_property
    def _working(self) -> set[str]:
        policy, today = self.rules.policy, self.today
        rows = (r for r in self._rows if standing_of(r, policy, today)[0] is not Standing.INACTIVE)
        return {row.profile.external_id for row in rows}

    @cached_property
    def former_ids(self) -> dict[str, str]:
        """For each id that has been merged into another, that other, if it has the account."""
        return {
            other: id
            for id, baseline in self.stored.people.items()
            for other, _ in baseline.merged
            if id in self.stored.links and other not in self.rules.policy.never_merge
        }

    def while_held(self, person: Person) -> PersonBaseline:
        """A hold takes no requirement away, and makes nobody a leaver."""
        who = person.id, person.profile, person.standing
        _, baseline = self.tonight(*who, person.rows, person.jobs, held=True)
        before = self.stored.people.get(person.id, NO_BASELINE)
        return baseline._replace(left=before.left) if baseline.left else baseline

    def _possible_jobs(self, rows: Sequence[Row]) -> tuple[Facts, ...]:
        if len(rows) > 1:
            policy, today = self.rules.policy, self.today
            rows = [r for r in rows if standing_of(r, policy, today)[0] is not Standing.INACTIVE]
        return tuple(map(_KNOWN, rows))

    def _end(self, jobs: Sequence[Row]) -> date | None:
        ended = (j for j in jobs if j.status is not Status.INACTIVE and has_ended(j, self.today))
        return max((job.end for job in ended if job.end), default=None)

    def _left_on_time(self, id: str, end: date, before: PersonBaseline) -> bool:
        if before.left:
            return before.left_on_time
        link, baseline = self.stored.links.get(id), self.stored.baseline
        if id not in self.stored.people and not (link and link.account.active):
            return link is not None
        last_run = min(baseline.day, self.today) if baseline else self.today
        return (last_run - end).days <= STATUS_LAG_DAYS

    def _inherited(self, id: str, profile: Profile) -> PersonBaseline:
        """For an id that has no baseline: the requirements that went with its account."""
        stored, link = self.stored, self.stored.links.get(id)
        if link and self.rules.assignments.groups:
            # Joining a group is no enrolment, and has no date but the account's own.
            group, since = link.account.profile.extra("group"), day_of(link.linked_at)
            content = (each.id for each in self.rules.assignments.content if each.name == group)
            return PersonBaseline(required=tuple(Required(each, since) for each in content))
        if link or not id:
            return NO_BASELINE
        former, other = self._by_address.get(profile.address, ("", None))
        merged = self.former_ids.get(id)
        if not merged and not (other and profile.named_like(other.account.profile)):
            return NO_BASELINE
        before = stored.people.get(merged or former, NO_BASELINE)
        ids = (
            (*before.merged, (merged, stored.links[merged].account.profile.address))
            if merged
            else ()
        )
        return PersonBaseline(
            rules=before.rules, required=before.required, left=before.left, merged=ids
        )

    @cached_property
    def _by_address(self) -> dict[str, tuple[str, Link]]:
        return {it.account.profile.address: (id, it) for id, it in self.stored.links.items()}


def _by_rules(
    assignments: Assignments,
    today: date,
    doubted: Collection[str],
    filled: tuple[str, ...],
    active: tuple[Facts, ...],
    possible: tuple[Facts, ...],
    earlier_rules: tuple[str, ...],
    earlier: tuple[Required, ...],
) -> tuple[tuple[Assigned, ...], PersonBaseline]:
    """The part that thousands of people have in common."""
    found = requirements(assignments, today, doubted, active, possible, earlier_rules, earlier)
    return found.assigned, PersonBaseline(filled, found.rules, found.required, bool(active))


def _counts_starts_from(rule: Rule, stored: Stored, today: date) -> date:
    """A rule that is renamed is the same rule."""
    content = tuple(each.id for each in rule.content)
    earlier = stored.baseline.rules if stored.baseline else ()
    same = (each for each in earlier if each.name == rule.name or each.content == content)
    return min([today, *filter(None, (each.counts_starts_from for each in same))])


def _doubted_rules(roster: Roster, rules: Rules, stored: Stored) -> dict[str, RuleBaseline]:
    earlier = {rule.name: rule for rule in stored.baseline.rules} if stored.baseline else {}
    return {
        rule.name: before
        for rule in rules.assignments.rules
        if (before := earlier.get(rule.name))
        and (before.when, before.unless) != (rule.when, rule.unless)
        and _looks_mistyped(rule, before, {row.facts for row in roster.rows})
    }


def _looks_mistyped(rule: Rule, before: RuleBaseline, jobs: set[Facts]) -> bool:
    """It matches nobody, or a value of it has given way to a near miss that does not."""
    return not any(map(rule.matches, jobs)) or any(
        is_a_slip_of(new, old)
        for subject, patterns in rule.when.items()
        for old in set(before.when.get(subject, ())).difference(patterns)
        for new in set(patterns).difference(before.when[subject])
        if not any(Rule("", (), {subject: (new,)}, {}).matches(job) for job in jobs)
    )


def _filled(rows: Sequence[Row]) -> tuple[str, ...]:
    if len(rows) == 1:
        return rows[0].filled
    return tuple(sorted({header for row in rows for header in row.filled}))
