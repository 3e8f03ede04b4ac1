"""The wording of concerns about who has an administrator's rights on the platform."""

from sync.model.problems.concerns import rights
from sync.text import quoted
from sync.wording.wording import Wording, words


@words(rights.NewAdministrator)
def _new_administrator(problem: rights.NewAdministrator) -> Wording:
    role = quoted(problem.role)
    if problem.by_hand:
        return Wording(
            message=f"{problem.who} has been given the role {role} on the platform.",
            fix="If they should not have it, take it away there.",
        )
    return Wording(
        message=f"{problem.who} gets the role {role}.",
        fix="If they should not have it, have HR put the right role in their record.",
    )


@words(rights.RoleKept)
def _role_kept(problem: rights.RoleKept) -> Wording:
    return Wording(
        message=f"{problem.who} keeps the role {quoted(problem.role)}, which the roster used to "
        "give them and no longer does.",
        fix="Have HR fill in their role, or change it on the platform.",
    )
