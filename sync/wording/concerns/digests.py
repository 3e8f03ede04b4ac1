"""The wording of concerns about digests that can't reach their readers."""

from sync.model.problems.concerns import digests
from sync.text import listed, quoted
from sync.wording.commands import Command
from sync.wording.wording import Wording, words

_MOST_ADDRESSES = 20
_MOST_REFUSALS = 3


@words(digests.DigestUndelivered)
def _undelivered(problem: digests.DigestUndelivered) -> Wording:
    addresses = listed(problem.addresses, most=_MOST_ADDRESSES)
    if problem.refusals:
        answers = listed((quoted(words, 300) for words in problem.refusals), most=_MOST_REFUSALS)
        cause = f"The error was {answers}."
    else:
        cause = "The runs ended before they had sent it."
    return Wording(
        message=f"The digest {quoted(problem.digest)} has not reached {addresses} for two days or "
        f"more. {cause}",
        fix=(
            "Each run tries again. Until it gets through, you are told about anyone who is not "
            "reported to someone else. Once you have fixed the cause, test it with ",
            Command("notify test", (problem.addresses[0],)),
            ".",
        ),
    )


@words(digests.DigestMisconfigured)
def _misconfigured(problem: digests.DigestMisconfigured) -> Wording:
    faults = []
    if problem.lacks_mail_server:
        faults.append("can't be sent, because `notify.mail.url` is not set")
    if problem.missing_columns:
        columns = listed(map(quoted, problem.missing_columns))
        noun = "column" if len(problem.missing_columns) == 1 else "columns"
        faults.append(f"needs the {noun} {columns}, which no roster has")
    if problem.leavers:
        verb = "has" if len(problem.leavers) == 1 else "have"
        faults.append(f"is not sent to {listed(problem.leavers)}, who {verb} left")
    return Wording(
        message=f"The digest {quoted(problem.digest)} {', and '.join(faults)}.",
        fix="Correct `notify` in the config. If the export lost a column, ask HR to restore it.",
    )
