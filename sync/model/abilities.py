"""Describes what a platform can do, so that no other code has to ask which platform it is."""

from dataclasses import dataclass, replace
from enum import Enum, auto

from sync.model.accounts import Account, Verb
from sync.model.changes import Action, Change
from sync.model.profiles import Profile

CUSTOM = "custom."
"""The prefix of each custom field's name. In `Abilities.fields` it means any custom field."""
NO_END = "never"
"""The value of `active_until` for an account with no end. A blank would keep an old end date."""


class Reads(Enum):
    """The ways in which a platform lets its accounts be read."""

    EACH = auto()
    """Reading each account takes one request."""
    LIST = auto()
    """All accounts are listed at once, so reading one more costs nothing."""
    NOTHING = auto()
    """Accounts can't be read, so the state's record of them is used instead."""


class Leaving(Enum):
    """The ways in which a leaver's access is ended on a platform."""

    DEACTIVATE = auto()
    REVOKE = auto()
    """An account has no status. A leaver loses their content, and the state keeps the status."""
    BY_HAND = auto()
    """A human has to close or reopen the account on the platform."""


@dataclass(frozen=True)
class Abilities:
    """What one platform can store, read and change."""

    fields: frozenset[str]
    """The names of the profile fields that the platform stores."""
    editable: frozenset[str]
    """The names of the fields that a request can change on an existing account."""
    content_verbs: frozenset[Verb]
    """Which of enrolling, removing and re-enrolling the platform can do."""
    reads: Reads
    leaving: Leaving
    needs: tuple[str, ...] = ()
    """The fields that are optional elsewhere, but that this platform needs to create an account."""
    set_once: tuple[str, ...] = ()
    """The fields that only a create can set, and that are not worth a manual step afterwards."""
    one_name: bool = False
    """Whether the platform stores one full name, whose first word is read as the first name."""
    bundles_content: bool = False
    """Whether one write can carry any amount of content, even if it is a create or an update."""
    rewrites_values: bool = False
    """Whether the platform may give text and ids back in a different form from the one sent."""
    hides_closed: bool = False
    """Whether an account that was closed on the platform looks the same as a deleted account."""
    ordinary_role: str = ""
    """The role of an account that has no special rights. It is blank if there are no roles."""

    @property
    def groups(self) -> bool:
        """Whether the platform assigns training by putting each account in one group.

        Other platforms enrol an account in each course or learning path separately.
        """
        return "group" in self.fields

    def has(self, name: str) -> bool:
        """Whether the platform stores the profile field of that name."""
        return (CUSTOM if name.startswith(CUSTOM) else name) in self.fields

    def fitted(self, profile: Profile) -> Profile:
        """Returns the profile as this platform would give it back, without the fields it lacks."""
        if self.one_name:
            profile = profile.named(profile.name)
        return profile.without([name for name in profile.stated if not self.has(name)])

    def updated(self, account: Account, profile: Profile) -> Account:
        """Returns the account as an update would leave it: active, and with the profile's values.

        A field that is blank in `profile` keeps the account's value. So does a field that is named
        in `set_once`, which can only be set when an account is created.
        """
        managed = profile.without(self.set_once)
        return Account(id=account.id, active=True, profile=managed.laid_over(account.profile))

    def divide(self, change: Change) -> tuple[Change, Change | None]:
        """Splits a change into the part that the platform can make and the part for a human.

        The second part is `None` if the platform can make the whole change.
        """
        before, after = change.before, change.after
        if before is None:
            return change, None
        changed_fields = before.profile.differences(after.profile)
        not_editable = [name for name in changed_fields if name not in self.editable]
        reachable = Account(
            id=after.id,
            active=before.active if self.leaving is Leaving.BY_HAND else after.active,
            profile=after.profile.taking(not_editable, before.profile),
        )
        can_remove = Verb.REMOVE in self.content_verbs
        can_reenroll = Verb.REENROLL in self.content_verbs
        automatic = replace(
            change,
            after=reachable,
            remove=change.remove if can_remove else (),
            reenroll=change.reenroll if can_reenroll else (),
        )
        if automatic == change:
            return change, None
        manual = Change(
            person=change.person,
            rows=change.rows,
            before=reachable,
            after=after,
            why=change.why,
            remove=() if can_remove else change.remove,
            reenroll=() if can_reenroll else change.reenroll,
        )
        return automatic, manual

    def requests(self, change: Change) -> int:
        """Returns how many requests `apply` makes for a change, if nothing fails."""
        deactivates = change.action is Action.DEACTIVATE
        fields_to_update = set(change.fields)
        if deactivates:
            fields_to_update.discard("status")
        creates_or_updates = change.before is None or bool(fields_to_update)

        count = self._content_requests(change, creates_or_updates=creates_or_updates)
        if self.reads is Reads.EACH:
            count += 1
        if creates_or_updates:
            count += 1
        if deactivates and self.leaving is Leaving.DEACTIVATE:
            count += 1
        return count

    def _content_requests(self, change: Change, *, creates_or_updates: bool) -> int:
        """Returns how many extra requests a change needs to enrol, remove and re-enrol content.

        `creates_or_updates` says that the change also sends a request to create or update the
        account. On some platforms, that request carries the enrolments too.
        """
        if not self.bundles_content:
            return len(change.enroll) + len(change.remove) + len(change.reenroll)
        bundles = [change.remove, change.reenroll]
        # Enrolments travel in the create or the update, if there is one.
        if not creates_or_updates:
            bundles.append(change.enroll)
        return len([bundle for bundle in bundles if bundle])
