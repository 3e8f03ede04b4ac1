"""A platform's list of accounts, fetched once and then kept up to date with our own writes."""

import threading
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable

from sync.model import Account
from sync.targets.protocol import RefusedError


class AccountList:
    def __init__(self, fetch: Callable[[Collection[str]], Iterable[Account]]) -> None:
        """`fetch` gives at least the accounts with these addresses or, given none, all."""
        self._fetch = fetch
        self._lock = threading.RLock()
        self._loaded = False
        self._stale: set[str] = set()
        self._accounts: dict[str, Account] = {}
        self._index: defaultdict[tuple[str, str], set[str]] = defaultdict(set)

    def get(self, id: str) -> Account | None:
        with self._lock:
            self._refresh()
            return self._accounts.get(id)

    def find(self, email: str, external_id: str) -> Account | None:
        with self._lock:
            self._refresh()
            by_id = self._index.get(("id", external_id), set())
            by_email = self._index.get(("email", email.lower()), set())
            ids = by_id & by_email or by_email or by_id
            if len(ids) > 1:
                raise RefusedError(f"{len(ids)} accounts have this email. `link` says which it is.")
            return next((self._accounts[id] for id in ids), None)

    def put(self, account: Account) -> None:
        with self._lock:
            self._drop(account.id)
            self._accounts[account.id] = account
            for key in _keys(account):
                self._index[key].add(account.id)

    def doubt(self, *emails: str) -> None:
        """After a write with an unknown outcome: these are fetched again before the next read."""
        with self._lock:
            self._stale.update(email.lower() for email in emails)

    def _refresh(self) -> None:
        if self._loaded and not self._stale:
            return
        accounts = list(self._fetch(sorted(self._stale) if self._loaded else ()))
        for address in self._stale:
            for id in list(self._index.get(("email", address), ())):
                self._drop(id)
        for account in accounts:
            self.put(account)
        self._loaded, self._stale = True, set()

    def _drop(self, id: str) -> None:
        if account := self._accounts.pop(id, None):
            for key in _keys(account):
                self._index[key].discard(id)


def _keys(account: Account) -> list[tuple[str, str]]:
    keys = [("email", account.profile.address), ("id", account.profile.external_id)]
    return [key for key in keys if key[1]]
