"""Counting the people for whom a digest has no usable recipient, before any of them is late."""

from collections.abc import Iterator, Sequence

from sync.config import Digest
from sync.digests.address_book import AddressBook
from sync.model import Coverage, Person, Recipient, Unreached


def coverage_of(
    digests: Sequence[Digest], active: Sequence[Person], book: AddressBook
) -> Iterator[Coverage]:
    """Yields, for each digest, the `active` people for whom it has no usable recipient."""
    for digest in digests:
        people = 0
        addresses: set[str] = set()
        missed = []
        for person in active:
            found = book.recipients(digest, person)
            if not found:
                continue  # The digest's `where` leaves them out.
            people += 1
            addresses.update(each.address for each in found if isinstance(each, Recipient))
            found = [book.unless_themself(each, digest, person) for each in found]
            unreached = [each for each in found if isinstance(each, Unreached)]
            if len(unreached) == len(found):
                missed.append((person.who, unreached[0]))
        yield Coverage(
            digest=digest.name, people=people, recipients=len(addresses), missed=tuple(missed)
        )
