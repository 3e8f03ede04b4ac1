"""The config's rules, checked and resolved against the catalog."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import UTC, datetime, timedelta, tzinfo

from sync.config import Assignment, Config, Policy
from sync.errors import InputError, Problems
from sync.model import Catalog, Content, ContentKind, Cycle
from sync.planning.rules import Rules
from sync.roster import check_fixed_values
from sync.roster.rows import section_of
from sync.text import any_of, counted, quoted, suggestion
from sync.training.assignments import Assignments, Rule
from sync.training.catalog import find_content


def rules_of(config: Config, catalog: Catalog) -> Rules:
    problems = Problems()

    def resolved(key: str, words: Collection[str]) -> tuple[Content, ...]:
        found = []
        for word in words:
            with problems.gathered(f"{config.path}: {key}: "):
                found.append(find_content(catalog, word))
        return tuple(dict.fromkeys(found))

    def rule_of(assignment: Assignment) -> Rule:
        key = f"assignment {quoted(assignment.name)}"
        content = resolved(key, assignment.content)
        refreshers = resolved(f"{key}: renew_with", assignment.renew_with)
        if set(content) & set(refreshers):
            problems.add(
                f"{config.path}: {key}: renew_with has the rule's own content, which is what "
                "renewal resets anyway. Name the refresher alone."
            )
        if refreshers and config.target.abilities.groups:
            problems.add(f"{config.path}: {key}: a user there is in one group. Remove renew_with.")
        return _rule(assignment, content, refreshers, config.timezone)

    rules = tuple(map(rule_of, config.assignments))
    equivalents = _merged([resolved("equivalents", group) for group in config.equivalents])
    paths = {}
    for word, courses in config.learning_paths.items():
        for path in resolved("learning_paths", [word]):
            paths[path] = resolved("learning_paths", courses)
            if path.kind is not ContentKind.PATH:
                problems.add(f"{config.path}: learning_paths: {path} is a course. Name a path.")
    abilities, rosters = config.target.abilities, config.all_rosters
    assignments = Assignments(rules, paths, abilities.groups, equivalents)
    for key, word in config.target.reserved_content.items():
        if assignments.content.intersection(resolved(f"target.{key}", [word])):
            problems.add(f"{config.path}: target.{key} is also assigned. Use another.")
    if abilities.has("locations"):
        for problem in (
            *(
                it
                for name, roster in rosters.items()
                for it in check_fixed_values(roster, catalog, section_of(name))
            ),
            *_location_problems(config, catalog),
        ):
            problems.add(f"{config.path}: {problem}")
    problems.raise_any()
    return Rules(
        abilities,
        _with_time_to_train(config, rules),
        config.guards,
        assignments,
        catalog.locations,
        knows_end_dates=any(each.provides("end_date") for each in rosters.values()),
        with_statuses=frozenset(name for name in rosters if rosters[name].provides("status")),
        has_receiver=config.events.configured,
    )


def parse_conditions(where: Iterable[str]) -> dict[str, tuple[str, ...]]:
    """From `--where` flags."""
    conditions: defaultdict[str, tuple[str, ...]] = defaultdict(tuple)
    for text in where:
        subject, equals, value = text.partition("=")
        if not subject.strip() or not equals:
            raise InputError(
                f"--where {quoted(text)}: write FIELD=VALUE, such as position=*guard*."
            )
        conditions[subject.strip()] += (value.strip(),)
    return dict(conditions)


def _rule(
    it: Assignment,
    content: tuple[Content, ...],
    refreshers: tuple[Content, ...],
    zone: tzinfo | None,
) -> Rule:
    def days(length: timedelta | None) -> int | None:
        return None if length is None else length.days

    cycle = None
    if it.renew_every or it.renew_on:
        at_least, ids = it.valid_at_least.days * bool(it.renew_on), (each.id for each in refreshers)
        if it.renew_on and _is_ahead_of_utc(zone):
            # There, a retake on the day that renewal opens can have the UTC date of the day before.
            at_least = max(at_least, it.renew_before.days + 1)
        cycle = Cycle(
            days=days(it.renew_every),
            on=it.renew_on,
            at_least=at_least,
            early=it.renew_before.days,
            refreshers=tuple(ids),
        )
    terms = days(it.due_in), cycle, refreshers, days(it.due_before_start)
    return Rule(it.name, content, it.when, it.unless, *terms)


def _is_ahead_of_utc(zone: tzinfo | None) -> bool:
    midnight = datetime(2026, 7, 1, tzinfo=UTC)
    return (midnight.astimezone(zone).utcoffset() or timedelta()) > timedelta()


def _merged(groups: Iterable[tuple[Content, ...]]) -> tuple[tuple[Content, ...], ...]:
    """Groups that share anything are one."""
    merged: list[set[Content]] = []
    for group in groups:
        apart = [each for each in merged if each.isdisjoint(group)]
        merged = [*apart, set(group).union(*(each for each in merged if each not in apart))]
    return tuple(tuple(sorted(each)) for each in merged)


def _with_time_to_train(config: Config, rules: Iterable[Rule]) -> Policy:
    """An account has to be made before its training is due."""
    policy, due = config.policy, max((rule.days_before_start or 0 for rule in rules), default=0)
    if not due or due < policy.start_lead_days:
        return policy
    if "start_lead_days" in policy.model_fields_set:
        raise InputError(
            f"{config.path}: due_before_start is {counted(due, 'day')}, and accounts are made only "
            f"{policy.start_lead_days} before the start. Raise policy.start_lead_days."
        )
    return policy.model_copy(update={"start_lead_days": due + policy.start_lead_days})


def _location_problems(config: Config, catalog: Catalog) -> Iterator[str]:
    for name, roster in config.all_rosters.items():
        if not roster.provides("location"):
            section = section_of(name)
            yield (
                f"{section}: Academy needs a location for every account. Map "
                f"{section}.columns.location, or name one for everybody as "
                f"{section}.defaults.location."
            )
    # A misspelt location in a rule would silently leave a whole branch untrained.
    for rule in () if catalog.any_location else config.assignments:
        for pattern in (*rule.when.get("location", ()), *rule.unless.get("location", ())):
            if pattern and not any(map(any_of((pattern,)), catalog.locations.values())):
                hint = suggestion(pattern, catalog.locations.values(), "Use a name from there.")
                yield (
                    f"assignment {quoted(rule.name)}: location {quoted(pattern)} is not in "
                    f"{catalog.files}. {hint}"
                )
