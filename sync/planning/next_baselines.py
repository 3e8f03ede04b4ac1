"""The baselines that a nightly plan leaves for the next run to be judged against."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import datetime

from sync.model import NO_BASELINE, Baseline, Person, PersonBaseline, RuleBaseline, Standing
from sync.planning.baselines import Baselines
from sync.planning.people import People
from sync.planning.similar_values import SimilarValues
from sync.planning.site_history import busy_files, with_tonight, working_by_roster
from sync.planning.turnover import Turnover


def overall_baseline(
    people: People, baselines: Baselines, turnover: Turnover, similar: SimilarValues, now: datetime
) -> Baseline:
    """Returns what the next run should know of tonight's rules and of the roster as a whole."""
    today, stored, assignments = baselines.today, baselines.stored, baselines.rules.assignments
    roster = baselines.roster
    start_days = {rule.name: day for rule, day in baselines.start_rules}
    rules = []
    for rule in assignments.rules:
        as_written = RuleBaseline(
            name=rule.name,
            content=tuple(content.id for content in rule.content),
            when=rule.when,
            unless=rule.unless,
            cycle=rule.cycle,
            counts_starts_from=start_days.get(rule.name),
        )
        # A rule that looks mistyped is remembered as it was, so that it stays in doubt.
        rules.append(baselines.doubted.get(rule.name, as_written))
    if stored.baseline:
        receiver_since = stored.baseline.receiver_since or today
    else:  # A state from before there were baselines has had its receiver all along.
        receiver_since = (stored.last_event or now).date()
    nights = with_tonight(
        stored.baseline.nights if stored.baseline else (),
        today,
        losses=turnover.losses,
        files=stored.files,
        working=working_by_roster(people.selected_active),
    )
    left_out_before = stored.baseline.left_out if stored.baseline else ()
    busy_before = stored.baseline.busy_files if stored.baseline else {}
    undated = {file.place for file in roster.files if file.undated}
    undated.update(stored.baseline.undated_files if stored.baseline else ())
    return Baseline(
        day=today,
        rules=tuple(rules),
        rows_without_id=len(people.without_id),
        receiver_since=min(receiver_since, today) if baselines.rules.has_receiver else None,
        equivalents=assignments.equivalent_ids,
        ignored={id: people.by_id[id].profile.address for id in sorted(people.ignored)},
        similar_values=similar.seen,
        vital_headers=roster.vital_headers,
        unread_headers=tuple(header for header, is_vital in roster.unread.items() if is_vital),
        left_out=tuple(sorted({*left_out_before, *roster.left_out})),
        file_names=baselines.rules.file_names,
        nights=nights,
        busy_files=busy_files(busy_before, nights, stored.files),
        undated_files=tuple(sorted(undated)),
    )


def changed_baselines(
    people: People,
    baselines: Baselines,
    turnover: Turnover,
    held: Collection[str],
    closed_for_absence: Collection[str],
) -> Mapping[str, PersonBaseline | None]:
    """Returns, by HR id, the per-person records that the state should store for the next run.

    A value of `None` means that the stored record is to be deleted. A run of the whole roster
    returns only the records that have changed. `held` has the HR ids of those who are left
    unchanged for a human to look at, and `closed_for_absence` of those whose accounts are closed
    tonight, with no human's review, because they are missing from the roster.
    """
    stored = baselines.stored.people
    is_everyone = people.scope.is_everyone
    changed: dict[str, PersonBaseline | None] = {}
    for person in people.selected:
        is_held = person.id in held
        baseline = baselines.while_held(person) if is_held else person.baseline
        # Anyone else who is active has just been matched with their account.
        if (is_held or person.standing is not Standing.ACTIVE) and _is_in_doubt(person, people):
            baseline = replace(baseline, account_in_doubt=True)
        if person.id in closed_for_absence and not baseline.dropped:
            baseline = replace(baseline, dropped=baselines.today)
        if is_everyone:
            listing = turnover.listings.get(person.id)
        else:  # The next run of everyone has to see all that has changed since the last.
            listing = stored.get(person.id, NO_BASELINE).listing
        if listing:
            baseline = replace(baseline, listing=listing)
        # A run of a few people stores them all, which shows a stale plan that it has seen them.
        if baseline != stored.get(person.id) or not is_everyone:
            changed[person.id] = baseline
    if is_everyone:
        changed |= dict.fromkeys(sorted(stored.keys() - people.by_id.keys()))
    return changed


def _is_in_doubt(person: Person, people: People) -> bool:
    return people.is_open(person.id) and people.open_account(person) is None
