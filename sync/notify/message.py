"""Describing a run in a few lines of plain text, for mail, chat and stderr."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from sync.errors import ExitCode, RosterSyncError
from sync.model import Cause, ItemType, OpenItem, Outcome, Verdict
from sync.notify.fitting import IN_FULL, Entry, Group, Message
from sync.open_items.audience import Due
from sync.reports.phrasing import TITLES, by_kind, lowered, outcome_summary, who
from sync.text import counted, listed, printable
from sync.wording import Command, Flags, commands, printed, wording_of
from sync.wording.commands import joined
from sync.wording.concerns.concern import how_to_acknowledge
from sync.wording.views import message_about, name_of
from sync.wording.wording import MOST_NAMED


def outcome_message(config: Path, outcome: Outcome, due: Due) -> Message:
    """Returns the notification about a run.

    `config` is the path of the config file. `due` has the problems to report, which are the new
    ones and those for which a reminder is due.
    """
    flags = ("-c", str(config.resolve()))
    did, did_not = outcome_summary(outcome)
    opening = [f"Run {outcome.run}: {did}{did_not}", outcome.stopped]
    if outcome.exit_code is ExitCode.GUARD:
        command = commands.apply(Path(outcome.saved_plan).resolve(), force=True)
        opening.append("Check the export, and any recent edit of the config.")
        opening.append(f"If the roster is right: {command.line(flags)}")
    groups = (
        *_failure_groups(outcome),
        *_item_groups(due.new, flags, hold_label="Newly held", concern_label="Concern"),
        *_item_groups(
            due.reminders, flags, hold_label="Still held", concern_label="Still a concern"
        ),
    )
    return Message(
        title=_title(config, _headline(outcome, due)),
        trouble=not outcome.finished or bool(groups),
        opening=tuple(opening),
        unfinished=_unfinished_names(outcome),
        groups=groups,
        closing=(f"Report: {Path(outcome.report).resolve()}",) if outcome.report else (),
        status_command=Command("status", ("--full",)).line(flags),
    )


def failure_message(config: Path, error: Exception) -> Message:
    """Returns the notification about a run that ended with an error."""
    if isinstance(error, RosterSyncError):
        lines = [*str(error).splitlines()[:IN_FULL], f"Exit code {error.exit_code}."]
    else:  # The text of an error that we did not raise could have a secret in it.
        lines = [f"An unexpected {type(error).__name__}. The job's own output has the details."]
    return Message(title=_title(config, "the run failed"), trouble=True, opening=tuple(lines))


def trial_message(config: Path) -> Message:
    """Returns the notification that `notify test` sends."""
    line = "This is a test, which shows that messages from roster-sync reach you. Nothing is wrong."
    return Message(title=_title(config, "a test message"), trouble=False, opening=(line,))


def missed_line(message: Message, day: date) -> str:
    """Returns one line that stands for a notification which a channel did not accept on `day`.

    It has only what happened, since the advice may no longer be safe to follow on a later day.
    """
    facts = " ".join(filter(None, message.opening[:2]))
    return f"On {day}, a message could not be sent here. {message.title}. {facts}"


def with_missed_lines(message: Message, missed: Sequence[str]) -> Message:
    """Returns the message with a line added for each earlier one that its channel has missed."""
    return replace(message, opening=(*message.opening, *missed))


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
    for of_one_kind in _item_groups(concerns, flags):
        yield from of_one_kind.lines()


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


def _unfinished_names(outcome: Outcome) -> tuple[str, ...]:
    """Returns the names of the people whose changes a stopped run did not finish."""
    if not outcome.stopped:
        return ()
    tried = {
        result.change.person
        for result in outcome.results
        if result.verdict is not Verdict.UNFINISHED
    }
    changes = [change for change in outcome.plan.changes if change.person not in tried]
    return tuple(who(change.name, change.person) for change in changes)


def _failure_groups(outcome: Outcome) -> Iterator[Group]:
    """Yields one group with the failed changes and their errors, if any change failed."""
    if failed := outcome.having(Verdict.FAILED):
        names = tuple(who(result.change.name, result.change.person) for result in failed)
        entries = tuple(
            Entry(line=f"Failed: {name}: {result.error}")
            for name, result in zip(names[:IN_FULL], failed, strict=False)
        )
        yield Group(entries=entries, names=names)


def _item_groups(
    items: Sequence[OpenItem], flags: Flags, *, hold_label: str = "", concern_label: str = ""
) -> Iterator[Group]:
    """Yields a group for each kind of problem among the items.

    `hold_label` starts the line about a person who is left unchanged, as in "Newly held".
    `concern_label` starts the line about a problem that stops nothing. `flags` are added to any
    command that a fix suggests.
    """
    for kind, group in _by_kind_and_hindrance(items):
        acknowledging = how_to_acknowledge([item.problem for item in group])
        entries = []
        for item in group[:IN_FULL]:
            line = message_about(item)
            if item.type is not ItemType.CONCERN:
                label = "Manual step" if kind == Cause.MANUAL_STEP else hold_label
                line = f"{label}: {_name(item)}: {line}"
            elif concern_label:
                line = f"{concern_label}: {line}"
            advice = joined([wording_of(item.problem).fix, acknowledging])
            entries.append(Entry(line=line, advice=printed(advice, flags)))
        yield Group(entries=tuple(entries), names=tuple(map(_name, group)))


def _by_kind_and_hindrance(items: Sequence[OpenItem]) -> Iterator[tuple[str, list[OpenItem]]]:
    """Yields each kind of problem with its items, split by why no digest tells anyone of them.

    Only the first few of a group are given in full, so the rest need to have the same reason.
    """
    for kind, of_one_kind in by_kind(items):
        groups = defaultdict(list)
        for item in of_one_kind:
            unreached = item.route.unreached if item.route else ()
            groups[frozenset(each.hindrance for each in unreached)].append(item)
        for group in groups.values():
            yield kind, group


def _name(item: OpenItem) -> str:
    """Returns the name and HR id of the person whom a problem is about.

    If it is not about one person, the result is what else it is about, such as a rule's name.
    """
    name = name_of(item.problem)
    return who(name, item.person) if name or item.person else item.subject
