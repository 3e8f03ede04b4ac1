"""What a platform can do. Planning and the executor ask this, and never which platform it is."""

from dataclasses import dataclass, replace
from enum import Enum, auto

from sync.model.accounts import Account, Verb
from sync.model.plans import Action, Change
from sync.model.profiles import Profile

CUSTOM = "custom."
"""Begins the name of each custom field. Among a platform's fields, it stands for them all."""
NO_END = "never"
"""As `active_until`. A blank would leave an old end date in place."""


class Reads(Enum):
    EACH = auto()
    """A request an account."""
    LIST = auto()
    """Everyone at once, so that reading one more costs nothing."""
    NOTHING = auto()
    """The state stands in for the platform."""


class Leaving(Enum):
    DEACTIVATE = auto()
    REVOKE = auto()
    """An account has no status. A leaver loses their content, and the state keeps the status."""
    BY_HAND = auto()


@dataclass(frozen=True)
class Abilities:
    fields: frozenset[str]
    editable: frozenset[str]
    content_verbs: frozenset[Verb]
    reads: Reads
    leaving: Leaving
    needs: tuple[str, ...] = ()
    """The optional fields without which it makes no account."""
    set_once: tuple[str, ...] = ()
    """Fields that only a create can set, and that are not worth a manual step."""
    one_name: bool = False
    """It stores a full name, which is read as a first word and the rest."""
    bundles_content: bool = False
    """Any amount of content travels in one write, even in a create or an update."""
    rewrites_values: bool = False
    """It may give text and ids back in a form of its own."""
    hides_closed: bool = False
    """An account that was closed there looks like one that was deleted."""

    @property
    def groups(self) -> bool:
        """Whether content is the one group that an account is in, and not enrolments."""
        return "group" in self.fields

    def has(self, name: str) -> bool:
        return (CUSTOM if name.startswith(CUSTOM) else name) in self.fields

    def fitted(self, profile: Profile) -> Profile:
        """The profile as this platform would give it back."""
        if self.one_name:
            profile = profile.named(profile.name)
        return profile.without([name for name in profile.stated if not self.has(name)])

    def updated(self, account: Account, profile: Profile) -> Account:
        """The account, open, with all of the profile that is managed after a create."""
        return Account(account.id, True, profile.without(self.set_once).laid_over(account.profile))

    def divide(self, change: Change) -> tuple[Change, Change | None]:
        """The part that the platform can carry out, and the part that takes a human."""
        before, after = change.before, change.after
        if before is None:
            return change, None
        by_hand = [
            name for name in before.profile.differences(after.profile) if name not in self.editable
        ]
        active = before.active if self.leaving is Leaving.BY_HAND else after.active
        possible = replace(
            change,
            after=Account(after.id, active, after.profile.taking(by_hand, before.profile)),
            remove=change.remove if Verb.REMOVE in self.content_verbs else (),
            reenroll=change.reenroll if Verb.REENROLL in self.content_verbs else (),
        )
        if possible == change:
            return change, None
        return possible, Change(
            change.person,
            change.rows,
            possible.after,
            after,
            change.why,
            remove=() if possible.remove else change.remove,
            reenroll=() if possible.reenroll else change.reenroll,
        )

    def requests(self, change: Change) -> int:
        """How many `apply` makes for a change, if nothing fails."""
        closes = change.action is Action.DEACTIVATE
        record = change.before is None or change.fields not in ((), ("status",) * closes)
        if self.bundles_content:
            content = (
                bool(change.enroll and not record) + bool(change.remove) + bool(change.reenroll)
            )
        else:
            content = len(change.enroll) + len(change.remove) + len(change.reenroll)
        return (
            (self.reads is Reads.EACH)
            + record
            + content
            + (closes and self.leaving is Leaving.DEACTIVATE)
        )
