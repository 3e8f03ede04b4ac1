"""The config's rules, checked and resolved against the catalog."""

from collections.abc import Collection, Iterator

from sync.config import Config
from sync.errors import Problems
from sync.model import Catalog, Content, ContentKind
from sync.planning.rules import Rules
from sync.roster import check_fixed_values
from sync.roster.rows import section_of
from sync.text import any_of, quoted, suggestion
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

    rules = tuple(
        Rule(
            each.name,
            resolved(f"assignment {quoted(each.name)}", each.content),
            each.when,
            each.unless,
            each.due_in.days if each.due_in else None,
            each.renew_every.days if each.renew_every else None,
        )
        for each in config.assignments
    )
    paths = {}
    for word, courses in config.learning_paths.items():
        for path in resolved("learning_paths", [word]):
            paths[path] = resolved("learning_paths", courses)
            if path.kind is not ContentKind.PATH:
                problems.add(f"{config.path}: learning_paths: {path} is a course. Name a path.")
    abilities, rosters = config.target.abilities, config.all_rosters
    assignments = Assignments(rules, paths, abilities.groups)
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
        config.policy,
        config.guards,
        assignments,
        catalog.locations,
        knows_end_dates=any(each.provides("end_date") for each in rosters.values()),
        with_statuses=frozenset(name for name in rosters if rosters[name].provides("status")),
        has_receiver=config.events.configured,
    )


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
