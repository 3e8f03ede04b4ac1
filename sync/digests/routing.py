"""Deciding, for each of tonight's problems, whom a digest tells of it.

A problem that reaches no recipient is the administrator's, and its route says why.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sync.config import Digest
from sync.digests.address_book import AddressBook
from sync.digests.contents import Listed, contents_of, days_late
from sync.digests.topics import kept_for_administrator, topic_of
from sync.model import (
    NO_DELIVERY,
    Held,
    Hindrance,
    OpenItem,
    Person,
    Plan,
    Recipient,
    Route,
    Routing,
    Topic,
    Unreached,
)
from sync.open_items import life
from sync.planning.snapshot import Snapshot


def route(snapshot: Snapshot, plan: Plan, *, due_or_not: bool = False) -> Routing:
    """Returns who is told of each of a plan's problems, and the digests that are due tonight.

    `snapshot` has the roster, the config's digests and the log of earlier deliveries. With
    `due_or_not`, the result has every recipient's digest, even if they had one too recently to get
    another. A plan of only some people has no digests, since they would leave the others out.
    """
    settings = snapshot.rules.notify
    topics = {digest.about for digest in settings.digests}
    items = life.items_of_plan(plan, snapshot.stored.open_items) if topics else []
    items = [item for item in items if topic_of(item.problem) in topics]
    if not items:
        return Routing(routes={}, digests=())
    today = snapshot.today
    book = AddressBook(snapshot.people, settings.mail.domains, today)
    router = _Router(snapshot=snapshot, book=book)
    about_records = [item for item in items if topic_of(item.problem) is Topic.ROSTER]
    kept = kept_for_administrator(about_records, today)

    routes = {}
    listed: defaultdict[Recipient, list[Listed]] = defaultdict(list)
    for item, person in _with_people(items, snapshot):
        mailed, item_route = router.route_of(item, person)
        if item.key not in kept:
            routes[item.key] = item_route
        for recipient in mailed:
            listed[recipient].append(Listed(item=item, person=person, route=item_route))

    if not plan.origin.everyone:
        return Routing(routes=routes, digests=())
    by_name = {digest.name: digest for digest in settings.digests}
    deliveries = snapshot.stored.deliveries
    due = {
        recipient: its_items
        for recipient, its_items in listed.items()
        if due_or_not
        or deliveries.get(recipient, NO_DELIVERY).is_turn(today, by_name[recipient.digest].every)
    }
    return Routing(routes=routes, digests=tuple(contents_of(due, by_name, snapshot, book)))


@dataclass(frozen=True, kw_only=True)
class _Router:
    """Works out the route of one problem at a time."""

    snapshot: Snapshot
    book: AddressBook

    def route_of(self, item: OpenItem, person: Person) -> tuple[list[Recipient], Route]:
        """Returns the recipients whose mail lists a problem about `person`, and its route.

        The route leaves out any of those recipients who don't count as being told.
        """
        mailed, told, unreached = [], [], []
        for digest in self._digests_about(item):
            for found in self.book.recipients(digest, person):
                if isinstance(found, Recipient):
                    mailed.append(found)
                result = self._unless_undelivered(self.book.unless_themself(found, digest, person))
                if isinstance(result, Recipient):
                    told.append(result)
                else:
                    unreached.append(result)
        return mailed, Route(
            day=self.snapshot.today, recipients=tuple(told), unreached=tuple(unreached)
        )

    def _digests_about(self, item: OpenItem) -> list[Digest]:
        """Returns the digests about a problem's topic, less any whose `late_by` is not reached."""
        topic = topic_of(item.problem)
        days = days_late(item.problem, self.snapshot.today)
        digests = self.snapshot.rules.notify.digests
        return [each for each in digests if each.about is topic and each.late_by.days <= days]

    def _unless_undelivered(self, found: Recipient | Unreached) -> Recipient | Unreached:
        """Returns `found` as it is or, if its mail can't be delivered, the fact of that."""
        if isinstance(found, Unreached):
            return found
        delivery = self.snapshot.stored.deliveries.get(found, NO_DELIVERY)
        if not self.snapshot.rules.can_mail:
            hindrance = Hindrance.NO_MAIL
        elif delivery.keeps_failing(self.snapshot.today):
            hindrance = Hindrance.UNDELIVERED
        else:
            return found
        return Unreached(digest=found.digest, hindrance=hindrance, text=found.address)


def _with_people(items: Sequence[OpenItem], snapshot: Snapshot) -> list[tuple[OpenItem, Person]]:
    """Returns each problem together with the person whom it is about."""
    people = snapshot.people
    without_id: Mapping[object, Person] = {person.places: person for person in people.without_id}
    left_out = {row.profile.external_id: row for row in snapshot.roster.undecided}
    pairs = []
    for item in items:
        person = people.by_id.get(item.person)
        if isinstance(item.problem, Held) and not item.person:
            person = without_id.get(item.problem.rows)
        elif row := left_out.get(item.person):
            person = Person.left_out(row)
        if person:
            pairs.append((item, person))
    return pairs
