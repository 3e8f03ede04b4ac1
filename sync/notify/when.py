"""Deciding when a notification is sent, and when the heartbeat is."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from sync.applying.session import Session
from sync.config import Config, Network, Notify, salvage
from sync.errors import InputError, RosterSyncError
from sync.model import Outcome, Verdict
from sync.notify.channels import channels
from sync.notify.fitting import Message
from sync.notify.heartbeat import ping
from sync.notify.message import failure_message, outcome_message
from sync.notify.refusals import refusal_line
from sync.open_items import life
from sync.open_items.audience import due_in_notification

log = logging.getLogger(__name__)


def notify(session: Session, outcome: Outcome) -> None:
    """Notifies the administrator if a run failed, found a new problem, or owes a reminder of one.

    After any other run, the config's `notify.when` decides whether to send a notification. If the
    run finished, the heartbeat URL is also requested, to tell a monitor that the job has run.
    """
    config = session.config
    settings = config.notify
    store = session.state.open_items
    today = outcome.plan.origin.today
    for problem in config.unset_in("notify"):
        log.warning("%s", problem)
    # A state that can't be written must not stop the notification that says so.
    items = {item.key: item for item in life.after_run(outcome, {}, today).standing}
    with suppress(RosterSyncError):
        items |= store.all(today)
    due = due_in_notification(items.values(), settings.remind, today)
    has_failed = not outcome.finished or bool(outcome.having(Verdict.FAILED))
    trouble = has_failed or bool(due.new or due.reminders)
    has_changed = bool(outcome.having(Verdict.DONE))
    is_wanted = settings.when == "always" or (settings.when == "changes" and has_changed)
    if settings.urls and (trouble or is_wanted):
        message = outcome_message(config.path, outcome, due)
        # If no channel took the message, its items stay due and are announced tomorrow.
        if _send(settings, config.network, message):
            with suppress(RosterSyncError):
                store.put(replace(item, notified=today) for item in (*due.new, *due.reminders))
    if outcome.finished:
        ping(settings, config.network)


@contextmanager
def notify_on_failure(config: Config) -> Iterator[None]:
    """Notifies the administrator of any error that leaves the block, and raises it again."""
    try:
        yield
    except Exception as error:
        message = failure_message(config.path, error)
        _send(config.notify, config.network, message)
        raise


def notify_of_broken_config(config: Path, error: InputError) -> None:
    """Notifies the administrator that the config file can't be loaded.

    This works only if the file's `notify` section, which says where to send, can still be read.
    """
    settings = salvage(config, "notify", Notify)
    network = salvage(config, "network", Network)
    message = failure_message(config, error)
    _send(settings, network, message)


def _send(settings: Notify, network: Network, message: Message) -> bool:
    """Sends a message to every channel, logs each refusal, and returns whether any accepted it."""
    delivered = False
    for channel in channels(settings, network):
        if refusal := channel.send(message):
            log.warning("%s", refusal_line(channel.label, refusal))
        else:
            delivered = True
    return delivered
