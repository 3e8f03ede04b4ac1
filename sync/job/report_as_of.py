"""`report --as-of`, and the trend: where training stood on days in the past."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta, tzinfo
from functools import cache

from sync.errors import InputError
from sync.model import Catalog, Content, ContentKind, Share, Trainee
from sync.state import State
from sync.training.assignments import Conditions, unmet
from sync.training.trainees import facts_of, in_order, past_trainee, trained_share

MOST_POINTS = 12


class Past:
    def __init__(
        self, state: State, catalog: Catalog, where: Conditions, zone: tzinfo | None
    ) -> None:
        self._state, self._where, self._zone = state, where, zone
        self._content = state.enrolments.known_content() | {it.id: it for it in catalog.content}
        self._locations = {**state.runs.names(), **catalog.locations}
        self.first_day = state.timeline.first_day()

    def require_known(self, day: date, today: date) -> None:
        if day > today:
            raise InputError(f"--as-of: {day} is still to come. Give today or an earlier day.")
        if not self.first_day or day < self.first_day:
            known = f"go back to {self.first_day}" if self.first_day else "begin with the next run"
            raise InputError(
                f"--as-of: nothing is known of {day}: the state's records {known}. "
                "Give a day from then on."
            )

    def trainees(self, day: date) -> tuple[Trainee, ...]:
        """Whoever had an open account, with the completions that were made by then."""
        accounts, equivalents = self._state.timeline.on(day)
        ids = {content.key: id for id, content in self._content.items()}
        resets = {(id, it.account): reset for it in accounts for id, reset in it.resets.items()}
        end = datetime.combine(day + timedelta(1), time(), self._zone)
        training = self._state.completions.training(ids, end, resets).with_equivalents(equivalents)
        named = cache(lambda id: self._content.get(id) or Content(id, ContentKind.COURSE, id, id))
        return in_order(
            past_trainee(each, training, day, named, self._locations)
            for each in accounts
            if (each.required or not each.working)
            and not (self._where and unmet(self._where, facts_of(each.profile, self._locations)))
        )

    def trend(self, last: date) -> Iterator[Share]:
        """At even steps from the first day that is known, and without `last` itself."""
        days = (last - self.first_day).days if self.first_day else 0
        step = max(1, -(-days // MOST_POINTS))
        for back in reversed(range(step, days + 1, step)):
            day = last - timedelta(back)
            yield Share(day, *trained_share(self.trainees(day)))
