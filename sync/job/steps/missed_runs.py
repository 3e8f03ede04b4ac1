"""Recovering the runs that a lost or restored state lacks, from their files in `runs`."""

from collections.abc import Iterator
from datetime import datetime

from sync.config import Config
from sync.errors import InputError
from sync.job.steps.runs_folder import RunFile, run_files
from sync.model import UNMATCHED, Leaving, MissedRuns, Plan, Platform, Profile
from sync.planfile import load_applied
from sync.planning.evidence import doubts_about_completions
from sync.state import State

_SAME_START_SECONDS = 2
"""Start times that are closer than this are the same, since a file's name has whole seconds."""


def recover_missed_runs(config: Config, state: State, platform: Platform) -> None:
    """Updates the state from the saved files of runs that the state has no record of.

    That happens when the state was deleted or restored from a backup. The state stores the day of
    each such run, the people whom the runs left with an open account, and the re-enrolments, course
    removals and openings or closings of accounts that the runs made. It also notes how many
    completions it has lost.
    """
    state.completion_count.note_any_loss()
    days = {}
    with_open_account: dict[str, Profile] = {}
    can_deactivate = config.target.abilities.leaving is Leaving.DEACTIVATE
    for file, plan, done in _missed(config, state, platform):
        days[file.path.name] = file.started_at.date()
        _update_open_accounts(with_open_account, plan)
        at = file.started_at.timestamp()
        requested = plan.origin.is_on_request
        for change in plan.changes:
            account = change.after
            reset = [item.content for item in change.reenroll]
            state.enrolments.confirm_past_reset(account.id, reset, at, requested=requested)
            removed = [item.content for item in change.remove]
            state.enrolments.mark_unsure(account.id, removed, at)
            # Without this, the run's own deactivation would look like a suspension made by hand.
            if can_deactivate and change.person in done and "status" in change.fields:
                state.links.confirm_past_status(account, at)
    if days:
        state.missed.add(MissedRuns(days=days, people=with_open_account))


def resets_have_to_wait(config: Config, state: State, now: datetime) -> bool:
    """Whether renewals may reset nobody's progress, because the state may lack completions."""
    stored = state.load(now=now.timestamp(), today=now.date())
    return bool(doubts_about_completions(stored, now.date(), has_receiver=config.events.configured))


def _update_open_accounts(profiles: dict[str, Profile], plan: Plan) -> None:
    """Updates `profiles`, which has the open accounts by HR id, from one past run's plan.

    Each account that the plan read or changed is put in if it ended up open, and is removed if it
    ended up closed.
    """
    confirmed = [(account.profile.external_id, account) for account in plan.findings.confirmed]
    changed = [(change.person, change.after) for change in plan.changes]
    for id, account in confirmed + changed:
        profiles.pop(id, None)
        if id and account.active and not id.startswith(UNMATCHED):
            profiles[id] = account.profile


def _missed(
    config: Config, state: State, platform: Platform
) -> Iterator[tuple[RunFile, Plan, set[str]]]:
    """Yields the runs that have a saved plan file but are unknown to the state, oldest first.

    Each run comes as its file, a plan of the changes that it may have made, and the HR ids of the
    people whose changes it is known to have made.
    """
    starts = state.runs.starts()
    recovered = state.missed.all().days
    for file in sorted(run_files(config), key=lambda file: (file.started_at, file.run)):
        if file.path.suffix != ".json" or file.path.name in recovered:
            continue
        start = starts.get(file.run)
        if start and abs((start - file.started_at).total_seconds()) < _SAME_START_SECONDS:
            continue
        try:
            plan, done = load_applied(file.path)
        except InputError:
            continue
        # A state of the same name may have been used for a rehearsal against the sandbox.
        if plan.origin.platform.is_same(platform):
            yield file, plan, done
