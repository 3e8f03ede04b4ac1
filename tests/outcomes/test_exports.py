"""An export that loses far more people than usual, or stops changing, reaches a human."""

import sqlite3
from contextlib import closing
from datetime import date, timedelta

import pytest

from sync.model import Loss, Night
from sync.planning.site_history import most_that_is_usual
from tests.exports import (
    day,
    edited,
    is_silent,
    join_jobs,
    kinds,
    with_turnover,
    without,
    write_jobs,
)
from tests.world import person, staff


@pytest.fixture(autouse=True)
def _one_rule(world):
    world.one_rule()
    world.configure(policy={"recheck": 0})


def named(outcome):
    [concern] = outcome.concerns
    assert concern.kind == "unusual_loss"
    return {int(id) for id in concern.stake}


class TestUnusualLosses:
    def test_55_rows_cut_from_600_are_announced_once_at_a_site_that_loses_one_a_night(
        self, world, inbox
    ):
        rows = with_turnover(world, staff(600), 3, drops_rows=True)[-1]
        inbox.take()
        outcome = world.nights(1, *rows[:-55])
        assert (outcome.exit_code, named(outcome)) == (0, set(range(546, 601)))
        assert "Last546 (546)" in inbox.read()
        assert world.nights(1, *rows).totals.reactivate == 55
        assert not inbox.take()

    @pytest.mark.parametrize(
        "waiting", [{"start_date": "2026-08-01"}, {"email": ""}], ids=["yet to start", "held"]
    )
    def test_hires_who_have_no_account_yet_are_named_once_among_the_lost_rows(self, world, waiting):
        world.run(*staff(70), *staff(3, start=71, **waiting))
        outcome = world.nights(1, *staff(66))
        assert named(outcome) == set(range(67, 74))
        assert "First73 Last73 (73)" in outcome.concerns[0].message
        world.cli("done", "unusual_loss")
        assert is_silent(world.nights(1))

    def test_a_rehire_whose_account_is_still_closed_is_named_among_the_lost_rows(self, world):
        world.run(*staff(70))
        world.nights(1, *staff(69), person(70, status="Terminated"))
        world.nights(1, *staff(69), person(70, rehire_date=day(world, 40)))
        assert named(world.nights(1, *staff(63))) == set(range(64, 71))

    def test_a_cancelled_hire_and_hires_who_get_their_lasting_ids_are_no_unusual_loss(self, world):
        hires = staff(8, start=21, start_date=day(world, 40))
        world.run(*staff(20), *hires)
        renumbered = [row | {"id": f"9{row['id']}"} for row in hires[1:]]
        assert is_silent(world.nights(1, *staff(20), *renumbered))

    def test_many_people_whose_status_turns_to_leaver_are_announced_but_not_their_return(
        self, world
    ):
        world.run(*staff(100))
        outcome = world.nights(1, *edited(staff(100), range(1, 9), status="Terminated"))
        assert named(outcome) == set(range(1, 9))
        world.cli("done", "unusual_loss")
        assert is_silent(world.nights(1, *staff(100)))

    def test_lost_rows_are_announced_at_once_and_not_again_when_their_grace_days_end(self, world):
        world.configure(policy={"absence_grace_days": 2})
        world.run(*staff(100))
        assert named(world.nights(1, *staff(92))) == set(range(93, 101))
        world.cli("done", "unusual_loss")
        assert is_silent(world.nights(1))
        assert is_silent(world.nights(1))

    @pytest.mark.parametrize(("start", "expected"), [("", ["unusual_loss"]), ("2026-06-20", [])])
    def test_many_leavers_who_turn_active_are_announced_unless_they_have_a_new_start(
        self, world, start, expected
    ):
        world.run(*staff(5), *staff(8, start=10, status="Terminated"))
        assert kinds(world.nights(1, *staff(5), *staff(8, start=10, start_date=start))) == expected

    def test_rows_that_went_one_a_night_and_all_come_back_at_once_are_announced(self, world):
        for gone in range(8):
            assert is_silent(world.nights(1, *staff(100 - gone)))
        assert named(world.nights(1, *staff(100))) == set(range(94, 101))

    @pytest.mark.parametrize(("nights", "most"), [(1, 2000), (30, 360)])
    def test_a_site_of_100000_that_loses_about_100_a_night_has_a_limit_to_match(self, nights, most):
        today = date(2026, 6, 15)
        history = [
            Night(
                day=today - timedelta(ago),
                working={"": 100_000},
                losses={Loss.ROWS: 80 + 10 * (ago % 5)},
            )
            for ago in range(nights, 0, -1)
        ]
        assert most_that_is_usual(Loss.ROWS, history, today) == most

    def test_end_dates_are_not_announced_as_new_on_the_first_night_after_an_upgrade(self, world):
        world.run(*staff(10, end_date=day(world, 60)))
        with closing(sqlite3.connect(world.state_file)) as db, db:
            db.execute("UPDATE people SET baseline = json_remove(baseline, '$.listing')")
            db.execute("UPDATE baseline SET baseline = json_remove(baseline, '$.nights')")
        assert all(is_silent(world.nights(1)) for _ in range(2))

    def test_a_batch_of_leavers_that_comes_every_week_becomes_usual(self, world):
        world.configure(guards={"max_deactivations": "50%"})
        world.run(*staff(100))
        told = []
        for week in range(1, 6):
            world.nights(6)
            rows = edited(staff(100), range(8 * week + 1), status="Terminated")
            told.append(bool(world.nights(1, *rows).concerns))
        assert told == [True, True, True, False, False]

    def test_a_human_who_forces_the_guard_is_not_told_of_the_loss_as_well(self, world):
        world.run(*staff(20))
        assert is_silent(world.apply(world.plan(*staff(10)), force=True))

    def test_new_ids_purged_leavers_and_the_end_of_doubled_rows_are_no_loss(self, world):
        world.run(*staff(8), *staff(8, start=10, status="Terminated"), *staff(8, start=20) * 2)
        renumbered = [row | {"id": f"N{row['id']}"} for row in staff(8)]
        assert is_silent(world.nights(1, *renumbered, *staff(8, start=20)))

    def test_a_loss_is_announced_on_the_next_night_if_the_run_dies_before_it_tells_anyone(
        self, world, inbox, monkeypatch
    ):
        world.run(*staff(100))
        with monkeypatch.context() as patch:
            patch.setattr("sync.job.apply.record_outcome", lambda *_: 1 / 0)
            with pytest.raises(ZeroDivisionError):
                world.nights(1, *staff(92))
        inbox.take()
        world.nights(1)
        assert "Last93 (93)" in inbox.read()


@pytest.mark.parametrize("joined", [False, True])
class TestSecondJobsThatAreCutFromTheExport:
    FIRST_JOBS = staff(100, program_type="Office")
    SECOND_JOBS = staff(9, program_type="Camp")

    @pytest.fixture
    def night(self, world, joined):
        rule = {"name": "camp", "when": {"program_type": "Camp"}, "content": "CAMP"}
        world.configure(
            assignments=[*world.settings["assignments"], rule],
            policy={"unassigned_content": "remove"},
        )
        if joined:
            join_jobs(world, "program_type")

        def night(second_jobs):
            jobs = [*self.FIRST_JOBS, *self.SECOND_JOBS[:second_jobs]]
            write_jobs(world, jobs)
            return world.nights(1, *(self.FIRST_JOBS if joined else jobs))

        night(9)
        return night

    def test_their_courses_stay_until_the_loss_is_acknowledged(self, world, night):
        outcome = night(1)
        assert (named(outcome), outcome.totals.remove) == (set(range(2, 10)), 0)
        assert night(1).totals.remove == 0
        world.cli("done", "unusual_loss")
        assert night(1).totals.remove == 8

    def test_nothing_is_removed_or_enrolled_again_if_the_rows_come_back(self, night):
        totals = [night(second_jobs).totals for second_jobs in (1, 9)]
        assert [(each.remove, each.enroll) for each in totals] == [(0, 0), (0, 0)]

    def test_one_person_who_gives_up_a_second_job_loses_its_course_in_silence(self, night):
        outcome = night(8)
        assert (outcome.totals.remove, outcome.concerns) == (1, ())


class TestFrozenExports:
    def test_an_export_that_changed_most_nights_is_frozen_after_two_weeks_until_it_changes(
        self, world, inbox
    ):
        rows = with_turnover(world, staff(20), 6)[-1]
        last_change = day(world)
        assert is_silent(world.nights(13, *reversed(rows)))
        inbox.take()
        assert kinds(world.nights(1, *(row | {"Printed": "today"} for row in rows))) == [
            "frozen_export"
        ]
        assert f"the same since {last_change}" in inbox.read()
        assert kinds(world.nights(200)) == ["frozen_export"]
        assert is_silent(world.nights(1, *rows, person(2000)))

    def test_an_edit_of_the_configs_columns_does_not_hide_a_frozen_export(self, world):
        with_turnover(world, staff(20), 6)
        world.configure(roster={"columns": {"role": None}})
        world.nights(7)
        assert kinds(world.nights(7)) == ["frozen_export"]

    def test_a_joined_file_is_frozen_although_the_roster_goes_on_changing(self, world):
        join_jobs(world, "position")
        for night in range(7):
            write_jobs(
                world, edited(staff(10, position="Cook"), range(night + 1), position="Coach")
            )
            world.nights(1, *staff(10))
        [concern] = world.nights(14, *without(staff(10), [10])).concerns
        assert (concern.kind, concern.message.split()[0]) == ("frozen_export", "jobs.csv")

    def test_an_export_that_seldom_changed_is_never_frozen(self, world):
        for night in range(18):
            world.nights(1, *staff(20 + night // 3))
        assert is_silent(world.nights(100))

    def test_a_camp_of_20_is_silent_all_winter_after_a_busy_summer(self, world):
        rows = staff(20) + staff(10, start=100, end_date=day(world, 9))
        for night in range(8):
            rows = edited(rows, [100 + night], position="Counsellor")
            assert is_silent(world.nights(1, *rows))
        assert is_silent(world.nights(1, *staff(20)))
        assert all(is_silent(world.nights(days)) for days in (14, 100, 100))


class TestRowsThatVanish:
    HERE = staff(30)
    LEFT = staff(6, start=50, status="Terminated")

    def settle(self, world, *rows):
        world.one_rule()
        world.run(*rows)
        for _ in range(7):
            world.nights(1)

    def test_three_who_vanish_where_leavers_keep_their_rows_are_announced(self, world, inbox):
        self.settle(world, *self.HERE, *self.LEFT)
        world.nights(1, *self.HERE[3:], *self.LEFT)
        assert "3 people lost a row of the export" in inbox.read()

    def test_one_who_vanishes_where_leavers_keep_their_rows_is_told_later(self, world, inbox):
        self.settle(world, *self.HERE, *self.LEFT)
        world.nights(1, *self.HERE[1:], *self.LEFT)
        assert inbox.read() == ""
        world.nights(6)
        assert "ordinarily keeps its leavers: First1 Last1 (1)" in inbox.read()

    def test_one_who_vanishes_along_with_all_the_leavers_rows_is_still_told(self, world):
        self.settle(world, *self.HERE, *staff(3, start=50))
        world.nights(1, *self.HERE, *self.LEFT[:3])
        assert [each.stake for each in world.nights(1, *self.HERE[1:]).concerns] == [("1",)]

    def test_three_lost_second_jobs_remove_no_course_at_once(self, world):
        world.configure(policy={"unassigned_content": "remove"})
        world.run(*self.HERE, *staff(4, program_type="Aquatics"))
        outcome = world.nights(1, *self.HERE, *staff(1, start=4, program_type="Aquatics"))
        assert ([each.kind for each in outcome.concerns], outcome.totals.remove) == (
            ["unusual_loss"],
            0,
        )

    def test_three_who_vanish_from_a_roster_that_drops_its_leavers_are_no_concern(self, world):
        self.settle(world, *self.HERE)
        assert world.nights(1, *self.HERE[3:]).concerns == ()
