"""Noticing values on the roster, such as job titles, that a rule only just fails to match."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date

from sync.model import Facts, Person, Standing, Stored
from sync.model.problems.concerns.rules import ValueLikeRules
from sync.text import any_of, caseless, fold, is_a_slip_of
from sync.training.assignments import Rule, unmet

_NOT_FREE_TEXT = frozenset(["id", "email", "location", "role", "roster"])
"""The fields whose values name one person, or come from a list that is checked elsewhere."""


@dataclass(frozen=True, kw_only=True)
class SimilarValues:
    """The values on tonight's roster that resemble a rule's, and keep a job out of that rule."""

    seen: tuple[str, ...] = ()
    """Every such value, after the name of its field, for the next run to tell which are new."""
    new: tuple[ValueLikeRules, ...] = ()
    """A concern for each that is new tonight, and whose people lack the rule's content."""


@dataclass(frozen=True, kw_only=True)
class _NearMiss:
    """The one value that keeps a job out of a rule, and the rule's value that it resembles."""

    rule: str
    field: str
    value: str
    wanted: str

    @property
    def key(self) -> str:
        return f"{self.field}: {caseless(self.value)}"


def similar_values(
    people: Iterable[Person], rules: Collection[Rule], stored: Stored
) -> SimilarValues:
    """Returns the values in people's jobs that a rule may have been meant to match.

    A title may have been mistyped ("Lifegaurd") or renamed ("Head Lifeguard"). The values that the
    first run finds are taken to be meant, unless they look like a slip of the hand.
    """
    if not any(rule.when.keys() - _NOT_FREE_TEXT for rule in rules):
        return SimilarValues()
    holders: defaultdict[Facts, list[Person]] = defaultdict(list)
    for person in people:
        if person.standing is Standing.ACTIVE:
            for row in person.jobs:
                holders[row.facts].append(person)
    content_of = {rule.name: set(rule.content) for rule in rules}
    known = stored.baseline.similar_values if stored.baseline else None
    seen = set()
    lacking = defaultdict(list)
    for job, near_miss in _near_misses(holders, rules):
        seen.add(near_miss.key)
        if known is None:
            is_new = _is_a_rare_slip(near_miss, job, holders)
        else:
            is_new = near_miss.key not in known
        if is_new:
            for person in holders[job]:
                if not content_of[near_miss.rule] <= {item.content for item in person.assigned}:
                    lacking[near_miss].append(person.who)
    concerns = tuple(
        ValueLikeRules(
            rule=near_miss.rule,
            field=near_miss.field,
            value=near_miss.value,
            wanted=near_miss.wanted,
            people=tuple(dict.fromkeys(named)),
        )
        for near_miss, named in lacking.items()
    )
    return SimilarValues(seen=tuple(sorted(seen)), new=concerns)


def with_values_in_doubt(similar: SimilarValues, stored: Stored, today: date) -> set[str]:
    """Returns the HR ids of the people who may have lost a requirement by a slip in one cell.

    They are named in one of tonight's concerns in `similar`, or in an earlier one that is still
    shown and has not been acknowledged.
    """
    concerns = [*similar.new, *stored.recent_events(ValueLikeRules, today)]
    return {who.id for concern in concerns for who in concern.people}


def _near_misses(
    jobs: Collection[Facts], rules: Collection[Rule]
) -> Iterator[tuple[Facts, _NearMiss]]:
    """Yields each job that a rule fails to match by one value, which resembles the rule's own.

    A value that any rule names is passed over, since whoever wrote the rules knew of it.
    """
    for job in jobs:
        for rule in rules:
            failed = unmet(rule.when, job)
            if len(failed) != 1 or failed[0] in _NOT_FREE_TEXT:
                continue
            field = failed[0]
            named = [
                pattern
                for each in rules
                for conditions in (each.when, each.unless)
                for pattern in conditions.get(field, ())
            ]
            for value in dict(job).get(field, ()):
                alike = [wanted for wanted in rule.when[field] if _are_alike(wanted, value)]
                if alike and not any_of(tuple(named))(value):
                    yield job, _NearMiss(rule=rule.name, field=field, value=value, wanted=alike[0])


def _are_alike(wanted: str, value: str) -> bool:
    """Whether two texts differ by a typing mistake, or one has all the words of the other."""
    wanted_words, words = _words(wanted), _words(value)
    if not (wanted_words and words):
        return False
    return wanted_words <= words or words <= wanted_words or is_a_slip_of(wanted, value)


def _words(text: str) -> set[str]:
    return {fold(word) for word in text.replace("/", " ").replace("-", " ").split()} - {""}


def _is_a_rare_slip(
    near_miss: _NearMiss, job: Facts, holders: Mapping[Facts, list[Person]]
) -> bool:
    """Whether a job's value looks mistyped, and more people have the value that the rule wants."""
    wanted = {near_miss.field: (near_miss.wanted,)}
    matching = sum(len(people) for other, people in holders.items() if not unmet(wanted, other))
    return is_a_slip_of(near_miss.wanted, near_miss.value) and matching > len(holders[job])
