"""The work of `status`: finding out, from the state alone, whether anything needs a human."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta

from sync.config import Config
from sync.errors import LockedError
from sync.job.steps.holders import decisions_by_id
from sync.job.steps.stored_training import stored_training
from sync.model import NO_BASELINE, UNMATCHED, Held, OpenItem, Overview, Progress, Run
from sync.model.problems import runs
from sync.open_items import life
from sync.planning.people import Names
from sync.runtime import Runtime
from sync.state import State, exclusive, open_state
from sync.training.allowances import ALLOWANCES
from sync.training.assessment import Assessment, Learner, assess

LONGEST_GAP = timedelta(days=2)
"""How long ago the last run may have been, unless `roster.max_age` allows for longer."""


def status(config: Config, runtime: Runtime) -> Overview:
    """Returns the last runs, the unresolved problems and the training totals, from the state."""
    now = runtime.now(config.timezone)
    with (
        open_state(config.state, None, dry_run=True, zone=config.timezone) as state,
        state.database.reading(),
    ):
        latest = state.runs.latest(1)
        last = latest[0] if latest else None
        last_full = state.runs.last_of_everyone()
        stored = state.open_items.all(now.date()).values()
        items = [item for item in stored if not life.has_ended(item, now.date())]
        _, last_event = state.completions.event_span(now.timestamp())
        return Overview(
            now=now,
            last_run=last,
            last_full_run=last_full,
            problems=tuple(_problems(config, last, last_full, now)),
            items=tuple(items),
            training=_training(state, items, Names.of(config.policy.ignore), now.date()),
            last_event=last_event,
            deliveries=state.deliveries.all(),
        )


def _problems(
    config: Config, last: Run | None, last_full: Run | None, now: datetime
) -> Iterator[runs.RunsProblem]:
    """Yields what is wrong with the runs themselves, such as that none has been made lately.

    `last` is the last run of any kind, and `last_full` is the last run that covered everyone.
    """
    longest_gap = max(LONGEST_GAP, config.roster.max_age or LONGEST_GAP)
    if last_full is None:
        yield runs.NeverSynced()
    elif (age := now - last_full.started_at) > longest_gap:
        yield runs.NotSyncedLately(days=age.days)
    elif age < -timedelta(days=1):
        yield runs.LastRunInFuture()
    if last and not last.finished_at and not _is_running(config):
        yield runs.RunKilled(run=last.number)


def _is_running(config: Config) -> bool:
    """Whether another command holds the lock on the state just now."""
    try:
        with exclusive(config.state):
            return False
    except LockedError:
        return True


def _training(
    state: State, items: Iterable[OpenItem], ignore: Names, today: date
) -> Counter[Progress]:
    """Returns how many people have each training status, such as complete or overdue.

    It compares the courses that the last run required of each person with the completions up to
    now. `items` are the stored unresolved problems, and `ignore` has the HR ids and emails that the
    config says to leave alone.
    """
    learners = list(_learners(state, items, ignore, today))
    training = stored_training(state, (item for each in learners for item in each.required))
    results = (assess(learner, training, today) for learner in learners)
    return Counter(result.progress for result in results if isinstance(result, Assessment))


def _learners(
    state: State, items: Iterable[OpenItem], ignore: Names, today: date
) -> Iterator[Learner]:
    """Yields, for everyone whom the state knows, what is needed to assess their training.

    That includes their required courses and their account, as the last run stored them. `items` are
    the stored unresolved problems, which show whose changes are waiting for a human. `ignore` has
    the HR ids and emails that the config says to leave alone.
    """
    baselines = state.baselines.people()
    links = state.links.all()
    overall = state.baselines.overall()
    roster_emails = overall.ignored if overall else {}
    decisions = state.decisions.all(today)
    standing = [each for each in decisions if each.kind in ALLOWANCES and not each.cancelled]
    allowances = decisions_by_id(state, standing)
    holds = [item.problem for item in items if isinstance(item.problem, Held)]
    held_ids = {held.who.id for held in holds if held.stops_all_changes}
    for held in holds:
        if not held.who.id:
            yield Learner.without_id()
    for id in baselines.keys() | links.keys():
        if id.startswith(UNMATCHED):
            continue
        baseline = baselines.get(id, NO_BASELINE)
        link = links.get(id)
        ids = [id, *(other_id for other_id, _ in baseline.merged)]
        emails = [roster_emails.get(id, ""), link.account.profile.address if link else ""]
        yield Learner(
            required=baseline.required,
            working=baseline.working,
            expected_from=baseline.expected_from,
            account=link.account.id if link and link.account.active else None,
            account_in_doubt=baseline.account_in_doubt and not (link and link.vouched),
            held=id in held_ids,
            ignored=ignore.include(ids, emails),
            allowances=tuple(allowances.get(id, ())),
        )
