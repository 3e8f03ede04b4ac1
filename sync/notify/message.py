"""Describing a run in a few lines of plain text, for mail, chat and stderr."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from sync.errors import ExitCode, RosterSyncError
from sync.model import Cause, ItemType, OpenItem, Outcome, Verdict
from sync.open_items.audience import Due
from sync.reports.phrasing import TITLES, by_kind, lowered, outcome_summary, who
from sync.text import counted, listed, printable
from sync.wording import Command, Flags, printed, wording_of
from sync.wording.commands import joined
from sync.wording.concerns.concern import how_to_acknowledge
from sync.wording.views import message_of, name_of
from sync.wording.wording import MOST_NAMED

IN_FULL = 5
"""How many problems of each kind a notification gives in full. The rest are only named."""


def outcome_message(config: Path, outcome: Outcome, due: Due) -> tuple[str, str]:
    """Returns the title and the body of the notification about a run.

    `config` is the path of the config file. `due` has the problems to report, which are the new
    ones and those for which a reminder is due.
    """
    flags = ("-c", str(config.resolve()))
    did, did_not = outcome_summary(outcome)
    lines = [f"Run {outcome.run}: {did}{did_not}", outcome.stopped]
    if outcome.exit_code is ExitCode.GUARD:
        command = Command("apply", (str(Path(outcome.saved_plan).resolve()), "--force"))
        lines.append("Check the export, and any recent edit of the config.")
        lines.append(f"If the roster is right: {command.line(flags)}")
    lines += _unfinished_lines(outcome)
    lines += _failure_lines(outcome)
    lines += _item_lines(due.new, flags, hold_label="Newly held", concern_label="Concern")
    lines += _item_lines(
        due.reminders, flags, hold_label="Still held", concern_label="Still a concern"
    )
    if outcome.report:
        lines.append(f"Report: {Path(outcome.report).resolve()}")
    body = "\n".join(printable(line) for line in lines if line)
    return _title(config, _headline(outcome, due)), body


def failure_message(config: Path, error: Exception) -> tuple[str, str]:
    """Returns the title and the body of the notification about a run that ended with an error."""
    if isinstance(error, RosterSyncError):
        lines = [*str(error).splitlines()[:IN_FULL], f"Exit code {error.exit_code}."]
    else:  # The text of an error that we did not raise could have a secret in it.
        lines = [f"An unexpected {type(error).__name__}. The job's own output has the details."]
    return _title(config, "the run failed"), "\n".join(map(printable, lines))


def log_lines(new: Sequence[OpenItem], flags: Flags) -> Iterator[str]:
    """Yields the lines that announce a run's new problems on stderr.

    People who are held (left unchanged until a human has looked) are only named here, since they
    make the run exit 1, which prints them in full. Concerns, which stop nothing, get their
    messages. `flags` are added to any command that a line suggests.
    """
    holds = [item for item in new if item.type is ItemType.HOLD]
    for kind, group in by_kind(holds):
        names = listed(map(_name, group), MOST_NAMED)
        yield f"Newly held ({lowered(TITLES[kind])}): {names}."
    concerns = [item for item in new if item.type is ItemType.CONCERN]
    yield from _item_lines(concerns, flags)


def _title(config: Path, headline: str) -> str:
    """Returns a notification's title, which names the config unless it has the default name."""
    which = "" if config.stem == "roster-sync" else f" ({printable(config.stem)})"
    return f"roster-sync{which}: {headline}"


def _headline(outcome: Outcome, due: Due) -> str:
    """Returns the most important thing to say about a run, in a few words."""
    if outcome.exit_code is ExitCode.GUARD:
        return "stopped by a guard"
    if outcome.stopped:
        return "the run ended early"
    if failed := outcome.having(Verdict.FAILED):
        return f"{counted(len(failed), 'change')} failed"
    if due.new:
        return _counts(due.new, adjective="new ")
    if due.reminders:
        return f"reminder of {_counts(due.reminders)}"
    return "the run finished"


def _counts(items: Sequence[OpenItem], adjective: str = "") -> str:
    """Returns how many problems there are of each type, as in "2 new holds and 1 manual step".

    `adjective`, such as "new ", goes before each noun except "manual step".
    """
    nouns: Counter[str] = Counter()
    for kind, group in by_kind(items):
        noun = "manual step" if kind == Cause.MANUAL_STEP else f"{adjective}{group[0].type}"
        nouns[noun] += len(group)
    return listed(counted(count, noun) for noun, count in nouns.items())


def _unfinished_lines(outcome: Outcome) -> Iterator[str]:
    """Yields a line that names the people whose changes a stopped run did not finish, if any."""
    if not outcome.stopped:
        return
    tried = {
        result.change.person
        for result in outcome.results
        if result.verdict is not Verdict.UNFINISHED
    }
    changes = [change for change in outcome.plan.changes if change.person not in tried]
    if changes:
        names = [who(change.name, change.person) for change in changes]
        yield f"Not done yet: {listed(names, MOST_NAMED)}."


def _failure_lines(outcome: Outcome) -> Iterator[str]:
    """Yields the first few failed changes with their errors, and then the other people's names."""
    failed = outcome.having(Verdict.FAILED)
    for result in failed[:IN_FULL]:
        yield f"Failed: {who(result.change.name, result.change.person)}: {result.error}"
    yield from _names_of_the_rest(
        [who(result.change.name, result.change.person) for result in failed]
    )


def _item_lines(
    items: Sequence[OpenItem], flags: Flags, *, hold_label: str = "", concern_label: str = ""
) -> Iterator[str]:
    """Yields lines that give the first few problems of each kind in full, and name the rest.

    `hold_label` starts the line about a person who is left unchanged, as in "Newly held".
    `concern_label` starts the line about a problem that stops nothing. `flags` are added to any
    command that a fix suggests.
    """
    for kind, group in by_kind(items):
        advice = how_to_acknowledge([item.problem for item in group])
        for fix, alike in groupby(group[:IN_FULL], key=lambda item: wording_of(item.problem).fix):
            for item in alike:
                message = message_of(item.problem)
                if item.type is ItemType.CONCERN:
                    yield f"{concern_label}: {message}" if concern_label else message
                else:
                    label = "Manual step" if kind == Cause.MANUAL_STEP else hold_label
                    yield f"{label}: {_name(item)}: {message}"
            yield f"  {printed(joined([fix, advice]), flags)}".rstrip()
        yield from _names_of_the_rest([_name(item) for item in group])


def _name(item: OpenItem) -> str:
    """Returns the name and HR id of the person whom a problem is about.

    If it is not about one person, the result is what else it is about, such as a rule's name.
    """
    name = name_of(item.problem)
    return who(name, item.person) if name or item.person else item.subject


def _names_of_the_rest(names: Sequence[str]) -> Iterator[str]:
    """Yields a line with the names that come after the first `IN_FULL`, if there are any."""
    if rest := names[IN_FULL:]:
        yield f"... and {len(rest):,} more: {listed(rest, MOST_NAMED)}."
