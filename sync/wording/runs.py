"""The wording of what `roster-sync status` finds wrong with the runs themselves."""

from sync.model.problems.runs import LastRunInFuture, NeverSynced, NotSyncedLately, RunKilled
from sync.text import counted
from sync.wording.wording import Wording, words


@words(NeverSynced)
def _never_synced(problem: NeverSynced) -> Wording:
    return Wording(
        message="No run has synced the whole roster with this state.",
        fix="Run `roster-sync run`.",
    )


@words(NotSyncedLately)
def _not_synced_lately(problem: NotSyncedLately) -> Wording:
    return Wording(
        message=f"The roster was last synced {counted(problem.days, 'day')} ago.",
        fix="Check the scheduler, and the job's output.",
    )


@words(LastRunInFuture)
def _last_run_in_future(problem: LastRunInFuture) -> Wording:
    return Wording(
        message="The last run is dated in the future.", fix="Check this machine's clock."
    )


@words(RunKilled)
def _run_killed(problem: RunKilled) -> Wording:
    return Wording(
        message=f"Run {problem.run} was stopped before it could finish.",
        fix="The next run does what is left.",
    )
