"""An end date that has stood in accepted exports for a week surprises no guard and no human."""

from dataclasses import replace

import pytest

from tests.exports import day, edited, is_silent, kinds, tripped
from tests.world import DAY, staff

OFFICE = staff(10)


@pytest.fixture(autouse=True)
def _one_rule(world):
    world.one_rule()
    world.configure(policy={"recheck": 0})


def camp(world, days_left):
    return staff(20, start=50, location="Lakeview", end_date=day(world, days_left))


def still_open(world):
    return sum(account.active for account in world.accounts)


@pytest.mark.parametrize(
    ("nights", "cells"),
    [
        (61, {}),
        (61, None),
        (60, None),
        (60, {"status": "Terminated"}),
        (61, {"status": "Terminated", "end_date": "", "location": ""}),
    ],
)
def test_a_camp_closes_in_silence_on_its_end_date_however_hr_shows_that(world, nights, cells):
    rows = camp(world, 60)
    world.run(*OFFICE, *rows)
    rows = [] if cells is None else [row | cells for row in rows]
    assert is_silent(world.nights(nights, *OFFICE, *rows))
    assert still_open(world) == 10


def test_a_camp_whose_rows_go_on_its_end_date_closes_in_silence_after_the_grace_days(world):
    world.configure(policy={"absence_grace_days": 2})
    world.run(*OFFICE, *camp(world, 30))
    assert is_silent(world.nights(30, *OFFICE))
    assert is_silent(world.nights(2))
    assert still_open(world) == 10


def test_the_foreseen_end_of_a_whole_roster_trips_no_guard_of_that_roster(world):
    world.add_volunteers()
    world.roster(*camp(world, 10), *staff(1, start=99), name="volunteers.csv")
    world.run(*OFFICE)
    assert is_silent(world.nights(11))


@pytest.mark.parametrize("cells", [None, {"status": "Terminated"}])
def test_people_who_go_before_their_end_date_are_not_foreseen(world, cells):
    rows = camp(world, 60)
    world.run(*OFFICE, *rows)
    rows = [row | cells for row in rows] if cells else []
    assert tripped(world.nights(30, *OFFICE, *rows)) == ["max_deactivations"]


def test_an_end_date_at_short_notice_trips_the_guard_however_long_the_runs_stay_stopped(world):
    world.run(*OFFICE, *camp(world, 5))
    assert [tripped(world.nights(days)) for days in (6, 10)] == [["max_deactivations"]] * 2


def test_an_end_date_that_only_a_partial_file_had_is_not_foreseen(world):
    rows = camp(world, 10)
    world.run(*OFFICE, *(row | {"end_date": ""} for row in rows))
    world.run(*rows, partial=True)
    assert tripped(world.nights(11, *OFFICE, *rows)) == ["max_deactivations"]


def test_unforeseen_leavers_trip_the_guard_on_the_night_on_which_a_camp_ends(world):
    world.run(*OFFICE, *camp(world, 10))
    [alarm] = world.nights(11, *OFFICE[:3]).plan.alarms
    assert (alarm.guard, alarm.count) == ("max_deactivations", 7)


def test_foreseen_leavers_whom_a_failed_run_left_open_are_closed_on_the_next_night(world):
    world.run(*OFFICE, *camp(world, 10))
    world.clock.advance(11 * DAY)
    world.apply(replace(world.plan(), changes=()))
    assert is_silent(world.nights(1))
    assert still_open(world) == 10


@pytest.mark.parametrize("rows_linger", [False, True])
def test_second_jobs_that_end_as_foreseen_lose_their_courses_in_silence(world, rows_linger):
    rule = {"name": "camp", "when": {"program_type": "Camp"}, "content": "CAMP"}
    world.configure(
        assignments=[*world.settings["assignments"], rule], policy={"unassigned_content": "remove"}
    )
    keeper = staff(1, start=99, program_type="Camp")
    office = staff(10, program_type="Office")
    world.run(*keeper, *office, *staff(10, program_type="Camp", end_date=day(world, 30)))
    if rows_linger:
        assert is_silent(world.nights(31))
    assert is_silent(world.nights(31, *keeper, *office))
    assert world.account(1).training == {"BASICS"}


@pytest.mark.parametrize("end_before", ["", "2027-01-31"])
def test_many_people_who_gain_an_end_date_or_an_earlier_one_are_announced_on_that_night(
    world, inbox, end_before
):
    rows = staff(30, end_date=end_before)
    world.run(*rows)
    inbox.take()
    outcome = world.nights(1, *edited(rows, range(1, 21), end_date=day(world, 20)))
    assert (outcome.exit_code, kinds(outcome)) == (0, ["unusual_loss"])
    said = inbox.read()
    assert all(f"Last{id} ({id})" in said for id in range(1, 21))
    assert is_silent(world.nights(20))
    assert still_open(world) == 10


def test_an_intake_with_end_dates_and_a_season_that_is_extended_are_silent(world):
    world.run(*OFFICE)
    assert is_silent(world.nights(1, *OFFICE, *camp(world, 60), *staff(10, end_date="2026-08-31")))
    assert is_silent(world.nights(1, *OFFICE, *camp(world, 70), *staff(10, end_date="2026-08-31")))
