"""Who has gone, is to go or is back since the last accepted export, and whether that is usual."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import chain

from sync.config import Policy
from sync.model import (
    ONE_JOB,
    FileComparison,
    Link,
    Listing,
    Loss,
    Night,
    Person,
    PersonBaseline,
    Roster,
    Standing,
    Stored,
)
from sync.model.problems.concerns.access import LocationEmptied, ManyAbsences
from sync.model.problems.concerns.concern import SEVERAL
from sync.model.problems.concerns.exports import UnusualLoss
from sync.planning.listings import NOTICE_DAYS, jobs_due_to_end, listing_tonight
from sync.planning.site_history import most_that_is_usual

OFF_SEASON_DAYS = 90
"""A leaver who is back after this many days may have come for a new season."""


@dataclass(frozen=True, kw_only=True)
class Turnover:
    """How people's jobs on tonight's roster differ from those of the last accepted run.

    All people are given by their HR ids.
    """

    listings: Mapping[str, Listing] = field(default_factory=dict)
    """Each person's rows, jobs and end dates tonight, except where that is just `ONE_JOB`."""
    ended_on_time: Collection[str] = ()
    """The people who have lost only jobs that have reached an end date which a past run knew."""
    foreseen: Collection[str] = ()
    """Those of `ended_on_time` whose end dates were known a week ahead."""
    tidied: Collection[str] = ()
    """The people who have lost only the rows of jobs that were over."""
    losses: Mapping[Loss, Collection[str]] = field(default_factory=dict)
    """The people whom each sort of loss has struck tonight, with no earlier end date to show it."""
    unusual: Mapping[Loss, Collection[str]] = field(default_factory=dict)
    """Those of the `losses` that are far beyond what is usual for this site."""
    missing_hires: Mapping[str, Person] = field(default_factory=dict)
    """The people who were waiting for an account, and have no row tonight."""


def turnover_of(
    people: Mapping[str, Person], roster: Roster, stored: Stored, policy: Policy, today: date
) -> Turnover:
    """Compares everyone in `people`, which is by HR id, with what the last accepted run stored."""
    listings = {}
    ended_on_time, foreseen, tidied = set(), set(), set()
    losses: dict[Loss, list[str]] = {loss: [] for loss in Loss}
    judge = _Judge(people=people, roster=roster, stored=stored, ignore=policy.ignore, today=today)
    missing_hires = _missing_hires(people, stored)
    for id, person in chain(people.items(), missing_hires.items()):
        before = stored.people.get(id)
        then = (before.listing if before else None) or ONE_JOB
        now = listing_tonight(person, then, policy, roster.jobs, today)
        if now is not ONE_JOB and now != ONE_JOB:
            listings[id] = now
        if before is None:
            continue
        is_leaver = person.standing is Standing.INACTIVE
        if now is ONE_JOB and then is ONE_JOB and is_leaver == bool(before.left):
            continue
        jobs_lost = then.jobs if is_leaver or not now.rows else then.jobs - now.jobs
        if 0 < jobs_lost <= jobs_due_to_end(then, today) and (is_leaver or not before.left):
            ended_on_time.add(id)
            if jobs_lost <= jobs_due_to_end(then, today, NOTICE_DAYS):
                foreseen.add(id)
        elif jobs_lost <= 0 and now.rows < then.rows:
            tidied.add(id)
        elif loss := judge.loss_of(person, before, then=then, now=now):
            losses[loss].append(id)
            if loss is Loss.ROWS and judge.has_vanished(person, before):
                losses[Loss.VANISHED].append(id)

    unusual = {}
    # Without a history, what an earlier release stored can't tell what is new tonight.
    if stored.baseline and stored.baseline.nights:
        unusual = _unusual(losses, people, stored.baseline.nights, stored.files, policy, today)
    else:
        losses = {}
    return Turnover(
        listings=listings,
        ended_on_time=ended_on_time,
        foreseen=foreseen,
        tidied=tidied,
        losses=losses,
        unusual=unusual,
        missing_hires=missing_hires,
    )


def _missing_hires(people: Mapping[str, Person], stored: Stored) -> dict[str, Person]:
    """Returns, by HR id, those whom the last run knew as waiting for an account, and who are gone.

    With neither a row nor an account, they are not among tonight's `people`.
    """
    return {
        id: Person(id=id, profile=identity.profile, standing=Standing.INACTIVE, why="absent")
        for id, identity in stored.roster_names.items()
        if id not in people and id in stored.people
    }


def _unusual(
    losses: Mapping[Loss, list[str]],
    people: Mapping[str, Person],
    nights: Sequence[Night],
    files: Iterable[FileComparison],
    policy: Policy,
    today: date,
) -> dict[Loss, list[str]]:
    """Returns those of tonight's `losses`, each a list of HR ids, that are far beyond the usual.

    `nights` has the site's past nights, and `files` compares tonight's files with the last ones. It
    takes fewer lost rows if a course could be removed for one of them, or if someone has vanished
    in a way that nobody leaves here.
    """
    unusual = {
        loss: ids
        for loss, ids in losses.items()
        if len(ids) > most_that_is_usual(loss, nights, today)
    }
    lost_rows = losses[Loss.ROWS]
    # The rows of people who had left count here too, since they show that a file was cut.
    gone = sum(key not in each.file.checksums for each in files for key in each.before)
    if Loss.VANISHED in unusual and max(gone, len(lost_rows)) >= SEVERAL:
        unusual[Loss.ROWS] = lost_rows
    someone_works_on = any(id in people and people[id].rows for id in lost_rows)
    if policy.unassigned_content == "remove" and someone_works_on:
        most = most_that_is_usual(Loss.ROWS, nights, today, never_unusual=SEVERAL - 1)
        if len(lost_rows) > most:
            unusual[Loss.ROWS] = lost_rows
    if Loss.ROWS in unusual:
        unusual.pop(Loss.VANISHED, None)  # The lost rows already include these people.
    return unusual


def with_rows_in_doubt(turnover: Turnover, stored: Stored, today: date) -> set[str]:
    """Returns the HR ids of the people whose missing rows may be the fault of the export.

    They have lost a row in an unusual loss, either tonight or on an earlier night whose concern is
    still shown and has not been acknowledged.
    """
    ids = set(turnover.unusual.get(Loss.ROWS, ()))
    for concern in stored.recent_events(UnusualLoss, today):
        if concern.loss is Loss.ROWS:
            ids.update(who.id for who in concern.people)
    return ids


def is_back_without_a_new_start(person: Person, before: PersonBaseline, today: date) -> bool:
    """Whether a leaver is at work again, with no start or end date that shows a new engagement.

    `before` is what the last accepted run stored about them.
    """
    if before.left is None or person.standing is not Standing.ACTIVE:
        return False
    if before.listing and before.listing.on_leave:
        return False
    known_ends = {end.day for end in (before.listing or ONE_JOB).ends}
    for job in person.jobs:
        if job.start and job.start >= before.left:
            return False
        if job.end and job.end >= today and job.end not in known_ends:
            return False
    return True


@dataclass(frozen=True, kw_only=True)
class _Judge:
    """Decides what sort of loss, if any, the change in one person's rows is."""

    people: Mapping[str, Person]
    roster: Roster
    stored: Stored
    ignore: Iterable[str]
    today: date

    def loss_of(
        self, person: Person, before: PersonBaseline, *, then: Listing, now: Listing
    ) -> Loss | None:
        """Returns what has struck a person since the last accepted run, or `None` if nothing has.

        `before` is what that run stored. `then` and `now` have their jobs at that run and tonight.
        """
        link = self.stored.links.get(person.id)
        if not self._ignored.isdisjoint([person.id.lower(), person.profile.address]):
            return None
        if before.left:
            return Loss.REOPENED if self._is_reopened(person, before, link) else None
        is_open = link is not None and link.account.active
        if not person.rows:
            is_awaited = before.expected_from is not None or (before.working and link is None)
            is_new = then.rows > 0 and not (link and link.absent_since)
            # Someone whose email is still on a row has a new id, or has lost just the id.
            is_gone = is_new and person.profile.address not in self._emails
            return Loss.ROWS if is_gone and (is_open or is_awaited) else None
        if not is_open:
            return None
        if now.rows < then.rows:
            return Loss.ROWS
        if person.problems:
            return None
        if person.standing is Standing.INACTIVE:
            return Loss.LEAVERS
        return Loss.END_DATES if _ends_sooner(then, now) else None

    def has_vanished(self, person: Person, before: PersonBaseline) -> bool:
        """Whether a person has no row at all, although their roster goes on listing its leavers.

        `before` is what the last accepted run stored about them.
        """
        if person.rows or person.id in self.roster.excluded:
            return False
        return self._rosters_that_list_leavers.issuperset(before.rosters or [""])

    @cached_property
    def _rosters_that_list_leavers(self) -> set[str]:
        """Returns the names of the rosters that listed more than one leaver at the last run."""
        leavers: Counter[str] = Counter()
        for id, before in self.stored.people.items():
            link = self.stored.links.get(id)
            if before.left is None or (link and link.absent_since):
                continue
            person = self.people.get(id)
            # Someone who had left before the first run has no roster on record. Their row shows it,
            # or else the file from which that row has just gone.
            rosters = [row.roster for row in person.rows] if person else []
            rosters += [each.file.roster for each in self.stored.files if id in each.before]
            leavers.update(set(before.rosters or rosters or [""]))
        return {name for name, count in leavers.items() if count > 1}

    def _is_reopened(self, person: Person, before: PersonBaseline, link: Link | None) -> bool:
        """Whether a leaver is active again, and nothing explains that.

        It is explained if it puts right a loss that a human was told of, or if they may be back for
        a new season.
        """
        if person.problems or not is_back_without_a_new_start(person, before, self.today):
            return False
        if link is None:
            return True
        if person.id in self._named_as_leavers:
            return False
        days_away = (self.today - (before.left or self.today)).days
        if link.absent_since:
            # Many rows that went unremarked, a few a night, come back together in an older export.
            return before.dropped is not None and days_away < OFF_SEASON_DAYS
        return days_away < OFF_SEASON_DAYS or any(job.start for job in person.jobs)

    @cached_property
    def _ignored(self) -> set[str]:
        return {word.lower() for word in self.ignore}

    @cached_property
    def _emails(self) -> set[str]:
        """Returns the emails on tonight's roster, apart from those of people who have left."""
        here = (
            person for person in self.people.values() if person.standing is not Standing.INACTIVE
        )
        without_id = [row for row in self.roster.rows if not row.profile.external_id]
        rows = [*without_id, *(row for person in here for row in person.rows)]
        return {row.profile.address for row in rows}

    @cached_property
    def _named_as_leavers(self) -> set[str]:
        """Returns the HR ids of the people whom a stored concern names in an unusual loss."""
        ids: set[str] = set()
        for item in self.stored.open_items.values():
            if isinstance(item.problem, UnusualLoss | LocationEmptied | ManyAbsences):
                ids.update(who.id for who in item.problem.people)
        return ids


def _ends_sooner(then: Listing, now: Listing) -> bool:
    """Whether a job that had no end date has gained one, or an end date has been brought forward.

    A further job that comes with its end date is neither.
    """
    if len(now.ends) > len(then.ends):
        return now.jobs - len(now.ends) < then.jobs - len(then.ends)
    if len(now.ends) < len(then.ends):
        return False
    return any(new.day < old.day for new, old in zip(now.ends, then.ends, strict=True))
