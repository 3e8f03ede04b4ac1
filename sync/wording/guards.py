"""The wording of tripped guards. Each message is a clause, so that several can be joined."""

from sync.model.problems.guards import AccountsVanished, ColumnEmptied, TooManyChanges
from sync.text import counted, quoted
from sync.wording.wording import Wording, words

_WHAT_THE_PLAN_DOES = {
    "max_deactivations": "deactivates",
    "max_updates": "updates",
    "max_removals": "removes content from",
    "max_resets": "resets training that the last run's rules would have left, on",
    "max_creates": "creates",
    "max_reactivations": "reactivates",
}


@words(TooManyChanges)
def _too_many_changes(problem: TooManyChanges) -> Wording:
    count, active = problem.count, problem.active_accounts
    message = f"the plan {_WHAT_THE_PLAN_DOES[problem.key]} {counted(count, 'account')}"
    if problem.roster:
        message += f" in the roster {problem.roster}"
    if active:
        message += f" ({count / active:.0%} of {active:,} active)"
    return Wording(message=f"{message}; guards.{problem.key} is {problem.limit}")


@words(ColumnEmptied)
def _column_emptied(problem: ColumnEmptied) -> Wording:
    return Wording(
        message=f"the column {quoted(problem.header)} is blank for {problem.count:,} of the "
        f"{problem.had_a_value:,} people who had a value in it at the last run"
    )


@words(AccountsVanished)
def _accounts_vanished(problem: AccountsVanished) -> Wording:
    return Wording(
        message=f"the platform no longer has {problem.count:,} of the state's accounts, which "
        "suggests the wrong credentials"
    )
