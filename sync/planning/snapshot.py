"""What a plan starts from: everyone on the roster or in the state, and whom it is about."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from sync.errors import InputError
from sync.model import (
    UNMATCHED,
    Account,
    Cause,
    Link,
    Origin,
    Person,
    Problem,
    Reads,
    Roster,
    Standing,
    Stored,
    Training,
    Verb,
    Write,
)
from sync.planning.baselines import Baselines
from sync.planning.people import people_of
from sync.planning.rules import Rules
from sync.same_person import may_own, may_stand_for
from sync.text import command, quoted, suggestion


@dataclass(frozen=True)
class Scope:
    only: tuple[str, ...] = ()
    """Ids or emails. Empty means everyone."""
    partial: bool = False
    """The roster is not everyone, so absence means nothing."""

    @classmethod
    def of(cls, only: Iterable[str], partial: bool = False) -> Scope:
        words = [only] if isinstance(only, str) else only
        return cls(tuple(word.strip() for word in words), partial)


@dataclass(frozen=True)
class Snapshot:
    people: Mapping[str, Person]
    """By id. It includes those who are linked in the state and absent from the roster."""
    without_id: Sequence[Person]
    """Rows without an id. Each has a problem."""
    stored: Stored
    rules: Rules
    scope: Scope
    origin: Origin
    training: Training
    baselines: Baselines
    roster: Roster

    @property
    def today(self) -> date:
        return self.origin.today

    @cached_property
    def training_as_last_counted(self) -> Training:
        """With the equivalents of the last accepted run, in place of tonight's."""
        baseline, plain = self.stored.baseline, self.training.without_equivalents or self.training
        return plain.with_equivalents(baseline.equivalents if baseline else ())

    @cached_property
    def ignored(self) -> frozenset[str]:
        return frozenset(each.id for each in self.named(self.rules.policy.ignore))

    @cached_property
    def selected(self) -> list[Person]:
        """Those whose changes and holds the plan shows."""
        chosen = self.named(self.scope.only) if self.scope.only else self.people.values()
        return [
            person
            for person in chosen
            if person.id not in self.ignored and (person.rows or not self.scope.partial)
        ]

    @cached_property
    def selected_active(self) -> list[Person]:
        return [person for person in self.selected if person.standing is Standing.ACTIVE]

    @cached_property
    def considered(self) -> list[Person]:
        """Those to match and compare: the selected, and anyone who could claim their accounts."""
        people = self.selected
        if self.scope.only:
            addresses = {each for person in people for each in self.addresses_of(person)}
            related = (
                person
                for person in self.named(addresses - {""})
                if person.id not in self.ignored and person.rows
            )
            people = list({person.id: person for person in (*people, *related)}.values())
        return [person for person in people if not person.problem]

    @cached_property
    def considered_links(self) -> list[tuple[Person, str, Link | None]]:
        """Each of `considered`, with what `link_of` gives."""
        return [(person, *self.link_of(person)) for person in self.considered]

    @cached_property
    def in_grace(self) -> list[Person]:
        """The selected who are off the roster, and whose accounts stay active for now."""
        return [
            person
            for person in self.selected
            if not person.rows
            and person.standing is Standing.DORMANT
            and self.stored.links[person.id].account.active
        ]

    @cached_property
    def has_several_rosters(self) -> bool:
        return any(row.roster for row in self.roster.rows[:1])

    @cached_property
    def everyone(self) -> bool:
        return self.scope == Scope()

    def open_account(self, person: Person) -> Account | None:
        """As the state has it, unless it may be somebody else's, whose id this was."""
        link, problem = self.stored.links.get(person.id), person.problem
        if not (link and link.account.active) or (problem and problem.cause is Cause.SHARED_ID):
            return None
        theirs = link.vouched or not person.profile.name or may_own(person.profile, link.account)
        return link.account if theirs else None

    def link_of(self, person: Person) -> tuple[str, Link | None]:
        """Their link or, with the id that it is under, that of a row they were merged with."""
        links = self.stored.links
        own = links.get(person.id)
        if (own and own.account.active) or person.standing is Standing.INACTIVE:
            return "", own
        if not self.has_several_rosters:
            return "", own
        for former in filter(None, (self.baselines.former_ids.get(person.id), *sorted(person.ids))):
            other, link = self.people.get(former), links.get(former)
            if not (link and other) or other.problem or former in self.ignored:
                continue
            absent = not other.rows and (former in person.ids or not self.scope.partial)
            left = absent or (other.rows and other.standing is Standing.INACTIVE)
            # Their own was closed when two accounts were merged, and the other lives on.
            is_better = not own or link.account.profile.address == person.profile.address
            if (
                left
                and is_better
                and may_stand_for(person.profile.first_name, link.account.profile.first_name)
            ):
                return former, link
        return "", own

    def named(self, words: Iterable[str]) -> list[Person]:
        """The people with one of these ids, or emails on the roster or on their accounts."""
        ids = set(words)
        addresses = {word.lower() for word in ids if "@" in word}
        if not addresses and not (ids and self.has_several_rosters):
            return [self.people[id] for id in sorted(ids) if id in self.people]
        return [
            person
            for person in self.people.values()
            if not ids.isdisjoint(person.ids) or not addresses.isdisjoint(self.addresses_of(person))
        ]

    def require(self, word: str, place: str) -> list[Person]:
        if found := self.named([word]):
            return found
        known = [person.profile.email if "@" in word else person.id for person in self.on_roster]
        # Suggesting is slow, and on a long list every id is near some other.
        hint = suggestion(word, known) if len(known) < 5000 else ""
        raise InputError(
            f"{place}: nobody on the roster or in the state has the id or email {quoted(word)}. "
            + (hint or "Check its spelling and any leading zeros.")
        )

    def addresses_of(self, person: Person) -> tuple[str, ...]:
        link = self.stored.links.get(person.id)
        return person.profile.address, link.account.profile.address if link else ""

    @cached_property
    def on_roster(self) -> list[Person]:
        return [person for person in self.people.values() if person.rows]

    @cached_property
    def by_unpadded_id(self) -> Mapping[str, list[Person]]:
        """For files that a spreadsheet has saved, which drops an id's leading zeros."""
        people = defaultdict(list)
        for person in self.on_roster:
            people[person.id.lstrip("0")].append(person)
        return dict(people)

    @cached_property
    def owners(self) -> Mapping[str, str]:
        """Person ids by account id, as the state has them."""
        return {link.account.id: id for id, link in self.stored.links.items()}

    @cached_property
    def selected_without_id(self) -> list[Person]:
        hidden = {word.lower() for word in self.rules.policy.ignore}
        shown = self.named_without_id(self.scope.only) if self.scope.only else self.without_id
        return [person for person in shown if person.profile.address not in hidden]

    def named_without_id(self, words: Iterable[str]) -> list[Person]:
        """The rows without an id that might be about one of these ids or emails."""
        wanted = {word.lower() for word in words}
        return [
            person
            for person in self.without_id
            if person.profile.address in wanted or wanted & person.rows[0].clues
        ]


def take_snapshot(
    roster: Roster, stored: Stored, rules: Rules, scope: Scope, origin: Origin, training: Training
) -> Snapshot:
    baselines = Baselines(roster, rules, stored, origin.today)
    people, without_id = people_of(roster, baselines)
    for id, link in stored.links.items():
        if id not in people and not id.startswith(UNMATCHED):
            why = "left out by roster.include" if id in roster.excluded else "not on the roster"
            people[id] = _absentee(id, link, why, baselines)
    for id, jobs in roster.jobs.items():
        if id in people and _may_be_cut(people[id], jobs, stored):
            people[id] = replace(
                people[id], problem=people[id].problem or _cut(id, stored.links[id])
            )
    for id, write in stored.unknown_writes.items():
        if id.startswith(UNMATCHED):
            continue
        person = people.get(id) or Person(id, write.account.profile, Standing.INACTIVE, "absent")
        people[id] = replace(
            person, problem=person.problem or _unknown_outcome(person, write, rules)
        )

    snapshot = Snapshot(
        people, without_id, stored, rules, scope, origin, training, baselines, roster
    )
    for word in scope.only:
        if not snapshot.named_without_id([word]):
            snapshot.require(word, "--only")
    return snapshot


def absent_since(link: Link, today: date) -> date | None:
    """A day in the future was stored under a wrong clock, and would keep the account open."""
    return link.absent_since if link.absent_since and link.absent_since <= today else None


def _absentee(id: str, link: Link, why: str, baselines: Baselines) -> Person:
    today, grace_days = baselines.today, baselines.rules.policy.absence_grace_days
    since, profile = absent_since(link, today) or today, link.account.profile
    standing = Standing.DORMANT if (today - since).days < grace_days else Standing.INACTIVE
    # Someone whose account is closed has left, however recently their row went.
    _, baseline = baselines.tonight(
        id, profile, standing if link.account.active else Standing.INACTIVE
    )
    why = f"{why} since {since}" if grace_days else why
    return Person(id, profile, standing, why, baseline=baseline)


def _may_be_cut(person: Person, jobs: int, stored: Stored) -> bool:
    """Whether only a joined file's lack of their rows would close their account, or reopen it."""
    link, before = stored.links.get(person.id), stored.people.get(person.id)
    if (
        not link
        or link.vouched
        or jobs >= (before.jobs if before and before.jobs else not person.rows)
    ):
        return False
    if link.account.active:
        return person.standing is Standing.INACTIVE or not person.rows
    left = before.left if before else None
    rehired = any(left and job.start and job.start >= left for job in person.jobs)
    return person.standing is Standing.ACTIVE and not rehired


def _cut(id: str, link: Link) -> Problem:
    return Problem(
        Cause.MISSING_VALUE,
        "a joined file has lost rows of theirs, which would close or reopen their account.",
        f"Check that it is whole. If that is right, run `{command('link', id, link.account.id)}`.",
    )


def _unknown_outcome(person: Person, write: Write, rules: Rules) -> Problem | None:
    if write.verb is Verb.CREATE and rules.abilities.reads is Reads.NOTHING:
        # Only sending it again would tell, and that is no way to treat a leaver.
        return (
            None
            if person.standing is not Standing.INACTIVE
            else Problem(
                Cause.MANUAL_STEP,
                f"a run may have made an account for {write.account.profile.email}, who has since "
                "left. If there is one, deactivate it.",
                f"Look on the platform, then run `{command('done', person.id)}`.",
            )
        )
    # A doubt about someone's progress must not keep a leaver's account open.
    harmless = write.verb is Verb.REENROLL and person.standing is not Standing.ACTIVE
    return None if harmless else write.doubt(person.id)
