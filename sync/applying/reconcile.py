"""Reading an account back after a timeout, a 5xx or a killed run, to learn if a write arrived."""

import logging

from sync import same_person
from sync.applying.rewrites import AsSent
from sync.applying.session import Session
from sync.model import Account, Reads, Verb, Write
from sync.state import Entry, Reply
from sync.system.task_pool import Task
from sync.targets.protocol import RequestError

log = logging.getLogger(__name__)


def reconcile(session: Session) -> None:
    """Reads back what earlier runs left unknown, whether or not those people are still here."""
    journal = session.state.journal
    journal.close_abandoned(session.runtime.clock.now())
    entries = [each for each in journal.unknown() if can_reconcile(session, each.write)]

    def task(entry: Entry) -> Task[None]:
        try:
            yield from reconcile_write(session, entry)
        except RequestError as error:
            log.info("Could not read back the account of id %s: %s", entry.person, error)

    session.for_each("Reconciling an earlier run", task, [entries])


def can_reconcile(session: Session, write: Write) -> bool:
    """Whether a run can deal with this write. If not, it takes a later attempt or a human."""
    blind = write.verb is Verb.CREATE and session.target.abilities.reads is Reads.NOTHING
    return not blind and write.verb is not Verb.REENROLL


def reconcile_write(session: Session, entry: Entry) -> Task[Account | None]:
    """Records what the platform shows, and returns the account if the write took effect."""
    write, state, account = entry.write, session.state, None
    if write.readable:
        account = _read_back(session, entry)
        # The write may be slow rather than lost, and can't be sent again until then anyway.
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
    """The earliest moment at which to send this write again, or `None` if it can go now."""
    sent, window = session.state.journal.last_sent(write), session.config.target.duplicate_window
    if sent is None or not window:
        return None
    now = session.runtime.clock.now()
    # The margin is for a server that counts whole seconds. `min` is for a clock set back.
    closes = min(sent, now) + window * 1.04
    return closes if closes > now else None


def _read_back(session: Session, entry: Entry) -> Account | None:
    write, profile, target = entry.write, entry.write.account.profile, session.target
    creates = write.verb is Verb.CREATE
    found = (
        target.find(profile.email, profile.external_id)
        if creates
        else target.read(write.account.id)
    )
    if not isinstance(found, Account):
        return None
    if creates and session.state.links.owner(found.id) not in (None, entry.person):
        return None
    if isinstance(target, AsSent):
        found = target.after(write, found)
    if creates:
        return found if same_person.is_account_made_from(profile, found.profile) else None
    return found if write.shown_by(found) else None
