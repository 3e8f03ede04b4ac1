"""What is usual for this site: how many people it loses a night, and how often its files change."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date

from sync.model import FileActivity, FileComparison, Loss, Night, Person

REMEMBERED_DAYS = 100
"""How long a night is remembered. It is long enough to learn of a batch that comes monthly."""

NEVER_UNUSUAL = 5
"""A loss of this many people or fewer is ordinarily not unusual."""
TIMES_THE_USUAL = 3
USUAL_AFTER = 3
"""A loss of some size is usual once this many nights have had it. One or two may be mistakes."""
LITTLE_HISTORY = 7
SHARE_WITH_LITTLE_HISTORY = 0.02
"""Until there are `LITTLE_HISTORY` nights, losing this share of the people is not unusual."""
LONGEST_GAP_DAYS = 7
"""After days without a run, the losses of up to this many days are expected at once."""

BUSY_DAYS = 28
BUSY_CHANGES = 5
"""A file is busy if it changed this often in `BUSY_DAYS`, and on most of the days with a run."""


def most_that_is_usual(
    loss: Loss, nights: Sequence[Night], today: date, never_unusual: int = NEVER_UNUSUAL
) -> float:
    """Returns how many people this sort of loss may strike tonight, without that being unusual.

    `nights` has the site's past nights, oldest first, and must not be empty. A loss of
    `never_unusual` people or fewer passes, however quiet those nights were.
    """
    daily = sorted((night.losses.get(loss, 0) / night.days for night in nights), reverse=True)
    usual = daily[USUAL_AFTER - 1] if len(daily) >= USUAL_AFTER else 0
    if loss is Loss.VANISHED and not usual and len(nights) >= LITTLE_HISTORY:
        return 0  # This is no way of leaving here, so a single person is too many.
    # A large night may be a weekly batch, which doesn't come again on each day without a run.
    since_last_run = daily[len(daily) // 2] * _days_since(nights, today)
    most = max(never_unusual, TIMES_THE_USUAL * max(usual, since_last_run))
    if len(nights) < LITTLE_HISTORY:
        return max(most, SHARE_WITH_LITTLE_HISTORY * sum(nights[-1].working.values()))
    return most


def working_by_roster(active: Iterable[Person]) -> dict[str, int]:
    """Returns how many of these active people each roster has, by the roster's name."""
    return dict(Counter(person.jobs[0].roster for person in active))


def with_tonight(
    nights: Sequence[Night],
    today: date,
    *,
    losses: Mapping[Loss, Collection[str]],
    files: Iterable[FileComparison],
    working: Mapping[str, int],
) -> tuple[Night, ...]:
    """Returns the past `nights` that are still worth remembering, followed by tonight.

    `losses` has the HR ids of the people whom each sort of loss has struck, and `working` has how
    many active people each roster has. Several runs on one day make one night.
    """
    earlier = [night for night in nights if 0 < (today - night.day).days < REMEMBERED_DAYS]
    counts = Counter({loss: len(ids) for loss, ids in losses.items() if ids})
    changed = {comparison.file.place for comparison in files if comparison.before}
    for night in nights:
        if night.day == today:
            counts.update(night.losses)
            changed.update(night.changed)
    tonight = Night(
        day=today,
        days=_days_since(earlier, today),
        working=working,
        losses=dict(counts),
        changed=tuple(sorted(changed)),
    )
    return (*earlier, tonight)


def busy_files(
    before: Mapping[str, FileActivity], nights: Sequence[Night], files: Iterable[FileComparison]
) -> dict[str, FileActivity]:
    """Returns the files that were changing on most nights when they last changed.

    They are keyed by their place in the config. `before` is the same from the last accepted run,
    and `nights` ends with tonight.
    """
    today = nights[-1].day
    recent = [night for night in nights if (today - night.day).days < BUSY_DAYS]
    busy = {}
    for comparison in files:
        place, roster = comparison.file.place, comparison.file.roster
        if comparison.before:
            changes = sum(place in night.changed for night in recent)
            if changes >= BUSY_CHANGES and changes * 2 > len(recent):
                most_working = max(night.working.get(roster, 0) for night in nights)
                busy[place] = FileActivity(changed_on=today, most_working=most_working)
        elif place in before:
            busy[place] = before[place]
    return busy


def _days_since(nights: Sequence[Night], today: date) -> int:
    """Returns how many days' changes tonight's export brings, given the earlier `nights`."""
    days = (today - nights[-1].day).days if nights else 1
    return max(1, min(days, LONGEST_GAP_DAYS))
