"""An older export that comes back changes nobody, and whatever only resembles one goes through."""

import sqlite3
from contextlib import closing

import pytest

from tests.exports import (
    day,
    edited,
    is_silent,
    join_jobs,
    tripped,
    with_turnover,
    without,
    write_jobs,
)
from tests.world import person, staff


@pytest.fixture(autouse=True)
def _one_rule(world):
    world.one_rule()
    world.configure(policy={"recheck": 0})


@pytest.mark.parametrize("drops_rows", [False, True])
@pytest.mark.parametrize("nights_back", [1, 3])
def test_an_older_export_changes_nobody_on_any_night_until_the_right_one_is_back(
    world, inbox, drops_rows, nights_back
):
    exports = with_turnover(world, staff(20), 4, drops_rows)
    world.forget_requests()
    for _ in range(2):
        outcome = world.nights(1, *reversed(exports[-1 - nights_back]))
        assert (outcome.exit_code, tripped(outcome), world.writes) == (3, ["older_export"], [])
    said = inbox.read()
    assert f"older one, from 2026-06-{19 - nights_back}" in said
    assert all(name in said for name in ("Last4 (4)", "Last1004 (1004)"))
    assert is_silent(world.nights(1, *exports[-1]))


def test_an_export_from_before_the_first_run_is_recognised_as_older(world):
    with_turnover(world, staff(20), 2)
    ancient = [*edited(staff(18), [1, 2, 9], position="Trainee"), person(500)]
    assert tripped(world.nights(1, *ancient)) == ["older_export"]


@pytest.mark.parametrize("cells", [{"position": "Coach"}, {"status": "Terminated"}, None])
def test_an_export_that_undoes_three_nights_of_transfers_leavers_or_hires_is_older(world, cells):
    rows = first = staff(10, position="Cook")
    world.run(*rows)
    for id in 1, 2, 3:
        rows = edited(rows, [id], **cells) if cells else [*rows, person(100 + id)]
        world.nights(1, *rows)
    assert tripped(world.nights(1, *first)) == ["older_export"]


def test_an_older_joined_file_is_recognised_beside_a_current_roster(world):
    join_jobs(world, "status")
    rows = staff(10)
    for id in 0, 1, 2, 3:
        write_jobs(world, edited(rows, range(id + 1), status="Terminated"))
        world.nights(1, *rows)
    write_jobs(world, rows)
    outcome = world.nights(1)
    assert (tripped(outcome), "(jobs.csv)" in outcome.stopped) == (["older_export"], True)


def test_an_older_export_of_one_roster_among_several_is_recognised(world):
    world.add_volunteers()
    world.roster(*staff(5, start=50), name="volunteers.csv")
    world.run(*staff(10))
    world.roster(*staff(5, start=51), name="volunteers.csv")
    world.nights(1)
    world.roster(*staff(5, start=50), name="volunteers.csv")
    assert tripped(world.nights(1, *staff(11))) == ["older_export"]


def test_an_older_export_stops_a_run_of_one_person_only_if_it_affects_them(world):
    exports = with_turnover(world, staff(10), 2)
    assert tripped(world.run(*exports[0], only=["1"])) == ["older_export"]
    assert world.run(only=["9"]).exit_code == 0
    assert tripped(world.run()) == ["older_export"]


def test_after_an_older_export_is_forced_both_it_and_the_newer_one_go_through(world):
    exports = with_turnover(world, staff(20), 3)
    assert world.cli("apply", world.nights(1, *exports[0]).saved_plan, "--force").exit_code == 0
    assert is_silent(world.nights(1))
    assert is_silent(world.nights(1, *exports[-1]))


@pytest.mark.parametrize(
    "cells", [{"status": "Terminated"}, {"position": "Coach"}, {"id": "77"}, None]
)
def test_one_persons_correction_is_no_older_export_although_the_files_are_equal(world, cells):
    rows = with_turnover(world, staff(10, position="Cook"), 2)[-1]
    world.nights(1, *(edited(rows, [7], **cells) if cells else [*rows, person(77)]))
    assert is_silent(world.nights(1, *rows))


def test_the_correction_of_one_nights_mistake_about_several_people_is_no_older_export(world):
    rows = with_turnover(world, staff(20), 2)[-1]
    world.nights(1, *edited(rows, [7, 8, 9, 10], status="Terminated"))
    assert is_silent(world.nights(1, *rows))


def test_the_return_of_rows_and_cells_that_were_lost_over_several_nights_is_no_older_export(world):
    rows = staff(60, position="Cook")
    world.run(*rows)
    for lost in 2, 4:
        world.nights(1, *edited(rows[:-lost], range(lost), position=""))
    assert is_silent(world.nights(1, *rows))


def test_a_rehire_and_a_hire_who_never_came_are_no_older_export_while_other_changes_stand(world):
    rows = with_turnover(world, staff(20), 4)[-1]
    assert is_silent(world.nights(1, *without(edited(rows, [3], status="Active"), [1004])))


def test_people_who_return_from_leave_on_one_day_are_no_older_export(world):
    world.run(*staff(10))
    for away in 1, 2, 3:
        world.nights(1, *edited(staff(10), range(away + 1), status="Leave"))
    assert is_silent(world.nights(1, *staff(10)))


def test_last_summers_staff_who_return_are_no_older_export(world):
    world.run(*staff(20))
    for gone in 4, 8:
        world.nights(7, *edited(staff(20), range(gone + 1), status="Terminated"))
    assert is_silent(world.nights(270, *staff(20)))


def test_temporary_staff_whose_rows_go_after_their_end_date_are_no_older_export(world):
    end = day(world, 5)
    for hired in 0, 2, 4:
        world.nights(1, *staff(10), *staff(hired, start=50, end_date=end))
    assert is_silent(world.nights(3, *staff(10)))


class TestWhatIsStored:
    def stored(self, world):
        with closing(sqlite3.connect(world.state_file)) as db:
            return db.execute("SELECT count(*) FROM exports").fetchone()[0]

    def test_row_order_and_a_column_that_is_not_read_change_nothing_in_the_state(self, world):
        world.run(*staff(5, Printed="Monday"))
        outcome = world.nights(1, *reversed(staff(5, Printed="Tuesday")))
        assert [update.checksums for update in outcome.plan.findings.files] == [{}]
        assert self.stored(world) == 1

    def test_a_partial_file_and_a_stopped_run_leave_no_trace_in_the_history(self, world):
        world.run(*staff(20))
        world.run(person(1, position="Coach"), partial=True)
        world.run(*staff(5))
        assert self.stored(world) == 1

    def test_reading_another_column_is_silent_and_an_older_export_is_still_recognised(self, world):
        exports = with_turnover(world, staff(10, Shift="Day"), 2)
        world.one_rule(unless={"Shift": "Night"})
        assert is_silent(world.nights(1))
        assert tripped(world.nights(1, *exports[0])) == ["older_export"]

    def test_of_two_saved_plans_that_are_applied_in_turn_the_later_ones_export_counts(self, world):
        world.run(*staff(5))
        first = world.plan(*staff(6))
        second = world.plan(*edited(staff(5), [1], position="Coach"))
        for plan in first, second, second:
            world.apply(plan)
        assert [update.checksums for update in world.plan().findings.files] == [{}]
        assert self.stored(world) == 2

    def test_only_the_latest_versions_of_a_file_are_kept(self, world, monkeypatch):
        monkeypatch.setattr("sync.state.exports.MOST_VERSIONS", 3)
        exports = with_turnover(world, staff(20), 5)
        assert self.stored(world) == 3
        assert tripped(world.nights(1, *exports[1])) == ["older_export"]
