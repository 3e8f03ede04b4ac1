"""Concerns about who has an administrator's rights on the platform."""

from dataclasses import dataclass

from sync.model.problems.concerns.concern import ConcernKind, PersonConcern


@dataclass(frozen=True, kw_only=True)
class NewAdministrator(PersonConcern):
    """An open account has gained an administrator's role, from the roster or by hand."""

    kind = ConcernKind.NEW_ADMINISTRATOR
    happened_once = True

    role: str
    by_hand: bool
    """Whether somebody gave the role on the platform, and not the roster."""

    @property
    def stake(self) -> tuple[str, ...]:
        return (self.role,)


@dataclass(frozen=True, kw_only=True)
class RoleKept(PersonConcern):
    """An account keeps an administrator's role that came from a row, though no row gives it now."""

    kind = ConcernKind.ROLE_KEPT

    role: str
