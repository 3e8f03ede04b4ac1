"""Working out each person's baseline as of tonight, from their rows and their last baseline."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from datetime import date, datetime
from functools import cache, cached_property, partial

from sync.model import (
    NO_BASELINE,
    Assigned,
    Baseline,
    Dropped,
    Facts,
    Link,
    Person,
    PersonBaseline,
    Profile,
    Required,
    Roster,
    Row,
    Spell,
    Standing,
    Stored,
    day_of,
)
from sync.planning.doubted_rules import doubted_rules
from sync.planning.edited_rules import edited_rules
from sync.planning.leavers import of_a_leaver
from sync.planning.roles import granted_role
from sync.planning.rules import Rules
from sync.planning.spells import spells_by_rows, spells_of_absentee
from sync.planning.standing import expected_from, is_a_leavers
from sync.same_person import Judgement, judge_without_ids
from sync.training.assignments import Assignments, Rule
from sync.training.requirements import requirements, with_start_deadlines

BREAK_DAYS = 30
"""Someone who comes back after more days away than this starts their deadlines afresh."""

_ANY_JOB: tuple[Facts, ...] = ((),)
"""Stands for a person's jobs when nothing is known of them, so that any rule may match."""


class Baselines:
    """Works out each person's required training tonight, and what to store for the next run.

    What a run stores about a person is called their baseline. It has their required courses, the
    columns in which they had a value, and whether they work here or have left.
    """

    def __init__(
        self,
        roster: Roster,
        rules: Rules,
        stored: Stored,
        now: datetime,
        *,
        is_partial: bool = False,
    ) -> None:
        today = now.date()
        self._zone = now.tzinfo
        self.is_partial = is_partial
        """Whether the roster is a `--partial` file, which may lack some of a person's jobs."""
        self.rules = rules
        self.stored = stored
        self.today = today
        self.rows_in_doubt: Collection[str] = ()
        """The HR ids of the people who lose no requirement, since a row may be missing or wrong."""
        self.roster = roster
        self.doubted = doubted_rules(rules.assignments.rules, stored.baseline, roster.rows)
        """The rules whose last edit looks mistyped, by name and as they were before it."""
        self.edited_rules = edited_rules(rules.assignments.rules, stored.baseline, roster.headers)
        """The last run's rules if any has been edited or removed since, and otherwise `None`."""
        self.start_rules = [
            (rule, _counts_starts_from(rule, stored.baseline, today))
            for rule in rules.assignments.rules
            if rule.days_before_start is not None
        ]
        """The rules that have `due_before_start`, each with the day since which it has had it."""
        # Thousands of people have the same jobs and requirements. Working out one baseline for all
        # of them takes a good part off the time and the memory of a large plan.
        self._from_rules = cache(partial(_from_rules, rules.assignments, today, self.doubted))
        self._cached_replace: Callable[..., PersonBaseline] = cache(replace)
        """`dataclasses.replace`, except that people with equal baselines get the same object."""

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
        """Returns the content that a person's account should have, and their new baseline.

        The baseline is the record of the person that is stored for the next run. `rows` are all
        their roster rows, and `jobs` are those of the rows that decide whether they are active.
        With `held`, the person is being left unchanged for a human to look at, and keeps their
        earlier requirements. The content is empty unless the person is active.
        """
        before = self.stored.people.get(id) or self._inherited(id, profile)
        is_active = standing is Standing.ACTIVE
        is_leaver = standing is Standing.INACTIVE
        earlier = before.required
        if before.left and not is_leaver and (self.today - before.left).days > BREAK_DAYS:
            earlier = tuple(
                replace(item, since=self.today, first_since=item.first_since or item.since)
                for item in earlier
            )
        # A row without an id may be another of this person's jobs, so they lose nothing either.
        if id.lower() in self._on_rows_without_id or profile.address in self._on_rows_without_id:
            held = True
        # A partial or damaged file may also lack one of their jobs.
        if id in self.rows_in_doubt or (self.is_partial and not before.left):
            held = True

        if rows:
            lead_days = self.rules.policy.start_lead_days
            spells = spells_by_rows(before, standing, rows, jobs, self.today, lead_days)
        else:
            spells = spells_of_absentee(before, standing, self.stored.links.get(id), self.today)
        assigned, baseline = self._from_rules(
            filled=_filled(rows) if rows and not rows[0].clues else before.filled,
            active_jobs=tuple([job.facts for job in jobs]) if is_active else (),
            possible_jobs=_ANY_JOB if held or is_leaver else self._possible_jobs(rows, before),
            earlier_rules=before.rules,
            earlier=earlier,
            dropped=before.no_longer_required,
            spells=spells,
        )
        if before.role or (profile.role and profile.is_administrator and rows):
            # Someone who is briefly missing from the roster may well come back to the same job.
            is_certain = not (held or self.is_partial) and (bool(rows) or is_leaver)
            link = self.stored.links.get(id)
            role = granted_role(before.role, self._current(rows), link, jobs_are_certain=is_certain)
            baseline = replace(baseline, role=role)
        if is_leaver:
            baseline = of_a_leaver(baseline, before, id, rows, jobs, self.stored, self.today)
        elif self.start_rules:
            required = with_start_deadlines(baseline.required, earlier, jobs, self.start_rules)
            baseline = replace(baseline, required=required)
        if standing is Standing.DORMANT:
            baseline = replace(baseline, expected_from=expected_from(jobs))
        if self.roster.jobs or before.rosters or (rows and rows[0].roster):
            baseline = self._with_sources(baseline, before, id, rows, held=held)
        return assigned if is_active else (), baseline

    def while_held(self, person: Person) -> PersonBaseline:
        """Returns the record to store for a person who is left unchanged until a human acts.

        In this record the person keeps their earlier training requirements, and is not newly marked
        as having left, whatever tonight's rows say.
        """
        _, baseline = self.tonight(
            person.id, person.profile, person.standing, person.rows, person.jobs, held=True
        )
        if baseline.left:
            return replace(baseline, left=self.stored.people.get(person.id, NO_BASELINE).left)
        return baseline

    @cached_property
    def former_ids(self) -> dict[str, str]:
        """Returns a map from each HR id that was merged away to the HR id that it was merged into.

        Ids are merged when one person is on several rosters under different ids. Only merges that
        an earlier run stored are included, and only if the id that was kept has an account.
        """
        return {
            merged_id: id
            for id, baseline in self.stored.people.items()
            for merged_id, _ in baseline.merged
            if id in self.stored.links and merged_id not in self.rules.policy.never_merge
        }

    def _possible_jobs(self, rows: Sequence[Row], before: PersonBaseline) -> tuple[Facts, ...]:
        """Returns, for each of a person's jobs, the field values that rules can be tested against.

        Blank and unreadable cells are left out, and so are jobs that have ended if there are
        several rows. Someone without rows gets one job with no known values, which any rule may
        match. `before` is what the last run stored about the person.
        """
        if not rows:
            return _ANY_JOB
        jobs = self._current(rows) if len(rows) > 1 else rows
        if self.edited_rules and self.edited_rules.explain_any_loss(rows, jobs, before):
            return tuple([job.facts for job in jobs])
        return tuple([job.known for job in jobs])

    def _current(self, rows: Sequence[Row]) -> list[Row]:
        return [row for row in rows if not is_a_leavers(row, self.rules.policy, self.today)]

    def _with_sources(
        self,
        baseline: PersonBaseline,
        before: PersonBaseline,
        id: str,
        rows: Sequence[Row],
        *,
        held: bool,
    ) -> PersonBaseline:
        """Returns `baseline`, tonight's record of a person, with where their rows came from.

        That is the names of their rosters, their HR ids on other rosters, and how many rows the
        files joined to the roster have for them. `before` is the last run's record. The count does
        not drop while the person is `held`, which is left unchanged for a human to look at.
        """
        rosters = tuple(dict.fromkeys(row.roster for row in self._current(rows) if row.roster))
        emails = {row.profile.external_id: row.profile.address for row in rows}
        # An id that is in use on a roster, and is not merged tonight, has become another person's.
        merged = {
            other_id: email
            for other_id, email in before.merged
            if other_id in emails or other_id not in self._ids_in_use
        }
        for other_id, email in emails.items():
            merged[other_id] = email or merged.get(other_id, "")
        merged.pop(id, None)
        jobs = self.roster.jobs.get(id, 0)
        return self._cached_replace(
            baseline,
            rosters=rosters or before.rosters,
            merged=tuple(sorted(merged.items())),
            jobs=max(jobs, before.jobs) if held else jobs,
        )

    def _inherited(self, id: str, profile: Profile) -> PersonBaseline:
        """Returns a stand-in for the last run's record, for an HR id that has no such record.

        Someone who takes over the account of another HR id, as a rehire or after a merge of
        rosters, inherits that id's training requirements and their dates. On a platform that has
        groups in place of enrolments, the group of their own account counts as already required.
        Anyone else gets an empty record.
        """
        links, assignments = self.stored.links, self.rules.assignments
        link = links.get(id)
        if link and assignments.groups:
            # Joining a group is no enrolment, and has no date but the account's own.
            group = link.account.profile.extra("group")
            since = day_of(link.linked_at, self._zone)
            ids = [content.id for content in assignments.content if content.name == group]
            return PersonBaseline(required=tuple(Required(content=id, since=since) for id in ids))
        if link or not id:
            return NO_BASELINE
        merged: tuple[tuple[str, str], ...] = ()
        if former_id := self.former_ids.get(id):
            before = self.stored.people[former_id]
            merged = (*before.merged, (former_id, links[former_id].account.profile.address))
        elif former_id := self._rehired_from(profile):
            before = self.stored.people.get(former_id, NO_BASELINE)
        else:
            return NO_BASELINE
        return PersonBaseline(
            rules=before.rules,
            required=before.required,
            left=before.left,
            merged=merged,
            spells=before.spells,
            no_longer_required=before.no_longer_required,
            role=before.role,
        )

    def _rehired_from(self, profile: Profile) -> str | None:
        """Returns the earlier HR id of someone who seems to be rehired under a new one, or `None`.

        It is the id that the state links to an account with this profile's email and full name.
        """
        if profile.address not in self._links_by_email:
            return None
        id, link = self._links_by_email[profile.address]
        return id if judge_without_ids(profile, link.account.profile) is Judgement.SAME else None

    @cached_property
    def _links_by_email(self) -> dict[str, tuple[str, Link]]:
        return {link.account.profile.address: (id, link) for id, link in self.stored.links.items()}

    @cached_property
    def _ids_in_use(self) -> set[str]:
        return {row.profile.external_id for row in self._current(self.roster.rows)}

    @cached_property
    def _on_rows_without_id(self) -> set[str]:
        """Returns every word on the rows without an HR id that might be someone's id or email."""
        words = set()
        for row in self.roster.rows:
            if not row.profile.external_id:
                words |= {row.profile.address, *row.clues}
        return words - {""}


def _from_rules(
    assignments: Assignments,
    today: date,
    doubted: Collection[str],
    *,
    filled: tuple[str, ...],
    active_jobs: tuple[Facts, ...],
    possible_jobs: tuple[Facts, ...],
    earlier_rules: tuple[str, ...],
    earlier: tuple[Required, ...],
    dropped: tuple[Dropped, ...],
    spells: tuple[Spell, ...],
) -> tuple[tuple[Assigned, ...], PersonBaseline]:
    """Returns the content that the rules assign to a person, and the record to store of that.

    `active_jobs` has the field values of the jobs that the person is working in, and
    `possible_jobs` the values that are known for sure of each job that has not ended.
    `earlier_rules` and `earlier` are the rules and requirements that they had at the last run.
    These are kept while the rule could still match a possible job, or is named in `doubted` because
    it looks mistyped. `dropped` has the requirements that they lost before that, and `spells` says
    when they have worked. `filled`, the headers of the columns in which the person has a value, is
    just copied into the record.
    """
    found = requirements(
        assignments,
        today=today,
        doubted=doubted,
        active_jobs=active_jobs,
        possible_jobs=possible_jobs,
        earlier_rules=earlier_rules,
        earlier=earlier,
        dropped=dropped,
        spells=spells,
    )
    baseline = PersonBaseline(
        filled=filled,
        rules=found.rules,
        required=found.required,
        working=bool(active_jobs),
        spells=spells,
        no_longer_required=found.dropped,
    )
    return found.assigned, baseline


def _counts_starts_from(rule: Rule, last_run: Baseline | None, today: date) -> date:
    """Returns the day since which a rule has had `due_before_start`, even under another name."""
    if last_run is None:
        return today
    content = tuple(item.id for item in rule.content)
    days = [
        earlier.counts_starts_from
        for earlier in last_run.rules
        if earlier.counts_starts_from and (earlier.name == rule.name or earlier.content == content)
    ]
    return min([today, *days])


def _filled(rows: Sequence[Row]) -> tuple[str, ...]:
    """Returns the headers of the columns in which any of these rows has a value."""
    if len(rows) == 1:
        return rows[0].filled
    return tuple(sorted({header for row in rows for header in row.filled}))
