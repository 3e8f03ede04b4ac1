"""When a notification goes out, and when the heartbeat does."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date
from pathlib import Path

from sync.applying.session import Session
from sync.config import Config, Network, Notify, salvage
from sync.errors import InputError, RosterSyncError
from sync.model import ItemType, OpenItem, Outcome, Verdict
from sync.notify.message import failure_message, outcome_message
from sync.notify.open_items import items_of
from sync.notify.send import ping, send

log = logging.getLogger(__name__)


def notify(session: Session, outcome: Outcome) -> None:
    """Sends on a failure, a new hold or concern, or a reminder that is due.

    On any other night, `notify.when` decides.
    """
    config, store, settings = session.config, session.state.open_items, session.config.notify
    today = outcome.plan.origin.today
    for problem in config.unset_in("notify"):
        log.warning("%s", problem)
    # A state that can't be written must not stop the notification that says so.
    items = {item.key: item for item in items_of(outcome, today)}
    with suppress(RosterSyncError):
        items |= store.all()
    waiting = [
        it for it in items.values() if it.type is not ItemType.FAILURE and not it.acknowledged
    ]
    new = [item for item in waiting if not item.notified]
    old = [item for item in waiting if item.notified]
    if not any(_reminder_is_due(item, settings, today) for item in old):
        old = []
    trouble = bool(new or old or not outcome.finished or outcome.having(Verdict.FAILED))
    changed = settings.when == "changes" and outcome.having(Verdict.DONE)
    if settings.urls and (trouble or changed or settings.when == "always"):
        title, body = outcome_message(config.path, outcome, new, old)
        # If nobody got it, they are announced again tomorrow.
        if send(settings, config.network, title, body, trouble=trouble):
            with suppress(RosterSyncError):
                store.put(replace(item, notified=today) for item in (*new, *old))
    if outcome.finished:
        ping(settings, config.network)


def _reminder_is_due(item: OpenItem, settings: Notify, today: date) -> bool:
    # Either way round, in case a wrong clock dated the last one.
    return bool(settings.remind and item.notified and abs(today - item.notified) >= settings.remind)


@contextmanager
def notify_on_failure(config: Config) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        send(config.notify, config.network, *failure_message(config.path, error), trouble=True)
        raise


def notify_of_broken_config(config: Path, error: InputError) -> None:
    sections = salvage(config, "notify", Notify), salvage(config, "network", Network)
    send(*sections, *failure_message(config, error), trouble=True)
