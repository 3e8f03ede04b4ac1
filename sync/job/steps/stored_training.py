"""Reading everyone's training for a command that goes by the state alone, without the rules."""

from collections.abc import Iterable

from sync.model import Required, Training
from sync.state import State
from sync.training.catalog import ids_without_catalog


def stored_training(state: State, required: Iterable[Required]) -> Training:
    """Returns the completions and resets by which to judge the `required` content.

    Courses count as equivalent if they did at the last run.
    """
    last_run = state.baselines.overall()
    equivalents = last_run.equivalents if last_run else ()
    training = state.completions.training(ids_without_catalog(required, equivalents))
    return training.with_equivalents(equivalents)
