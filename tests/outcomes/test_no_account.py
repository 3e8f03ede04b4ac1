"""Someone who may be at work, and whose status or dates deny them an account, is named."""

import pytest

from tests.world import concerns, person, staff

BO = person(2, "Bo Park")
ANN = person(1, "Ann Lee")


@pytest.fixture(autouse=True)
def _first_night(world):
    world.one_rule()
    world.run(BO)


@pytest.mark.parametrize(
    "dates",
    [
        {"start_date": "2026-06-25"},
        {"start_date": "2026-06-10"},
        {"start_date": "2026-06-25", "end_date": "2026-07-05"},
        {"start_date": "2026-06-25", "end_date": "2025-08-31"},
        {"start_date": "2026-06-25", "end_date": "2026-06-14"},
        {"start_date": "2024-06-01", "rehire_date": "2026-06-25", "end_date": "2026-06-01"},
    ],
    ids=str,
)
def test_a_new_row_with_a_leavers_status_and_a_new_start_is_named(world, inbox, dates):
    outcome = world.nights(1, BO, ANN | dates | {"status": "Terminated"})
    assert concerns(outcome) == {"1": "doubtful_dates"}
    assert "Ann Lee (1) has a new start date" in inbox.read()
    assert concerns(world.nights(1, BO, ANN | dates | {"end_date": ""})) == {}


def test_a_hire_who_is_still_listed_as_a_leaver_long_after_the_start_stays_named(world):
    world.nights(1, BO, ANN | {"status": "Terminated", "start_date": "2026-06-25"})
    assert concerns(world.nights(100)) == {"1": "doubtful_dates"}


@pytest.mark.parametrize("start", ["2026-06-10", "2026-06-25", "2026-09-01"])
def test_a_hire_who_was_expected_and_then_is_cancelled_or_quits_is_no_concern(world, start):
    world.nights(1, BO, ANN | {"start_date": start})
    assert concerns(world.nights(1, BO, ANN | {"start_date": start, "status": "Terminated"})) == {}
    assert concerns(world.nights(1)) == {}


def test_someone_who_left_years_ago_is_no_concern(world):
    gone = ANN | {"status": "Terminated", "start_date": "2019-06-25"}
    assert concerns(world.nights(1, BO, gone)) == {}


def test_a_rehire_on_the_very_day_of_the_end_date_is_named(world, inbox):
    world.configure(roster={"columns": {"status": None}})
    world.nights(1, BO, ANN | {"start_date": "2020-01-01"})
    both = {"start_date": "2020-01-01", "rehire_date": "2026-06-20", "end_date": "2026-06-20"}
    assert concerns(world.nights(5, BO, ANN | both))["1"] == "doubtful_dates"
    assert "the same end date and rehire date" in inbox.read()


@pytest.mark.parametrize(
    ("hires", "start", "named"),
    [(1, "12/06/2026", True), (1, "12/01/2026", False), (3, "12/06/2026", False)],
)
def test_a_lone_distant_start_that_would_be_now_if_swapped_is_named(world, hires, start, named):
    world.configure(roster={"dates": "month-first"})
    outcome = world.nights(1, BO, *staff(hires, start=10, start_date=start))
    assert concerns(outcome) == ({"10": "doubtful_dates"} if named else {})


def test_a_new_end_date_in_the_past_that_would_be_to_come_if_swapped_is_named(world, inbox):
    world.configure(roster={"dates": "month-first", "columns": {"status": None}})
    world.nights(1, BO, ANN)
    world.nights(1, BO, ANN | {"end_date": "01/09/2026"})
    assert "With the day and month swapped, it would be 2026-09-01" in inbox.read()


def test_a_recent_start_that_is_typed_with_next_years_number_is_named(world):
    outcome = world.nights(1, BO, ANN | {"start_date": "2027-06-01"})
    assert concerns(outcome) == {"1": "doubtful_dates"}
