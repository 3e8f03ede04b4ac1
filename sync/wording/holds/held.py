"""The wording of a whole hold, which is put together from that of its reasons."""

from sync.model import Cause, Held, HoldReason
from sync.model.problems.holds.held import WordedReason
from sync.model.problems.holds.rows import CellProblem
from sync.wording.commands import joined
from sync.wording.wording import Wording, wording_of, words

TITLES = {
    Cause.MANUAL_STEP: "A manual step is needed",
    Cause.UNREADABLE_ROW: "The row cannot be read",
    Cause.UNKNOWN_STATUS: "The status is not known",
    Cause.UNKNOWN_VALUE: "The location or role is not known",
    Cause.MISSING_VALUE: "A required value is blank",
    Cause.SHARED_ID: "Different people have the same id",
    Cause.SHARED_ADDRESS: "People share an email",
    Cause.OTHER_CLIENT: "The email is used by another organisation",
    Cause.NAME_MISMATCH: "The account is in another name",
    Cause.DOUBTFUL_MATCH: "An existing account may be theirs",
    Cause.ADDRESS_TAKEN: "The email is on another account",
    Cause.ADDRESS_SWAP: "People are swapping emails",
    Cause.CHANGED_BY_HAND: "The account was changed by hand",
    Cause.CHANGED_SINCE_REVIEW: "Something changed after the review",
    Cause.CHANGED_SINCE_RUN: "Something changed after the run",
    Cause.NO_ACCOUNT: "There is no open account",
    Cause.ACCOUNT_MISSING: "The account was deactivated or deleted on the platform",
    Cause.DECLINED: "The platform declined the change",
    Cause.UNANSWERED: "The platform did not answer",
    Cause.UNKNOWN_OUTCOME: "It is not known whether an earlier change was made",
}
"""The heading under which the holds of each cause are shown."""


@words(Held)
def _held(problem: Held) -> Wording:
    """Returns one message and one fix that cover every reason why a person is left unchanged.

    All are given at once, so that one round of corrections settles them.
    """
    # Each job from a joined file repeats the problems of its person's own row.
    causes = {_with_its_place(reason): reason.cause for reason in problem.reasons}
    order = list(Cause)
    wordings = sorted(causes, key=lambda wording: (order.index(causes[wording]), wording.message))
    return Wording(
        message=" ".join(wording.message for wording in wordings),
        fix=joined(dict.fromkeys(wording.fix for wording in wordings)),
    )


def _with_its_place(reason: HoldReason) -> Wording:
    """Returns the message and the fix for one reason why a person is left unchanged.

    If the faulty cell is in a second file that is joined to the roster, the message starts with
    that file and row.
    """
    wording = wording_of(reason)
    if isinstance(reason, CellProblem) and reason.joined_row:
        return Wording(message=f"in {reason.joined_row}, {wording.message}", fix=wording.fix)
    return wording


@words(WordedReason)
def _worded_reason(problem: WordedReason) -> Wording:
    return Wording(message=problem.message, fix=problem.fix)


def consequences_of(held: Held) -> tuple[str, ...]:
    """Returns a sentence for each harm that comes of leaving this person's account unchanged.

    The harms are a leaver's account that stays open, an active person without an open account, and
    each assigned course that the person is not enrolled in.
    """
    sentences = []
    if held.consequences.left_with_open_account:
        sentences.append("They have left, and their account is open.")
    if held.consequences.has_no_account:
        sentences.append("They have no open account.")
    sentences += [f"They are not enrolled in {content}." for content in held.consequences.lacks]
    return tuple(sentences)
