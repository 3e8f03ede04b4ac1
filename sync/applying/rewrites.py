"""A platform that gives values back in its own form: in lower case, cut short, or otherwise.

The state remembers what was sent and what was kept. For as long as the account has what was kept,
it is read as having what was sent, so nothing else in the program needs to know.
"""

import html
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Protocol, cast

from sync.model import Account, Catalog, OtherClient, Profile, Rewrite, Verb, Write
from sync.state import State
from sync.targets.protocol import (
    AddressTakenError,
    RequestError,
    Target,
    TargetWrapper,
    UnconfirmedError,
)
from sync.text import fold, id_key

TEXT_FIELDS = ("first_name", "last_name", "external_id", "position", "program_type")
SHORTEST_LIMIT = 20
"""Any less that ends with a whole word is another value: Lifeguard, and not Lifeguard II cut."""


class _Judged(Protocol):
    def send(self, write: Write, shows: Callable[[Account], bool]) -> Account: ...


class AsSent(TargetWrapper):
    """Also spells each account's id as the state does, and locations as the catalog does."""

    def __init__(self, target: Target, state: State, catalog: Catalog | None) -> None:
        super().__init__(target)
        self._state = state
        self._locations = {id_key(id): id for id in catalog.locations} if catalog else {}
        self._answered: set[Account] = set()
        """The goals of writes that were answered with a success which showed no change."""

    def read(self, account_id: str) -> Account | None:
        account = self._target.read(account_id)
        return self._as_sent(account) if account else None

    def find(self, email: str, external_id: str = "") -> Account | OtherClient | None:
        found = self._target.find(email, external_id)
        return self._as_sent(found) if isinstance(found, Account) else found

    def send(self, write: Write) -> Account:
        def shows(reply: Account) -> bool:
            return write.shown_by(self.after(write, self._as_sent(reply), replied=True))

        try:
            return self._as_sent(cast(_Judged, self._target).send(write, shows))
        except AddressTakenError as error:
            if isinstance(error.holder, Account):
                error.holder = self._as_sent(error.holder)
            raise

    def after(self, write: Write, account: Account, *, replied: bool = False) -> Account:
        """The account as sent, if it shows this write in the platform's form, which is stored.

        `replied` says that it came with a success, and not from a later read.
        """
        sent = write.account.profile
        names = [name for name in sent.differences(account.profile) if name in TEXT_FIELDS]
        if write.verb is Verb.CREATE:
            names = [name for name in names if sent.value(name)]
        as_sent = replace(account, profile=account.profile.taking(names, sent))
        if write.verb not in (Verb.CREATE, Verb.UPDATE) or not write.shown_by(as_sent):
            return account
        known = self._state.rewrites.of(account.id)
        kept = _as_kept(account.profile, known)
        found = [
            Rewrite(name, str(sent.value(name)), str(kept.value(name))) for name in TEXT_FIELDS
        ]
        new = [each for each in found if each.field in names and each.sent != each.kept]
        if new and not self._is_the_platforms_doing(write, account, new, known, replied):
            return account
        self._state.rewrites.keep(
            account.id, [it for it in found if it.sent and it.sent != it.kept]
        )
        return as_sent

    def _is_the_platforms_doing(
        self,
        write: Write,
        account: Account,
        new: list[Rewrite],
        known: Mapping[str, Rewrite],
        replied: bool,
    ) -> bool:
        """Or else the write was ignored, the reply is stale, or somebody has edited the account."""
        before, kept = write.before, _as_kept(account.profile, known)
        was = _as_kept(before.profile, known) if before else None
        unchanged = [each for each in new if was and was.value(each.field) == each.kept]
        arrived = write.verb is Verb.CREATE or bool(
            before and was and (before.active != account.active or was.differences(kept))
        )
        # This one came after the duplicate window of the last, so it can't have been ignored.
        repeated = replied and write.account in self._answered
        if replied and not arrived:
            self._answered.add(write.account)
        for each in new:
            if any(_predicts(example, each) for example in self._examples(each.field, known)):
                continue
            plausible = _resembles(each) or (replied and _is_replaced(known.get(each.field)))
            if each in unchanged and self._is_too_short_for_a_cut(each):
                return False
            if each in unchanged and not (plausible and (arrived or repeated)):
                if plausible and replied:
                    raise UnconfirmedError("Academy's success did not show the change.")
                return False
            if not (before or arrived) or not (_resembles(each) or self._stands(account, replied)):
                return False
        return True

    def _is_too_short_for_a_cut(self, rewrite: Rewrite) -> bool:
        """A cut may also lose a space at its end."""
        sent, kept = fold(rewrite.sent), fold(rewrite.kept)
        if sent == kept or not sent.startswith(kept) or not rewrite.sent.isascii():
            return False
        return len(rewrite.kept) + 1 < self._state.rewrites.longest_whole(rewrite.field)

    def _examples(self, field: str, known: Mapping[str, Rewrite]) -> Iterable[Rewrite]:
        return [*filter(None, [known.get(field)]), *self._state.rewrites.examples(field)]

    def _stands(self, account: Account, replied: bool) -> bool:
        """A value that is nothing like ours needs both a success and a read to show it."""
        with suppress(RequestError):
            return replied and self.read(account.id) == account
        return False

    def _as_sent(self, account: Account) -> Account:
        id, profile = self._state.links.spelling(account.id), account.profile
        locations = {self._locations.get(id_key(each), each) for each in profile.locations}
        values: dict[str, object] = {
            name: each.sent
            for name, each in self._state.rewrites.of(id).items()
            if profile.value(name) == each.kept
        }
        if locations != set(profile.locations):
            values["locations"] = tuple(sorted(locations))
        return Account(id, account.active, profile.having(values))


def _as_kept(profile: Profile, known: Mapping[str, Rewrite]) -> Profile:
    return profile.having({n: it.kept for n, it in known.items() if profile.value(n) == it.sent})


def _resembles(rewrite: Rewrite) -> bool:
    sent, kept = fold(rewrite.sent), fold(html.unescape(rewrite.kept))
    if rewrite.field == "external_id":
        return sent.lstrip("0") == kept.lstrip("0")
    length = len(rewrite.kept)
    is_cut = length >= SHORTEST_LIMIT or (length > 7 and rewrite.sent[length:][:1].isalnum())
    unaccented = fold(rewrite.sent.encode("ascii", "ignore").decode())
    return bool(kept) and (kept in (sent, unaccented) or (is_cut and sent.startswith(kept)))


def _is_replaced(known: Rewrite | None) -> bool:
    """As by "other", which the next value may well come back as too."""
    if known is None or known.field not in ("position", "program_type") or _resembles(known):
        return False
    return not (known.kept and fold(known.sent).startswith(fold(known.kept)))


def _predicts(example: Rewrite, rewrite: Rewrite) -> bool:
    """Whether the platform has been seen to change case and length in just this way."""
    length = len(example.kept)
    limit = length if length < len(example.sent) else None
    cases: tuple[Callable[[str], str], ...] = (str, str.lower, str.upper)
    case = next((each for each in cases if each(example.sent[:limit]) == example.kept), None)
    return example == rewrite or bool(
        case and length and case(rewrite.sent[:limit]).strip() == rewrite.kept
    )
