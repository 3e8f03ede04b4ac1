"""Filling in from the state what a platform can't report: a status, a group or an account."""

from dataclasses import replace

from sync.model import Account, Leaving, OtherClient, Reads
from sync.state import Links, State
from sync.targets.protocol import Target, TargetWrapper


def with_state_fallback(target: Target, state: State) -> Target:
    """Wraps the platform's client so that the state fills in what the platform can't report.

    That may be whether an account is open, its group, or the whole account. The client of a
    platform that reports everything is returned as it is.
    """
    abilities = target.abilities
    reports_everything = abilities.leaving is Leaving.DEACTIVATE and not abilities.groups
    return target if reports_everything else _StateFallback(target, state.links)


class _StateFallback(TargetWrapper):
    """A wrapper of the platform's client that fills gaps in its reads from the state's accounts."""

    def __init__(self, target: Target, links: Links) -> None:
        super().__init__(target)
        self._links = links

    def read(self, account_id: str) -> Account | None:
        if self.abilities.reads is Reads.NOTHING:
            link = self._links.of_account(account_id)
            return link.account if link else None
        account = self._target.read(account_id)
        return self._filled_in(account) if account else None

    def find(self, email: str, external_id: str = "") -> Account | OtherClient | None:
        if self.abilities.reads is Reads.NOTHING:
            link = self._links.with_email(email)
            return link.account if link else None
        found = self._target.find(email, external_id)
        return self._filled_in(found) if isinstance(found, Account) else found

    def _filled_in(self, account: Account) -> Account:
        """Returns the account with the state's status or group, if the platform can't show it."""
        link = self._links.of_account(account.id)
        if link is None:
            return account
        if self.abilities.leaving is not Leaving.DEACTIVATE:
            return replace(account, active=link.account.active)
        if account.active:
            return account
        # In the leavers' group, an account no longer shows which group was its own.
        return replace(account, profile=account.profile.taking(["group"], link.account.profile))
