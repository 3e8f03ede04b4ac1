"""Answering from the state what a platform can't tell: a status, a group or a whole account."""

from dataclasses import replace

from sync.model import Account, Leaving, OtherClient, Reads
from sync.state import Links, State
from sync.targets.protocol import Target, TargetWrapper


def with_state_fallback(target: Target, state: State) -> Target:
    abilities = target.abilities
    tells_all = abilities.leaving is Leaving.DEACTIVATE and not abilities.groups
    return target if tells_all else _StateFallback(target, state.links)


class _StateFallback(TargetWrapper):
    def __init__(self, target: Target, links: Links) -> None:
        super().__init__(target)
        self._links = links

    def read(self, account_id: str) -> Account | None:
        if self.abilities.reads is Reads.NOTHING:
            link = self._links.of_account(account_id)
            return link.account if link else None
        account = self._target.read(account_id)
        return self._completed(account) if account else None

    def find(self, email: str, external_id: str = "") -> Account | OtherClient | None:
        if self.abilities.reads is Reads.NOTHING:
            link = self._links.with_email(email)
            return link.account if link else None
        found = self._target.find(email, external_id)
        return self._completed(found) if isinstance(found, Account) else found

    def _completed(self, account: Account) -> Account:
        link = self._links.of_account(account.id)
        if link is None:
            return account
        if self.abilities.leaving is not Leaving.DEACTIVATE:
            return replace(account, active=link.account.active)
        if account.active:
            return account
        # In the leavers' group, an account no longer shows which group was its own.
        return replace(account, profile=account.profile.taking(["group"], link.account.profile))
