"""Noticing a state that was lost or rolled back, by the runs that the runs folder has."""

from collections.abc import Iterator
from contextlib import suppress

from sync.config import Config
from sync.errors import InputError
from sync.job.steps.runs_folder import RunFile, run_files
from sync.model import UNMATCHED, MissedRuns, Plan, Platform, Profile
from sync.planfile import load_applied
from sync.state import State


def recover_missed_runs(config: Config, state: State, platform: Platform) -> None:
    """Stores that they were missed, whom they left with an open account, and their resets."""
    days, people = {}, dict[str, Profile]()
    for file, plan in _missed(config, state, platform):
        days[file.path.name] = file.started_at.date()
        accounts = [(each.profile.external_id, each) for each in plan.findings.confirmed]
        for id, account in (*accounts, *((each.person, each.after) for each in plan.changes)):
            people.pop(id, None)
            if id and account.active and not id.startswith(UNMATCHED):
                people[id] = account.profile
        for change in plan.changes:
            content = (item.content for item in change.reenroll)
            state.enrolments.confirm_past_reset(
                change.after.id, content, file.started_at.timestamp()
            )
    if days:
        state.missed.add(MissedRuns(days, people))


def _missed(config: Config, state: State, platform: Platform) -> Iterator[tuple[RunFile, Plan]]:
    """Oldest first, each with the changes that it may have made."""
    starts, noticed = state.runs.starts(), state.missed.all().days
    for file in sorted(run_files(config), key=lambda file: (file.started_at, file.run)):
        start = starts.get(file.run)
        known = start and abs((start - file.started_at).total_seconds()) < 2
        if file.path.suffix == ".json" and not known and file.path.name not in noticed:
            with suppress(InputError):
                plan = load_applied(file.path)
                # The same name may have served for a rehearsal against the sandbox.
                if plan.origin.platform.is_same(platform):
                    yield file, plan
