"""Finding whose each decision is, since a decision belongs to a person and not to an HR id."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from sync.model import Decision, Identity
from sync.same_person import is_same_identity


@dataclass(frozen=True, slots=True, kw_only=True)
class Candidate:
    """Someone whom a decision may be about."""

    identity: Identity
    has_left: bool


class Holders:
    """Tells whose each of some decisions is, among the people of a roster or a past day."""

    def __init__(self, decisions: Iterable[Decision]) -> None:
        self._decisions = list(decisions)
        identities = [each for decision in self._decisions for each in decision.known_as]
        self._ids = {identity.id for identity in identities}
        self._addresses = {identity.email.lower() for identity in identities} - {""}
        self._accounts = {identity.account for identity in identities} - {""}

    def may_include(self, id: str, email: str, account: str) -> bool:
        """Whether any of the decisions could be about someone with this id, email or account id.

        This is a quick test, which spares nearly everyone from being made a candidate.
        """
        return id in self._ids or account in self._accounts or email.lower() in self._addresses

    def among(self, candidates: Iterable[Candidate]) -> dict[str, tuple[Decision, ...]]:
        """Returns the decisions that are about each candidate, by the candidate's HR id."""
        by_key = defaultdict(list)
        for candidate in candidates:
            for key in candidate.identity.lookup_keys:
                by_key[key].append(candidate)
        found: defaultdict[str, tuple[Decision, ...]] = defaultdict(tuple)
        for decision in self._decisions:
            keys = [key for identity in decision.known_as for key in identity.lookup_keys]
            if holder := holder_of(decision, [each for key in keys for each in by_key[key]]):
                found[holder.id] += (decision,)
        return dict(found)


def holder_of(decision: Decision, candidates: Iterable[Candidate]) -> Identity | None:
    """Returns the one of the candidates whom a decision is about, or `None` if it is none of them.

    A rehire may be among them twice, under the old HR id and the new. The one who has not left
    then comes first, and after that the one who has the account or the latest HR id.
    """
    latest = decision.person
    if latest is None:
        return None

    def claim(candidate: Candidate) -> tuple[bool, bool, bool]:
        identity = candidate.identity
        has_the_account = bool(latest.account) and identity.account == latest.account
        return not candidate.has_left, has_the_account, identity.id == latest.id

    fitting = [each for each in candidates if is_about(decision, each.identity)]
    return max(fitting, key=claim).identity if fitting else None


def is_about(decision: Decision, person: Identity) -> bool:
    """Whether a decision is about this person, under any id, name or email that they have had."""
    # A damaged row, which has lost its name, is no sign that the id has passed to somebody else.
    if not person.profile.name:
        return decision.person is not None and decision.person.id == person.id
    return any(is_same_identity(person, identity) for identity in decision.known_as)
