"""The clock starts on 15 June 2026."""

import re
from datetime import date, timedelta
from pathlib import Path

import pytest
import yaml

from sync.model import day_of
from tests.world import DAY, concerns, person, staff

ANN = person(1, "Ann Lee")
PAGE = Path(__file__).parents[2] / "docs" / "completions.md"


def basics(world, who=0):
    [item] = world.json("report")["people"][who]["content"]
    return item["status"], item["due"], item["renewing"]


def until(world, day):
    days = (date.fromisoformat(day) - day_of(world.clock.now(), world.config.timezone)).days
    return world.nights(days)


def resets(world):
    [record] = world.academy.accounts()
    return {each["sku"]: each["resets"] for each in record["training"].values()}


def test_a_person_who_is_renewed_early_stays_complete_until_the_old_completion_expires(world):
    world.one_rule(renew_every="12 months", renew_before="30 days")
    world.run(ANN)
    world.load_history((1, "BASICS", 334))
    assert (world.run().totals.reenroll, basics(world)) == (0, ("complete", "2026-07-16", False))
    assert (world.nights(1).totals.reenroll, basics(world)) == (1, ("complete", "2026-07-16", True))
    assert (world.nights(29).concerns, basics(world)[0]) == ((), "complete")
    assert (concerns(world.nights(1)), basics(world)[0]) == ({"1": "expired"}, "expired")
    assert world.account(1).resets == 1


def test_a_reset_on_request_voids_the_completion_and_is_not_followed_by_a_renewal(world):
    world.one_rule(renew_every="12 months", renew_before="30 days")
    world.run(ANN)
    world.load_history((1, "BASICS", 300))
    world.cli("content", "reenroll", "BASICS", "--everyone", "--out", plan := world.folder / "p")
    world.cli("apply", plan)
    assert (world.nights(40).totals.reenroll, basics(world)[0]) == (0, "pending")


@pytest.mark.parametrize(
    ("completed", "expires"),
    [("2026-01-29", "2026-04-30"), ("2026-01-30", "2027-04-30"), ("2026-05-01", "2027-04-30")],
)
def test_a_completion_expires_on_the_first_renew_on_day_that_is_far_enough_away(
    world, completed, expires
):
    world.one_rule(renew_on="04-30")
    world.run(ANN)
    world.load_history((1, "BASICS", (date(2026, 6, 15) - date.fromisoformat(completed)).days))
    assert basics(world)[1] == expires


@pytest.mark.parametrize(
    ("before", "after", "doubted"),
    [
        ({"renew_every": "1 year"}, {"renew_before": "300 days"}, True),
        ({"renew_on": "04-30"}, {"renew_on": "10-30"}, True),
        ({"renew_every": "1 year"}, {"renew_before": "60 days"}, False),
        ({"renew_on": "04-30"}, {"renew_on": "03-31"}, False),
    ],
    ids=str,
)
def test_an_edit_that_renews_months_earlier_is_a_concern_at_once(world, before, after, doubted):
    world.one_rule(**before)
    world.run(ANN)
    world.load_history((1, "BASICS", 5))
    world.one_rule(**before | after)
    assert concerns(world.nights(1)) == ({"rule everyone": "early_renewal"} if doubted else {})


@pytest.mark.parametrize(
    "terms", [{"content": "PATH"}, {"content": "BASICS", "renew_with": "WATER"}], ids=str
)
def test_nobody_lapses_in_a_course_that_is_reset_to_renew_another(world, terms):
    cycle = {"name": "a", "renew_every": "1 year", "renew_before": "30 days"}
    world.configure(
        assignments=[cycle | terms, {"name": "b", "content": "WATER", "due_in": "9 days"}]
    )
    world.run(ANN)
    world.load_history((1, terms["content"], 340), (1, "WATER", 341))
    world.run()
    assert resets(world)["WATER"] == 1
    assert (world.nights(24).concerns, world.statuses()) == ((), {"1": "complete"})
    assert world.nights(1).concerns


def test_east_of_utc_a_retake_on_the_first_morning_counts(world, academy):
    world.configure(roster={"timezone": "Australia/Sydney"})
    world.one_rule(renew_on="09-14", renew_before="90 days")
    world.run(ANN)
    world.load_history((1, "BASICS", 200))
    world.clock.advance(4 * 3600)  # It is 16 June there.
    assert world.run().totals.reenroll == 1
    world.clock.advance(7 * 3600)
    academy.complete(1)
    assert (world.nights(1).totals.reenroll, basics(world)[1]) == (0, "2027-09-14")


class TestARefresher:
    @pytest.fixture(autouse=True)
    def _trained(self, world):
        world.one_rule(renew_every="100 days", renew_before="10 days", renew_with=["CAMP", "WATER"])
        world.configure(policy={"unassigned_content": "remove"})
        world.run(ANN)

    def test_a_refresher_is_enrolled_once_and_then_reset_once_a_cycle(self, world):
        world.load_history((1, "BASICS", 90))
        for cycle in range(3):
            for sku in "CAMP", "WATER":
                assert not world.nights(1).concerns
                assert resets(world) == {"BASICS": 0, "CAMP": cycle, "WATER": cycle}
                assert basics(world)[::2] == ("complete", True)
                world.load_history((1, sku, 0))
            assert basics(world)[::2] == ("complete", False)
            world.clock.advance(88 * DAY)

    def test_a_refresher_does_not_stand_in_for_a_course_that_was_never_taken(self, world):
        world.load_history((1, "CAMP", 1), (1, "WATER", 1))
        assert basics(world)[0] == "pending"

    def test_a_refresher_that_was_taken_long_ago_is_reset_when_it_is_enrolled(self, world):
        world.load_history((1, "BASICS", 300), (1, "CAMP", 200))
        totals = world.run().totals
        assert (totals.enroll, totals.reenroll, world.nights(1).plan.changes) == (2, 1, ())


class TestEquivalents:
    @pytest.fixture(autouse=True)
    def _in_spanish(self, world):
        world.one_rule(renew_every="100 days")
        world.configure(equivalents=[["BASICS", "CAMP"], ["CAMP", "WATER"]])
        world.run(*staff(8))
        world.load_history(
            *((id, *it) for id in range(1, 9) for it in (("BASICS", 500), ("WATER", 9)))
        )

    def test_equivalent_courses_count_in_reports_and_renewals_in_every_cycle(self, world):
        for cycle in 0, 1:
            assert not world.nights(90).plan.changes
            assert world.json("status")["training"]["complete"] == 8
            assert world.nights(1).totals.reenroll == 8
            world.clock.advance(10 * DAY)
            world.load_history(*((id, "CAMP", 9) for id in range(1, 9)))
            assert (world.account(1).resets, set(world.statuses().values())) == (
                cycle + 1,
                {"complete"},
            )

    def test_dropping_equivalents_from_the_config_trips_max_resets(self, world):
        world.configure(equivalents=None)
        assert [alarm.guard for alarm in world.plan().alarms] == ["max_resets"]


def test_a_new_equivalent_whose_completions_have_expired_trips_max_resets(world):
    world.one_rule(renew_every="1 year")
    world.run(*staff(8))
    world.load_history(*((id, "CAMP", 700) for id in range(1, 9)))
    world.configure(equivalents=[["BASICS", "CAMP"]])
    assert [alarm.guard for alarm in world.plan().alarms] == ["max_resets"]


class TestDueBeforeTheStart:
    @pytest.mark.parametrize(
        ("cells", "due"),
        [
            ({"start_date": "2026-07-01"}, "2026-06-29"),
            ({"start_date": "2026-06-20"}, "2026-06-18"),
            ({"start_date": "2020-01-01", "rehire_date": "2026-07-01"}, "2026-06-29"),
            ({"start_date": "2026-06-14"}, "2026-07-25"),
            ({}, "2026-07-25"),
        ],
        ids=str,
    )
    def test_due_before_start_sets_an_earlier_deadline_for_people_who_start_under_the_rule(
        self, world, cells, due
    ):
        world.one_rule(due_in="30 days", due_before_start="2 days")
        world.run(person(2))
        world.nights(10, ANN | cells)
        assert basics(world)[1] == due

    def test_due_before_start_does_not_apply_to_a_transfer(self, world):
        rule = {"name": "g", "when": {"position": "Guard"}, "content": "WATER"}
        rule |= {"due_in": "30 days", "due_before_start": "0 days"}
        world.configure(assignments=[world.settings["assignments"][0], rule])
        rows = ANN | {"start_date": "2026-06-16"}, person(2, position="Guard")
        world.run(*rows)
        assert not world.nights(10, rows[0] | {"position": "Guard"}, rows[1]).concerns

    def test_accounts_are_created_in_time_for_due_before_start(self, world):
        world.one_rule(due_before_start="3 weeks")
        assert world.run(ANN | {"start_date": "2026-07-15"}).totals.create == 1


@pytest.mark.parametrize(
    ("terms", "why"),
    [
        ({"renew_every": "1 year", "renew_before": "12 months"}, "reset at once"),
        ({"renew_every": "1 year", "renew_on": "04-30"}, "Keep one"),
        ({"renew_on": "02-29"}, "every year has"),
        ({"renew_on": "30-04"}, "month and day"),
        ({"renew_on": "04-30", "renew_before": "4 months"}, "longer than valid_at_least"),
        ({"renew_on": "04-30", "valid_at_least": "1 year"}, "less than a year"),
        ({"valid_at_least": "1 day"}, "only works together with renew_on"),
        ({"renew_before": "1 day"}, "only applies to training that is renewed"),
        ({"renew_with": "CAMP"}, "only applies to training that is renewed"),
        ({"renew_every": "1 year", "renew_with": "CAMPP"}, "is not in catalog.csv"),
        ({"renew_every": "1 year", "renew_with": "BASICS"}, "own content"),
    ],
    ids=str,
)
def test_a_cycle_key_that_cannot_work_is_refused_with_the_reason(world, terms, why):
    world.roster(ANN)
    world.one_rule(**terms)
    result = world.cli("plan")
    assert (result.exit_code, why in result.stderr) == (2, True)


class TestTheRecipes:
    @staticmethod
    def follow(world, title):
        text = re.search(rf"### {title}.*?```yaml\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL)[1]
        names = "Abuse Basics", "Refresher", "Abuse Basics (Spanish)"
        skus = "CON20938EN", "CON20945EN", "CON20938ES"
        rows = (f"c-{sku},{name},course,{sku}\n" for name, sku in zip(names, skus, strict=True))
        world.write("catalog.csv", (world.folder / "catalog.csv").read_text() + "".join(rows))
        world.configure(**yaml.load(text, yaml.BaseLoader))
        world.restart_sandbox()

    def test_the_ymca_recipe_renews_everyone_before_a_fixed_day(self, world):
        self.follow(world, "A YMCA")
        world.run(*staff(8))
        world.load_history(*((id, "CON20938ES", 0) for id in range(1, 9)))
        assert not until(world, "2027-03-30").plan.changes
        wave = world.nights(1)
        assert (wave.exit_code, wave.totals.reenroll, wave.concerns) == (0, 8, ())
        world.clock.advance(DAY)
        world.load_history((1, "CON20938EN", 0))
        assert basics(world) == ("complete", "2028-04-30", False)

    def test_the_diocese_recipe_renews_with_a_refresher_every_three_years(self, world):
        self.follow(world, "A diocese")
        world.run(ANN)
        world.load_history((1, "CON20938EN", 3 * 365 - 60))
        world.run()
        assert resets(world) == {"CON20938EN": 0, "CON20945EN": 0}
        world.load_history((1, "CON20945EN", 0))
        assert basics(world) == ("complete", str(date(2026, 6, 15) + timedelta(3 * 365)), False)

    def test_the_camp_recipe_makes_training_due_before_the_first_day(self, world):
        self.follow(world, "A camp")
        world.run(ANN | {"start_date": "2026-07-10"})
        assert basics(world) == ("pending", "2026-07-09", False)
        assert concerns(until(world, "2026-07-10")) == {"1": "overdue"}
