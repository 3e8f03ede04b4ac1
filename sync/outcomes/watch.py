"""Every check on the outcomes, called in one place with the facts that it reads."""

from collections.abc import Iterator
from dataclasses import replace

from sync.model import ConcernProblem, Draft, Held, LiveReads
from sync.model.problems.concerns.concern import PersonConcern
from sync.outcomes import (
    access,
    coverage,
    dates,
    exports,
    identity,
    lateness,
    open_accounts,
    renewals,
    rights,
    rows,
    rules,
    statuses,
    training,
)
from sync.outcomes.holds import with_consequences
from sync.planning import evidence
from sync.planning.snapshot import Snapshot
from sync.training.ties import tie_to_roster


def find_concerns(
    snapshot: Snapshot, draft: Draft | None = None, live: LiveReads | None = None
) -> list[ConcernProblem]:
    """Returns today's concerns: whatever may leave someone untrained or a leaver's account open.

    `draft` is tonight's plan, and `live` has the accounts that were read for it. Without them, as
    for the training report, the result has only the concerns that the roster, the config and the
    state show by themselves.
    """
    concerns = [*_about_people(snapshot), *_about_lateness(snapshot, draft)]
    if snapshot.people.scope.is_everyone:
        concerns += _about_the_whole_site(snapshot)
    if draft is None:
        return concerns
    concerns += _about_the_plan(snapshot, draft)
    concerns += _about_what_is_watched(snapshot, draft)
    concerns += _about_access(snapshot, draft, live or LiveReads())
    with_steps = {step.person for step in draft.findings.steps}
    return [
        replace(concern, has_manual_step=True)
        if isinstance(concern, PersonConcern) and concern.who.id in with_steps
        else concern
        for concern in concerns
    ]


def holds_with_consequences(snapshot: Snapshot, draft: Draft) -> tuple[Held, ...]:
    """Returns the plan's holds, each with the harm that comes of it added.

    A hold is a person who is left unchanged until a human resolves a problem. The harm is a
    leaver's account that stays open, an active person who has no account, or courses that they are
    not enrolled in.
    """
    people, assignments = snapshot.people, snapshot.rules.assignments
    return tuple(with_consequences(held, people, assignments) for held in draft.holds)


def _about_people(snapshot: Snapshot) -> Iterator[ConcernProblem]:
    """Yields the concerns that can be detected even if a command covers only a few people.

    Examples are doubtful dates, and people whom no rule matches.
    """
    people, stored, today = snapshot.people, snapshot.stored, snapshot.today
    assignments = snapshot.rules.assignments
    yield from evidence.lost_state(stored.missed)
    yield from dates.doubtful_dates(people, snapshot.rules, stored.people, today)
    yield from dates.swapped_dates(people, snapshot.roster.sources, snapshot.last_run, today)
    yield from rows.parted_rows(people)
    yield from rows.merged_rows(people, stored.people)
    yield from rows.leavers_under_other_ids(people, stored.people)
    yield from rows.job_histories(people, snapshot.roster.undated)
    yield from rules.people_without_rule(people.selected_active, assignments)


def _about_lateness(snapshot: Snapshot, draft: Draft | None) -> Iterator[ConcernProblem]:
    """Yields the concerns about who is late with training, and who is let off it tonight.

    `draft` is tonight's plan, if there is one.
    """
    people, stored, last_run = snapshot.people, snapshot.stored, snapshot.last_run
    held = draft.held_ids if draft else stored.held_ids
    changes = draft.changes if draft else ()
    left_a_job = snapshot.turnover.ended_on_time
    has_completions = any(snapshot.training.completions.values()) or bool(stored.untied)
    late = list(
        lateness.late_people(
            people,
            snapshot.baselines,
            snapshot.training,
            held=held,
            changes=changes,
            hears_of_completions=snapshot.rules.has_receiver or has_completions,
        )
    )
    freed = lateness.no_longer_late(
        people,
        last_run,
        snapshot.rules.assignments,
        snapshot.today,
        open_items=stored.open_items.values(),
        late_tonight=late,
        changes=changes,
        left_a_job=left_a_job,
    )
    yield from late
    yield from freed
    # A human who overrides a guard has seen what it counts, and needs no concern about that too.
    if not (draft and draft.trips("max_removals")):
        yield from lateness.dropped_requirements(
            people, last_run, snapshot.baselines, held=held, left_a_job=left_a_job, freed=freed
        )


def _about_access(snapshot: Snapshot, draft: Draft, live: LiveReads) -> Iterator[ConcernProblem]:
    """Yields the concerns about accounts and rights that may be in the wrong hands after tonight.

    `draft` is tonight's plan, and `live` has the accounts that were read for it.
    """
    people, items = snapshot.people, snapshot.stored.open_items.values()
    changes, read = draft.changes_and_steps, draft.findings.confirmed
    yield from rights.new_administrators(people, changes, read)
    yield from rights.roles_kept(people, changes, read)
    yield from identity.renamed_accounts(people, changes, read)
    yield from identity.emails_of_colleagues(people, changes)
    yield from statuses.marked_as_leavers(changes)
    yield from open_accounts.exceptions_ended(people, items, changes)
    if people.scope.is_everyone:
        yield from open_accounts.unmanaged_accounts(
            people, items, live, held=draft.held_ids, holds=draft.holds, changes=changes
        )
        yield from open_accounts.ignored_leavers(people, live)
        yield from open_accounts.long_absences(people, snapshot.today)


def _about_what_is_watched(snapshot: Snapshot, draft: Draft) -> Iterator[ConcernProblem]:
    """Yields the concerns about people and columns that the job has stopped looking after."""
    people, stored, today = snapshot.people, snapshot.stored, snapshot.today
    last_run = stored.baseline
    # A run of an earlier release recorded no nights, and too little to compare with.
    if last_run is None or not last_run.nights:
        return
    if not people.scope.is_everyone:
        yield from coverage.no_whole_run(last_run, today)
        return
    assignments = snapshot.rules.assignments
    yield from coverage.unread_files(snapshot.rules.file_names, last_run)
    yield from coverage.unread_columns(snapshot.roster, last_run)
    yield from coverage.values_left_out(snapshot.roster, last_run)
    yield from coverage.only_in_partial_files(people, stored, draft.findings.absent)
    yield from open_accounts.long_leaves(people, last_run.day, today)
    yield from coverage.ignored_workers(people, last_run)
    yield from coverage.lengthened_cycles(assignments, last_run, stored.open_items.values(), today)
    yield from coverage.new_equivalents(people, assignments, last_run)


def _about_the_whole_site(snapshot: Snapshot) -> Iterator[ConcernProblem]:
    """Yields the concerns that can be detected only if a command covers the whole organisation.

    Examples are a rule that matches nobody, and completions that belong to nobody on the roster.
    """
    people, stored, roster = snapshot.people, snapshot.stored, snapshot.roster
    assignments, now = snapshot.rules.assignments, snapshot.origin.made_at
    yield from access.leavers_in_lost_runs(people, stored.missed)
    yield from rules.unused_rules(people.on_roster, assignments, snapshot.baselines.doubted)
    yield from snapshot.similar_values.new
    yield from rules.blank_cells(
        people.selected_active, assignments, stored.people, stored.open_items
    )
    yield from rules.left_out_by_a_blank(
        roster.undecided, people, snapshot.rules.policy, now.date()
    )
    yield from statuses.leavers_statuses(snapshot.rules.statuses_kept_open)
    yield from rules.unused_includes(roster.unused_includes)
    yield from renewals.unlisted_paths(assignments)
    if snapshot.rules.has_receiver:
        yield from training.quiet_receiver(people, snapshot.training, stored, now)
    yield from evidence.unreadable_events(stored.unreadable_events)
    _, untied = tie_to_roster(stored.untied, people.on_roster, now.timestamp())
    yield from training.unmatched_completions(untied)


def _about_the_plan(snapshot: Snapshot, draft: Draft) -> Iterator[ConcernProblem]:
    """Yields the concerns about what tonight's plan does, or leaves undone."""
    people, today, last_run = snapshot.people, snapshot.today, snapshot.last_run
    assignments, is_everyone = snapshot.rules.assignments, people.scope.is_everyone
    yield from access.leavers_kept_open(people, draft.kept_open, draft.held_ids)
    yield from access.suspensions_overridden(people, draft.changes, today)
    yield from access.accounts_gone(people, draft.findings.gone)
    if is_everyone:
        doubts = snapshot.evidence.completions_in_doubt
        yield from renewals.waiting_renewals(draft.resets_waiting, because=doubts)
        yield from exports.frozen_files(people, snapshot.stored, today)
        yield from exports.undated_files(snapshot.roster.files, snapshot.stored.baseline)
        yield from exports.unusual_losses(people, snapshot.turnover, draft, snapshot.rules, today)
    # A human who overrides a guard has seen what it counts, and needs no concern about that too.
    if not draft.trips("max_resets"):
        yield from training.early_resets(
            people, draft.changes_and_steps, assignments, last_run, today
        )
        if is_everyone:
            yield from training.shortened_cycles(people, assignments, last_run, today)
