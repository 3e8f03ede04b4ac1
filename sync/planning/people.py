"""Everyone whom the roster or the state knows, and which of them a command is about."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from sync import same_person
from sync.errors import InputError
from sync.model import Account, Decision, DecisionKind, Identity, Link, Person, Standing
from sync.text import MOST_CHOICES, quoted, suggestion
from sync.training.allowances import ALLOWANCES
from sync.training.holders import Candidate, Holders


@dataclass(frozen=True)
class Scope:
    """The part of the organisation that a command is limited to."""

    only: tuple[str, ...] = ()
    """The HR ids or emails of the only people to look at. It is empty for everyone."""
    partial: bool = False
    """Whether the roster file lists only some people, so that absence from it means nothing."""

    @classmethod
    def of(cls, only: Iterable[str], partial: bool = False) -> Scope:
        """Returns the scope for the values of `--only` and `--partial`."""
        words = [only] if isinstance(only, str) else only
        return cls(only=tuple(word.strip() for word in words), partial=partial)

    @property
    def is_everyone(self) -> bool:
        """Whether the command covers the whole organisation, from a whole roster."""
        return not (self.only or self.partial)


@dataclass(frozen=True, kw_only=True)
class Names:
    """The HR ids and emails that a flag or `policy.ignore` lists."""

    ids: frozenset[str]
    addresses: frozenset[str]

    @classmethod
    def of(cls, words: Iterable[str]) -> Names:
        ids = frozenset(words)  # An HR id may have an @ in it too.
        return cls(ids=ids, addresses=frozenset(word.lower() for word in ids if "@" in word))

    def include(self, ids: Iterable[str], addresses: Iterable[str]) -> bool:
        """Whether the list has any one of a person's HR ids or lower-case emails."""
        return not (self.ids.isdisjoint(ids) and self.addresses.isdisjoint(addresses))


@dataclass(frozen=True, kw_only=True)
class People:
    """The people on the roster or in the state, with their links, and who is in scope."""

    by_id: Mapping[str, Person]
    """Everyone by HR id, including those who have a linked account and no row on the roster."""
    without_id: Sequence[Person]
    """One person for each row that has no HR id. Each of them is held."""
    links: Mapping[str, Link]
    """Each person's account as the state last saw it, by HR id."""
    former_ids: Mapping[str, str]
    """For each HR id that was once merged into another, the other id, which has the account."""
    ignore: Collection[str]
    """The HR ids and emails in `policy.ignore`."""
    scope: Scope
    has_several_rosters: bool
    all_decisions: Sequence[Decision] = ()

    # Groups of people.

    @cached_property
    def on_roster(self) -> list[Person]:
        """Returns everyone who has an HR id and a row on tonight's roster."""
        return [person for person in self.by_id.values() if person.rows]

    @cached_property
    def with_rows(self) -> list[Person]:
        """Returns everyone who has a row on tonight's roster, with or without an HR id."""
        return [*self.on_roster, *self.without_id]

    @cached_property
    def ignored(self) -> frozenset[str]:
        """Returns the HR ids of the people whom `policy.ignore` names."""
        return frozenset(person.id for person in self.named(self.ignore))

    @cached_property
    def selected(self) -> list[Person]:
        """Returns the people with an HR id whom the command covers, less those in `policy.ignore`.

        `--only` limits them to those it names, and `--partial` to those who have a row.
        """
        chosen = self.named(self.scope.only) if self.scope.only else self.by_id.values()
        return [
            person
            for person in chosen
            if person.id not in self.ignored and (person.rows or not self.scope.partial)
        ]

    @cached_property
    def selected_without_id(self) -> list[Person]:
        """Returns a `Person` for each row without an HR id that the command covers.

        Rows whose email is in `policy.ignore` are left out.
        """
        ignored = {word.lower() for word in self.ignore}
        chosen = self.named_without_id(self.scope.only) if self.scope.only else self.without_id
        return [person for person in chosen if person.profile.address not in ignored]

    @cached_property
    def selected_active(self) -> list[Person]:
        """Returns those of the people whom the command covers who should have an open account."""
        return [person for person in self.selected if person.standing is Standing.ACTIVE]

    @cached_property
    def in_grace(self) -> list[Person]:
        """Returns the people who are missing from the roster, but whose accounts stay open for now.

        Their `absence_grace_days` have not run out. Only people whom the command covers are
        included.
        """
        return [
            person
            for person in self.selected
            if not person.rows and person.standing is Standing.DORMANT and self.is_open(person.id)
        ]

    @cached_property
    def considered(self) -> list[tuple[Person, str, Link | None]]:
        """Returns the people whose accounts the plan has to find, each with their stored link.

        Each item has the person, the other HR id that the link is stored under (blank if it is
        their own), and the link, which is the state's record of their account or `None`.

        They are the people whom the command covers, and anyone else on the roster who shares an
        email with one of them. Those who are already known to need a human's attention are left
        out.
        """
        people = self.selected
        if self.scope.only:
            addresses = {address for person in people for address in self.addresses_of(person)}
            rivals = [
                person
                for person in self.named(addresses - {""})
                if person.id not in self.ignored and person.rows
            ]
            people = list({person.id: person for person in (*people, *rivals)}.values())
        considered = []
        for person in people:
            if not person.problems:
                former_id, link = self.link_of(person)
                considered.append((person, former_id, link))
        return considered

    # People and their accounts.

    @cached_property
    def owners(self) -> Mapping[str, str]:
        """Returns the HR id that the state links to each account, by the account's id."""
        return {link.account.id: id for id, link in self.links.items()}

    def is_open(self, id: str) -> bool:
        """Whether the state links this HR id to an account that was open when last seen."""
        link = self.links.get(id)
        return link is not None and link.account.active

    def open_account(self, person: Person) -> Account | None:
        """Returns the person's open account, as the state last saw it.

        It is `None` if they have none, or if the account may belong to someone else who has, or
        once had, the same HR id.
        """
        link = self.links.get(person.id)
        if link is None or not link.account.active:
            return None
        if person.has_shared_id:
            return None
        if link.vouched or not person.profile.name:
            return link.account
        is_theirs = same_person.owns_account_with_their_id(person.profile, link.account)
        return link.account if is_theirs else None

    def link_of(self, person: Person) -> tuple[str, Link | None]:
        """Returns a former HR id, and the state's record of the account that a person is to use.

        The id is blank if the record is the person's own, and the record is `None` if there is
        none. Someone who is on several rosters may instead take over the account of another id that
        their rows have been merged with, and then that id is returned.
        """
        own = self.links.get(person.id)
        if (own and own.account.active) or person.standing is Standing.INACTIVE:
            return "", own
        if self.has_several_rosters:
            for other_id in (self.former_ids.get(person.id), *sorted(person.ids)):
                if other_id and self._may_take_link(person, other_id):
                    return other_id, self.links[other_id]
        return "", own

    def _may_take_link(self, person: Person, other_id: str) -> bool:
        other, link = self.by_id.get(other_id), self.links.get(other_id)
        if not (link and other) or other.problems or other_id in self.ignored:
            return False
        if other.rows:
            has_left = other.standing is Standing.INACTIVE
        else:
            has_left = other_id in person.ids or not self.scope.partial
        # Their own account was closed when two were merged, and the one with their email lives on.
        profile = link.account.profile
        is_better = person.id not in self.links or profile.address == person.profile.address
        return (
            has_left and is_better and same_person.id_may_have_same_holder(profile, person.profile)
        )

    def addresses_of(self, person: Person) -> tuple[str, str]:
        """Returns the person's email on the roster and on their account. Either may be blank."""
        link = self.links.get(person.id)
        return person.profile.address, link.account.profile.address if link else ""

    # What has been decided about people.

    @cached_property
    def decisions(self) -> Mapping[str, tuple[Decision, ...]]:
        """Returns, by HR id, each person's exemptions, extensions and unlinked accounts.

        Cancelled decisions are left out. Those that have ended are not, as they move deadlines.
        """
        kinds = (*ALLOWANCES, DecisionKind.UNLINK)
        standing = [it for it in self.all_decisions if it.kind in kinds and not it.cancelled]
        if not standing:
            return {}
        holders = Holders(standing)
        candidates = []
        for id, person in self.by_id.items():
            link = self.links.get(id)
            if holders.may_include(id, person.profile.email, link.account.id if link else ""):
                has_left = person.standing is Standing.INACTIVE or not person.rows
                candidates.append(Candidate(identity=self.identity(person), has_left=has_left))
        return holders.among(candidates)

    def identity(self, person: Person) -> Identity:
        """Returns a person's HR id, name and email, with their account if it is surely theirs."""
        if person.rows and person.rows[0].clues:  # The row's cells are not in their columns.
            return Identity(id=person.id)
        link = self.links.get(person.id)
        if link and (
            link.vouched or same_person.owns_account_with_their_id(person.profile, link.account)
        ):
            return Identity.of(person.id, person.profile, link.account.id)
        return Identity.of(person.id, person.profile)

    # Finding people by what a user has typed.

    def named(self, words: Iterable[str]) -> list[Person]:
        """Returns the people who have one of these HR ids or emails, on a row or on an account."""
        names = Names.of(words)
        if not names.addresses and not (names.ids and self.has_several_rosters):
            return [self.by_id[id] for id in sorted(names.ids) if id in self.by_id]
        return [
            person
            for person in self.by_id.values()
            if names.include(person.ids, self.addresses_of(person))
        ]

    def named_without_id(self, words: Iterable[str]) -> list[Person]:
        """Returns a `Person` for each row without an HR id that may be about one of `words`.

        `words` are HR ids or emails. They are looked for in the row's email and, if the row's cells
        are misaligned, in its other cells.
        """
        wanted = {word.lower() for word in words}
        return [
            person
            for person in self.without_id
            if person.profile.address in wanted or wanted & person.rows[0].clues
        ]

    def require(self, word: str, place: str) -> list[Person]:
        """Returns the people whose HR id or email is `word`, or raises an `InputError` if none.

        `place` says where the user gave the word, such as "--only", and begins the error's message.
        """
        if found := self.named([word]):
            return found
        known = [person.profile.email if "@" in word else person.id for person in self.on_roster]
        hint = suggestion(word, known) if len(known) < MOST_CHOICES else ""
        raise InputError(
            f"{place}: nobody on the roster or in the state has the id or email {quoted(word)}. "
            + (hint or "Check its spelling and any leading zeros.")
        )

    @cached_property
    def by_unpadded_id(self) -> Mapping[str, list[Person]]:
        """Returns the people on the roster by HR id without the leading zeros that Excel drops."""
        people = defaultdict(list)
        for person in self.on_roster:
            people[person.id.lstrip("0")].append(person)
        return dict(people)
