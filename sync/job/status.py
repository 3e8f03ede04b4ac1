"""`status`: whether anything needs a human. It reads the state alone."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta

from sync.config import Config
from sync.errors import LockedError
from sync.model import Cause, ItemType, OpenItem, Overview, Progress, Run
from sync.runtime import Runtime
from sync.state import State, exclusive, open_state
from sync.text import counted
from sync.training.progress import stages_of, worst

LONGEST_GAP = timedelta(days=2)
"""Between runs, unless `roster.max_age` allows for more."""


def status(config: Config, runtime: Runtime) -> Overview:
    now = runtime.now(config.timezone)
    with open_state(config.state, None, dry_run=True) as state, state.database.reading():
        last, last_full = next(iter(state.runs.latest(1)), None), state.runs.last_of_everyone()
        items = [
            item
            for item in state.open_items.all().values()
            if not item.until or item.until >= now.date()
        ]
        return Overview(
            now,
            last,
            last_full,
            tuple(_problems(config, last, last_full, now)),
            tuple(items),
            _training(state, items, now.date()),
            state.completions.event_span(now.timestamp())[1],
        )


def _problems(config: Config, last: Run | None, full: Run | None, now: datetime) -> Iterator[str]:
    if full is None:
        yield "No run has synced the whole roster with this state. Run `roster-sync run`."
    elif (age := now - full.started_at) > max(LONGEST_GAP, config.roster.max_age or LONGEST_GAP):
        days = counted(age.days, "day")
        yield f"The roster was last synced {days} ago. Check the scheduler, and the job's output."
    elif age < -timedelta(days=1):
        yield "The last run is dated in the future. Check this machine's clock."
    if last and not last.finished_at and not _is_running(config):
        yield f"Run {last.number} was killed. The next run does what is left."


def _is_running(config: Config) -> bool:
    try:
        with exclusive(config.state):
            return False
    except LockedError:
        return True


def _training(state: State, items: Iterable[OpenItem], today: date) -> Counter[Progress]:
    """The last accepted run's requirements, against the completions as they are now."""
    people, accounts = state.baselines.people(), state.links.open_accounts()
    ids = {item.content.lower(): item.content for it in people.values() for item in it.required}
    baseline = state.baselines.overall()
    training = state.completions.training(ids)
    training = training.with_equivalents(baseline.equivalents if baseline else ())
    holds = [item for item in items if item.type is ItemType.HOLD]
    held = {item.person for item in holds}
    strangers = {it.person for it in holds if it.kind in (Cause.NAME_MISMATCH, Cause.SHARED_ID)}
    totals = Counter({Progress.NO_ACCOUNT: sum(not item.person for item in holds)})
    for id, person in people.items():
        account = None if id in strangers else accounts.get(id)
        if (person.required or id in held) if person.working else id in accounts:
            each = (it.progress for it in stages_of(person.required, account, training, today))
            totals[worst(each) if account else Progress.NO_ACCOUNT] += 1
    return totals
