"""The wording of failed runs and changes."""

from sync.model.problems.failures import ChangeFailed, RunFailed
from sync.wording.wording import Wording, words


@words(RunFailed)
def _run_failed(problem: RunFailed) -> Wording:
    return Wording(message=problem.error)


@words(ChangeFailed)
def _change_failed(problem: ChangeFailed) -> Wording:
    return Wording(message=problem.error, fix="The next run tries again.")
