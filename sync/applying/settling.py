"""Finding out what became of a write whose reply said nothing, or never came."""

from __future__ import annotations

import logging

from sync.applying.scheduler import Task, side_by_side
from sync.config import TargetConfig
from sync.model import Account, Reads, Verb, Write
from sync.runtime import Runtime
from sync.state import Entry, Reply, State
from sync.targets import RequestError, Target

log = logging.getLogger(__name__)


class Settler:
    def __init__(
        self, target: Target, state: State, config: TargetConfig, runtime: Runtime
    ) -> None:
        self._target = target
        self._state = state
        self._config = config
        self._runtime = runtime

    def settle_leftovers(self) -> None:
        """Settles what earlier runs left unknown, whether or not those people are still here."""
        self._state.journal.close_abandoned(self._runtime.clock.now())
        entries = [each for each in self._state.journal.unsettled() if self.can_settle(each.write)]

        def task(entry: Entry) -> Task[None]:
            try:
                yield from self.settle(entry)
            except RequestError as error:
                log.info("Could not read back the account of id %s: %s", entry.person, error)

        if entries:
            with self._runtime.progress("Settling an earlier run", len(entries)) as advance:
                side_by_side(map(task, entries), self._config.concurrency, self._runtime, advance)

    def can_settle(self, write: Write) -> bool:
        """Otherwise only a later attempt, or a human, can tell what became of it."""
        blind = write.verb is Verb.CREATE and self._target.abilities.reads is Reads.NOTHING
        return not blind and write.verb is not Verb.REENROLL

    def settle(self, entry: Entry) -> Task[Account | None]:
        """Records what the platform shows, and returns the account if the write took effect."""
        write, account = entry.write, None
        if write.readable:
            account = self._read_back(entry)
            # The write may be slow rather than lost, and can't be sent again until then anyway.
            if account is None and (closes := self.window_closes(write)):
                yield closes
                account = self._read_back(entry)
        now = self._runtime.clock.now()
        with self._state.database.transaction():
            if account:
                self._state.links.store(
                    entry.person, account, now, created=write.verb is Verb.CREATE
                )
            # Enrolling twice keeps progress, so content that may not have arrived is sent again.
            if account or not write.readable:
                id = account.id if account else write.account.id
                self._state.enrolments.doubt(id, write.content, now)
            self._state.journal.settle(entry, Reply.DONE if account else Reply.UNKNOWN)
        return account

    def window_closes(self, write: Write) -> float | None:
        """When the platform will stop ignoring this write, if it would ignore it now."""
        sent, window = self._state.journal.last_sent(write), self._config.duplicate_window
        if sent is None or not window:
            return None
        now = self._runtime.clock.now()
        # The margin is for a server that counts whole seconds. `min` is for a clock set back.
        closes = min(sent, now) + window * 1.04
        return closes if closes > now else None

    def _read_back(self, entry: Entry) -> Account | None:
        write = entry.write
        if write.verb is not Verb.CREATE:
            account = self._target.read(write.account.id)
            return account if account and write.shown_by(account) else None
        profile = write.account.profile
        found = self._target.find(profile.email, profile.external_id)
        if not isinstance(found, Account) or not profile.identifies(found.profile):
            return None
        return found if self._state.links.owner(found.id) in (None, entry.person) else None
