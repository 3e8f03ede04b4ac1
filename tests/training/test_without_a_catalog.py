"""Commands that go by the state alone find completions on a platform that lists no content."""

import pytest

from tests.platforms import move_to
from tests.world import person

ANN = person(1, "Ann Lee")


@pytest.fixture
def intrepid(world):
    return move_to(world, "intrepid")


def assert_complete_everywhere(world):
    assert world.statuses() == {"1": "complete"}
    assert world.json("status")["training"]["complete"] == 1
    [ann] = world.json("report", "--as-of", "2026-06-15")["people"]
    assert ann["status"] == "complete"


def test_a_deadline_is_not_extended_for_someone_who_has_trained(intrepid):
    intrepid.one_rule(due_in="5 days")
    intrepid.run(ANN)
    intrepid.load_history((1, "BASICS", 1))
    result = intrepid.cli("extend", "1", "BASICS", "--until", "2026-07-01", "--note", "Was ill")
    assert result.exit_code == 2
    assert "completed it on 2026-06-14" in result.stderr


def test_an_import_names_those_whose_training_has_run_out(intrepid):
    intrepid.one_rule(renew_every="365 days")
    intrepid.run(ANN)
    file = intrepid.write("history.csv", "person,content,date\n1,BASICS,2024-01-15\n")
    assert "training has run out for Ann Lee" in intrepid.cli("events", "import", file).stdout


def test_an_equivalent_course_counts_everywhere(intrepid):
    intrepid.one_rule()
    intrepid.configure(equivalents=[["BASICS", "WATER"]])
    intrepid.run(ANN)
    intrepid.load_history((1, "WATER", 1))
    assert_complete_everywhere(intrepid)


def test_a_refresher_counts_everywhere(intrepid):
    intrepid.one_rule(renew_every="365 days", renew_with="WATER")
    intrepid.run(ANN)
    intrepid.load_history((1, "BASICS", 400), (1, "WATER", 1))
    assert_complete_everywhere(intrepid)
