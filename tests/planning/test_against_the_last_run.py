"""Tonight's file and config are judged against the last that were accepted."""

import pytest

from tests.world import concerns, person, staff


def tripped(plan):
    return [alarm.guard for alarm in plan.alarms]


class TestMaxResets:
    @pytest.fixture
    def trained(self, world):
        world.one_rule(renew_every="12 months")
        world.run(*staff(8))
        world.load_history(*((id, "BASICS", 100) for id in range(1, 9)))
        return world

    def test_a_cycle_mistyped_as_days_for_months_trips_max_resets_every_night(self, trained):
        trained.one_rule(renew_every="12 days")
        assert [tripped(trained.nights(1).plan) for _ in range(2)] == [["max_resets"]] * 2
        trained.run(only=["1"])
        assert (trained.run().exit_code, sum(each.resets for each in trained.accounts)) == (3, 1)

    def test_a_cycle_that_is_shortened_on_purpose_needs_force_only_once(self, trained):
        trained.one_rule(renew_every="90 days")
        assert trained.apply(trained.run().plan, force=True).totals.reenroll == 8
        trained.clock.advance(60)
        trained.load_history(*((id, "BASICS", 0) for id in range(1, 9)))
        assert trained.nights(91).totals.reenroll == 8

    def test_widening_a_rule_with_a_shorter_cycle_trips_max_resets(self, trained):
        quarterly = {"name": "q", "content": "BASICS", "renew_every": "3 months"}
        yearly = trained.settings["assignments"]
        trained.configure(assignments=[*yearly, quarterly | {"when": {"position": "Guard"}}])
        trained.run()
        trained.configure(assignments=[*yearly, quarterly])
        assert tripped(trained.plan()) == ["max_resets"]

    def test_summer_staff_who_return_with_expired_training_do_not_trip_max_resets(self, trained):
        trained.apply(trained.plan(person(1)), force=True)
        outcome = trained.nights(300, *staff(8))
        assert (outcome.exit_code, outcome.totals.reenroll, outcome.concerns) == (0, 8, ())

    def test_early_resets_too_few_to_trip_max_resets_are_a_concern(self, world):
        world.one_rule(renew_every="12 months")
        world.run(*staff(2))
        world.load_history((1, "BASICS", 100))
        world.one_rule(renew_every="12 days")
        assert concerns(world.run()) == {"1": "early_renewal", "rule everyone": "early_renewal"}


class TestAColumnThatHasLostItsValues:
    LEAVERS = staff(8, start=10, end_date="2025-08-31")

    @pytest.mark.parametrize("blank", ["", "00/00/0000", "N/A"])
    def test_an_export_that_has_lost_its_end_dates_trips_the_emptied_column_guard(
        self, world, blank
    ):
        world.configure(roster={"columns": {"status": None}})
        world.run(*staff(3), *self.LEAVERS)
        outcome = world.run(*staff(3), *staff(8, start=10, end_date=blank))
        assert (tripped(outcome.plan), len(world.accounts)) == (["emptied_column"], 3)
        assert '"end_date" is blank for 8 of the 8' in outcome.stopped
        assert world.run(*staff(3), *self.LEAVERS).exit_code == 0

    @pytest.mark.parametrize("header", ["position", "Shift", "status", "id", "location"])
    def test_emptying_a_column_that_is_mapped_or_in_a_rule_trips_a_guard_until_forced(
        self, world, header
    ):
        world.configure(assignments=[{"name": "a", "unless": {"Shift": "x"}, "content": "CAMP"}])
        world.configure(roster={"defaults": {"location": "Downtown Branch"}})
        rows = staff(8, position="Coach", Shift="Day")
        world.run(*rows)
        stopped = world.run(rows[0], *(row | {header: ""} for row in rows[1:]))
        assert tripped(stopped.plan) == ["emptied_column"]
        world.apply(stopped.plan, force=True)
        assert not world.plan().alarms

    def test_a_plan_stopped_by_an_emptied_column_can_be_forced_even_with_no_changes(self, world):
        world.run(*staff(8, position="Coach"))
        assert world.cli("apply", world.run(*staff(8)).saved_plan, "--force").exit_code == 0
        assert world.run().exit_code == 0

    def test_hr_clearing_leavers_emails_and_rehires_end_dates_trips_no_guard(self, world):
        world.one_rule()
        leavers = staff(8, start=10, status="Terminated")
        back = staff(8, start=20, start_date="2026-06-01", end_date="2025-08-31")
        world.run(*staff(3), *leavers, *back)
        tidied = [row | {"email": ""} for row in leavers] + [row | {"end_date": ""} for row in back]
        outcome = world.nights(30, *staff(3), *tidied)
        assert (outcome.exit_code, outcome.concerns) == (0, ())

    @pytest.mark.parametrize(
        "rows",
        [[], staff(8, start=10, start_date="2026-06-20"), [*LEAVERS, *staff(30, start=20)]],
        ids=["leavers are purged", "leavers return", "an intake"],
    )
    def test_purged_leavers_rehires_and_an_intake_do_not_trip_the_emptied_column_guard(
        self, world, rows
    ):
        world.one_rule()
        world.configure(roster={"columns": {"status": None}})
        world.run(*staff(3), *self.LEAVERS)
        outcome = world.run(*staff(3), *rows)
        assert (outcome.exit_code, outcome.concerns) == (0, ())


@pytest.mark.parametrize(
    ("guards", "expected"),
    [
        ({}, []),
        ({"max_creates": 6, "max_reactivations": "50%"}, ["max_creates", "max_reactivations"]),
    ],
)
def test_creates_and_reactivations_have_guards_that_are_off_by_default(world, guards, expected):
    world.run(*staff(7))
    world.apply(world.plan(person(1)), force=True)
    world.configure(guards=guards)
    assert tripped(world.plan(*staff(14))) == expected
