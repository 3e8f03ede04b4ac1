"""Where it is unsure who someone is, they are held, and the advice settles it either way."""

import re
import shlex

import pytest

from tests.world import concerns, held, person

COOK = {"position": "Cook"}
ELSEWHERE = {"position": "Coach", "location": "Lakeview"}
BO = person(2, "Bo Park")
ANN = person(1, "Ann Lee", **COOK)
NEW_ANN = person(9, "Ann Lee", email="alee@example.org", **COOK)


def follow(world, hold, command):
    """Runs the command of that name which a hold's advice suggests."""
    [line] = re.findall(f"`roster-sync ({command} .*?)`", hold.fix)
    result = world.cli(*shlex.split(line))
    assert result.exit_code == 0, result.output


def open_ids(world):
    return sorted(each.id for each in world.accounts if each.active)


@pytest.fixture(autouse=True)
def one_rule(world):
    world.one_rule(due_in="30 days")


class TestAKnownIdWithAnotherEmail:
    @pytest.mark.parametrize(
        ("before", "after", "job"),
        [
            ("Dan Garcia", "Danielle Okafor", COOK),
            ("Dan Garcia", "Danielle Garcia", COOK),
            ("Dan Garcia", "Daniel Okafor", COOK),
            ("Dan Garcia", "Dan Okafor", ELSEWHERE),
            ("Chris Garcia", "Christine Okafor", COOK),
            ("Chris Garcia", "Christine Garcia", ELSEWHERE),
        ],
    )
    def test_someone_with_a_like_first_name_gets_neither_the_account_nor_its_training(
        self, world, before, after, job
    ):
        world.run(person(1, before, **COOK))
        world.load_history((1, "BASICS", 1))
        assert held(world.nights(1, person(1, after, **job))) == {"1": "name_mismatch"}
        assert (world.account(1).name, world.statuses()) == (before, {"1": "no_account"})

    @pytest.mark.parametrize(
        "row",
        [
            person(1, "Thomas Marsh", **COOK),
            person(1, "Thomas Marsh", location="Lakeview", **COOK),
            person(1, "Tom Garcia", **COOK),
            person(1, "Thomas Garcia", email="tg@example.org", **ELSEWHERE),
            person(1, "Sunny Garcia", email="thomas.garcia@example.org", **ELSEWHERE),
        ],
        ids=["marriage", "marriage and transfer", "nickname", "transfer", "the same email"],
    )
    def test_an_ordinary_change_of_name_or_job_is_a_silent_update(self, world, row):
        world.run(person(1, "Thomas Garcia", **COOK))
        outcome = world.nights(1, row)
        assert (outcome.exit_code, outcome.concerns, outcome.totals.update) == (0, (), 1)

    def test_a_rehire_under_a_nickname_in_another_job_reopens_in_silence(self, world):
        world.run(person(1, "Thomas Garcia", **COOK), BO)
        world.nights(1, BO)
        outcome = world.nights(5, person(1, "Tom Garcia", **ELSEWHERE), BO)
        assert (outcome.exit_code, outcome.concerns, outcome.totals.reactivate) == (0, (), 1)


class TestANewIdAndANewEmail:
    @pytest.fixture(autouse=True)
    def synced(self, world, one_rule):
        world.run(ANN, BO)

    @pytest.mark.parametrize("old_rows", [[], [ANN | {"status": "Terminated"}]])
    @pytest.mark.parametrize(
        "new", [{}, {"first_name": "Annie"}, {"last_name": "Lee-Marsh"}, {"status": "Leave"}]
    )
    def test_the_double_of_tonights_leaver_is_held_night_after_night(self, world, old_rows, new):
        for _ in range(3):
            outcome = world.nights(1, NEW_ANN | new, BO, *old_rows)
            assert held(outcome) == {"9": "doubtful_match"}
            assert concerns(outcome) == {"1": "leaver_open"}
            assert (open_ids(world), len(world.accounts)) == (["1", "2"], 2)

    def test_the_suggested_link_keeps_the_account_and_its_training(self, world):
        world.load_history((1, "BASICS", 1))
        follow(world, world.nights(1, NEW_ANN, BO).holds[0], "link")
        assert world.nights(1).exit_code == 0
        assert (len(world.accounts), world.account(9).email) == (2, NEW_ANN["email"])
        assert world.statuses()["9"] == "complete"

    def test_the_suggested_link_keeps_the_deadline(self, world):
        follow(world, world.nights(40, NEW_ANN, BO).holds[0], "link")
        assert concerns(world.nights(1))["9"] == "overdue"

    def test_the_suggested_done_makes_a_new_account_and_closes_the_leavers(self, world):
        world.load_history((1, "BASICS", 1))
        follow(world, world.nights(1, NEW_ANN, BO).holds[0], "done")
        assert world.nights(1).exit_code == 0
        assert (open_ids(world), world.statuses()["9"]) == (["2", "9"], "pending")

    def test_the_hold_outlasts_a_grace_period_and_a_run_of_one_person(self, world):
        world.configure(policy={"absence_grace_days": 3})
        assert held(world.nights(1, NEW_ANN, BO)) == {"9": "doubtful_match"}
        assert held(world.run(only=["9"])) == {"9": "doubtful_match"}
        assert held(world.run(NEW_ANN, partial=True)) == {"9": "doubtful_match"}
        assert held(world.nights(9, NEW_ANN, BO)) == {"9": "doubtful_match"}

    def test_the_doubt_waits_while_the_new_row_is_held_for_another_reason(self, world):
        assert held(world.nights(1, NEW_ANN | {"location": "?"}, BO)) == {"9": "unknown_value"}
        assert held(world.nights(1, NEW_ANN, BO)) == {"9": "doubtful_match"}

    @pytest.mark.parametrize(
        "rows",
        [
            [NEW_ANN | {"location": "Lakeview"}],
            [NEW_ANN | {"position": "Coach"}],
            [NEW_ANN | {"first_name": "Cy"}],
            [NEW_ANN | {"last_name": "Oak"}],
            [NEW_ANN, ANN],
        ],
        ids=["elsewhere", "another job", "a relative", "another surname", "nobody leaves"],
    )
    def test_any_other_newcomer_is_an_ordinary_hire(self, world, rows):
        outcome = world.nights(1, BO, *rows)
        assert (outcome.exit_code, outcome.concerns, outcome.totals.create) == (0, (), 1)


class TestTheEmailIsTheId:
    @pytest.fixture(autouse=True)
    def synced(self, world, one_rule):
        world.configure(roster={"columns": {"id": "email"}})
        world.run(ANN, BO)

    @pytest.mark.parametrize("row", [NEW_ANN, person(1, "Ann Marsh", **COOK)])
    def test_a_new_email_is_held_until_the_suggested_link(self, world, row):
        outcome = world.nights(1, row, BO)
        assert held(outcome) == {row["email"]: "doubtful_match"}
        follow(world, outcome.holds[0], "link")
        assert world.nights(1).exit_code == 0
        assert (open_ids(world), len(world.accounts)) == ([row["email"], BO["email"]], 2)

    def test_a_new_hire_who_has_only_a_leavers_first_name_and_job_is_not_held(self, world):
        row = person(1, "Ann Marsh", start_date="2026-06-20", **COOK)
        assert world.nights(1, row, BO).exit_code == 0


class TestOneEmailOnTwoRosters:
    STAFF = person(1, "Alexander Reed", email="reed@example.org")
    HELPER = person("V1", "Alex Reed", email="reed@example.org")

    def night(self, world, employees, volunteers):
        world.roster(*volunteers, person("V2"), name="volunteers.csv")
        return world.nights(1, *employees, BO)

    @pytest.fixture(autouse=True)
    def two_rosters(self, world, one_rule):
        world.add_volunteers()

    @pytest.mark.parametrize("first", [([], []), ([STAFF], []), ([], [HELPER])])
    def test_the_suggested_link_makes_one_person_of_a_name_and_its_nickname(self, world, first):
        self.night(world, *first)
        hold = self.night(world, [self.STAFF], [self.HELPER]).holds[0]
        assert (hold.cause, "If they are two people" in hold.fix) == ("shared_address", True)
        follow(world, hold, "link")
        for employees in [self.STAFF], [self.STAFF], [], [self.STAFF]:
            outcome = self.night(world, employees, [self.HELPER])
            assert (outcome.exit_code, outcome.concerns, len(world.accounts)) == (0, (), 3)
        assert world.account(1).training == {"BASICS", "CAMP"}

    def test_never_merge_takes_the_link_back(self, world):
        follow(world, self.night(world, [self.STAFF], [self.HELPER]).holds[0], "link")
        world.nights(1)
        world.configure(policy={"never_merge": ["V1"]})
        assert held(world.nights(1)) == {"V1": "shared_address"}

    def test_relatives_who_get_an_address_each_get_an_account_each(self, world):
        self.night(world, [self.STAFF], [self.HELPER])
        outcome = self.night(world, [self.STAFF], [self.HELPER | {"email": "al@example.org"}])
        assert (outcome.exit_code, len(world.accounts)) == (0, 4)

    def test_the_advice_for_unlike_names_allows_for_one_person_too(self, world):
        hold = self.night(world, [self.STAFF], [self.HELPER | {"first_name": "Sunny"}]).holds[0]
        assert "If this is one person" in hold.fix

    def test_a_merged_id_that_goes_to_someone_else_does_not_bring_the_account(self, world):
        self.night(world, [person(1, "Dan Garcia")], [person("V1", "Dan Garcia")])
        outcome = self.night(world, [], [person("V1", "Danielle Okafor")])
        assert (held(outcome), world.account(1).name) == ({"V1": "name_mismatch"}, "Dan Garcia")
