"""Noticing a state that was lost or rolled back, by the runs that the runs folder has."""

from collections.abc import Iterator
from contextlib import suppress

from sync.config import Config
from sync.errors import InputError
from sync.job.steps.runs_folder import RunFile, run_files
from sync.model import UNMATCHED, Leaving, MissedRuns, Plan, Platform, Profile
from sync.planfile import load_applied
from sync.state import State


def recover_missed_runs(config: Config, state: State, platform: Platform) -> None:
    """Stores that they were missed, whom they left with an open account, and what they changed."""
    days, people = {}, dict[str, Profile]()
    closes = config.target.abilities.leaving is Leaving.DEACTIVATE
    for file, plan, done in _missed(config, state, platform):
        days[file.path.name] = file.started_at.date()
        accounts = [(each.profile.external_id, each) for each in plan.findings.confirmed]
        for id, account in (*accounts, *((each.person, each.after) for each in plan.changes)):
            people.pop(id, None)
            if id and account.active and not id.startswith(UNMATCHED):
                people[id] = account.profile
        for change in plan.changes:
            id, at = change.after.id, file.started_at.timestamp()
            state.enrolments.confirm_past_reset(id, (it.content for it in change.reenroll), at)
            state.enrolments.mark_unsure(id, (it.content for it in change.remove), at)
            # Or else our own deactivation would pass for a suspension by hand.
            if closes and change.person in done and "status" in change.fields:
                state.links.confirm_past_status(change.after, at)
    if days:
        state.missed.add(MissedRuns(days, people))


def _missed(
    config: Config, state: State, platform: Platform
) -> Iterator[tuple[RunFile, Plan, set[str]]]:
    """Oldest first, each with the changes that it may have made."""
    starts, noticed = state.runs.starts(), state.missed.all().days
    for file in sorted(run_files(config), key=lambda file: (file.started_at, file.run)):
        start = starts.get(file.run)
        known = start and abs((start - file.started_at).total_seconds()) < 2
        if file.path.suffix == ".json" and not known and file.path.name not in noticed:
            with suppress(InputError):
                plan, done = load_applied(file.path)
                # The same name may have served for a rehearsal against the sandbox.
                if plan.origin.platform.is_same(platform):
                    yield file, plan, done
