"""The one answer to "does this person count, and are they trained?".

Every command, concern and digest that needs the answer gets it from `assess`.
"""

from dataclasses import dataclass
from datetime import date
from enum import Enum, auto

from sync.model import SOON_DAYS, Decision, Progress, Required, Training
from sync.training.allowances import after_exemptions, with_allowances
from sync.training.progress import Stage, stages_of, worst


@dataclass(frozen=True, slots=True, kw_only=True)
class Learner:
    """The details of a person that are needed to assess their training on one day.

    They may come from the roster, from the state, or from the record of a past day.
    """

    required: tuple[Required, ...]
    working: bool
    """Whether the person should have an open account."""
    expected_from: date | None = None
    """The day from which someone who is not `working`, and not on leave, is expected at work."""
    account: str | None
    """The id of the open account that is linked to the person's HR id, if there is one."""
    account_in_doubt: bool = False
    """Whether that account may be somebody else's, so that its completions must not count."""
    held: bool = False
    ignored: bool = False
    """Whether the person is in `policy.ignore`."""
    allowances: tuple[Decision, ...] = ()
    """The person's exemptions and extensions, which may have ended but are not cancelled."""

    @classmethod
    def without_id(cls, required: tuple[Required, ...] = ()) -> "Learner":
        """Returns a learner for a roster row that has no HR id.

        The row may be a working person's, so it counts in the training figures, as someone who has
        no account.
        """
        return cls(required=required, working=True, account=None, held=True)


class NotCounted(Enum):
    """The reasons for which a person is left out of the training figures."""

    IGNORED = auto()
    AWAY = auto()
    """The person is not working, does not start soon, and has no open account."""
    NOTHING_TO_TAKE = auto()


@dataclass(frozen=True, slots=True, kw_only=True)
class Assessment:
    """The training status of a person who is included in the training figures."""

    progress: Progress
    """The worst status among the requirements, or `NO_ACCOUNT` if they need one and lack it."""
    stages: tuple[tuple[Required, Stage], ...]
    """Each of the person's requirements, paired with where they stand with it."""
    account: str | None
    """The id of the account whose completions were counted."""


def assess(learner: Learner, training: Training, day: date) -> Assessment | NotCounted:
    """Returns a person's training status on a day, or why the training figures leave them out.

    Everyone counts who is working, starts within two weeks or has an open account. The exceptions
    are those in `policy.ignore`, and those at work to whom the rules give nothing to take.
    """
    if learner.ignored:
        return NotCounted.IGNORED
    if not (learner.working or learner.account or starts_soon(learner.expected_from, day)):
        return NotCounted.AWAY
    # A held person may have nothing to take only because their row can't be read.
    if learner.working and not learner.required and not learner.held:
        return NotCounted.NOTHING_TO_TAKE
    account = None if learner.account_in_doubt else learner.account
    required, allowances = learner.required, learner.allowances
    if allowances:
        required = tuple(after_exemptions(item, allowances, day) for item in required)
    stages = stages_of(required, account, training, day)
    if allowances:
        pairs = zip(required, stages, strict=True)
        stages = [with_allowances(item, stage, allowances, day) for item, stage in pairs]
    progress = worst(stage.progress for stage in stages)
    if not account and progress is not Progress.EXEMPT:
        progress = Progress.NO_ACCOUNT
    return Assessment(
        progress=progress, stages=tuple(zip(required, stages, strict=True)), account=account
    )


def starts_soon(expected_from: date | None, day: date) -> bool:
    """Whether someone's first day at work has come by `day`, or is at most two weeks after it.

    The answer is no if `expected_from`, that first day, is `None`.
    """
    return expected_from is not None and (expected_from - day).days <= SOON_DAYS
