"""The config's rules, checked and resolved against the catalog."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import timedelta
from pathlib import Path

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
    """Returns the config's rules, with the content that they name looked up in the catalog.

    Everything that is wrong with the rules is raised as one `InputError`.
    """
    problems = Problems()
    abilities = config.target.abilities
    rosters = config.all_rosters
    reader = _RuleReader(config, catalog, problems)
    rules = tuple(reader.rule(assignment) for assignment in config.assignments)
    equivalents = [reader.content("equivalents", group) for group in config.equivalents]
    assignments = Assignments(
        rules=rules,
        paths=reader.learning_paths(),
        groups=abilities.groups,
        equivalents=_merge_overlapping(equivalents),
    )
    for key, word in config.target.reserved_content.items():
        if assignments.content.intersection(reader.content(f"target.{key}", [word])):
            problems.add(f"{config.path}: target.{key} is also assigned. Use another.")
    if abilities.has("locations"):
        for problem in _location_problems(config, catalog):
            problems.add(f"{config.path}: {problem}")
    problems.raise_any()
    return Rules(
        abilities=abilities,
        policy=_with_time_to_train(config, rules),
        guards=config.guards,
        assignments=assignments,
        locations=catalog.locations,
        knows_end_dates=any(roster.provides("end_date") for roster in rosters.values()),
        with_statuses=frozenset(name for name in rosters if rosters[name].provides("status")),
        statuses_kept_open=_statuses_kept_open(config),
        file_names=tuple(
            roster.path.name for roster in rosters.values() if isinstance(roster.path, Path)
        ),
        has_receiver=config.events.configured,
        notify=config.notify,
        can_mail=config.can_mail,
    )


def _statuses_kept_open(config: Config) -> dict[str, tuple[str, ...]]:
    """Returns the status words that keep an account open, by their key in the config."""
    words = {}
    for name, roster in config.all_rosters.items():
        if roster.statuses:
            words[f"{section_of(name)}.statuses.active"] = roster.statuses.active
            if config.policy.on_leave == "keep":
                words[f"{section_of(name)}.statuses.leave"] = roster.statuses.leave
    return words


def parse_conditions(where: Iterable[str]) -> dict[str, tuple[str, ...]]:
    """Returns the values that `--where FIELD=VALUE` flags allow, by field or header."""
    conditions: defaultdict[str, tuple[str, ...]] = defaultdict(tuple)
    for text in where:
        subject, equals, value = text.partition("=")
        if not subject.strip() or not equals:
            raise InputError(
                f"--where {quoted(text)}: write FIELD=VALUE, such as position=*guard*."
            )
        conditions[subject.strip()] += (value.strip(),)
    return dict(conditions)


class _RuleReader:
    """Looks up the content that a config names, and adds whatever is wrong to `problems`."""

    def __init__(self, config: Config, catalog: Catalog, problems: Problems) -> None:
        self._config = config
        self._catalog = catalog
        self._problems = problems

    def content(self, key: str, words: Collection[str]) -> tuple[Content, ...]:
        """Returns the distinct courses and learning paths that `words` name by SKU, name or id.

        A word that the catalog can't resolve is noted as a problem under `key`, the place in the
        config where the words are.
        """
        found = []
        for word in words:
            with self._problems.gathered(f"{self._config.path}: {key}: "):
                found.append(find_content(self._catalog, word))
        return tuple(dict.fromkeys(found))

    def rule(self, assignment: Assignment) -> Rule:
        """Returns the rule for one entry of the config's `assignments`."""
        key = f"assignment {quoted(assignment.name)}"
        content = self.content(key, assignment.content)
        refreshers = self.content(f"{key}: renew_with", assignment.renew_with)
        if set(content) & set(refreshers):
            self._add_problem(
                f"{key}: renew_with has the rule's own content, which is what "
                "renewal resets anyway. Name the refresher alone."
            )
        if refreshers and self._config.target.abilities.groups:
            self._add_problem(f"{key}: a user there is in one group. Remove renew_with.")
        return Rule(
            name=assignment.name,
            content=content,
            when=assignment.when,
            unless=assignment.unless,
            due_days=_days(assignment.due_in),
            cycle=_cycle(assignment, refreshers),
            refreshers=refreshers,
            days_before_start=_days(assignment.due_before_start),
        )

    def learning_paths(self) -> dict[Content, tuple[Content, ...]]:
        """Returns the courses of each path in the config's `learning_paths`."""
        paths = {}
        for word, courses in self._config.learning_paths.items():
            for path in self.content("learning_paths", [word]):
                paths[path] = self.content("learning_paths", courses)
                if path.kind is not ContentKind.PATH:
                    self._add_problem(f"learning_paths: {path} is a course. Name a path.")
        return paths

    def _add_problem(self, problem: str) -> None:
        self._problems.add(f"{self._config.path}: {problem}")


def _cycle(assignment: Assignment, refreshers: tuple[Content, ...]) -> Cycle | None:
    """Returns when an assignment's content has to be renewed, or `None` if it never has to be.

    `refreshers` are the courses to take for a renewal in place of the original ones.
    """
    if not (assignment.renew_every or assignment.renew_on):
        return None
    return Cycle(
        days=_days(assignment.renew_every),
        on=assignment.renew_on,
        at_least=assignment.valid_at_least.days if assignment.renew_on else 0,
        early=assignment.renew_before.days,
        refreshers=tuple(content.id for content in refreshers),
    )


def _days(length: timedelta | None) -> int | None:
    return None if length is None else length.days


def _merge_overlapping(groups: Iterable[tuple[Content, ...]]) -> tuple[tuple[Content, ...], ...]:
    """Returns the groups, each sorted, after joining any groups that have content in common."""
    merged: list[set[Content]] = []
    for group in groups:
        joined = set(group)
        apart = []
        for earlier in merged:
            if earlier.isdisjoint(group):
                apart.append(earlier)
            else:
                joined |= earlier
        merged = [*apart, joined]
    return tuple(tuple(sorted(group)) for group in merged)


def _with_time_to_train(config: Config, rules: Iterable[Rule]) -> Policy:
    """Returns the config's policy, adjusted so that new hires get accounts in time to train.

    A rule may make training due some days before a person's start date, so `start_lead_days`, which
    is how many days ahead an account is made, has to be longer than that. Its default is lengthened
    if need be. A value that the config sets and that is too short is an error.
    """
    policy = config.policy
    due = max((rule.days_before_start or 0 for rule in rules), default=0)
    if not due or due < policy.start_lead_days:
        return policy
    if "start_lead_days" in policy.model_fields_set:
        raise InputError(
            f"{config.path}: due_before_start is {counted(due, 'day')}, and accounts are made only "
            f"{policy.start_lead_days} before the start. Raise policy.start_lead_days."
        )
    return policy.model_copy(update={"start_lead_days": due + policy.start_lead_days})


def _location_problems(config: Config, catalog: Catalog) -> Iterator[str]:
    """Yields a message for each mistake in the config on a platform that needs locations.

    The mistakes are a default or translated value for a roster that the catalog lacks, a roster
    that gives no location, and a location in an assignment rule that the catalog lacks.
    """
    for name, roster in config.all_rosters.items():
        yield from check_fixed_values(roster, catalog, section_of(name))
    for name, roster in config.all_rosters.items():
        if not roster.provides("location"):
            section = section_of(name)
            yield (
                f"{section}: Academy needs a location for every account. Map "
                f"{section}.columns.location, or name one for everybody as "
                f"{section}.defaults.location."
            )
    if catalog.any_location:
        return
    # A misspelt location in a rule would silently leave a whole branch untrained.
    names = catalog.locations.values()
    for rule in config.assignments:
        for pattern in (*rule.when.get("location", ()), *rule.unless.get("location", ())):
            if not pattern:
                continue
            matches = any_of((pattern,))
            if not any(matches(name) for name in names):
                hint = suggestion(pattern, names, "Use a name from there.")
                yield (
                    f"assignment {quoted(rule.name)}: location {quoted(pattern)} is not in "
                    f"{catalog.files}. {hint}"
                )
