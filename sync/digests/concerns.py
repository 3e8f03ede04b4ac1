"""Finding the digests that can't reach their readers, which is for the administrator to fix."""

from collections.abc import Iterator

from sync.digests.address_book import AddressBook
from sync.model.problems.concerns.digests import (
    DigestConcern,
    DigestMisconfigured,
    DigestUndelivered,
)
from sync.planning.snapshot import Snapshot


def concerns_about_digests(snapshot: Snapshot) -> Iterator[DigestConcern]:
    """Yields a concern for each digest whose settings don't work, or whose mail is not accepted.

    They are raised even if another digest names the same people. Otherwise a safeguarding lead
    could go without their list for ever, as long as the supervisors got theirs.
    """
    if not snapshot.people.scope.is_everyone:
        return
    settings, today = snapshot.rules.notify, snapshot.today
    book = AddressBook(snapshot.people, settings.mail.domains, today)
    for digest in settings.digests:
        addresses = [addressee for addressee in digest.to if isinstance(addressee, str)]
        misconfigured = DigestMisconfigured(
            digest=digest.name,
            missing_columns=tuple(sorted(snapshot.roster.lacking.intersection(digest.subjects))),
            leavers=tuple(address for address in addresses if book.is_a_leavers(address)),
            lacks_mail_server=not snapshot.rules.can_mail,
        )
        if misconfigured.stake:
            yield misconfigured
        failing = {
            recipient.address: delivery.refusal
            for recipient, delivery in snapshot.stored.deliveries.items()
            if recipient.digest == digest.name and delivery.keeps_failing(today)
        }
        if failing:
            yield DigestUndelivered(
                digest=digest.name,
                addresses=tuple(sorted(failing)),
                refusals=tuple(sorted(set(failing.values()) - {""})),
            )
