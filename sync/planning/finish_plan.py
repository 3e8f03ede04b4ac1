"""The last step of every kind of plan: sort, count for the guards, and split off manual steps."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from sync.model import (
    Account,
    Action,
    Assigned,
    Change,
    Draft,
    Findings,
    Held,
    Leaving,
    Link,
    LiveReads,
    PersonBaseline,
    Reads,
    WarningProblem,
)
from sync.model.problems.guards import GuardProblem
from sync.model.problems.warnings import PathCoursesUntouched
from sync.planning import guards
from sync.planning.edited_rules import names_of_edited
from sync.planning.manual_steps import with_withdrawals
from sync.planning.older_export import older_exports
from sync.planning.people import People
from sync.planning.since_last_run import emptied_columns, reset_early
from sync.planning.snapshot import Snapshot
from sync.training.assignments import Assignments

_RANK = {action: place for place, action in enumerate(Action)}


def finish_plan(
    snapshot: Snapshot,
    live: LiveReads,
    *,
    changes: Iterable[Change],
    holds: Iterable[Held],
    warnings: Iterable[WarningProblem],
    findings: Findings,
) -> Draft:
    """Assembles a plan from these changes, sorted and checked against the config's safety limits.

    Whatever the platform can't do by request is split off as a step for a human, and renewals are
    left out while completions may be missing. `holds` are the people who are left unchanged for a
    human to look at, and `findings` is what the state should store. The result is a draft in that
    its problems have not been put into words yet.
    """
    people, rules, stored = snapshot.people, snapshot.rules, snapshot.stored
    abilities, assignments = rules.abilities, rules.assignments
    wanted = []
    for change in changes:
        link = _link_of(change, people.links)
        if abilities.leaving is Leaving.REVOKE and change.action is Action.DEACTIVATE:
            change = _with_revocations(change, link, assignments)
        wanted.append(_with_undo_marks(change, link, assignments) if link else change)
    wanted.sort(key=lambda change: (_RANK[change.action], change.person))

    # The guards count a reset that has to wait, or an edited rule would slip past them meanwhile.
    allowed = wanted
    waiting = []
    if not (snapshot.evidence.allows_resets or snapshot.origin.is_on_request):
        waiting = [change.who for change in wanted if change.reenroll]
        allowed = [replace(change, reenroll=()) for change in wanted]

    divided = [abilities.divide(change) for change in allowed]
    possible = [change for change, _ in divided if not change.is_empty]
    possible.sort(key=lambda change: _RANK[change.action])
    steps = with_withdrawals(
        [step for _, step in divided if step],
        earlier_steps=stored.steps,
        links=_links_still_there(findings.steps_ended, people.links, findings.gone),
    )
    findings = replace(findings, steps=steps)
    if snapshot.origin.command != "plan":
        findings = replace(findings, people=_without_removed(wanted, stored.people, assignments))

    managed = _managed(people, wanted)
    answers = (*live.by_id.values(), *live.by_address.values())
    read = {answer.id for answer in answers if isinstance(answer, Account)}
    return Draft(
        origin=snapshot.origin,
        changes=tuple(possible),
        holds=_in_order([*holds, *(step.held(step.as_manual_step()) for step in steps)]),
        # Manual steps count too, or a bad export would have a human lock everyone out.
        guards=tuple(_tripped_guards(wanted, findings.gone, managed, snapshot)),
        warnings=(*warnings, *_untouched_paths(wanted, assignments)),
        people=len(people.with_rows),
        managed=managed,
        read_live=0 if abilities.reads is Reads.NOTHING else len(read),
        requests=sum(abilities.requests(change) for change in possible),
        locations=rules.locations,
        findings=findings,
        resets_waiting=tuple(waiting),
    )


def _tripped_guards(
    changes: Sequence[Change], gone: Collection[str], managed: int, snapshot: Snapshot
) -> Iterator[GuardProblem]:
    """Yields a problem for each safety limit that the plan exceeds, overall or within one roster.

    `gone` has the ids of the accounts that the platform no longer has. `managed` is the number of
    open accounts that this tool manages, of which percentage limits are taken. What follows from an
    end date that was known a week ahead counts against no limit.
    """
    people, rules, roster = snapshot.people, snapshot.rules, snapshot.roster
    last_run, today = snapshot.last_run, snapshot.today
    early: set[str] = set()
    edited: tuple[str, ...] = ()
    if snapshot.origin.command == "plan":
        turnover = snapshot.turnover
        yield from older_exports(people, snapshot.stored, turnover, today)
        explained = {*turnover.foreseen, *turnover.tidied}
        emptied = emptied_columns(people, roster, rules, last_run, explained, today)
        yield from guards.columns_emptied(emptied)
        resets = reset_early(changes, people, rules.assignments, last_run, today)
        early = {change.person for change in resets}
        edited = names_of_edited(rules.assignments.rules, last_run.baseline)
        changes = [
            change
            for change in changes
            if change.person not in turnover.foreseen or change.person in early
        ]
    overall = list(
        guards.too_many_changes(
            changes, rules.guards, managed=managed, reset_early=early, edited_rules=edited
        )
    )
    yield from overall
    if roster.has_several:
        tripped = {problem.guard for problem in overall}
        rosters = guards.by_roster(changes, people, last_run.people, roster.rows[0].roster)
        for name, own_changes, open_accounts in rosters:
            problems = guards.too_many_changes(
                own_changes,
                rules.guards,
                managed=open_accounts,
                reset_early=early,
                edited_rules=edited,
                roster=name,
            )
            yield from (problem for problem in problems if problem.guard not in tripped)
    gone_links = [people.links[people.owners[account]] for account in gone]
    yield from guards.accounts_vanished(gone_links, managed)


def _in_order(holds: Sequence[Held]) -> tuple[Held, ...]:
    """Returns the holds (the people who wait for a human) sorted by kind, HR id and row number.

    Duplicates are dropped. They arise when a one-off command and the roster both ask a human to
    make the same change.
    """
    distinct = {(held.who.id or held.rows, held.reasons): held for held in holds}

    def order(held: Held) -> tuple[str, str, list[int]]:
        return held.kind, held.who.id, [row.number for row in held.rows]

    return tuple(sorted(distinct.values(), key=order))


def _links_still_there(
    ids: Iterable[str], links: Mapping[str, Link], gone: Collection[str]
) -> dict[str, Link]:
    """Returns the state's account records for these HR ids, except for accounts that are `gone`.

    `gone` has the ids of the accounts that the platform no longer has.
    """
    return {id: links[id] for id in ids if id in links and links[id].account.id not in gone}


def _link_of(change: Change, links: Mapping[str, Link]) -> Link | None:
    """Returns the state's record of the account that a change applies to, or `None`.

    It is also `None` if the state links the person to a different account. `links` is by HR id.
    """
    link = links.get(change.replaces or change.person)
    return link if link and link.account.id == change.after.id else None


def _with_revocations(change: Change, link: Link | None, assignments: Assignments) -> Change:
    """Returns a leaver's deactivation with the removal of all their courses and paths added.

    This is how access is ended on a platform that can't close accounts. If this tool did not create
    the account, everything that any rule assigns is removed too.
    """
    granted = link.enrolled | link.unsure if link else frozenset()
    if not (link and link.created):
        # The account is older than the state, so anything that the rules grant may be our doing.
        granted |= assignments.content
    removals = tuple(Assigned(content, why="they have left") for content in sorted(granted))
    return replace(change, remove=removals)


def _with_undo_marks(change: Change, link: Link, assignments: Assignments) -> Change:
    """Returns the change with its enrolments and removals marked for the `undo` command.

    Each is marked `decisive` if the state shows that it really alters the account, so that it can
    safely be reversed. A removal is also marked `pinned` if the content had been enrolled on
    request, and not by a rule.
    """
    if not (change.enroll or change.remove):
        return change
    had = assignments.with_their_courses(link.enrolled | link.unsure)
    enroll = [
        replace(item, decisive=link.created and item.content not in had) for item in change.enroll
    ]
    remove = [
        replace(item, decisive=item.content in link.enrolled, pinned=item.content in link.pinned)
        for item in change.remove
    ]
    return replace(change, enroll=tuple(enroll), remove=tuple(remove))


def _without_removed(
    changes: Sequence[Change], baselines: Mapping[str, PersonBaseline], assignments: Assignments
) -> dict[str, PersonBaseline]:
    """Returns updated stored records for the people from whom a one-off command removes content.

    `baselines` has what the last run stored about each person, by HR id. The removed content, and
    the rules that assign it, are dropped from the record. So the content is not carried over to the
    next run, and comes back only if a rule matches the person's row then.
    """
    changed = {}
    for change in changes:
        baseline = baselines.get(change.replaces or change.person)
        if baseline and change.remove:
            removed = {item.content.id for item in change.remove}
            giving = {
                rule.name
                for rule in assignments.rules
                if any(content.id in removed for content in rule.content)
            }
            changed[change.person] = replace(
                baseline,
                rules=tuple(name for name in baseline.rules if name not in giving),
                required=tuple(item for item in baseline.required if item.content not in removed),
            )
    return changed


def _managed(people: People, changes: Sequence[Change]) -> int:
    """Returns how many open accounts are linked, or are about to be, and are not ignored."""
    linked = {
        link.account.id
        for id, link in people.links.items()
        if link.account.active and id not in people.ignored
    }
    changing = {change.before.id for change in changes if change.before and change.before.active}
    return len(linked | changing)


def _untouched_paths(
    changes: Sequence[Change], assignments: Assignments
) -> Iterator[PathCoursesUntouched]:
    content = {item.content for change in changes for item in (*change.remove, *change.reenroll)}
    for path in sorted(filter(assignments.lacks_courses, content)):
        yield PathCoursesUntouched(path=path)
