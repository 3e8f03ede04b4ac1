"""The work of `report --since`: everyone who worked in a period, as of their last day in it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from sync.job.report_as_of import Past
from sync.model import Trainee
from sync.model.records import Period
from sync.state import State
from sync.training.careers import careers, ending_on_time, last_at_work
from sync.training.trainees import in_order


def trainees_since(
    state: State, past: Past, first_day: date, last_day: date
) -> tuple[Trainee, ...]:
    """Returns everyone who worked between two days, with their training on their last such day.

    If the report has conditions, only the days on which a person met them are looked at.
    """
    people = state.baselines.people()
    last_periods = []
    for career in careers(state.periods.between(first_day, last_day)):
        periods = [each for each in ending_on_time(career, people) if past.selects(each.past)]
        if period := last_at_work(periods):
            last_periods.append(period)
    trainees = []
    for trainee in on_their_last_days(state, past, last_periods):
        if trainee.last_day != last_day:
            note = f"Their last day in the period was {trainee.last_day}. {trainee.note}".strip()
            trainee = replace(trainee, note=note, is_needed=False)
        trainees.append(trainee)
    return in_order(trainees)


def on_their_last_days(state: State, past: Past, periods: Sequence[Period]) -> Iterator[Trainee]:
    """Yields the person of each period, with their training at the end of its last day."""
    by_day = defaultdict(list)
    for period in periods:
        by_day[period.last_day].append(period.past)
    # Reading every completion again for each day would take minutes at a large site.
    numbers = state.completions.numbers_by_account()
    for day, accounts in by_day.items():
        among = [number for each in accounts for number in numbers.get(each.account, ())]
        for trainee in past.trainees_of(accounts, day, among):
            yield replace(trainee, last_day=day)
