"""Describing a person on tonight's roster to `sync.training.assessment`."""

from sync.model import Person
from sync.planning.baselines import Baselines
from sync.planning.people import People
from sync.training.assessment import Learner


def learner_of(person: Person, people: People, baselines: Baselines, *, held: bool) -> Learner:
    """Returns the details of a person that are needed to assess their training.

    They include what the person is required to take, whether they are working, and which account is
    theirs. `held` says that the person is left unchanged for a human to look at. They then keep
    their earlier requirements, whatever tonight's rows say.
    """
    if not person.id:
        return Learner.without_id(person.baseline.required)
    baseline = baselines.while_held(person) if held else person.baseline
    account = people.links[person.id].account.id if people.is_open(person.id) else None
    return Learner(
        required=baseline.required,
        working=baseline.working,
        expected_from=baseline.expected_from,
        account=account,
        account_in_doubt=account is not None and people.open_account(person) is None,
        held=held or bool(person.problems),
        ignored=person.id in people.ignored,
        allowances=people.decisions.get(person.id, ()),
    )
