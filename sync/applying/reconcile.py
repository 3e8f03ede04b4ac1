"""Reading an account back after a timeout, a 5xx or a killed run, to learn if a write arrived."""

import logging

from sync.applying.own_account import is_account_made_from
from sync.applying.rewrites import AsSent
from sync.applying.session import Session
from sync.model import Account, Reads, Verb, Write
from sync.state import Entry, Reply
from sync.system.task_pool import Task
from sync.targets.protocol import RequestError

log = logging.getLogger(__name__)


def reconcile(session: Session) -> None:
    """Reads accounts back to learn the outcome of requests that earlier runs left in doubt.

    A timeout or a killed run leaves it unknown whether a change arrived. What is learnt is stored
    in the state, even for people who have left since.
    """
    journal = session.state.journal
    journal.close_abandoned(session.runtime.clock.now())
    entries = [each for each in journal.unknown() if can_reconcile(session, each.write)]

    def task(entry: Entry) -> Task[None]:
        try:
            yield from reconcile_write(session, entry)
        except RequestError as error:
            log.info("Could not read back the account of id %s: %s", entry.person, error)

    session.for_each("Checking what an earlier run left unfinished", task, [entries])


def can_reconcile(session: Session, write: Write) -> bool:
    """Whether a request whose outcome is unknown can be cleared up without a human or a resend.

    That is not so for a re-enrolment, nor for creating an account on a platform whose accounts
    can't be read. Those take a later attempt or a human.
    """
    if write.verb is Verb.CREATE:
        return session.target.abilities.reads is not Reads.NOTHING
    return write.verb is not Verb.REENROLL


def reconcile_write(session: Session, entry: Entry) -> Task[Account | None]:
    """Finds out whether the request logged as `entry` took effect, and stores the answer.

    Returns the account if reading it back shows that the request took effect, and otherwise `None`.
    The generator may first yield a time to wait until, to give a slow request time to arrive.
    """
    write, state = entry.write, session.state
    account = None
    if write.readable:
        account = _read_back(session, entry)
        # The write may be slow rather than lost, so look again when its duplicate window closes.
        # It could not be sent again before then anyway.
        if account is None and (closes := duplicate_window_closes(session, write)):
            yield closes
            account = _read_back(session, entry)
    now = session.runtime.clock.now()
    with state.database.transaction():
        if account:
            state.links.store(entry.person, account, now, created=write.verb is Verb.CREATE)
        # Enrolling twice keeps progress, so content that may not have arrived is sent again.
        if account or not write.readable:
            state.enrolments.mark_unsure((account or write.account).id, write.content, now)
        state.journal.resolve(entry, Reply.DONE if account else Reply.UNKNOWN)
    return account


def duplicate_window_closes(session: Session, write: Write) -> float | None:
    """Returns the earliest time at which to send this write again, or `None` if it can go now.

    The platform ignores a request that repeats an identical one within `target.duplicate_window`
    seconds.
    """
    sent = session.state.journal.last_sent(write)
    wait = session.config.target.wait_before_repeat
    if sent is None or not wait:
        return None
    now = session.runtime.clock.now()
    # `sent` is later than `now` only if the clock has been set back.
    closes = min(sent, now) + wait
    return closes if closes > now else None


def _read_back(session: Session, entry: Entry) -> Account | None:
    """Reads the account that the request logged as `entry` was to create or change.

    Returns the account if it shows that the request took effect, and otherwise `None`.
    """
    write, target = entry.write, session.target
    profile = write.account.profile
    creates = write.verb is Verb.CREATE
    if creates:
        found = target.find(profile.email, profile.external_id)
    else:
        found = target.read(write.account.id)
    if not isinstance(found, Account):
        return None
    if creates and session.state.links.owner(found.id) not in (None, entry.person):
        return None
    if isinstance(target, AsSent):
        found = target.after(write, found)
    if creates:
        return found if is_account_made_from(profile, found.profile) else None
    return found if write.shown_by(found) else None
