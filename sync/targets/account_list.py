"""A platform's list of accounts, fetched once and then kept up to date with our own writes."""

import threading
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable

from sync.model import Account
from sync.targets.protocol import RefusedError


class AccountList:
    """A thread-safe copy of a platform's accounts, which is fetched on the first read."""

    def __init__(self, fetch: Callable[[Collection[str]], Iterable[Account]]) -> None:
        """Starts an empty list, which `fetch` will fill.

        Given some email addresses, `fetch` returns at least the accounts that have them. Given no
        addresses, it returns every account.
        """
        self._fetch = fetch
        self._lock = threading.RLock()
        self._loaded = False
        self._stale: set[str] = set()
        """The email addresses whose accounts must be fetched again before the next read."""
        self._accounts: dict[str, Account] = {}
        self._index: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
        """The ids of the accounts under each ("email", address) and ("id", external id)."""

    def get(self, id: str) -> Account | None:
        with self._lock:
            self._refresh()
            return self._accounts.get(id)

    def find(self, email: str, external_id: str) -> Account | None:
        """Returns the account with this email or, failing that, with this external id, or None.

        If several accounts share the email, the external id picks between them. Raises
        `RefusedError` if more than one account still matches.
        """
        with self._lock:
            self._refresh()
            by_id = self._index.get(("id", external_id), set())
            by_email = self._index.get(("email", email.lower()), set())
            if by_both := by_id & by_email:
                ids = by_both
            elif by_email:
                ids = by_email
            else:
                ids = by_id
            if not ids:
                return None
            if len(ids) > 1:
                raise RefusedError(
                    f"{len(ids)} accounts have this email. Use `roster-sync link` to say which "
                    "one is theirs."
                )
            [id] = ids
            return self._accounts[id]

    def put(self, account: Account) -> None:
        """Adds the account to the list, in place of any account with the same id."""
        with self._lock:
            self._drop(account.id)
            self._accounts[account.id] = account
            for key in _index_keys(account):
                self._index[key].add(account.id)

    def mark_stale(self, *emails: str) -> None:
        """Has the accounts with these emails fetched again before the next read.

        This is needed after a write whose outcome is unknown.
        """
        with self._lock:
            self._stale.update(email.lower() for email in emails)

    def _refresh(self) -> None:
        """Fetches every account on the first call, and only the stale accounts after that."""
        if self._loaded and not self._stale:
            return
        accounts = list(self._fetch(sorted(self._stale) if self._loaded else ()))
        for address in self._stale:
            for id in list(self._index.get(("email", address), ())):
                self._drop(id)
        for account in accounts:
            self.put(account)
        self._loaded = True
        self._stale = set()

    def _drop(self, id: str) -> None:
        if account := self._accounts.pop(id, None):
            for key in _index_keys(account):
                self._index[key].discard(id)


def _index_keys(account: Account) -> list[tuple[str, str]]:
    """Returns the index's keys for the account's email and external id, leaving out blanks."""
    keys = [("email", account.profile.address), ("id", account.profile.external_id)]
    return [(kind, value) for kind, value in keys if value]
