"""The wording that all concerns share: each kind's heading, and how to acknowledge one."""

from collections.abc import Sequence

from sync.model import DAYS_ACKNOWLEDGED, Cause, ConcernKind, ItemType, LastingProblem
from sync.model.problems.concerns.concern import WordedConcern
from sync.wording.commands import Phrase, acknowledge
from sync.wording.wording import Wording, words

TITLES = {
    ConcernKind.LOST_STATE: "The state was lost or rolled back",
    ConcernKind.LEAVER_OPEN: "A leaver's account stays open",
    ConcernKind.EXCEPTION_ENDED: "An account that was spared with --except is being closed",
    ConcernKind.ROLE_KEPT: "An administrator's role is no longer on the roster",
    ConcernKind.NEW_ADMINISTRATOR: "There is a new administrator",
    ConcernKind.SUSPENSION_OVERRIDDEN: "An account that was deactivated by hand is being reopened",
    ConcernKind.NO_WHOLE_RUN: "The whole roster is not being synced",
    ConcernKind.UNREAD_FILE: "A file is no longer read",
    ConcernKind.UNREAD_COLUMN: "A column is not read",
    ConcernKind.LEFT_OUT: "People are left out of the roster",
    ConcernKind.IGNORED: "Someone who works here is ignored",
    ConcernKind.LATE_RENEWAL: "Training is renewed later than before",
    ConcernKind.CHANGED_HANDS: "An account or an email may have passed to someone else",
    ConcernKind.EARLY_RENEWAL: "Training is renewed sooner than before",
    ConcernKind.FROZEN_EXPORT: "An export has stopped changing",
    ConcernKind.UNDATED_EXPORT: "The export's server does not say how old it is",
    ConcernKind.UNUSUAL_LOSS: "The export changes far more people than usual",
    ConcernKind.LOCATION_EMPTIED: "A location has lost all its people",
    ConcernKind.MANY_ABSENCES: "Many people have gone missing from the roster",
    ConcernKind.ACCOUNT_GONE: "An account has gone from the platform",
    ConcernKind.DOUBTFUL_DATES: "The status or the dates may be wrong",
    ConcernKind.DOUBTFUL_STATUS: 'A status that seems to mean "left" keeps accounts open',
    ConcernKind.JOB_HISTORY: "The rows may be the history of one job",
    ConcernKind.MERGED: "Rows in two rosters are treated as one person",
    ConcernKind.NO_ASSIGNMENTS: "There are no assignments",
    ConcernKind.UNUSED_RULE: "A rule matches nobody",
    ConcernKind.UNUSED_INCLUDE: "A value in roster.include matches nobody",
    ConcernKind.NO_RULE: "Some people match no rule",
    ConcernKind.SIMILAR_VALUE: "Some people almost match a rule",
    ConcernKind.BLANK_CELL: "A cell that a rule depends on is blank",
    ConcernKind.UNLISTED_PATH: "A learning path is renewed without its courses",
    ConcernKind.RENEWALS_WAIT: "Renewals are paused, because completions may be missing",
    ConcernKind.QUIET_RECEIVER: "No completion events are arriving",
    ConcernKind.UNREADABLE_EVENT: "Some completion events could not be read",
    ConcernKind.UNATTRIBUTED: "Some completions could not be matched to a person",
    ConcernKind.BROKEN_DIGEST: "A digest can't reach its readers",
    ConcernKind.UNDELIVERED: "A digest is not being delivered",
    ConcernKind.REQUIREMENT_DROPPED: "People no longer have to take a course",
    ConcernKind.NO_LONGER_LATE: "Some people no longer count as late, but have not trained",
    ConcernKind.OVERDUE: "Training is overdue",
    ConcernKind.EXPIRED: "Training has expired, and has not been renewed",
    ConcernKind.UNTRAINED: "Some people have worked for over a month without training",
}
"""The heading under which the concerns of each kind are shown."""


@words(WordedConcern)
def _worded_concern(problem: WordedConcern) -> Wording:
    return Wording(message=problem.message, fix=problem.fix)


def how_to_acknowledge(of_one_kind: Sequence[LastingProblem]) -> Phrase:
    """Returns a sentence that gives the command with which to acknowledge these problems.

    The problems are all of one kind. The result is blank for failures, which can't be
    acknowledged, and for manual steps, which are meant to be taken.
    """
    first = of_one_kind[0]
    if first.type is ItemType.FAILURE or first.kind == Cause.MANUAL_STEP:
        return ""
    if len(of_one_kind) == 1:
        command, which = acknowledge(first.about.id or first.kind), "this"
    elif first.about.id:
        command, which = acknowledge("ID"), "one"
    else:
        command, which = acknowledge(first.kind), "these"
    if first.is_about_the_past:
        return command, f" ends {which}."
    return command, f" sets {which} aside for {DAYS_ACKNOWLEDGED} days."
