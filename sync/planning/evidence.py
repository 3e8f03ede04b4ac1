"""Whether tonight's evidence is enough for what can't be undone: a reset or a removal."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from sync.model import ConcernKind, ConcernProblem, ItemType, MissedRuns, Stored, UnreadableEvent
from sync.model.problems.concerns.access import StateLost
from sync.model.problems.concerns.renewals import DAYS_TO_WAIT, RenewalsWait
from sync.model.problems.concerns.training import EventsUnreadable


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """Says whether enough is known tonight to remove content, and to reset progress in it."""

    has_every_job: bool
    """Whether the roster is whole, so that a job which it lacks has really ended."""
    completions_in_doubt: tuple[ConcernKind, ...]
    """The kinds of the concerns which show that completions may be missing from the state."""

    @property
    def allows_removals(self) -> bool:
        """Whether content may be removed from people whom the rules no longer assign it."""
        return self.has_every_job

    @property
    def allows_resets(self) -> bool:
        """Whether progress may be reset for people whose last known completion is running out."""
        return not self.completions_in_doubt


def doubts_about_completions(
    stored: Stored, today: date, *, has_receiver: bool
) -> tuple[ConcernKind, ...]:
    """Returns the kinds of the concerns that make renewals wait, as completions may be missing.

    A concern stops counting once a human acknowledges it. An unreadable event may have been no
    completion, so it also stops counting once renewals have waited for `DAYS_TO_WAIT` days. A mere
    lack of events doesn't count, since at a small site nobody may have trained for weeks.
    `has_receiver` says whether the config has credentials for the receiver of completion events.
    """
    signs: list[ConcernProblem] = []
    if _may_have_lost_completions(stored.missed, has_receiver=has_receiver):
        signs += lost_state(stored.missed)
    waiting = stored.open_items.get(
        (ItemType.CONCERN, ConcernKind.RENEWALS_WAIT, RenewalsWait.subject)
    )
    if waiting is None or (today - waiting.since).days < DAYS_TO_WAIT:
        signs += unreadable_events(stored.unreadable_events)
    return tuple(sign.kind for sign in signs if not _is_acknowledged(sign, stored))


def _may_have_lost_completions(missed: MissedRuns, *, has_receiver: bool) -> bool:
    """Whether a state that was lost or restored from a backup may still lack some completions.

    If it is known how many were lost, that is so until imports have brought in as many. If not, it
    is so wherever there is a receiver of events, which may have been down along with the state.
    """
    if missed.completions:
        return missed.completions_to_load > 0
    return has_receiver


def _is_acknowledged(concern: ConcernProblem, stored: Stored) -> bool:
    """Whether a human has acknowledged this concern, and it has become no worse since."""
    item = stored.open_items.get((concern.type, concern.kind, concern.subject))
    return bool(item and item.acknowledged and not concern.is_worse_than(item.problem))


def lost_state(missed: MissedRuns) -> Iterator[StateLost]:
    """Yields a concern if the state seems to have been lost, or restored from an old backup.

    The sign is `missed`: runs and completions that have left a trace in the files beside the state,
    but that the state has no record of.
    """
    if missed.days or missed.completions:
        yield StateLost(
            run_files=tuple(missed.days),
            first_day=min(missed.days.values(), default=None),
            last_day=max(missed.days.values(), default=None),
            completions=missed.completions,
        )


def unreadable_events(events: Sequence[UnreadableEvent]) -> Iterator[EventsUnreadable]:
    """Yields one concern for all the events that have arrived and could not be parsed."""
    if events:
        last = events[-1]
        yield EventsUnreadable(
            count=len(events),
            last_number=last.number,
            last_day=last.received_at.date(),
            last_error=last.problem,
        )
