"""Plans and outcomes as lines for a terminal or a cron mail.

Throughout, `most` limits how many entries of each list are shown, and `None` shows them all.
`flags` are added to the commands that the advice suggests.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from itertools import groupby

from rich.text import Text

from sync.errors import ExitCode
from sync.model import Action, Cause, Change, Concern, Hold, Outcome, Plan, Verdict
from sync.open_items import life
from sync.reports.phrasing import (
    TITLES,
    by_cause,
    by_kind,
    details,
    lowered,
    other_warnings,
    outcome_summary,
    place,
    planned,
    who,
)
from sync.reports.unknown_values import unknown_values
from sync.text import counted, listed, printable, quoted
from sync.wording import Flags, printed, wording_of
from sync.wording.commands import joined
from sync.wording.concerns.concern import how_to_acknowledge

SHOWN = 10
"""How many entries of each list are shown without `--full`."""

Lines = Iterator[Text]

_UNKNOWN_VALUE_CAUSES = (Cause.UNKNOWN_STATUS, Cause.UNKNOWN_VALUE)
_SIGNS = {
    Action.DEACTIVATE: ("-", "red"),
    Action.REACTIVATE: ("+", "green"),
    Action.LINK: ("=", "cyan"),
    Action.UPDATE: ("~", "yellow"),
    Action.CONTENT: ("~", "yellow"),
    Action.CREATE: ("+", "green"),
}


def line(*parts: str | tuple[str, str]) -> Text:
    """Returns one line made of these parts, each of which is a text or a text with its style.

    The text is never read as markup or as an escape sequence, so it is safe for a roster's values.
    """
    result = Text()
    for part in parts:
        text, style = (part, "") if isinstance(part, str) else part
        result.append(printable(text), style)
    return result


def plan_lines(plan: Plan, most: int | None, flags: Flags) -> Lines:
    """Yields a plan as terminal lines: its totals, its problems, and then its changes.

    Accounts that match nobody on the roster are listed too. `most` limits how many entries of each
    list are shown, and `None` shows them all. `flags` are command-line options, such as `--config`,
    to add to any command that is suggested.
    """
    held = f" {len(plan.holds):,} held." if plan.holds else ""
    yield line(("Plan: ", "bold"), f"{planned(plan.totals) or 'nothing to do'}.", (held, "yellow"))
    yield from _source_and_warning_lines(plan)
    yield from hold_lines(plan.holds, plan.origin.roster, most, flags)
    yield from concern_lines(plan.concerns, plan.origin.today, most, flags)
    if plan.unmatched:
        yield line()
        yield line(
            (
                "Accounts that match nobody on the roster, and are left alone "
                f"({len(plan.unmatched):,})",
                "bold",
            )
        )
        for account in plan.unmatched[:most]:
            yield line(f"  ? {account.profile.name}, {account.profile.email}")
        yield from more_line(plan.unmatched, most, "unmatched")
    yield from change_lines(plan.changes, plan.locations, most)


def outcome_lines(outcome: Outcome, most: int | None, flags: Flags) -> Lines:
    """Yields a finished run as terminal lines: its totals, its failures and its other problems.

    `most` limits how many entries of each list are shown, and `None` shows them all. `flags` are
    command-line options, such as `--config`, to add to any command that is suggested.
    """
    plan = outcome.plan
    failed = outcome.having(Verdict.FAILED)
    did, did_not = outcome_summary(outcome)
    yield line((f"Run {outcome.run}: ", "bold"), did, (did_not, "yellow"))
    yield from _source_and_warning_lines(plan)
    if outcome.report:
        yield line((f"Report: {outcome.report}", "dim"))
    if failed:
        yield line()
        yield line((f"Failed ({len(failed):,}), to be tried again by the next run", "bold red"))
        for result in failed[:most]:
            yield line(
                ("  x ", "red"), who(result.change.name, result.change.person), f": {result.error}"
            )
        yield from more_line(failed, most, "failed")
    # A run that exits 0 has only holds that are acknowledged already.
    advise = plan.origin.command == "plan" and outcome.exit_code is not ExitCode.OK
    holds, concerns = outcome.holds, plan.concerns
    if most is not None:
        holds, concerns = life.not_delegated(outcome)
    yield from hold_lines(holds, plan.origin.roster, most, flags, advise=advise)
    yield from concern_lines(concerns, plan.origin.today, most, flags)
    if delegated := len(outcome.holds) + len(plan.concerns) - len(holds) - len(concerns):
        problems = counted(delegated, "problem")
        yield line()
        yield line(
            (f"The digests report {problems} to other people (--full shows them all).", "dim")
        )


def hold_lines(
    holds: Sequence[Hold], roster: str, most: int | None, flags: Flags, *, advise: bool = False
) -> Lines:
    """Yields terminal lines on the people who are held, grouped by cause, with how to fix each.

    A held person's account is left unchanged until someone resolves a problem. `roster` is the file
    that their rows are in. `most` limits how many entries of each list are shown, and `None` shows
    them all. `flags` are command-line options, such as `--config`, to add to any command that is
    suggested. `advise` adds how to acknowledge the holds, which works once a run has stored them.
    """
    for title, group in by_cause(holds):
        yield line()
        yield line((f"Held: {lowered(title)} ({len(group):,})", "bold yellow"))
        named = group
        if most is not None and len(group) > most and group[0].cause in _UNKNOWN_VALUE_CAUSES:
            # The list of unknown values below says more than the first few of these people would.
            named = [hold for hold in group if not hold.unknown]
        advice = how_to_acknowledge([hold.problem for hold in group]) if advise else ""
        for fix, alike in groupby(named[:most], key=lambda hold: wording_of(hold.problem).fix):
            for hold in alike:
                where = hold.place or place(roster, hold.rows)
                subject = ", ".join(filter(None, [where, who(hold.name, hold.person)]))
                yield line(("  ! ", "yellow"), f"{subject}: {hold.message}")
            yield line((f"    {printed(joined([fix, advice]), flags)}", "dim"))
        yield from more_line(named, most, "held")
        if len(named) < len(group):
            yield line(
                ("  The unknown values are listed below. --full shows each of the people.", "dim")
            )
    with_unknown_values = [hold for hold in holds if hold.unknown]
    if len(with_unknown_values) > 1:
        for advice, block in unknown_values(with_unknown_values):
            yield line()
            yield line((advice, "bold"))
            for text in block:
                yield Text(text, no_wrap=True)  # Wrapped YAML could not be pasted.


def concern_lines(
    concerns: Iterable[Concern], today: date, most: int | None, flags: Flags
) -> Lines:
    """Yields terminal lines on the concerns, grouped by kind, with how to fix each.

    A concern is a problem that may leave someone untrained or a leaver's account open. `most`
    limits how many entries of each list are shown, and `None` shows them all. `flags` are
    command-line options, such as `--config`, to add to any command that is suggested.
    """
    for kind, group in by_kind(concerns):
        yield line()
        yield line((f"Concern: {lowered(TITLES[kind])} ({len(group):,})", "bold yellow"))
        advice = how_to_acknowledge([concern.problem for concern in group])
        for fix, alike in groupby(
            group[:most], key=lambda concern: wording_of(concern.problem).fix
        ):
            for concern in alike:
                age = f"  # since {concern.since}" if concern.since != today else ""
                yield line(("  ? ", "yellow"), concern.message, (age, "dim"))
            yield line((f"    {printed(joined([fix, advice]), flags)}", "dim"))
        yield from more_line(group, most, "concerns")


def change_lines(
    changes: Iterable[Change], locations: Mapping[str, str], most: int | None
) -> Lines:
    """Yields terminal lines for each person's change, with the fields and courses that it affects.

    The changes must be sorted by action. `most` limits how many of each action are shown, and
    `None` shows them all. `locations` has the name to show for each location id.
    """
    for action, grouped in groupby(changes, key=lambda change: change.action):
        group = list(grouped)
        sign, colour = _SIGNS[action]
        verb = "update" if action is Action.CONTENT else action
        for change in group[:most]:
            yield line()
            yield line(
                (f"  {sign} {verb} ", f"bold {colour}"),
                (who(change.name, change.person), "bold"),
                (f"  # {change.why}", "dim"),
            )
            yield from detail_lines(change, locations)
        yield from more_line(group, most, f"to {verb}")


def detail_lines(change: Change, locations: Mapping[str, str]) -> Lines:
    """Yields a line for each field or piece of content that a change affects.

    `locations` has the name to show for each location id.
    """
    for detail in details(change, locations):
        if detail.label in change.fields:
            values = f"{quoted(detail.before, 200)} -> {quoted(detail.after, 200)}"
        else:
            values = detail.after or detail.before
        why = f"  # {detail.why}" if detail.why else ""
        yield line(f"      {detail.label:<13}{values}", (why, "dim"))


def _source_and_warning_lines(plan: Plan) -> Lines:
    """Yields lines on a plan's roster files, the safety limits it exceeds, and its warnings."""
    summary = f"{counted(plan.read_live, 'account')} read from the platform."
    if plan.people:
        files = listed(plan.origin.files or [plan.origin.roster])
        summary = f"{counted(plan.people, 'person', 'people')} in {files}; {summary}"
    yield line((summary, "dim"))
    for alarm in plan.alarms:
        yield line(("Guard: ", "bold red"), f"{alarm.message}.")
    warnings = other_warnings(plan.warnings, plan.concerns)
    for warning in warnings[:SHOWN]:
        yield line(("Warning: ", "yellow"), warning)
    if len(warnings) > SHOWN:
        yield line(f"... and {len(warnings) - SHOWN:,} more warnings (--json has them all)")


def more_line(group: Sequence[object], most: int | None, what: str) -> Lines:
    """Yields a line such as "... and 5 more failed" if `group` has more than `most` entries.

    `what` is the word for the entries. Nothing is yielded if `most` is `None`, which means no
    limit.
    """
    if most is not None and len(group) > most:
        yield line((f"  ... and {len(group) - most:,} more {what} (--full shows them all)", "dim"))


def labelled(label: str, value: str) -> Text:
    """Returns an indented line with a label and a value, which lines up with others like it."""
    return line(f"  {label:<13}{value}")
