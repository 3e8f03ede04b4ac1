"""Mailing the digests that are due, and keeping the log of their delivery."""

import logging
from collections.abc import Sequence
from datetime import date

from sync.config import Config
from sync.errors import LockedError, StorageError
from sync.model import DigestContents, Outcome, Recipient
from sync.model.refusal import Refusal
from sync.notify.mail import Attachment, Mail, Mailer
from sync.reports.digest import rendered_digest
from sync.reports.digest_text import Pointers
from sync.runtime import Runtime
from sync.state import State, exclusive, open_state
from sync.text import counted, quoted

log = logging.getLogger(__name__)


def send_digests(config: Config, outcome: Outcome, runtime: Runtime) -> None:
    """Mails each digest that a run found due, unless its recipient has had one in the meantime.

    This can take hours at the mail server's pace, so the caller must not hold the state's lock. It
    has a lock of its own, so that two runs don't send the same mail. No failure is raised: whatever
    is not delivered stays due, and the next run sends it.
    """
    digests = outcome.routing.digests if outcome.routing else ()
    if not digests or not config.can_mail:
        return
    try:
        with (
            exclusive(config.state.with_name(f"{config.state.name}.mail")),
            open_state(config.state, None, zone=config.timezone) as state,
        ):
            _send_all(config, state, digests, runtime)
    except LockedError:
        log.info("An earlier run is still sending digests. The next run sends any that are left.")
    except StorageError as error:
        log.warning("Not all digests were sent, because their log can't be kept. %s", error)


def _mail_of(contents: DigestContents, config: Config) -> Mail:
    """Returns a digest as a mail to its recipient."""
    rendered = rendered_digest(contents, Pointers.of(config))
    attachment = None
    if rendered.whole_list:
        attachment = Attachment(name=f"{contents.about}.csv", content=rendered.whole_list)
    return Mail(
        to=contents.recipient.address,
        subject=rendered.subject,
        text=rendered.text,
        html=rendered.html,
        attachment=attachment,
    )


def _send_all(
    config: Config, state: State, digests: Sequence[DigestContents], runtime: Runtime
) -> None:
    """Mails the digests one by one, and records each result before it goes on to the next."""
    deliveries = state.deliveries.all()

    def longest_due_first(contents: DigestContents) -> date:
        delivery = deliveries.get(contents.recipient)
        return (delivery and delivery.due_since) or contents.day

    # Where a provider has a daily limit, those who were left over yesterday go first.
    waiting = sorted(digests, key=longest_due_first)
    with (
        Mailer(config.notify.mail, config.network, runtime.clock, runtime.stop) as mailer,
        runtime.progress("Mailing digests", len(waiting)) as advance,
    ):
        for position, contents in enumerate(waiting):
            recipient = contents.recipient
            if runtime.stop.is_set():
                return
            if not state.deliveries.of(recipient).is_turn(contents.day, contents.every):
                continue
            mail = _mail_of(contents, config)
            refusal = None if config.is_rehearsal else mailer.send(mail)
            if refusal is None:
                state.deliveries.record_sent(recipient, contents.subjects, contents.day)
            elif refusal.of_everything:
                _record_refusal(state, [each.recipient for each in waiting[position:]], refusal)
                return
            else:
                _record_refusal(state, [recipient], refusal)
            advance()


def _record_refusal(state: State, recipients: Sequence[Recipient], refusal: Refusal) -> None:
    """Logs and stores why these recipients did not get their digests.

    It is a warning only the first time, and only if the cause won't go away by itself. Any failure
    that lasts becomes a concern.
    """
    first = recipients[0]
    is_new = not state.deliveries.of(first).refusal
    what = f"The digest {quoted(first.digest)} to {first.address} was"
    if len(recipients) > 1:
        what = f"{counted(len(recipients), 'digest')} were"
    log.log(
        logging.WARNING if is_new and refusal.lasting else logging.INFO,
        "%s not delivered, and the next run will try again: %s",
        what,
        refusal.words,
    )
    state.deliveries.record_refusal(recipients, refusal.words)
