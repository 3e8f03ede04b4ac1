"""One-off plans. Review, guards, the journal and `apply` are the same as for any other."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from sync.catalog import find_content
from sync.config import Config
from sync.errors import InputError, Problems
from sync.job.cycle import scope_of
from sync.job.inputs import Inputs, catalog_of, read_inputs, rules_of
from sync.job.looking import find_run
from sync.job.session import open_session
from sync.model import Observed, Plan, Roster, Source, Verb
from sync.planning import Scope
from sync.planning.bulk import chosen, plan_content
from sync.planning.undoing import plan_undo, worth_reversing
from sync.runtime import Runtime
from sync.targets import abilities_of
from sync.words import quoted


def content(
    config: Config,
    verb: Verb,
    words: Sequence[str],
    only: Sequence[str],
    where: Sequence[str],
    roster: Path | None,
    runtime: Runtime,
) -> Plan:
    if abilities_of(config.target).groups:
        raise InputError(
            f"content: on {config.target.type}, each person is in the one group that their first "
            "assignment names. Change `assignments` instead."
        )
    conditions = _conditions(where)
    inputs = read_inputs(config, runtime, roster, subjects=conditions)
    problems, items = Problems(), []
    for word in words:
        with problems.gathered():
            items.append(find_content(inputs.catalog, word))
    problems.raise_any()
    with open_session(config, inputs.catalog, runtime, scratch=True) as session:
        census, origin = session.census(inputs, scope_of(only), "content")
        people = chosen(census, conditions)
        if not people:
            raise InputError(
                "Nobody who is active on the roster matches. "
                "Check --only, --where and policy.ignore."
            )
        links = (census.memory.links.get(person.id) for person in people if not person.problem)
        observed = Observed(session.read_accounts([link.account.id for link in links if link]))
    return plan_content(verb, list(dict.fromkeys(items)), people, census, observed, origin)


def _conditions(where: Iterable[str]) -> dict[str, tuple[str, ...]]:
    conditions: defaultdict[str, tuple[str, ...]] = defaultdict(tuple)
    for text in where:
        subject, equals, value = text.partition("=")
        if not subject.strip() or not equals:
            raise InputError(
                f"--where {quoted(text)}: write FIELD=VALUE, such as position=*guard*."
            )
        conditions[subject.strip()] += (value.strip(),)
    return dict(conditions)


def undo(config: Config, word: str, runtime: Runtime) -> Plan:
    """Reads no roster, since the roster may be what went wrong."""
    catalog = catalog_of(config, runtime)
    rules = rules_of(config, catalog)
    with open_session(config, catalog, runtime, scratch=True) as session:
        run = find_run(session.state, word)
        past = session.state.runs.changes_of(run.number)
        if not past:
            raise InputError(
                f"Run {run.number} changed nothing. `history` lists the runs that did."
            )
        nobody = Roster(Source(run.roster, run.roster_sha256, format=""), ())
        census, origin = session.census(Inputs(catalog, rules, nobody), Scope(partial=True), "undo")
        observed = Observed(session.read_accounts(list(worth_reversing(past, census))))
        later = session.state.runs.changed_after(run.number)
    return plan_undo(past, later, census, observed, replace(origin, undoes=run.number))
