"""Once a mistake in the config is corrected, its effects go too, as far as the platform allows."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from sync.model import day_of
from sync.state.format_3_resets import mark_requested_resets
from tests.world import concerns, person

ANN, BO = person(1, "Ann Lee"), person(2, "Bo Park", position="Guard")
RIGHT = {"due_in": "10 days", "renew_every": "365 days"}


def resets(world):
    [record] = world.academy.accounts()
    return {each["sku"]: each["resets"] for each in record["training"].values()}


def statuses_everywhere(world):
    """Returns the statuses that `report`, `report --as-of` today and `status` give anyone."""
    past = world.json("report", "--as-of", day_of(world.clock.now(), world.config.timezone))[
        "people"
    ]
    totals = world.json("status")["training"]
    counted = {status for status, count in totals.items() if count and status != "people"}
    return {*world.statuses().values(), *(each["status"] for each in past), *counted}


def reset_on_request(world, who):
    plan = world.folder / "again.json"
    world.cli("content", "reenroll", "BASICS", "--only", who, "--out", plan)
    assert world.cli("apply", plan).exit_code == 0


@pytest.mark.parametrize(
    "slip",
    [
        {"renew_every": "12 days"},
        {"renew_before": "300 days"},
        {"renew_every": None, "renew_on": "06-15"},
    ],
    ids=str,
)
def test_someone_who_was_reset_by_a_slip_is_complete_again_until_their_real_renewal(world, slip):
    world.one_rule(**RIGHT)
    world.run(ANN)
    world.load_history((1, "BASICS", 100))
    world.one_rule(**{key: value for key, value in (RIGHT | slip).items() if value})
    assert world.nights(1).totals.reenroll == 1
    world.one_rule(**RIGHT)
    assert (world.nights(30).concerns, statuses_everywhere(world)) == ((), {"complete"})

    # The course is still waiting to be taken, so the real renewal has nothing to reset.
    assert (world.nights(234).concerns, statuses_everywhere(world)) == ((), {"expired"})
    assert (concerns(world.nights(11)), resets(world)) == ({"1": "expired"}, {"BASICS": 1})
    world.load_history((1, "BASICS", 0))
    assert (world.nights(1).concerns, statuses_everywhere(world)) == ((), {"complete"})
    assert world.nights(364).totals.reenroll == 1


def test_someone_who_was_reset_by_a_cycle_that_is_then_deleted_is_complete_again(world):
    world.one_rule(**RIGHT)
    world.run(ANN)
    world.load_history((1, "BASICS", 400))
    assert world.nights(1).totals.reenroll == 1
    world.one_rule(due_in="10 days")
    assert concerns(world.nights(30)) == {"everyone": "late_renewal"}
    assert statuses_everywhere(world) == {"complete"}


def test_a_course_that_a_slip_reset_along_with_its_path_is_complete_again(world):
    water = {"name": "b", "content": "WATER", "due_in": "9 days"}
    world.configure(assignments=[{"name": "a", "content": "PATH", "renew_every": "12 days"}, water])
    world.run(ANN)
    world.load_history((1, "PATH", 100), (1, "WATER", 101))
    assert world.nights(1).totals.reenroll == 3
    world.configure(assignments=[{"name": "a", "content": "PATH", **RIGHT}, water])
    assert (world.nights(30).concerns, statuses_everywhere(world)) == ((), {"complete"})
    assert (world.nights(234).concerns, statuses_everywhere(world)) == ((), {"expired"})


def test_someone_who_was_reset_for_want_of_an_equivalent_is_complete_once_it_is_back(world):
    world.one_rule(**RIGHT)
    world.run(ANN)
    world.load_history((1, "BASICS", 400), (1, "CAMP", 50))
    assert world.nights(1).totals.reenroll == 1
    world.configure(equivalents=[["BASICS", "CAMP"]])
    assert (world.nights(30).concerns, statuses_everywhere(world)) == ((), {"complete"})


def test_someone_who_was_reset_while_their_completion_was_missing_is_complete_once_it_is_loaded(
    world,
):
    world.one_rule(**RIGHT)
    world.run(ANN)
    world.load_history((1, "BASICS", 400))
    world.nights(1)
    world.load_history((1, "BASICS", 50))
    assert (world.nights(30).concerns, statuses_everywhere(world)) == ((), {"complete"})


@pytest.mark.parametrize("slip", [{"due_in": "1 day"}, {"due_before_start": "9 days"}], ids=str)
def test_nobody_stays_overdue_once_a_deadline_is_corrected(world, slip):
    world.one_rule(**slip)
    world.run(ANN | {"start_date": "2026-06-17"})
    assert concerns(world.nights(3)) == {"1": "overdue"}
    world.one_rule(due_in="10 days")
    assert concerns(world.nights(1)) == {"1": "no_longer_late"}
    assert statuses_everywhere(world) == {"pending"}


class TestARuleThatReachedTooManyPeople:
    EVERYONE = {"name": "everyone", "content": "BASICS"}  # noqa: RUF012
    WATER = {"name": "water", "content": "WATER", "due_in": "5 days"}  # noqa: RUF012
    GUARDS = WATER | {"when": {"position": "Guard"}}

    @pytest.mark.parametrize("position", ["Cook", ""])
    @pytest.mark.parametrize(
        "wrong",
        [
            [WATER],
            [WATER | {"when": {"location": "Downtown Branch"}}],
            [GUARDS, WATER | {"name": "a slip"}],
        ],
        ids=["no when", "another field", "a second rule"],
    )
    def test_nobody_stays_overdue_once_the_rule_is_corrected(self, world, wrong, position):
        world.configure(assignments=[self.EVERYONE, *wrong])
        world.run(ANN | {"position": position}, BO)
        assert concerns(world.nights(6)) == {"1": "overdue", "2": "overdue"}
        world.configure(assignments=[self.EVERYONE, self.GUARDS])
        world.nights(1)
        assert world.statuses() == {"1": "pending", "2": "overdue"}

    @pytest.mark.parametrize("nights_blank", [0, 2])
    def test_an_edit_takes_nothing_from_someone_whose_cell_has_gone_blank(
        self, world, nights_blank
    ):
        world.configure(assignments=[self.EVERYONE, self.GUARDS])
        world.run(ANN | {"position": "Guard"}, BO)
        world.roster(ANN, BO)
        for _ in range(nights_blank):
            world.nights(1)
        wider = self.WATER | {"when": {"position": ["Guard", "Coach"]}}
        world.configure(assignments=[self.EVERYONE, wider])
        world.nights(6)
        assert world.statuses() == {"1": "overdue", "2": "overdue"}


class TestAResetOnRequest:
    @pytest.fixture(autouse=True)
    def _trained(self, world):
        world.one_rule(**RIGHT)
        world.run(ANN)
        world.load_history((1, "BASICS", 100))
        world.nights(1)

    def test_a_reset_on_request_makes_someone_overdue_in_every_report(self, world):
        reset_on_request(world, 1)
        assert concerns(world.nights(11)) == {"1": "overdue"}
        assert statuses_everywhere(world) == {"overdue"}

    def test_a_reset_on_request_still_counts_after_an_older_backup_is_restored(self, world):
        world.cli("state", "backup", backup := world.folder / "backup.db")
        reset_on_request(world, 1)
        shutil.copyfile(backup, world.state_file)
        world.nights(11)
        assert statuses_everywhere(world) == {"overdue"}

    def test_an_upgrade_tells_resets_on_request_from_renewals_by_the_history(self, world):
        world.run(ANN, BO)
        world.load_history((2, "BASICS", 400))
        world.nights(1)
        world.clock.advance(60)
        reset_on_request(world, 1)
        queries = "SELECT * FROM resets", "SELECT resets FROM timeline"
        with closing(sqlite3.connect(world.state_file)) as db:
            recorded = [db.execute(query).fetchall() for query in queries]
            assert {row[-1] for row in recorded[0]} == {0, 1}
            db.execute("ALTER TABLE resets DROP COLUMN requested")
            db.execute("UPDATE timeline SET resets = json_remove(resets, '$[0].requested')")
            mark_requested_resets(db)
            assert [db.execute(query).fetchall() for query in queries] == recorded


class TestAPathWhoseCoursesAreNotListed:
    @pytest.fixture(autouse=True)
    def _unlisted(self, world):
        world.one_rule(content="PATH", renew_every="365 days")
        world.configure(learning_paths=None)

    @staticmethod
    def miss_a_cycle(world):
        world.run(ANN)
        world.load_history((1, "PATH", 400), (1, "WATER", 401), (1, "LOCKER", 400))
        world.nights(1)
        assert resets(world) == {"PATH": 1, "WATER": 0, "LOCKER": 0}
        world.nights(20)
        world.configure(learning_paths={"PATH": ["WATER", "LOCKER"]})

    def test_the_first_run_says_that_learning_paths_lacks_a_path_that_renews(self, world, inbox):
        assert concerns(world.run(ANN)) == {"con-path": "unlisted_path"}
        assert "Aquatics Path (PATH), but learning_paths" in inbox.read()

    def test_a_path_that_serves_as_a_refresher_has_to_be_listed_too(self, world):
        world.one_rule(renew_every="365 days", renew_with="PATH")
        assert concerns(world.run(ANN)) == {"con-path": "unlisted_path"}

    @pytest.mark.parametrize(
        "terms", [{}, {"renew_every": "1 year", "renew_with": "CAMP"}], ids=str
    )
    def test_a_path_that_is_never_reset_need_not_be_listed(self, world, terms):
        world.one_rule(content="PATH", **terms)
        assert not world.run(ANN).concerns

    def test_listing_the_courses_resets_them_once_for_the_cycle_that_was_missed(self, world):
        self.miss_a_cycle(world)
        for _ in range(2):
            assert not world.nights(1).concerns
            assert resets(world) == {"PATH": 1, "WATER": 1, "LOCKER": 1}
        world.load_history((1, "WATER", 0))
        assert not world.nights(1).plan.changes

    @pytest.mark.parametrize(("sku", "lockers"), [("WATER", 1), ("PATH", 0)])
    def test_catching_up_spares_what_has_been_completed_since(self, world, sku, lockers):
        self.miss_a_cycle(world)
        world.load_history((1, sku, 3))
        world.nights(1)
        assert resets(world) == {"PATH": 1, "WATER": 0, "LOCKER": lockers}
