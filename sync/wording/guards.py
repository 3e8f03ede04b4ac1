"""The wording of tripped guards. Each message is a clause, so that several can be joined."""

from sync.model.problems.guards import AccountsVanished, ColumnEmptied, OlderExport, TooManyChanges
from sync.text import counted, listed, quoted
from sync.wording.wording import Wording, named, words

_MOST_NAMED = 20
"""How many people a guard names for each effect. The saved plan has all the changes."""

_WHAT_THE_PLAN_DOES = {
    "max_deactivations": "deactivates",
    "max_updates": "updates",
    "max_removals": "removes content from",
    "max_resets": "resets training earlier than the previous rules would have, on",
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
    message += f", which is over the limit of {problem.limit} in guards.{problem.key}"
    if problem.edited_rules:
        names = listed(map(quoted, problem.edited_rules))
        message += f". A reset can't be undone, so first check the recent edit to the rule {names}"
    return Wording(message=message)


@words(ColumnEmptied)
def _column_emptied(problem: ColumnEmptied) -> Wording:
    return Wording(
        message=f"the column {quoted(problem.header)} is blank for {problem.count:,} of the "
        f"{problem.had_a_value:,} people who had a value in it at the last run"
    )


@words(AccountsVanished)
def _accounts_vanished(problem: AccountsVanished) -> Wording:
    return Wording(
        message=f"the platform no longer has {problem.count:,} of the accounts that earlier runs "
        "managed, which suggests that the credentials are for another organisation or site"
    )


@words(OlderExport)
def _older_export(problem: OlderExport) -> Wording:
    effects = []
    if problem.reopened:
        effects.append(f"brings back {named(problem.reopened, _MOST_NAMED)}, who had left")
    if problem.dropped:
        effects.append(f"lacks {named(problem.dropped, _MOST_NAMED)}, who joined since then")
    if problem.reverted:
        effects.append(f"undoes the changes to {named(problem.reverted, _MOST_NAMED)}")
    return Wording(
        message=f"the export ({listed(problem.files)}) looks like an older one, from "
        f"{problem.day} or before: it {', and it '.join(effects)}"
    )
