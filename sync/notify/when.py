"""Deciding when the administrator is notified, on which channel, and when the heartbeat goes."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from sync.applying.session import Session
from sync.config import Config, Network, Notify, salvage
from sync.errors import InputError, RosterSyncError
from sync.model import ItemKey, OpenItem, Outcome, Verdict
from sync.notify.channels import Channel, channels
from sync.notify.fitting import Message
from sync.notify.heartbeat import ping
from sync.notify.message import failure_message, missed_line, outcome_message, with_missed_lines
from sync.notify.refusals import refusal_line
from sync.open_items import life
from sync.open_items.audience import due_in_notification, due_on_channel
from sync.runtime import Runtime
from sync.state import State, open_state
from sync.state.deliveries import Reminded

log = logging.getLogger(__name__)


def notify(session: Session, outcome: Outcome) -> None:
    """Notifies the administrator if a run failed, found a new problem, or owes a reminder of one.

    After any other run, the config's `notify.when` decides whether to send a notification. A
    channel also gets whatever it missed on earlier nights. If the run finished, the heartbeat URL
    is then requested, unless every channel has refused its message. The monitor's complaint is then
    the only way left to reach the administrator.
    """
    config = session.config
    for problem in config.unset_in("notify"):
        log.warning("%s", problem)
    is_in_touch = not config.notify.urls or _notify_each_channel(session, outcome)
    if outcome.finished and is_in_touch:
        ping(config.notify, config.network)


def _notify_each_channel(session: Session, outcome: Outcome) -> bool:
    """Sends each channel what it has yet to hear, and returns whether any is now up to date.

    A state that can't be written must not stop the notification that says so, so no error of the
    state is raised.
    """
    config, state, today = session.config, session.state, outcome.plan.origin.today
    items = {item.key: item for item in life.after_run(outcome, {}, today).standing}
    last_reminder = None
    with suppress(RosterSyncError):
        items |= state.open_items.all(today)
        last_reminder = state.deliveries.last_reminder(Reminded.BY_NOTIFICATION)
    due = due_in_notification(items.values(), config.notify.remind, last_reminder, today)
    # The items are first recorded as sent and taken by no channel, in case this run is killed.
    _update(state, items, [replace(item, notified=today, taken_by=()) for item in due.items])
    if due.is_reminder:
        with suppress(RosterSyncError):
            state.deliveries.record_reminder(Reminded.BY_NOTIFICATION, today)

    is_news = _is_news_in_itself(outcome, config.notify)
    any_is_up_to_date = False
    for channel in channels(config.notify, config.network, session.runtime.clock):
        owed = due_on_channel(due, items.values(), channel.key)
        missed: list[str] = []
        with suppress(RosterSyncError):
            missed = state.deliveries.missed_by(channel.key)
        if not (is_news or owed.items or missed):
            any_is_up_to_date = True
            continue
        message = outcome_message(config.path, outcome, owed)
        if _send(channel, with_missed_lines(message, missed)):
            any_is_up_to_date = True
            _update(state, items, [items[item.key].taken(channel.key) for item in owed.items])
            with suppress(RosterSyncError):
                state.deliveries.forget_missed(channel.key)
        elif is_news:
            with suppress(RosterSyncError):
                state.deliveries.record_missed(channel.key, missed_line(message, today))
    return any_is_up_to_date


def _is_news_in_itself(outcome: Outcome, settings: Notify) -> bool:
    """Whether a run calls for a notification, whatever problems it leaves open."""
    if not outcome.finished or outcome.having(Verdict.FAILED) or settings.when == "always":
        return True
    return settings.when == "changes" and bool(outcome.having(Verdict.DONE))


def _update(state: State, items: dict[ItemKey, OpenItem], changed: list[OpenItem]) -> None:
    """Puts the changed items into `items`, and into the state if that can be written."""
    items.update((item.key, item) for item in changed)
    with suppress(RosterSyncError):
        state.open_items.put(changed)


@contextmanager
def notify_on_failure(config: Config, runtime: Runtime) -> Iterator[None]:
    """Notifies the administrator of any error that leaves the block, and raises it again."""
    try:
        yield
    except Exception as error:
        message = failure_message(config.path, error)
        for channel in channels(config.notify, config.network, runtime.clock):
            if not _send(channel, message) and config.state.exists():
                line = missed_line(message, runtime.now(config.timezone).date())
                with (
                    suppress(RosterSyncError),
                    open_state(config.state, None, zone=config.timezone) as state,
                ):
                    state.deliveries.record_missed(channel.key, line)
        raise


def notify_of_broken_config(config: Path, error: InputError) -> None:
    """Notifies the administrator that the config file can't be loaded.

    This works only if the file's `notify.urls`, which say where to send, can still be read.
    """
    message = failure_message(config, error)
    for channel in channels(salvage(config, "notify", Notify), salvage(config, "network", Network)):
        _send(channel, message)


def _send(channel: Channel, message: Message) -> bool:
    """Sends a message to a channel, and returns whether it was accepted. A refusal is logged."""
    refusal = channel.send(message)
    if refusal:
        log.warning("%s", refusal_line(channel.label, refusal))
    return refusal is None
