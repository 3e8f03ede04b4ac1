"""Which problems a digest can be about, and which of them the administrator is told of too."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from datetime import date

from sync.model import Held, ItemKey, LastingProblem, OpenItem, Topic
from sync.model.problems.concerns.concern import SEVERAL
from sync.model.problems.concerns.lateness import Late
from sync.open_items.life import SHOWN_DAYS

MOST_RECORDS_AT_ONCE = 5
"""If more sound records than this go wrong in the same way on one night, the export is in doubt."""


def topic_of(problem: LastingProblem) -> Topic | None:
    """Returns the topic of the digests that can list a problem, or `None` if none can."""
    if isinstance(problem, Late):
        return Topic.TRAINING
    return Topic.ROSTER if problem.hr_can_mend else None


def kept_for_administrator(items: Sequence[OpenItem], today: date) -> set[ItemKey]:
    """Returns the keys of those faults in HR's records that the administrator must hear of too.

    Those are the faults that keep a leaver's account open, and the ones that are so many that the
    cause is more likely the export or the config than a mistake in one record.
    """
    keys = set()
    for item in items:
        if isinstance(item.problem, Held) and item.problem.consequences.left_with_open_account:
            keys.add(item.key)
    same_night = [(item, (item.kind, item.since)) for item in items if _broke_lately(item, today)]
    same_word = [
        (item, value)
        for item in items
        if isinstance(item.problem, Held)
        for value in item.problem.unknown_values
    ]
    keys.update(_in_groups_of(MOST_RECORDS_AT_ONCE + 1, same_night))
    keys.update(_in_groups_of(SEVERAL, same_word))
    return keys


def _broke_lately(item: OpenItem, today: date) -> bool:
    """Whether, within the last week, something went wrong in the record of an account's owner.

    Newcomers don't count, since a whole intake of volunteers may really have no email.
    """
    problem = item.problem
    is_newcomer = isinstance(problem, Held) and problem.consequences.has_no_account
    return not is_newcomer and (today - item.since).days < SHOWN_DAYS


def _in_groups_of(least: int, labelled: Sequence[tuple[OpenItem, Hashable]]) -> Iterable[ItemKey]:
    """Returns the keys of the items whose label is shared by at least `least` items."""
    counts = Counter(label for _, label in labelled)
    return [item.key for item, label in labelled if counts[label] >= least]
