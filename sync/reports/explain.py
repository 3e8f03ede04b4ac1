"""What `explain` prints."""

from collections.abc import Mapping
from datetime import tzinfo

from sync.model import Account, Explanation, Standing
from sync.reports.history import past_lines
from sync.reports.phrasing import other_warnings, place, shown, who
from sync.reports.terminal import Lines, change_lines, labelled, line
from sync.text import listed, quoted
from sync.wording import Flags, printed, wording_of


def explanation_lines(explanation: Explanation, zone: tzinfo | None, flags: Flags) -> Lines:
    person = explanation.person
    standing = "its row is held" if person.problems else person.why
    yield line((who(person.profile.name, person.id), "bold"), f": {standing}")
    for row in person.rows:
        yield from _heading(f"As read from {place(row.file or explanation.roster, (row.number,))}")
        yield from _field_lines(Account("", True, row.profile), explanation.locations)
        for label, value in {"status": row.status, "start": row.start, "end": row.end}.items():
            if value:
                yield labelled(label, str(value))
    yield from _account_lines(explanation)
    if explanation.rules:
        idle = (
            "" if person.standing is Standing.ACTIVE else " (not applied while they are not active)"
        )
        yield from _heading(f"Assignment rules{idle}")
    for rule in explanation.rules:
        verdict = ("  yes  ", "green") if rule.matches else ("  no   ", "dim")
        yield line(verdict, f"{rule.name}: {listed(rule.content)}", (f"  # {rule.why}", "dim"))
    if explanation.link:
        yield from _heading("Completions")
        yield from (line(f"  {at.date()}  {name}") for name, at in explanation.completions)
        if not explanation.completions:
            yield line("  None is on record.")
    yield from _next_run_lines(explanation, flags)
    yield from _heading("History")
    yield from past_lines(explanation.past, explanation.locations, zone)
    if not explanation.past:
        yield line("  No run has changed anything for them.")


def _account_lines(explanation: Explanation) -> Lines:
    account, link = explanation.account, explanation.link
    yield from _heading(f"Account {account.id}" if account else "Account")
    if account is None:
        yield line(
            f"  Account {link.account.id} could not be read." if link else "  None is linked."
        )
        return
    yield labelled("status", shown(account, "status", {}))
    for name in account.profile.stated:
        rewrite = explanation.rewrites.get(name)
        if rewrite and rewrite.sent == account.value(name):
            yield labelled(name, f"{quoted(rewrite.kept)}, its own form of {quoted(rewrite.sent)}")
        else:
            yield labelled(name, shown(account, name, explanation.locations))
    for content in sorted(link.enrolled | link.unsure, key=str) if link else ():
        yield labelled(
            "enrolled" if link and content in link.enrolled else "unconfirmed", str(content)
        )


def _next_run_lines(explanation: Explanation, flags: Flags) -> Lines:
    yield from _heading("The next run")
    for hold in explanation.holds:
        yield line(("  ! held: ", "yellow"), hold.message)
        yield line((f"    {printed(wording_of(hold.problem).fix, flags)}", "dim"))
    if explanation.change:
        _, *lines = change_lines([explanation.change], explanation.locations, None)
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


def _field_lines(account: Account, locations: Mapping[str, str]) -> Lines:
    for name in account.profile.stated:
        yield labelled(name, shown(account, name, locations))
