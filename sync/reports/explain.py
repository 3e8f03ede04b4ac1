"""The result of `explain`, as lines for the terminal."""

from collections.abc import Mapping
from datetime import tzinfo

from sync.model import Account, Explanation, Row, Standing
from sync.reports.decisions import decision_lines
from sync.reports.history import past_lines
from sync.reports.phrasing import other_warnings, place, shown, who
from sync.reports.terminal import Lines, change_lines, labelled, line
from sync.text import listed, quoted
from sync.wording import Flags, printed, wording_of


def explanation_lines(explanation: Explanation, zone: tzinfo | None, flags: Flags) -> Lines:
    """Yields the terminal output of the `explain` command, which is all about one person.

    It has their roster rows, their account, the assignment rules, their completions, what the next
    run would do for them, and what past runs did. `flags` are command-line options, such as
    `--config`, to add to any command that is suggested.
    """
    person = explanation.person
    standing = "their row is held" if person.problems else person.why
    yield line((who(person.profile.name, person.id), "bold"), f": {standing}")
    for row in person.rows:
        yield from _heading(f"As read from {place(row.file or explanation.roster, (row.number,))}")
        yield from _row_lines(row, explanation.locations)
    yield from _account_lines(explanation)
    yield from _rule_lines(explanation)
    if explanation.link:
        yield from _heading("Completions")
        for name, at in explanation.completions:
            yield line(f"  {at.date()}  {name}")
        if not explanation.completions:
            yield line("  None is on record.")
    if explanation.decisions:
        yield from _heading("Decisions")
    for decision in explanation.decisions:
        yield from decision_lines(decision, explanation.today)
    yield from _next_run_lines(explanation, flags)
    yield from _heading("History")
    yield from past_lines(explanation.past, explanation.locations, zone)
    if not explanation.past:
        yield line("  No run has changed anything for them.")


def _row_lines(row: Row, locations: Mapping[str, str]) -> Lines:
    """Yields a terminal line for each value that was read from one row of the roster.

    `locations` has the name to show for each location id.
    """
    as_account = Account(id="", active=True, profile=row.profile)
    for name in row.profile.stated:
        yield labelled(name, shown(as_account, name, locations))
    for label, value in {"status": row.status, "start": row.start, "end": row.end}.items():
        if value:
            yield labelled(label, str(value))


def _account_lines(explanation: Explanation) -> Lines:
    """Yields the section on the person's account: its fields, and the content that it has."""
    account = explanation.account
    link = explanation.link
    if account is None:
        yield from _heading("Account")
        if link:
            yield line(f"  Account {link.account.id} could not be read.")
        else:
            yield line("  None is linked.")
        return
    yield from _heading(f"Account {account.id}")
    yield labelled("status", shown(account, "status", {}))
    for name in account.profile.stated:
        rewrite = explanation.rewrites.get(name)
        if rewrite and rewrite.sent == account.value(name):
            yield labelled(name, f"{quoted(rewrite.kept)}, its own form of {quoted(rewrite.sent)}")
        else:
            yield labelled(name, shown(account, name, explanation.locations))
    if link:
        for content in sorted(link.enrolled | link.unsure, key=str):
            label = "enrolled" if content in link.enrolled else "unconfirmed"
            yield labelled(label, str(content))


def _rule_lines(explanation: Explanation) -> Lines:
    """Yields the section that says which assignment rules match the person, and why."""
    if not explanation.rules:
        return
    if explanation.person.standing is Standing.ACTIVE:
        yield from _heading("Assignment rules")
    else:
        yield from _heading("Assignment rules (not applied while they are not active)")
    for rule in explanation.rules:
        verdict = ("  yes  ", "green") if rule.matches else ("  no   ", "dim")
        yield line(verdict, f"{rule.name}: {listed(rule.content)}", (f"  # {rule.why}", "dim"))


def _next_run_lines(explanation: Explanation, flags: Flags) -> Lines:
    """Yields the section on what the next run would do for the person, and what it would report.

    `flags` are command-line options, such as `--config`, to add to any command that is suggested.
    """
    yield from _heading("The next run")
    for hold in explanation.holds:
        yield line(("  ! held: ", "yellow"), hold.message)
        yield line((f"    {printed(wording_of(hold.problem).fix, flags)}", "dim"))
    if explanation.change:
        _blank, *lines = change_lines([explanation.change], explanation.locations, most=None)
        yield from lines
    elif explanation.ignored:
        yield line("  leaves them alone: they are in policy.ignore.")
    elif not explanation.holds:
        yield line("  changes nothing.")
    for concern in explanation.concerns:
        yield line(("  ? concern: ", "yellow"), concern.message)
        yield line((f"    {printed(wording_of(concern.problem).fix, flags)}", "dim"))
    for warning in other_warnings(explanation.warnings, explanation.concerns):
        yield line(("  Warning: ", "yellow"), warning)


def _heading(title: str) -> Lines:
    yield line()
    yield line((title, "bold"))
