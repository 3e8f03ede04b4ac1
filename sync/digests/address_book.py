"""Turning a digest's `to` into addresses, so that no list of names goes to a stranger."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from functools import cached_property

from sync.config import Digest, Template
from sync.model import Hindrance, Person, Recipient, Row, Standing, Status, Topic, Unreached
from sync.planning.people import People
from sync.text import fold, one_address
from sync.training.assignments import unmet

_NAME_AND_ADDRESS = re.compile(r"[^<>@]*<([^<>]+)>")


class AddressBook:
    """Finds the recipients of a digest for each person on tonight's roster.

    An address that comes from a cell is used only if it belongs to someone who is at work, or to
    nobody whom the job knows and is in one of the `domains`.
    """

    def __init__(self, people: People, domains: Collection[str], today: date) -> None:
        self._people = people
        self._domains = domains
        self._today = today
        self._found: dict[tuple[str, str], Recipient | Unreached] = {}

    def recipients(self, digest: Digest, person: Person) -> list[Recipient | Unreached]:
        """Returns everyone whom a digest is to tell about this person, or why it can't tell them.

        Each of the person's jobs that meets the digest's `where` counts, so the list is empty if
        none does. For someone who has no row, only a digest with no `where` applies.
        """
        jobs = [job for job in person.jobs if not unmet(digest.where, job.for_digests)]
        if digest.where and not jobs:
            return []
        found: list[Recipient | Unreached] = []
        for addressee in digest.to:
            if isinstance(addressee, Template):
                found += [self._from_cells(digest, addressee, job) for job in jobs]
            elif self.is_a_leavers(addressee):
                found.append(
                    Unreached(digest=digest.name, hindrance=Hindrance.LEFT, text=addressee)
                )
            else:
                found.append(Recipient(digest.name, addressee))
        return list(dict.fromkeys(found))

    def is_a_leavers(self, address: str) -> bool:
        """Whether an address in the config is the personal one of someone who has left.

        It has to have their name in it, since HR may have put a shared mailbox such as hr@ into the
        record of a volunteer who had no address.
        """
        owners = self._by_address.get(address, [])
        if any(self._hindrance(owner) is not Hindrance.LEFT for owner in owners):
            return False
        mailbox = fold(address.partition("@")[0])
        names = [name for owner in owners for name in owner.profile.name.split()]
        return any(len(name) > 2 and fold(name) in mailbox for name in names)

    def unless_themself(
        self, found: Recipient | Unreached, digest: Digest, person: Person
    ) -> Recipient | Unreached:
        """Returns `found` as it is or, if it is the person themself, the fact that nobody is told.

        The exception is an address that the config names as HR's, since HR corrects records.
        """
        if isinstance(found, Unreached) or not self.is_own(found.address, person):
            return found
        if digest.about is Topic.ROSTER and found.address in digest.to:
            return found
        return Unreached(digest=digest.name, hindrance=Hindrance.THEMSELF, text=found.address)

    def is_own(self, address: str, person: Person) -> bool:
        """Whether the address is this person's own, on one of their rows or on their account."""
        return address in self._addresses_of(person)

    def _from_cells(self, digest: Digest, template: Template, job: Row) -> Recipient | Unreached:
        """Returns the recipient whom a template names in one row, or why there is none."""
        values = dict(job.for_digests)
        text = template.texts[0]
        for header, text_after in zip(template.headers, template.texts[1:], strict=True):
            cell = "; ".join(values.get(header, ()))
            if not cell:
                return Unreached(digest=digest.name, hindrance=Hindrance.BLANK, text=header)
            text += cell + text_after
        # A whole team has the same cell, so each is looked up once.
        if (digest.name, text) not in self._found:
            self._found[digest.name, text] = self._look_up(digest, text)
        return self._found[digest.name, text]

    def _look_up(self, digest: Digest, text: str) -> Recipient | Unreached:
        """Returns the recipient who has this email address or HR id, or why there is none."""
        hindrance: Hindrance | None
        if owner := self._by_id.get(text):
            address = one_address(owner.profile.address)
            hindrance = self._hindrance(owner)
            # An id that is on several people's rows doesn't say whose address is meant.
            if not hindrance and (not address or owner.has_shared_id):
                hindrance = Hindrance.NO_ADDRESS
        else:
            with_name = _NAME_AND_ADDRESS.fullmatch(text)
            address = one_address(with_name[1] if with_name else text)
            hindrance = self._hindrance_of_address(address)
        if hindrance is None:
            return Recipient(digest.name, address)
        if owner and hindrance is not Hindrance.NO_ADDRESS:
            text = str(owner)
        return Unreached(digest=digest.name, hindrance=hindrance, text=text)

    def _hindrance_of_address(self, address: str) -> Hindrance | None:
        """Returns why an address from a cell must get no mail, or `None` if it may."""
        hindrances = {self._hindrance(owner) for owner in self._by_address.get(address, ())}
        if not hindrances:
            return None if address.partition("@")[2] in self._domains else Hindrance.UNKNOWN
        if None in hindrances:
            return None
        # An address that a leaver once had may now be that of someone who is only away.
        return min(filter(None, hindrances), key=lambda each: (each is Hindrance.LEFT, each))

    def _hindrance(self, person: Person) -> Hindrance | None:
        """Returns why a person must get no list of names, or `None` if they are at work."""
        if not person.rows:
            # A file of only some people says nothing about the rest.
            is_still_here = self._people.scope.partial and self._people.is_open(person.id)
            return None if is_still_here else Hindrance.LEFT
        if person.standing is Standing.INACTIVE:
            is_on_leave = any(job.status is Status.LEAVE and not job.end for job in person.jobs)
            return Hindrance.AWAY if is_on_leave else Hindrance.LEFT
        if all(job.status is None for job in person.jobs):
            return Hindrance.STATUS_UNCLEAR
        has_started = any(not job.start or job.start <= self._today for job in person.jobs)
        return None if person.standing is Standing.ACTIVE and has_started else Hindrance.AWAY

    def _addresses_of(self, person: Person) -> Iterator[str]:
        yield from (row.profile.address for row in person.rows)
        yield from self._people.addresses_of(person)

    @cached_property
    def _by_address(self) -> dict[str, list[Person]]:
        """Returns, by email address, the people who have it on a row or on their account."""
        owners = defaultdict(list)
        for person in self._people.by_id.values():
            for address in set(self._addresses_of(person)) - {""}:
                owners[address].append(person)
        return dict(owners)

    @cached_property
    def _by_id(self) -> dict[str, Person]:
        """Returns everyone by each of their HR ids, of which someone on two rosters has two."""
        people = dict(self._people.by_id)
        if self._people.has_several_rosters:
            people |= {id: person for person in self._people.on_roster for id in person.ids}
        return people
