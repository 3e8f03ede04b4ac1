"""What `status` says of the problems that the digests have taken over: who was told, and when."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Any

from sync.model import NO_DELIVERY, Deliveries, OpenItem, Recipient
from sync.reports.phrasing import who
from sync.reports.terminal import Lines, line, more_line
from sync.text import counted, listed
from sync.wording.views import name_of

_MOST_NAMES = 3


def counts_by_type(items: Sequence[OpenItem]) -> str:
    """Returns how many of the items there are of each type, as in "1 hold and 2 concerns"."""
    by_type = Counter(item.type for item in items)
    return listed(counted(count, type) for type, count in by_type.items())


def delegated_lines(items: Sequence[OpenItem], deliveries: Deliveries, most: int | None) -> Lines:
    """Yields a line for each recipient of a digest, on whom they have been told of, and when.

    `items` are the problems that the digests have taken over. `most` limits how many recipients are
    shown, and `None` shows them all, each with every name.
    """
    by_recipient = defaultdict(list)
    for item in items:
        for recipient in _recipients(item):
            by_recipient[recipient].append(item)
    yield line()
    yield line((f"Reported to other people in the digests ({len(items):,})", "bold"))
    for recipient in sorted(by_recipient)[:most]:
        names: defaultdict[date | None, dict[str, None]] = defaultdict(dict)
        for item in by_recipient[recipient]:
            day = _told_on(item, recipient, deliveries)
            names[day][who(name_of(item.problem), item.person)] = None
        parts = []
        for day in sorted(names, key=lambda day: day or date.max):
            people = listed(names[day], most=_MOST_NAMES if most else len(names[day]))
            parts.append(
                f"was told about {people} on {day}" if day else f"the next mail will name {people}"
            )
        if refusal := deliveries.get(recipient, NO_DELIVERY).refusal:
            parts.append(f"the last try failed: {refusal}")
        yield line(f"  {recipient.address} ({recipient.digest}): {'; '.join(parts)}")
    yield from more_line(list(by_recipient), most, "recipients")


def told_document(item: OpenItem, deliveries: Deliveries) -> list[dict[str, Any]]:
    """Returns, for JSON, each recipient who is told of a problem, and when they last were."""
    told = []
    for recipient in _recipients(item):
        day = _told_on(item, recipient, deliveries)
        told.append(
            {
                "digest": recipient.digest,
                "to": recipient.address,
                "on": day.isoformat() if day else None,
            }
        )
    return told


def _recipients(item: OpenItem) -> tuple[Recipient, ...]:
    return item.route.recipients if item.route else ()


def _told_on(item: OpenItem, recipient: Recipient, deliveries: Deliveries) -> date | None:
    """Returns the day of a recipient's last mail if that named this problem, or else `None`."""
    delivery = deliveries.get(recipient, NO_DELIVERY)
    if delivery.sent_on and delivery.sent_on >= item.since and item.subject in delivery.named:
        return delivery.sent_on
    return None
