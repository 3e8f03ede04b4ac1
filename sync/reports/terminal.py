"""Plans and outcomes as lines for a terminal or a cron mail."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from itertools import groupby

from rich.text import Text

from sync.model import Action, Cause, Change, Concern, Hold, Outcome, Plan, Verdict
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
"""Of each action and each cause, unless everything is asked for."""

Lines = Iterator[Text]

_BY_VALUE = Cause.UNKNOWN_STATUS, Cause.UNKNOWN_VALUE
_SIGNS = {
    Action.DEACTIVATE: ("-", "red"),
    Action.REACTIVATE: ("+", "green"),
    Action.LINK: ("=", "cyan"),
    Action.UPDATE: ("~", "yellow"),
    Action.CONTENT: ("~", "yellow"),
    Action.CREATE: ("+", "green"),
}


def line(*parts: str | tuple[str, str]) -> Text:
    """Users' text goes through here, so that it is neither markup nor an escape sequence."""
    pairs = ((part, "") if isinstance(part, str) else part for part in parts)
    return Text.assemble(*((printable(text), style) for text, style in pairs))


def plan_lines(plan: Plan, most: int | None, flags: Flags) -> Lines:
    held = f" {len(plan.holds):,} held." if plan.holds else ""
    yield line(("Plan: ", "bold"), f"{planned(plan.totals) or 'nothing to do'}.", (held, "yellow"))
    yield from _context(plan)
    yield from hold_lines(plan.holds, plan.origin.roster, most, flags)
    yield from concern_lines(plan.concerns, plan.origin.today, most, flags)
    if plan.unmatched:
        yield line()
        yield line((f"Unmatched accounts, left alone ({len(plan.unmatched):,})", "bold"))
        for account in plan.unmatched[:most]:
            yield line(f"  ? {account.profile.name}, {account.profile.email}")
        yield from more_line(plan.unmatched, most, "unmatched")
    yield from change_lines(plan.changes, plan.locations, most)


def outcome_lines(outcome: Outcome, most: int | None, flags: Flags) -> Lines:
    plan, failed = outcome.plan, outcome.having(Verdict.FAILED)
    did, rest = outcome_summary(outcome)
    yield line((f"Run {outcome.run}: ", "bold"), did, (rest, "yellow"))
    yield from _context(plan)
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
    yield from hold_lines(outcome.holds, plan.origin.roster, most, flags)
    yield from concern_lines(plan.concerns, plan.origin.today, most, flags)


def hold_lines(holds: Sequence[Hold], roster: str, most: int | None, flags: Flags) -> Lines:
    for title, group in by_cause(holds):
        yield line()
        yield line((f"Held: {lowered(title)} ({len(group):,})", "bold yellow"))
        # The values that follow say more than the first ten of their people would.
        by_value = most is not None and len(group) > most and group[0].cause in _BY_VALUE
        named = [hold for hold in group if not (by_value and hold.unknown)]
        for fix, alike in groupby(named[:most], key=lambda hold: wording_of(hold.problem).fix):
            for hold in alike:
                where = hold.place or place(roster, hold.rows)
                subject = ", ".join(filter(None, [where, who(hold.name, hold.person)]))
                yield line(("  ! ", "yellow"), f"{subject}: {hold.message}")
            yield line((f"    {printed(fix, flags)}", "dim"))
        yield from more_line(named, most, "held")
        if len(named) < len(group):
            yield line(("  Their values are below. --full shows each of the people.", "dim"))
    if sum(bool(hold.unknown) for hold in holds) > 1:
        for advice, block in unknown_values(holds):
            yield from (line(), line((advice, "bold")))
            yield from (Text(text, no_wrap=True) for text in block)


def concern_lines(
    concerns: Iterable[Concern], today: date, most: int | None, flags: Flags
) -> Lines:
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
    for action, grouped in groupby(changes, key=lambda change: change.action):
        group, (sign, colour) = list(grouped), _SIGNS[action]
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
    for detail in details(change, locations):
        if detail.label in change.fields:
            values = f"{quoted(detail.before, 200)} -> {quoted(detail.after, 200)}"
        else:
            values = detail.after or detail.before
        why = f"  # {detail.why}" if detail.why else ""
        yield line(f"      {detail.label:<13}{values}", (why, "dim"))


def _context(plan: Plan) -> Lines:
    people, read = counted(plan.people, "person", "people"), counted(plan.read_live, "account")
    source = (
        f"{people} in {listed(plan.origin.files or [plan.origin.roster])}; " if plan.people else ""
    )
    yield line((f"{source}{read} read live.", "dim"))
    for alarm in plan.alarms:
        yield line(("Guard: ", "bold red"), f"{alarm.message}.")
    warnings = other_warnings(plan.warnings, plan.concerns)
    for warning in warnings[:SHOWN]:
        yield line(("Warning: ", "yellow"), warning)
    if len(warnings) > SHOWN:
        yield line(f"... and {len(warnings) - SHOWN:,} more warnings (--json has them all)")


def more_line(group: Sequence[object], most: int | None, what: str) -> Lines:
    if most is not None and len(group) > most:
        yield line((f"  ... and {len(group) - most:,} more {what} (--full shows them all)", "dim"))


def labelled(label: str, value: str) -> Text:
    return line(f"  {label:<13}{value}")
