"""The wording of concerns about renewals that give the learner nothing to take."""

from sync.model import ConcernKind
from sync.model.problems.concerns import renewals
from sync.text import listed
from sync.wording.commands import Phrase, acknowledge, joined
from sync.wording.wording import Wording, named, words

_WHY_MISSING = {
    ConcernKind.LOST_STATE: "the state was lost or rolled back",
    ConcernKind.UNREADABLE_EVENT: "some events could not be read",
}


@words(renewals.RenewalsWait)
def _renewals_wait(problem: renewals.RenewalsWait) -> Wording:
    reasons = listed(_WHY_MISSING[kind] for kind in problem.because)
    steps: list[Phrase] = [
        "Load any completions that were missed with `roster-sync events import`."
    ]
    for kind in problem.because:
        steps.append(("Then run ", acknowledge(kind), "."))
    steps.append("The next run renews whoever is still due.")
    if ConcernKind.LOST_STATE not in problem.because:
        steps.append(f"If you do nothing, they are renewed within {renewals.DAYS_TO_WAIT} days.")
    return Wording(
        message=f"Training is due for renewal, and has not been reset, for "
        f"{named(problem.people)}. A reset would wipe a newer completion, and one may be missing "
        f"because {reasons}.",
        fix=joined(steps),
    )


@words(renewals.PathCoursesUnlisted)
def _path_courses_unlisted(problem: renewals.PathCoursesUnlisted) -> Wording:
    return Wording(
        message=f"A rule renews the learning path {problem.path}, but learning_paths doesn't list "
        "its courses. A renewal leaves them completed, so learners have nothing to take again.",
        fix="List the path's courses under learning_paths. The next run then resets them for "
        "anyone who has not finished renewing.",
    )
