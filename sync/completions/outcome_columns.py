"""Finds the columns of a training history that look like outcomes, by their headers or cells."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from sync.completions.statuses import Meaning, StatusColumn, meaning_of, word_key
from sync.errors import InputError
from sync.roster.columns import NOTHING
from sync.tables import Table
from sync.tables.header_row import without_remarks
from sync.text import caseless, fold, listed, quoted

_OUTCOME_HEADER = re.compile(
    r"\b(status|progress|attendance|attended|pass|passed|complete|completed|completion|finished"
    r"|certified|success|successful|disposition)\W*$|^(passed|completed|attended) (the )?(?!by|on)"
)
_SCORE_HEADER = re.compile(r"\b(results?|outcome|score|grade|marks?)\b")
_NO_OUTCOME_HEADER = re.compile(
    r"\b(employee|employment|account|marital|pay|job|staff|volunteer|hr) (status|grade)"
    r"|\b(max|maximum|min|minimum|passing|required) (score|grade|mark)|\bpass mark"
    r"|\bto (complete|completion|pass)|^date$"
)
"""Matches a header that has a word for an outcome and means something else, as Pay Grade does."""
_OTHER_YES_OR_NO_HEADER = re.compile(
    r"\b(required|mandatory|optional|elective|active|enabled|employee|manager|supervisor|admin"
    r"|volunteer|staff|gender|sex|initial|time|days|hours|duration|credits?|attempts|id|number)\b"
)
"""Matches a header under which yes, no, 1 and 0 are about the person or the course itself."""
_FAILURE = re.compile(
    r"\b(fail(ed)?|no ?show|absent|incomplete|unsuccessful|unsatisfactory|withdr[ae]wn?|revoked"
    r"|cancell?ed|abandoned|deferred|waived|excused|waitlisted|(re)?scheduled|booked|missed|dnf"
    r"|(not|non|never|didn.?t) ?(yet )?(attend|comp|pass|finish|start|certif|met|achiev|show)\w*)\b"
)
_LONGEST_STATUS = 60
"""A cell with more characters than this is a description, whatever words it has."""
_YES_OR_NO = {"yes", "no", "true", "false", *"ynptfx01✓✔✗✘"}
_EMPLOYMENT = {"active", "inactive", "terminated", "leave", "onleave"}


class Outcomes(NamedTuple):
    """The columns of a training history that look like outcomes."""

    read: list[StatusColumn]
    unclear: list[str]
    """The headers of the columns that have only yes and no, and don't say which is good."""


def find_outcomes(
    table: Table, *, sure: Sequence[str], others: Sequence[str], answers: Mapping[str, Meaning]
) -> Outcomes:
    """Returns the columns of a table that say, or may say, whether each course was completed.

    `sure` has the headers that are usual for a status, or that the user has named as one. `others`
    has the headers of the columns that are not used for anything else. `answers` has the meanings
    that the user has given to words.
    """
    read = [
        StatusColumn(header=header, has_scores=_is_about_scores(header), can_confirm=True)
        for header in sure
        if not _is_about_employment(_words(table, header), answers)
    ]
    # "Passed" under "Background Check" must not outweigh "Enrolled" under "Status".
    can_confirm = all(column.has_scores for column in read)
    unclear = []
    for header in others:
        words = _words(table, header)
        name = _header_words(header)
        if _looks_like_an_outcome(name, words, answers):
            has_scores = _is_about_scores(header) or not _OUTCOME_HEADER.search(name)
            read.append(StatusColumn(header=header, has_scores=has_scores, can_confirm=can_confirm))
        elif _is_yes_or_no(words) and not _is_about_something_else(name, words):
            unclear.append(header)
    return Outcomes(read=read, unclear=unclear)


def _looks_like_an_outcome(name: str, words: set[str], answers: Mapping[str, Meaning]) -> bool:
    """Whether a column is to be read as a status, going by its header's words and by its cells."""
    if not words or _is_about_employment(words, answers):
        return False
    if not _is_yes_or_no(words) and _are_outcomes(words, answers):
        return True
    if _NO_OUTCOME_HEADER.search(name) or all(may_be_a_date(word) for word in words):
        return False
    if _FAILURE.search(name):  # In a column such as "Not Completed", a yes means the opposite.
        return False
    has_percentages = all(word.endswith("%") for word in words)
    return has_percentages or bool(_OUTCOME_HEADER.search(name) or _SCORE_HEADER.search(name))


def _is_yes_or_no(words: set[str]) -> bool:
    """Whether a column has nothing but ways to write yes and no, and is not empty."""
    return bool(words) and {caseless(word) for word in words} <= _YES_OR_NO


def _is_about_something_else(name: str, words: set[str]) -> bool:
    """Whether a column of yes and no, whose header has the words `name`, is surely no outcome."""
    if _FAILURE.search(name):
        return False
    may_be_a_count = words in ({"0"}, {"1"})
    return may_be_a_count or bool(
        _OTHER_YES_OR_NO_HEADER.search(name) or _NO_OUTCOME_HEADER.search(name)
    )


def refuse_unclear(table: Table, headers: Sequence[str]) -> None:
    """Raises an error that names each of these columns of yes and no, if there are any."""
    problems = [
        f"{table.source.path}: the column {quoted(header)} has yes and no, and may say who "
        "completed the course. Nothing was loaded. If yes there means completed, add `--column "
        "status=HEADER`, with its header. If yes means not completed, delete those rows and then "
        "the column. Only if it is about something else, add `--column ignore=HEADER`."
        for header in headers
    ]
    if problems:
        raise InputError(*problems)


def refuse_to_pass_over_failures(table: Table, headers: Sequence[str], date: str) -> None:
    """Raises an error if a row that has a date seems not to be completed, by one of these columns.

    `date` is the header of the dates. This is for a user who has asked to go by the dates alone.
    """
    dated = table.frame[~table.frame[date].isin({"", *NOTHING})]
    for header in headers:
        cells = sorted(set(dated[header]))
        if failures := [cell for cell in cells if _is_failure(cell) or cell in ("0", "0%")]:
            raise InputError(
                f"{table.source.path}: the column {quoted(header)} has "
                f"{listed(map(quoted, failures))} in rows with a date, so the dates alone would "
                "count people as trained who are not. Nothing was loaded. Leave out the `--column` "
                "flag for the status, and give each unknown word as `--status WORD=no` or "
                "`--status WORD=yes`."
            )


def may_be_a_date(cell: str) -> bool:
    """Whether a cell has enough digits for a date, and is not a score such as 87.50 or 95/100."""
    digits = [char for char in cell if char.isdigit()]
    return len(digits) > 3 and not re.fullmatch(r"\d{1,3}([.,]\d+ ?%?| ?/ ?\d{1,3})", cell)


def _words(table: Table, header: str) -> set[str]:
    """Returns the different cells of a column, without blanks and words such as N/A."""
    return set(table.frame[header]) - {"", *NOTHING}


def _header_words(header: str) -> str:
    """Returns a header as lower-case words, so that `quizScore (%)` becomes `quiz score`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[-_]", " ", without_remarks(header))
    return caseless(spaced)


def _is_about_scores(header: str) -> bool:
    return bool(_SCORE_HEADER.search(_header_words(header)))


def _is_about_employment(words: Collection[str], answers: Mapping[str, Meaning]) -> bool:
    """Whether a column's words only say who still works here, and the user has explained none."""
    return bool(words) and all(
        fold(word) in _EMPLOYMENT and word_key(word) not in answers for word in words
    )


def _are_outcomes(words: Collection[str], answers: Mapping[str, Meaning]) -> bool:
    """Whether any of a column's words says that a course was not completed, or half say it was."""
    telling = [word for word in words if caseless(word) not in _YES_OR_NO]
    if any(_is_failure(word) or answers.get(word_key(word)) is Meaning.NO for word in telling):
        return True
    completed = [word for word in telling if meaning_of(word) is Meaning.YES]
    return 2 * len(completed) >= len(words)


def _is_failure(cell: str) -> bool:
    """Whether a cell's words suggest that a course was not completed."""
    if len(cell) > _LONGEST_STATUS or fold(cell) in _EMPLOYMENT:
        return False
    is_known = meaning_of(cell) in (Meaning.NO, Meaning.NOT_YET)
    return is_known or bool(_FAILURE.search(word_key(cell)))
