"""Coping with a platform that rewrites the values sent to it, as by lower-casing or cutting them.

The state remembers both the value that was sent and the value that the platform kept. For as long
as an account has the kept value, it is read as having the sent value, so nothing else in the
program needs to know.
"""

import html
from collections.abc import Callable, Mapping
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
"""The fields whose values the platform may rewrite."""
SHORTEST_LIMIT = 20
"""The shortest length at which a value is believed to have been cut between two words.

Anything shorter is taken for a different value: "Lifeguard" is not "Lifeguard II" cut short.
"""
_SHORTEST_CUT_IN_WORD = 8
"""The shortest length at which a value is believed to have been cut in the middle of a word."""


class _SendsWithCheck(Protocol):
    """A platform client whose `send` takes a test of whether the reply shows the change."""

    def send(self, write: Write, shows: Callable[[Account], bool]) -> Account: ...


class AsSent(TargetWrapper):
    """A wrapper of the platform's client that shows accounts with the values that we sent.

    The platform may store a value in altered form, such as lower-cased or cut short. This wrapper
    puts the sent value back, so that the account doesn't look edited. It also spells each account's
    id as the state does, and location ids as the catalog does.
    """

    def __init__(self, target: Target, state: State, catalog: Catalog | None) -> None:
        super().__init__(target)
        self._state = state
        self._locations = {id_key(id): id for id in catalog.locations} if catalog else {}
        """The catalog's spelling of each location's id, by the id's key."""
        self._unconfirmed: set[Account] = set()
        """The intended accounts of the writes whose reply reported success but showed no change."""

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
            return self._as_sent(cast(_SendsWithCheck, self._target).send(write, shows))
        except AddressTakenError as error:
            if isinstance(error.holder, Account):
                error.holder = self._as_sent(error.holder)
            raise

    def after(self, write: Write, account: Account, *, replied: bool = False) -> Account:
        """Returns the account with the values that `write` sent, if the platform only altered them.

        The platform may store a value lower-cased or cut short, for example. If that explains every
        difference, the sent and stored forms are saved in the state. Otherwise the account is
        returned as it is. `replied` says that the account came in the write's successful reply, and
        not from a later read.
        """
        if write.verb not in (Verb.CREATE, Verb.UPDATE):
            return account
        sent = write.account.profile
        differing = [name for name in sent.differences(account.profile) if name in TEXT_FIELDS]
        if write.verb is Verb.CREATE:
            differing = [name for name in differing if sent.value(name)]
        as_sent = replace(account, profile=account.profile.taking(differing, sent))
        if not write.shown_by(as_sent):
            return account
        known = self._state.rewrites.of(account.id)
        rewrites = _rewrites_between(sent, _as_kept(account.profile, known))
        new = [rewrite for rewrite in rewrites if rewrite.field in differing]
        if new and not self._platform_rewrote(
            write, account, new=new, known=known, replied=replied
        ):
            return account
        self._state.rewrites.keep(account.id, [rewrite for rewrite in rewrites if rewrite.sent])
        return as_sent

    def _platform_rewrote(
        self,
        write: Write,
        account: Account,
        *,
        new: list[Rewrite],
        known: Mapping[str, Rewrite],
        replied: bool,
    ) -> bool:
        """Whether the platform's own altering of values explains the `new` differences.

        `new` has each differing field's sent value and stored value, which may be lower-cased or
        cut short, for example. The other explanations are that the write was ignored, the reply is
        stale, or somebody has edited the account. `known` has the alterations seen on this account
        before, by field. `replied` says that the account came in the write's successful reply.
        Raises `UnconfirmedError` if only a second successful reply could tell.
        """
        arrived = _has_arrived(write, account, known)
        # A repeat is sent after the first write's duplicate window, so it can't have been ignored.
        repeated = replied and write.account in self._unconfirmed
        if replied and not arrived:
            self._unconfirmed.add(write.account)
        before = _as_kept(write.before.profile, known) if write.before else None
        for rewrite in new:
            examples = self._examples(rewrite.field, known)
            if any(_predicts(example, rewrite) for example in examples):
                continue
            if before and before.value(rewrite.field) == rewrite.kept:
                # The field still has its old value, as it would if the write had been ignored.
                if self._is_too_short_for_a_cut(rewrite):
                    return False
                may_be_replaced = replied and _is_replaced(known.get(rewrite.field))
                if not (_resembles(rewrite) or may_be_replaced):
                    return False
                if not (arrived or repeated):
                    if replied:
                        raise UnconfirmedError(
                            "Academy reported success, but its reply did not show the change."
                        )
                    return False
            if before is None and not arrived:
                return False
            if not _resembles(rewrite):
                # A value that is nothing like ours must show in both the reply and a fresh read.
                confirmed = replied and self._read_agrees(account)
                if not confirmed:
                    return False
        return True

    def _is_too_short_for_a_cut(self, rewrite: Rewrite) -> bool:
        """Whether the platform's value is a prefix of the sent one, but too short for truncation.

        A length limit can't explain the prefix if the platform has stored a longer value whole in
        the same field.
        """
        sent = fold(rewrite.sent)
        kept = fold(rewrite.kept)
        if sent == kept or not sent.startswith(kept) or not rewrite.sent.isascii():
            return False
        # One character is added because a cut value may also have lost a space at its end.
        return len(rewrite.kept) + 1 < self._state.rewrites.longest_whole(rewrite.field)

    def _examples(self, field: str, known: Mapping[str, Rewrite]) -> list[Rewrite]:
        """Returns earlier cases in which the platform altered a value that was sent for `field`.

        The current account's own case, from `known`, comes first, and then those of any account.
        """
        own = [known[field]] if field in known else []
        return own + self._state.rewrites.examples(field)

    def _read_agrees(self, account: Account) -> bool:
        """Whether a new read of the account succeeds and gives the same values."""
        try:
            return self.read(account.id) == account
        except RequestError:
            return False

    def _as_sent(self, account: Account) -> Account:
        """Returns the account with the values we sent in place of the platform's altered forms.

        Only alterations that the state has recorded, such as lower-casing, are undone. The ids of
        the account and its locations are spelt as the state and the catalog spell them.
        """
        account_id = self._state.links.spelling(account.id)
        profile = account.profile
        values: dict[str, object] = {
            name: rewrite.sent
            for name, rewrite in self._state.rewrites.of(account_id).items()
            if profile.value(name) == rewrite.kept
        }
        locations = {self._locations.get(id_key(id), id) for id in profile.locations}
        if locations != set(profile.locations):
            values["locations"] = tuple(sorted(locations))
        return Account(id=account_id, active=account.active, profile=profile.having(values))


def _as_kept(profile: Profile, known: Mapping[str, Rewrite]) -> Profile:
    """Returns the profile with its values in the altered forms that the platform stores.

    `known` has, by field, a value that was sent and the form in which the platform stored it.
    """
    kept = {
        name: rewrite.kept for name, rewrite in known.items() if profile.value(name) == rewrite.sent
    }
    return profile.having(kept)


def _rewrites_between(sent: Profile, kept: Profile) -> list[Rewrite]:
    """Returns the name and both values of each text field in which the two profiles differ.

    `sent` is the profile that was sent to the platform, and `kept` is what the platform stored.
    """
    return [
        Rewrite(field=name, sent=str(sent.value(name)), kept=str(kept.value(name)))
        for name in TEXT_FIELDS
        if sent.value(name) != kept.value(name)
    ]


def _has_arrived(write: Write, account: Account, known: Mapping[str, Rewrite]) -> bool:
    """Whether the account, as seen after the write, shows that the platform acted on the write.

    It does if the write created it, or if anything in it differs from before the write. `known`
    has, by field, the altered forms in which the platform stores this account's values, which don't
    count as differences.
    """
    if write.verb is Verb.CREATE:
        return True
    if write.before is None:
        return False
    if write.before.active != account.active:
        return True
    before = _as_kept(write.before.profile, known)
    return bool(before.differences(_as_kept(account.profile, known)))


def _resembles(rewrite: Rewrite) -> bool:
    """Whether the value that the platform stored is recognisably a form of the value we sent.

    It may differ in case, accents, punctuation or HTML escapes. An external id may also differ in
    leading zeros, and any other value may be cut short.
    """
    sent = fold(rewrite.sent)
    kept = fold(html.unescape(rewrite.kept))
    if rewrite.field == "external_id":
        return sent.lstrip("0") == kept.lstrip("0")
    if not kept:
        return False
    only_ascii = fold(rewrite.sent.encode("ascii", "ignore").decode())
    if kept in (sent, only_ascii):
        return True
    length = len(rewrite.kept)
    ends_inside_a_word = rewrite.sent[length : length + 1].isalnum()
    may_be_cut = length >= SHORTEST_LIMIT or (
        length >= _SHORTEST_CUT_IN_WORD and ends_inside_a_word
    )
    return may_be_cut and sent.startswith(kept)


def _is_replaced(known: Rewrite | None) -> bool:
    """Whether the platform once stored an unrelated value for a position or program type we sent.

    `known` has the value that was sent and the value that was stored, or is `None` if they never
    differed. A platform that turned one value into "other" may well do the same to the next value.
    """
    if known is None or known.field not in ("position", "program_type") or _resembles(known):
        return False
    is_cut = bool(known.kept) and fold(known.sent).startswith(fold(known.kept))
    return not is_cut


def _predicts(example: Rewrite, rewrite: Rewrite) -> bool:
    """Whether the platform altered a value in `rewrite` in the same way as it did in `example`.

    Each has a value that was sent and the form that the platform stored. The same way means the
    same change of case, and a cut at the same length.
    """
    if example == rewrite:
        return True
    if not example.kept:
        return False
    was_cut = len(example.kept) < len(example.sent)
    limit = len(example.kept) if was_cut else None
    # The first of these, `str`, leaves the case as it is.
    case_changes: tuple[Callable[[str], str], ...] = (str, str.lower, str.upper)
    for change_case in case_changes:
        if change_case(example.sent[:limit]) == example.kept:
            return change_case(rewrite.sent[:limit]).strip() == rewrite.kept
    return False
