import pytest

from tests.world import concerns, person, staff

GUARD = person(1, "Ann Lee", position="Lifeguard")
BO = person(2, "Bo Park", position="Cook")


@pytest.fixture(autouse=True)
def _one_rule(world):
    world.one_rule()


def for_guards(world, position="lifeguard", *others):
    rule = {"name": "guards", "when": {"position": position}, "content": "WATER"}
    world.configure(assignments=[rule, *others])


class TestAssignments:
    def test_a_rule_that_matches_nobody_and_a_person_without_a_rule_are_concerns(
        self, world, inbox
    ):
        for_guards(world, "lifegaurd")
        outcome = world.run(GUARD)
        assert (outcome.exit_code, concerns(outcome)) == (
            0,
            {"guards": "unused_rule", "1": "no_rule"},
        )
        said = inbox.read()
        assert all(each in said for each in ('Did you mean "Lifeguard"?', "Ann Lee (1) matches no"))

    @pytest.mark.parametrize(
        ("other", "expected"), [("lifegaurd", ['guards: position "lifegaurd"']), ("nurse", [])]
    )
    def test_an_unmatched_value_in_a_rule_is_a_concern_only_if_it_looks_misspelt(
        self, world, other, expected
    ):
        for_guards(world, ["cook", other], *world.settings["assignments"])
        assert list(concerns(world.plan(GUARD, BO))) == expected

    @pytest.mark.parametrize("slip", ["coko", "cok"])
    def test_a_misspelt_value_among_a_rules_alternatives_removes_no_content(self, world, slip):
        everyone = world.settings["assignments"]
        world.configure(policy={"unassigned_content": "remove"})
        for_guards(world, ["lifeguard", "cook"], *everyone)
        world.run(GUARD, BO)
        for_guards(world, ["lifeguard", slip], *everyone)
        for outcome in world.nights(1), world.nights(1):
            assert (outcome.totals.remove, len(outcome.concerns)) == (0, 1)
        for_guards(world, ["lifeguard", "nurse"], *everyone)
        assert world.nights(1).totals.remove == 1

    def test_a_second_blank_cell_does_not_end_the_concern_about_the_first(self, world):
        for_guards(world, "lifeguard", *world.settings["assignments"])
        rows = GUARD, *staff(11, start=2, position="Cook")
        world.run(*rows)
        for blanks in 1, 2, 3:
            assert len(world.nights(1, *rows, *staff(blanks, start=50)).concerns) == blanks

    @pytest.mark.parametrize(("blanks", "expected"), [(1, {"50": "blank_cell"}), (5, {})])
    def test_a_blank_cell_that_include_leaves_out_is_a_concern_only_if_blanks_are_rare(
        self, world, blanks, expected
    ):
        world.configure(roster={"include": {"Type": "Staff"}})
        leaver = person(60, status="Terminated")
        plan = world.plan(*staff(20, Type="Staff"), *staff(blanks, start=50), leaver)
        assert concerns(plan) == expected

    def test_an_include_value_that_no_row_has_is_a_concern(self, world):
        world.configure(roster={"include": {"Type": ["Employee", "Volunter", ""]}})
        plan = world.plan(GUARD | {"Type": "Employee"}, BO | {"Type": "Volunteer"})
        assert concerns(plan) == {"Type: Volunter": "unused_include"}

    def test_a_config_without_assignments_is_a_concern(self, world):
        world.configure(assignments=None)
        [concern] = world.plan(GUARD).concerns
        assert (concern.kind, "Ann Lee (1)" in concern.message) == ("no_assignments", True)

    @pytest.mark.parametrize(("blanks", "expected"), [(1, {"50": "blank_cell"}), (5, {})])
    def test_a_blank_in_a_column_that_is_nearly_always_filled_is_a_concern(
        self, world, blanks, expected
    ):
        for_guards(world, "lifeguard", *world.settings["assignments"])
        rows = GUARD, *staff(20, start=2, position="Cook"), *staff(blanks, start=50)
        assert concerns(world.plan(*rows)) == expected


class TestLeavers:
    def test_each_leaver_whom_a_vacant_row_keeps_open_is_named(self, world, inbox):
        vacant = {"status": "Vacant"}
        world.run(*staff(4), vacant)
        inbox.take()
        for gone in (4, 3):
            assert concerns(world.nights(1, *staff(gone - 1), vacant))[str(gone)] == "leaver_open"
            assert f"Last{gone} ({gone}) keeps an open account, because row" in inbox.read()
        assert not world.run(*staff(2)).concerns
        assert sum(each.active for each in world.accounts) == 2

    def test_a_leaver_whose_own_row_is_held_is_a_concern(self, world):
        world.run(GUARD, BO)
        outcome = world.run(GUARD | {"status": "?", "end_date": "2026-06-01"}, BO)
        assert concerns(outcome) == {"1": "leaver_open"}

    @pytest.mark.parametrize("rows", [[], staff(9, status="Terminated"), staff(9)])
    def test_a_location_that_loses_all_its_people_is_a_concern(self, world, inbox, rows):
        others = staff(91, start=10)
        world.configure(policy={"recheck": 0})
        world.run(*staff(9, location="Lakeview"), *others)
        outcome = world.run(*rows, *others)
        assert (outcome.exit_code, concerns(outcome)) == (0, {"Lakeview": "location_emptied"})
        said = inbox.read()
        assert all(f"Last{id} ({id})" in said for id in range(1, 10))

    def test_a_location_whose_season_ends_or_whose_only_person_leaves_is_no_concern(self, world):
        campers = staff(4, start=3, location="Lakeview", end_date="2026-06-15")
        world.run(GUARD | {"location": "Camp Pine, North"}, BO, *campers)
        outcome = world.nights(1, BO, *campers)
        assert (outcome.totals.deactivate, outcome.concerns) == (5, ())

    @pytest.mark.parametrize(("days", "expected"), [(3, {"": "many_absences"}), (7, {})])
    def test_absences_that_add_up_within_a_week_are_a_concern(self, world, days, expected):
        world.run(*staff(20))
        assert not world.nights(1, *staff(16)).concerns
        assert concerns(world.nights(days, *staff(12))) == expected

    def test_absences_that_a_human_has_forced_do_not_add_up_to_a_concern(self, world):
        world.run(*staff(20))
        world.apply(world.plan(*staff(10)), force=True)
        assert not world.nights(1, *staff(9)).concerns


class TestDates:
    @pytest.mark.parametrize(
        "cells",
        [
            {"end_date": "2025-08-31"},
            {"start_date": "2026-06-20", "end_date": "2026-06-19"},
            {"start_date": "2026-06-20", "end_date": "2026-06-10"},
            {"start_date": "2020-01-01", "rehire_date": "2026-06-20", "end_date": "2026-06-19"},
            {"start_date": "2062-06-20"},
            {"status": "Terminated", "end_date": "2025-08-31", "rehire_date": "2026-06-01"},
            {"status": "Terminated", "end_date": "2026-12-31"},
        ],
        ids=str,
    )
    def test_dates_that_cannot_be_right_are_a_concern(self, world, cells):
        assert concerns(world.run(GUARD | cells, BO)) == {"1": "doubtful_dates"}

    @pytest.mark.parametrize(
        "cells",
        [
            {"start_date": "2026-06-01", "end_date": "2025-08-31"},
            {"start_date": "2020-01-01", "rehire_date": "2026-06-10", "end_date": "2026-06-01"},
            {"status": "Terminated", "start_date": "2026-06-20", "end_date": "2026-06-19"},
            {"status": "Terminated", "end_date": "2026-06-26"},
            {"start_date": "2026-09-01"},
        ],
        ids=str,
    )
    def test_ordinary_dates_are_no_concern(self, world, cells):
        assert not world.run(GUARD | cells, BO).concerns

    @pytest.mark.parametrize(("start", "count"), [("2026-11-01", 1), ("2026-07-20", 0)])
    def test_a_start_date_moved_to_long_after_the_account_was_opened_is_a_concern(
        self, world, start, count
    ):
        world.run(GUARD, BO)
        assert len(world.nights(1, GUARD | {"start_date": start}, BO).concerns) == count

    def test_a_status_may_lag_behind_a_last_day_but_a_return_needs_new_dates(self, world):
        ending = GUARD | {"end_date": "2026-06-16"}
        outcomes = [world.nights(days, ending, BO) for days in (0, 5, 100)]
        outcomes.append(world.run(ending | {"status": "Terminated"}, BO))
        assert not any(outcome.concerns for outcome in outcomes)
        assert concerns(world.run(ending, BO)) == {"1": "doubtful_dates"}

    def test_a_few_leavers_who_lose_their_end_dates_are_each_a_concern(self, world):
        world.configure(roster={"columns": {"status": None}})
        assert not world.run(*staff(3, end_date="2025-01-31"), person(4)).concerns
        assert set(concerns(world.run(*staff(4)))) == {"1", "2", "3"}


class TestTraining:
    def test_people_are_named_once_as_they_become_overdue(self, world, inbox):
        world.one_rule(due_in="30 days")
        world.run(*staff(8))
        world.load_history((8, "BASICS", 0))
        world.nights(30)
        assert not inbox.take()
        assert set(concerns(world.nights(1)).values()) == {"overdue"}
        said = inbox.read()
        assert [f"Last{id} ({id})" in said for id in range(1, 9)] == [True] * 7 + [False]
        world.nights(1)
        assert not inbox.take()

    def test_a_wave_of_renewals_is_silent_until_someone_is_late(self, world, inbox):
        world.one_rule(renew_every="12 months")
        world.run(*staff(8))
        world.load_history(*((id, "BASICS", 0) for id in range(1, 9)))
        assert (world.nights(400).totals.reenroll, inbox.take()) == (8, [])
        world.clock.advance(24 * 3600)
        world.load_history(*((id, "BASICS", 0) for id in range(2, 9)))
        assert (world.nights(29).concerns, concerns(world.nights(1))) == ((), {"1": "expired"})

    def test_a_receiver_that_is_quiet_for_two_weeks_is_a_concern(self, world, academy):
        world.run(GUARD)
        assert (world.nights(13).concerns, concerns(world.nights(1))) == (
            (),
            {"": "quiet_receiver"},
        )
        academy.complete()
        assert (world.run().concerns, world.nights(13).concerns) == ((), ())
        assert world.nights(1).concerns

    def test_a_completion_that_matches_no_person_is_a_concern(self, world, academy):
        world.run(GUARD)
        academy.complete(None, user="who@example.org")
        academy.complete(None, sku="WATER", user=BO["email"])
        assert concerns(world.run(GUARD, BO)) == {"who@example.org": "unattributed"}


@pytest.mark.parametrize("between", [[], [GUARD | {"status": "Leave"}]])
def test_a_suspension_that_the_roster_overrides_is_shown_for_a_week(world, between):
    world.run(GUARD)
    world.edit_by_hand(1, status="inactive")
    for row in between:
        world.run(row)
    assert concerns(world.run(GUARD)) == concerns(world.nights(6)) == {"1": "suspension_overridden"}
    assert not world.nights(1).concerns


def test_an_account_that_was_deleted_with_its_training_is_a_concern(world):
    world.run(GUARD)
    world.academy.users.delete(world.account(1).uuid)
    assert concerns(world.run()) == {"1": "account_gone"}


def test_concerns_show_in_every_output_with_the_day_that_they_began(world, open_page):
    for_guards(world, "<b>nobody</b>")
    world.run(GUARD | {"last_name": "<i>Lee"})
    world.clock.advance(3 * 24 * 3600)
    for command in ("plan", "run", "report"):
        found = world.json(command)
        assert {each["since"] for each in found["concerns"]} == {"2026-06-15"}
        assert found["warnings"]
        assert "matches nobody.  # since 2026-06-15" in world.cli(command).stdout
    for command in ("plan", "report"):
        world.cli(command, "--html", page := world.folder / "page.html")
        assert "Ann <i>Lee (1) matches no" in open_page(page).inner_text("#concerns")
    world.cli("plan", "--csv", sheet := world.folder / "plan.csv")
    assert "concern,1,Ann <i>Lee" in sheet.read_text(encoding="utf-8")
    assert "concern: Ann <i>Lee (1) matches no" in world.cli("explain", 1).stdout
