"""The work of `report --as-of` and of the trend: where training stood on days in the past."""

import math
from collections.abc import Collection, Iterator
from datetime import date, datetime, time, timedelta, tzinfo

from sync.errors import InputError
from sync.model import (
    Catalog,
    Conditions,
    Content,
    ContentKind,
    Decision,
    Identity,
    PastAccount,
    Person,
    Profile,
    Share,
    Standing,
    Trainee,
    Training,
)
from sync.state import State
from sync.training.allowances import ALLOWANCES
from sync.training.assessment import Assessment, Learner, assess
from sync.training.assignments import unmet
from sync.training.catalog import ids_without_catalog
from sync.training.holders import Candidate, Holders
from sync.training.trainees import facts_of, in_order, requirements_of, trained_share

MOST_POINTS = 12
"""How many past days the chart of the trained share shows at most."""


class Past:
    """Tells who was trained on a past day, from the state's history of accounts and completions."""

    def __init__(
        self, state: State, catalog: Catalog, where: Conditions, zone: tzinfo | None
    ) -> None:
        self._state = state
        self._where = where
        self._zone = zone
        in_catalog = {content.id: content for content in catalog.content}
        self._content = state.enrolments.known_content() | in_catalog
        self._locations = {**state.runs.names(), **catalog.locations}
        self.first_day = state.timeline.first_day()
        # The day matters only to acknowledgements, which are left out.
        decisions = state.decisions.all(self.first_day or date.min)
        self._all_allowances = [each for each in decisions if each.kind in ALLOWANCES]

    def require_known(self, day: date, today: date, flag: str) -> None:
        """Raises an error, which names `flag`, for a day in the future or before the records."""
        if day > today:
            raise InputError(f"{flag}: {day} is in the future. Give today or an earlier day.")
        if not self.first_day or day < self.first_day:
            known = f"go back to {self.first_day}" if self.first_day else "begin with the next run"
            raise InputError(
                f"{flag}: nothing is known of {day}: the state's records {known}. "
                "Give a day from then on."
            )

    def trainees(self, day: date) -> tuple[Trainee, ...]:
        """Returns the people who had an open account at the end of a day, with their training then.

        People who don't meet the report's conditions, or whom reports don't count, are left out.
        """
        accounts = [past for past in self._state.timeline.accounts_on(day) if self.selects(past)]
        return in_order(self.trainees_of(accounts, day))

    def selects(self, past: PastAccount) -> bool:
        """Whether an account, as it was on some day, meets the report's conditions."""
        return not (self._where and unmet(self._where, facts_of(past.profile, self._locations)))

    def trainees_of(
        self, accounts: list[PastAccount], day: date, among: Collection[int] | None = None
    ) -> list[Trainee]:
        """Returns the owners of these accounts whom reports count, with their training on a day.

        `among` may give the numbers of the accounts' completions, so that no others are read.
        """
        training = self._training(accounts, day, among)
        allowances = self._allowances(accounts, day)
        trainees = []
        for past in accounts:
            learner = Learner(
                required=past.required,
                working=past.working,
                account=past.account or None,
                account_in_doubt=past.in_doubt,
                held=past.held,
                ignored=past.ignored,
                allowances=allowances.get(past.profile.external_id, ()),
            )
            assessment = assess(learner, training, day)
            if isinstance(assessment, Assessment):
                trainees.append(self._trainee(past, assessment))
        return trainees

    def trend(self, last: date) -> Iterator[Share]:
        """Yields the share of people who were trained, on evenly spaced days before the day `last`.

        The days go back at most to the start of the state's records, and the oldest comes first.
        """
        days = (last - self.first_day).days if self.first_day else 0
        step = max(1, math.ceil(days / MOST_POINTS))
        for days_back in reversed(range(step, days + 1, step)):
            day = last - timedelta(days_back)
            yield trained_share(self.trainees(day), day)

    def _allowances(
        self, accounts: list[PastAccount], day: date
    ) -> dict[str, tuple[Decision, ...]]:
        """Returns, by HR id, the exemptions and extensions that stood at the end of a day."""
        holders = Holders(each for each in self._all_allowances if each.stands_on(day))
        return holders.among(
            Candidate(
                identity=Identity.of(past.profile.external_id, past.profile, past.account),
                has_left=not past.working,
            )
            for past in accounts
            if holders.may_include(past.profile.external_id, past.profile.email, past.account)
        )

    def _training(
        self, accounts: list[PastAccount], day: date, among: Collection[int] | None
    ) -> Training:
        """Returns the course completions that were dated up to the end of a day.

        The result also says when the progress of these `accounts` had been reset by re-enrolment,
        and which courses counted as equivalent on that day.
        """
        equivalents = self._state.timeline.equivalents_on(day)
        required = (item for past in accounts for item in past.required)
        ids = ids_without_catalog(required, equivalents)
        ids |= {content.key: id for id, content in self._content.items()}
        resets = {
            (content, past.account): reset
            for past in accounts
            for content, reset in past.resets.items()
        }
        end_of_day = datetime.combine(day + timedelta(1), time(), self._zone)
        training = self._state.completions.training(ids, end_of_day, resets, among)
        return training.with_equivalents(equivalents)

    def _trainee(self, past: PastAccount, assessment: Assessment) -> Trainee:
        profile = past.profile
        standing = Standing.ACTIVE if past.working else Standing.DORMANT
        return Trainee(
            person=Person(id=profile.external_id, profile=profile, standing=standing, why=""),
            progress=assessment.progress,
            requirements=requirements_of(assessment, self.content_of),
            locations=self.location_names(profile),
            note="" if past.working else "The account was open, and they were not working.",
            is_needed=past.working,
            account=assessment.account,
        )

    def location_names(self, profile: Profile) -> tuple[str, ...]:
        """Returns the sorted names of a profile's locations."""
        return tuple(sorted(self._locations.get(id, id) for id in profile.locations))

    def content_of(self, id: str) -> Content:
        """Returns the content with this id. If it is no longer known, the id serves as its name."""
        return self._content.get(id) or Content(id=id, kind=ContentKind.COURSE, sku=id, name=id)
