"""The wording of the reasons for a hold that lie with an account or the platform."""

from sync.model.problems.holds import accounts
from sync.model.problems.holds.accounts import LaterEvent
from sync.text import listed, quoted
from sync.wording.commands import Command, Phrase, cancel, done, link
from sync.wording.wording import Wording, words

# The platform can't make the change, or has not said whether it did.


def instructions(step: accounts.ManualStepNeeded) -> str:
    """Returns what a human has to do on the platform in a manual step, as a list in words."""
    parts = []
    if step.opens is not None:
        parts.append("reactivate the account" if step.opens else "deactivate the account")
    for edit in step.edits:
        parts.append(f"change {edit.field} from {quoted(edit.old)} to {quoted(edit.new)}")
    parts += [f"remove {content}" for content in step.remove]
    parts += [f"reset their progress in {content}" for content in step.reset]
    return listed(parts, most=50)


@words(accounts.ManualStepNeeded)
def _manual_step_needed(problem: accounts.ManualStepNeeded) -> Wording:
    return Wording(
        message=f"for {problem.email}, {instructions(problem)}.",
        fix=("Do that on the platform, then run ", done(problem.person), "."),
    )


@words(accounts.LeaverMayHaveAccount)
def _leaver_may_have_account(problem: accounts.LeaverMayHaveAccount) -> Wording:
    return Wording(
        message=f"a run may have made an account for {problem.email}, who has since left. "
        "If there is one, deactivate it.",
        fix=("Look on the platform, then run ", done(problem.person), "."),
    )


@words(accounts.UnconfirmedWrite)
def _unconfirmed_write(problem: accounts.UnconfirmedWrite) -> Wording:
    return Wording(
        message=f"an earlier run never found out whether its {problem.verb} request succeeded, "
        "and the account could not be read now.",
        fix="The next run tries again.",
    )


@words(accounts.UnconfirmedReset)
def _unconfirmed_reset(problem: accounts.UnconfirmedReset) -> Wording:
    return Wording(
        message=f"a run ended while re-enrolling them in {listed(problem.content)}, so it is not "
        "known whether that worked. Sending it again could wipe their progress.",
        fix=(
            "Look at their training on the platform. Re-enrol them there if it still shows the "
            "old completion, then run ",
            done(problem.person),
            ".",
        ),
    )


@words(accounts.AccountNotRead)
def _account_not_read(problem: accounts.AccountNotRead) -> Wording:
    return Wording(
        message=f"the account could not be read: {problem.error}",
        fix="The next run tries again. If this lasts, ask the platform's support about the "
        "account.",
    )


@words(accounts.WriteDeclined)
def _write_declined(problem: accounts.WriteDeclined) -> Wording:
    return Wording(
        message=problem.error,
        fix="Deal with that on the platform or in HR. The next run tries again.",
    )


@words(accounts.AccountMissing)
def _account_missing(problem: accounts.AccountMissing) -> Wording:
    return Wording(
        message=f"the platform no longer lists the account {problem.account}, {problem.email}, "
        "so it was deactivated or deleted there.",
        fix=(
            "If it was deactivated, reactivate it there. If it was deleted, run ",
            done(problem.person),
            ", and the next run makes a new one.",
        ),
    )


@words(accounts.NoOpenAccount)
def _no_open_account(problem: accounts.NoOpenAccount) -> Wording:
    return Wording(
        message="no open account is linked to them.",
        fix="Let a run create or link their account, then make this plan again with --only.",
    )


# It is not certain who owns an account.


@words(accounts.EmailInAnotherName)
def _email_in_another_name(problem: accounts.EmailInAnotherName) -> Wording:
    return Wording(
        message=f"{problem.email} is on an account in the name of {quoted(problem.account_name)}.",
        fix=(
            "If that is this person, run ",
            link(problem.person, problem.account),
            ". If not, change that account's email on the platform, or this person's in HR.",
        ),
    )


@words(accounts.AccountUnlinked)
def _account_unlinked(problem: accounts.AccountUnlinked) -> Wording:
    return Wording(
        message=f"the account {problem.account.email} was unlinked from them, but still has their "
        "email or id, so a new account can't be created for them.",
        fix=(
            "On the platform, give that account its owner's name, email and id. If it is theirs "
            "after all, run ",
            cancel(problem.decision),
            ".",
        ),
    )


@words(accounts.IdInAnotherName)
def _id_in_another_name(problem: accounts.IdInAnotherName) -> Wording:
    account = problem.account
    return Wording(
        message=f"their id is on the account of {quoted(account.name)}, {account.email}.",
        fix=(
            "If that is this person, run ",
            link(problem.person, account.id),
            ". If not, have HR give them another id, or ask the platform's support to change the "
            "id on that account.",
        ),
    )


@words(accounts.IdMayBeRecycled)
def _id_may_be_recycled(problem: accounts.IdMayBeRecycled) -> Wording:
    account = problem.account
    which = "account" if account.active else "closed account"
    return Wording(
        message=f"the {which} with this id may be someone else's: it is in the name of "
        f"{quoted(account.name)}, {account.email}.",
        fix=(
            "If it is the same person, run ",
            link(problem.person, account.id),
            ". If not, have HR give this person an id of their own.",
        ),
    )


@words(accounts.AccountMayBeTheirs)
def _account_may_be_theirs(problem: accounts.AccountMayBeTheirs) -> Wording:
    return Wording(
        message=f"the account {problem.email} may be theirs, so no new account is created.",
        fix="Write yes or no in the file of doubtful matches that `adopt` wrote, and run `adopt` "
        "again with --decisions. For one person, run `roster-sync link` if the account is theirs, "
        "or `roster-sync done` if it is not.",
    )


@words(accounts.MayHaveNewId)
def _may_have_new_id(problem: accounts.MayHaveNewId) -> Wording:
    leavers = listed((f"{each.who}, {each.account.email}" for each in problem.former), last="or")
    fix: list[str | Command] = ["Ask HR. "]
    for each in problem.former:
        fix += [f"If they were id {each.who.id}, run ", link(problem.person, each.account.id), ". "]
    fix += ["If they are somebody else, run ", done(problem.person), "."]
    return Wording(
        message=f"they may be {leavers}, under a new id and email. The old id has left or is "
        "missing from this export, and the two records have a similar name, location and job.",
        fix=tuple(fix),
    )


# The person's email is not free.


@words(accounts.EmailOfOtherClient)
def _email_of_other_client(problem: accounts.EmailOfOtherClient) -> Wording:
    return Wording(
        message=f"{problem.email} is already used by an account of another organisation on the "
        "platform.",
        fix="Have HR use another address, or ask the platform's support to move the account.",
    )


@words(accounts.EmailShared)
def _email_shared(problem: accounts.EmailShared) -> Wording:
    fix: Phrase = (
        "If they are different people, have HR give each their own address: an address can be on "
        "one account only. If this is one person, have HR use one name for them and, within one "
        "roster, one id."
    )
    if problem.namesake:
        fix = (
            "If that is the same person, don't give them a second address, which would make a "
            "second account: have HR put both jobs under one id. Or wait until "
            f"{problem.namesake} has ended, when the account passes to this id. If they are two "
            "people, they need an address each."
        )
    elif problem.on_other_roster:
        fix = (
            f"If {problem.on_other_roster} is the same person, run ",
            link(problem.person, problem.email),
            " or have both rosters use one name, since a second address would make a second "
            "account. If they are two people, such as relatives, they need an address each.",
        )
    others = listed(problem.others, most=3)
    return Wording(message=f"{problem.email} is also the email of {others}.", fix=fix)


@words(accounts.EmailTaken)
def _email_taken(problem: accounts.EmailTaken) -> Wording:
    holder = problem.holder
    which = "an account" if holder.active else "a deactivated account"
    hr_id = f" (id {problem.holder_hr_id})" if problem.holder_hr_id else ""
    return Wording(
        message=f"{problem.email} is on {which} in the name of {quoted(holder.name)}{hr_id}.",
        fix=(
            "If that account and its training are this person's, run ",
            link(problem.person, holder.id),
            ". If not, change that account's email on the platform, or this person's in HR.",
        ),
    )


@words(accounts.EmailNotReleased)
def _email_not_released(problem: accounts.EmailNotReleased) -> Wording:
    return Wording(
        message=f"{problem.email} is still the email of id {problem.holder}, whose account has to "
        "get its new address first.",
        fix=f"Resolve the hold on id {problem.holder}. The same run then makes this change too.",
    )


@words(accounts.EmailsSwapped)
def _emails_swapped(problem: accounts.EmailsSwapped) -> Wording:
    return Wording(
        message=f"{problem.email} is still the email of id {problem.holder}. These people are "
        "swapping addresses, and each has to wait for another's address to be free.",
        fix="Check that HR has not mixed them up. If the swap is right, give one of the accounts a "
        "spare address on the platform, and run again.",
    )


# Someone or something else has changed the account.


@words(accounts.LeaversAccountReassigned)
def _leavers_account_reassigned(problem: accounts.LeaversAccountReassigned) -> Wording:
    return Wording(
        message="they have left, but their account is now in the name of "
        f"{quoted(problem.account_name)}.",
        fix=(
            "If someone else uses it now, add this id to policy.ignore. Don't link it to the new "
            "user, who would be credited with the leaver's training. To have it deactivated "
            "instead, run ",
            link(problem.person, problem.account),
            ".",
        ),
    )


@words(accounts.SuspendedByHand)
def _suspended_by_hand(problem: accounts.SuspendedByHand) -> Wording:
    return Wording(
        message="someone deactivated the account on the platform, but the roster lists them as "
        "active.",
        fix=(
            "If they should be suspended, tell HR. To lift the suspension, reactivate the account "
            "there, or run ",
            link(problem.person, problem.account),
            ".",
        ),
    )


@words(accounts.EditedByHand)
def _edited_by_hand(problem: accounts.EditedByHand) -> Wording:
    return Wording(
        message=f"someone changed {listed(problem.fields)} on the platform, and the roster "
        "disagrees.",
        fix=(
            "Correct HR's record or the account so that they agree, or run ",
            link(problem.person, problem.account),
            " to overwrite the account with the roster's values.",
        ),
    )


_LATER_EVENTS = {
    LaterEvent.ACCOUNT_DELETED: "the account has been deleted",
    LaterEvent.ACCOUNT_APPEARED: "an account with this email has appeared",
    LaterEvent.MAPPING_CHANGED: "the link between this person and their account has changed",
    LaterEvent.LINKED_TO_ANOTHER: "the account has been linked to someone else",
    LaterEvent.IGNORED: "they have been put in policy.ignore",
    LaterEvent.COMPLETION_ARRIVED: "a completion has arrived",
    LaterEvent.COMPLETIONS_IN_DOUBT: (
        "completions may have gone missing, so their renewal is paused"
    ),
    LaterEvent.DECIDED: "a decision about them has been made or has ended",
    LaterEvent.RUN_CHANGED_ACCOUNT: "a later run has changed the account",
    LaterEvent.RUN_KEPT_ACCOUNT_OPEN: "a later run has kept the account open",
    LaterEvent.RUN_FOUND_THEM_GONE: "a later run has found that they don't work here",
    LaterEvent.RUN_KEPT_TRAINING: "a later run has left their training as it is",
}


@words(accounts.PlanOutOfDate)
def _plan_out_of_date(problem: accounts.PlanOutOfDate) -> Wording:
    if problem.event is LaterEvent.FIELDS_EDITED:
        event = f"{listed(problem.fields)} changed on the platform"
    else:
        event = _LATER_EVENTS[problem.event]
    return Wording(
        message=f"since the plan was made, {event}.",
        fix="Make a new plan, and review this person again.",
    )


@words(accounts.UndoOutOfDate)
def _undo_out_of_date(problem: accounts.UndoOutOfDate) -> Wording:
    if problem.event is LaterEvent.FIELDS_EDITED:
        event = f"{listed(problem.fields)} changed"
    else:
        event = _LATER_EVENTS[problem.event]
    return Wording(
        message=f"since that run, {event}.",
        fix="See `roster-sync explain` for what happened, and put it right in HR or on the "
        "platform.",
    )
