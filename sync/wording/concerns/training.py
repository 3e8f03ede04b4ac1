"""The wording of concerns about training that is renewed early, and completions that go astray."""

from sync.model.problems.concerns import training
from sync.text import counted, listed, quoted
from sync.wording.wording import Wording, named, words

_CORRECT_THE_RULE = (
    "If that is a mistake, correct the rule before the next run. A reset can't be undone."
)


@words(training.ResetEarly)
def _reset_early(problem: training.ResetEarly) -> Wording:
    return Wording(
        message=f"{problem.who} has to take {listed(problem.content)} again because the rules "
        "were edited. Under the previous rules, it was not yet due.",
        fix=_CORRECT_THE_RULE,
    )


@words(training.CycleShortened)
def _cycle_shortened(problem: training.CycleShortened) -> Wording:
    message = f"The rule {quoted(problem.rule)} now renews every {counted(problem.days, 'day')}"
    if problem.days_before:
        message += f" instead of every {problem.days_before:,}"
    return Wording(message=f"{message}.", fix=_CORRECT_THE_RULE)


@words(training.RenewalsBroughtForward)
def _renewals_brought_forward(problem: training.RenewalsBroughtForward) -> Wording:
    return Wording(
        message=f"The rule {quoted(problem.rule)} now renews training months earlier than it did, "
        f"starting on {problem.first_day}. That affects {named(problem.people)}.",
        fix=_CORRECT_THE_RULE,
    )


@words(training.ReceiverQuiet)
def _receiver_quiet(problem: training.ReceiverQuiet) -> Wording:
    return Wording(
        message=f"No completion event has arrived since {problem.since}, so completions may be "
        "getting lost.",
        fix="Check that `roster-sync events serve` is running, and that Praesidium can reach it. "
        "Load what was missed with `roster-sync events import`.",
    )


@words(training.EventsUnreadable)
def _events_unreadable(problem: training.EventsUnreadable) -> Wording:
    return Wording(
        message=f"{counted(problem.count, 'event')} could not be read, the last on "
        f"{problem.last_day} ({problem.last_error}), so completions may be missing.",
        fix="`roster-sync events unreadable` shows them. Load any completion among them with "
        "`roster-sync events import`. Then acknowledge this.",
    )


@words(training.CompletionsUnmatched)
def _completions_unmatched(problem: training.CompletionsUnmatched) -> Wording:
    completions = counted(len(problem.numbers), "completion")
    message = f"{completions} for {problem.subject} could not be matched to anyone on the roster."
    if problem.name:
        message += f" The name given is {quoted(problem.name)}."
    if problem.id_on_other_account:
        message += (
            " The account is not linked to anyone, although it has the id "
            f"{quoted(problem.id_on_other_account)}."
        )
    return Wording(
        message=message,
        fix="Find out who took the training, bearing in mind that someone else may use the same "
        "id or email. Only if it was someone on the roster, load the completions again under "
        "their HR id. Then acknowledge this.",
    )
