"""Every kind of problem can be worded and stored. A new kind is covered without a new test."""

from pathlib import Path

import pytest

from sync.model import Cause, ConcernKind, Problem
from sync.model.codec import codec
from sync.reports.phrasing import TITLES
from sync.wording import printed, wording_of
from sync.wording.commands import joined, link
from tests.problems import KINDS, example

DOCS = Path(__file__).parents[2] / "docs"
every_kind = pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)


@every_kind
def test_every_problem_has_a_message(kind):
    assert wording_of(example(kind)).message


@every_kind
def test_every_problem_is_the_same_after_being_stored(kind):
    problem = example(kind)
    loaded = codec(Problem).validate_json(codec(Problem).dump_json(problem))
    assert repr(loaded) == repr(problem)


@pytest.mark.parametrize(("names", "page"), [(ConcernKind, "concerns.md"), (Cause, "matching.md")])
def test_every_kind_of_concern_and_hold_has_a_heading_and_a_row_in_the_manual(names, page):
    manual = (DOCS / page).read_text(encoding="utf-8")
    assert [name for name in names if name not in TITLES or f"| `{name}`" not in manual] == []


def test_a_suggested_command_gets_its_flags_and_text_that_looks_like_a_command_does_not():
    phrase = joined(["`roster-sync done 7` is their name.", ("Run ", link("1", "a1"), ".")])
    assert printed(phrase, ("--sandbox",)) == (
        "`roster-sync done 7` is their name. Run `roster-sync link 1 a1 --sandbox`."
    )
