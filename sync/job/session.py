"""A state and a target, open together."""

from __future__ import annotations

import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from typing import TypeVar

from sync.applying import Executor, Settler, read_each, supplemented
from sync.config import Config, Recheck
from sync.errors import PlatformError
from sync.job.inputs import Inputs, collector_paused, local_now, platform_of, require_keys
from sync.model import (
    Account,
    Catalog,
    Foreign,
    Observed,
    Origin,
    Plan,
    Platform,
    Source,
    Training,
    Unanswered,
)
from sync.planning import (
    Census,
    Scope,
    accounts_to_read,
    addresses_to_look_up,
    make_plan,
    take_census,
)
from sync.runtime import Runtime
from sync.state import State, open_state
from sync.targets import Target, connect, require_alive

T = TypeVar("T")


@dataclass(frozen=True)
class Session:
    config: Config
    platform: Platform
    state: State
    target: Target
    runtime: Runtime

    @property
    def executor(self) -> Executor:
        return Executor(self.target, self.state, self.config, self.runtime)

    def settle(self) -> None:
        Settler(self.target, self.state, self.config.target, self.runtime).settle_leftovers()

    def bound(self, plan: Plan) -> Plan:
        """Binds the state to the platform, and the plan to the state."""
        self.state.bind(self.platform)
        return replace(plan, origin=replace(plan.origin, state=self.state.id))

    def plan(self, inputs: Inputs, scope: Scope, recheck: Recheck) -> Plan:
        census, origin = self.census(inputs, scope)
        observed = self.observe(census, recheck)
        with collector_paused():
            return make_plan(census, observed, origin)

    def census(self, inputs: Inputs, scope: Scope, command: str = "plan") -> tuple[Census, Origin]:
        self.settle()
        origin = replace(
            self.origin(inputs.roster.source),
            command=command,
            everyone=command == "plan" and scope == Scope(),
        )
        with collector_paused():
            memory = self.state.memory()
            training = Training()
            if inputs.rules.renews:
                training = self.state.completions.training(with_enrolments=False)
            census = take_census(inputs.roster, memory, inputs.rules, scope, origin.today, training)
        return census, origin

    def origin(self, source: Source) -> Origin:
        now = local_now(self.config, self.runtime)
        return Origin(
            uuid.uuid4().hex,
            now,
            now.date(),
            self.platform,
            self.state.id,
            source.path,
            source.sha256,
        )

    def observe(self, census: Census, recheck: Recheck) -> Observed:
        with collector_paused():
            ids = accounts_to_read(census, recheck)
        by_id = self.read_accounts(ids)
        return Observed(by_id, self.look_up(addresses_to_look_up(census, Observed(by_id))))

    def read_accounts(self, ids: Sequence[str]) -> dict[str, Account | Unanswered | None]:
        return self._read("Reading accounts", self.target.read, ids)

    def look_up(self, ids: Mapping[str, str]) -> dict[str, Account | Foreign | Unanswered | None]:
        """`ids` has each address to look up, with the HR id of whoever should have it, if known."""
        return self._read(
            "Looking up emails", lambda key: self.target.find(key, ids[key]), list(ids)
        )

    def _read(
        self, title: str, ask: Callable[[str], T], keys: Sequence[str]
    ) -> dict[str, T | Unanswered]:
        answers = read_each(title, ask, keys, self.config.target.concurrency, self.runtime)
        if answers and all(isinstance(answer, Unanswered) for answer in answers.values()):
            require_alive(self.target, self.platform.url)
        return answers


def require_answers(answers: Mapping[str, T | Unanswered]) -> dict[str, T | None]:
    """For a job that can't go ahead on part of the picture. A refusal counts as "no such"."""
    for key, answer in answers.items():
        if isinstance(answer, Unanswered) and not answer.refused:
            raise PlatformError(f"{key} could not be read: {answer.reason} Run this again.")
    return {key: None if isinstance(each, Unanswered) else each for key, each in answers.items()}


@contextmanager
def open_session(
    config: Config, catalog: Catalog | None, runtime: Runtime, *, scratch: bool = False
) -> Iterator[Session]:
    """With `scratch`, the state's file stays as it is. Without, the caller holds the lock."""
    require_keys(config)
    platform = platform_of(config, catalog)
    with (
        open_state(config.state, platform, scratch=scratch) as state,
        closing(connect(config, platform.client, runtime)) as target,
    ):
        if not scratch:
            state.database.verify()
        yield Session(config, platform, state, supplemented(target, state), runtime)
