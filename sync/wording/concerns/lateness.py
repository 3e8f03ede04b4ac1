"""The wording of concerns about people who are late with training, or suddenly are not."""

from sync.model.problems.concerns import lateness
from sync.text import listed, quoted
from sync.wording.wording import Wording, named, words

_HAVE_THEM_TAKE_IT = (
    "Ask them to take the course. If they already have, load the completion with `roster-sync "
    "events import`."
)
_CHECK_THE_CAUSE = (
    "If that was not intended, look for a change in the config or in their rows, which "
    "`roster-sync explain` shows. Once it is corrected, the old deadlines apply again."
)


@words(lateness.Overdue)
def _overdue(problem: lateness.Overdue) -> Wording:
    late = listed(f"{item.content}, due on {item.day}" for item in problem.late)
    return Wording(message=f"{problem.who} is overdue with {late}.", fix=_HAVE_THEM_TAKE_IT)


@words(lateness.NotRenewed)
def _not_renewed(problem: lateness.NotRenewed) -> Wording:
    late = listed(f"{item.content}, expired on {item.day}" for item in problem.late)
    return Wording(message=f"{problem.who} has not renewed {late}.", fix=_HAVE_THEM_TAKE_IT)


@words(lateness.Untrained)
def _untrained(problem: lateness.Untrained) -> Wording:
    late = listed(f"{item.content}, needed since {item.day}" for item in problem.late)
    return Wording(
        message=f"{problem.who} has worked for more than 30 days without {late}.",
        fix=_HAVE_THEM_TAKE_IT,
    )


@words(lateness.NoLongerLate)
def _no_longer_late(problem: lateness.NoLongerLate) -> Wording:
    return Wording(
        message=f"{problem.who} no longer counts as late with {listed(problem.content)}, "
        "although they have neither completed it nor left.",
        fix=_CHECK_THE_CAUSE,
    )


@words(lateness.RequirementDropped)
def _requirement_dropped(problem: lateness.RequirementDropped) -> Wording:
    return Wording(
        message=f"{problem.content} is no longer required of {named(problem.people)}. It came "
        f"from the rule {listed(map(quoted, problem.rules), last='or')}.",
        fix=_CHECK_THE_CAUSE,
    )
