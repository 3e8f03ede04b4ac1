import os

import pytest

from tests.world import DAY, concerns, held, person, staff

ANN = person(1, "Ann Lee", position="Cook")
ANN_HELPS = person("V1", "Ann Lee", position="Helper", location="Lakeview")
BO, CY = person(2, "Bo Park"), person("V2", "Cy Oak")


@pytest.fixture
def two(world):
    world.one_rule()
    world.add_volunteers()
    return world


def night(world, employees, volunteers):
    world.roster(*volunteers, name="volunteers.csv")
    return world.nights(1, *employees)


def test_adding_a_second_roster_changes_nothing_for_people_already_synced(world):
    world.one_rule()
    world.run(*staff(8, position="Cook"))
    world.add_volunteers()
    outcome = night(world, [], [CY])
    assert ([each.person for each in outcome.plan.changes], outcome.concerns) == (["V2"], ())
    assert world.account("V2").training == {"BASICS", "CAMP"}


@pytest.mark.parametrize("id", ["1", "V1"])
def test_a_person_on_two_rosters_has_one_account_with_the_first_rosters_fields(two, id):
    night(two, [ANN], [ANN_HELPS | {"id": id}])
    [ann] = two.accounts
    assert (ann.id, ann.position, ann.training) == ("1", "Cook", {"BASICS", "CAMP"})
    assert ann.locations == {"Downtown Branch", "Lakeview"}


@pytest.mark.parametrize("gone", [[], [{"status": "Terminated"}]], ids=["dropped", "by status"])
def test_an_account_and_its_training_survive_joining_and_leaving_either_roster(two, inbox, gone):
    night(two, [BO], [ANN_HELPS, CY])
    uuid = two.account("V1").uuid
    two.load_history(("V1", "BASICS", 1), ("V1", "CAMP", 1))
    employee, volunteer = ([row | how for how in gone] for row in (ANN, ANN_HELPS))
    both = [ANN], [ANN_HELPS]
    for rows in both, ([ANN], volunteer), both, (employee, [ANN_HELPS]), both:
        assert night(two, [*rows[0], BO], [*rows[1], CY]).exit_code == 0
        assert (len(two.accounts), two.account(uuid).active) == (3, True)
        assert two.statuses()[two.account(uuid).id] == "complete"
    assert inbox.read().count("share a name and email") == 1
    night(two, [*employee, BO], [*volunteer, CY])
    assert not two.account(uuid).active


def test_a_new_name_and_email_on_one_roster_do_not_split_a_merged_person(two):
    night(two, [ANN], [ANN_HELPS])
    night(two, [ANN | {"last_name": "Marsh", "email": "marsh@example.org"}], [ANN_HELPS])
    [ann] = two.accounts
    assert (ann.name, ann.active) == ("Ann Marsh", True)


def test_never_merge_tells_apart_a_father_and_son_who_share_a_name_and_email(two):
    [concern] = night(two, [ANN], [ANN_HELPS]).concerns
    assert (concern.kind, "policy.never_merge" in concern.fix) == ("merged", True)
    two.configure(policy={"never_merge": ["V1"]})
    assert held(two.nights(1)) == {"V1": "shared_address"}
    night(two, [ANN], [ANN_HELPS | {"email": "junior@example.org"}])
    assert [(each.id, each.active) for each in two.accounts] == [("1", True), ("V1", True)]


def test_the_advice_on_a_wrong_merge_gives_the_account_back_to_its_first_owner(two):
    night(two, [BO], [ANN_HELPS])
    two.load_history(("V1", "BASICS", 1), ("V1", "CAMP", 1))
    [concern] = night(two, [ANN, BO], [ANN_HELPS]).concerns
    two.configure(policy={"never_merge": ["V1"]})
    assert two.cli(*concern.fix.split("`")[1].split()[1:]).exit_code == 0
    assert night(two, [ANN, BO], [ANN_HELPS | {"email": "senior@example.org"}]).exit_code == 0
    assert two.statuses() == {"1": "pending", "2": "pending", "V1": "complete"}


def test_a_person_in_never_merge_does_not_inherit_a_namesakes_account(two):
    two.configure(policy={"never_merge": ["V1"]})
    night(two, [ANN, BO], [CY])
    assert list(held(night(two, [BO], [ANN_HELPS, CY]))) == ["V1"]


def test_merging_two_people_with_accounts_keeps_one_account_open_and_closes_the_other(two):
    night(two, [ANN, BO], [ANN_HELPS | {"email": "home@example.org"}])
    [concern] = night(two, [ANN, BO], [ANN_HELPS]).concerns
    assert "also had an account" in concern.fix
    for _ in range(2):
        assert night(two, [BO], [ANN_HELPS]).exit_code == 0
    assert (two.account(ANN["email"]).active, two.account("home@example.org").active) == (
        True,
        False,
    )


def test_splitting_a_merged_person_in_two_is_a_concern(two):
    night(two, [ANN], [ANN_HELPS])
    assert concerns(night(two, [ANN], [ANN_HELPS | {"email": "new@example.org"}]))["V1"] == "merged"


def test_relatives_on_two_rosters_who_share_only_an_email_are_held(two):
    relative = ANN_HELPS | {"first_name": "Tom"}
    assert set(held(night(two, [ANN], [relative])).values()) == {"shared_address"}


def test_two_ids_in_one_file_are_held_with_advice_that_makes_no_second_account(world):
    world.run(contractor := person("C7", "Ann Lee"))
    [hold] = world.run(contractor, person(1, "Ann Lee", start_date="2026-06-22")).holds
    assert "don't give them a second address" in hold.fix


def test_one_id_for_two_people_on_two_rosters_is_held_with_advice_to_add_a_prefix(two):
    [hold] = night(two, [ANN], [CY | {"id": "1"}]).holds
    assert (hold.cause, "V{Number}" in hold.fix) == ("shared_id", True)


def test_a_guard_counts_each_roster_separately(two):
    volunteers = [person(f"V{number}") for number in range(8)]
    two.configure(policy={"recheck": 0})
    night(two, staff(80), volunteers)
    outcome = night(two, staff(80), volunteers[:1])
    assert (outcome.exit_code, "in the roster volunteers" in outcome.stopped) == (3, True)


@pytest.mark.parametrize("damage", ["missing", "empty", "stale"])
def test_an_unusable_second_roster_stops_the_run(two, damage):
    night(two, [ANN], [CY])
    two.configure(rosters={"volunteers": {"max_age": "2 days"}})
    file = two.roster(*[CY] * (damage != "empty"), name="volunteers.csv")
    if damage == "missing":
        file.unlink()
    elif damage == "stale":
        os.utime(file, (two.clock.now() - 3 * DAY,) * 2)
    result = two.cli("run")
    assert (result.exit_code, "volunteers.csv" in result.stderr) == (2, True)


def test_the_roster_flag_replaces_one_of_several_rosters_by_name(two):
    night(two, [ANN], [CY])
    other = two.roster(CY, person("V3"), name="other.csv")
    [change] = two.json("plan", "--roster", f"volunteers={other}")["changes"]
    assert change["person"] == "V3"
    assert "staff or volunteers" in two.cli("plan", "--roster", other).stderr


def test_a_repeated_plain_roster_flag_gets_a_warning(world):
    first, last = world.roster(ANN, name="a.csv"), world.roster(BO, name="b.csv")
    result = world.cli("plan", "--roster", first, "--roster", last)
    assert ("only the last is read" in result.stderr, "Bo Park" in result.stdout) == (True, True)


def test_a_hold_names_the_roster_file_that_its_row_is_in(two):
    two.roster(ANN)
    two.roster(CY, person("V3", email="broken"), name="volunteers.csv")
    assert "volunteers.csv row 3" in two.cli("plan").stdout


class TestJobHistory:
    HIRED, LEFT = {"Effective": "2022-01-05"}, {"Effective": "2025-06-30", "status": "Terminated"}

    @pytest.mark.parametrize(
        ("rows", "active"),
        [
            ([HIRED, LEFT], False),
            ([LEFT, HIRED], False),
            ([HIRED, LEFT, {"Effective": "2026-01-01"}], True),
            ([HIRED, LEFT | {"Effective": "2026-06-30"}], True),
            ([HIRED, LEFT | {"Job": "b"}], True),
            ([LEFT, {"Effective": "2026-12-01"}], False),
            ([LEFT | {"Effective": "2026-12-01"}], True),
            ([{"Effective": "2026-06-01 09:00"}, LEFT | {"Effective": "2026-06-01 17:00"}], False),
        ],
    )
    def test_the_latest_job_history_row_that_is_not_in_the_future_decides_the_status(
        self, world, rows, active
    ):
        world.configure(roster={"columns": {"effective_date": "Effective", "job_id": "Job"}})
        world.run(BO, *(ANN | {"Job": "a"} | row for row in rows))
        assert len(world.accounts) == 1 + active

    def test_job_history_without_a_mapped_effective_date_is_a_concern(self, world):
        world.one_rule()
        rows = ({"Effective Date": row["Effective"]} | row for row in (self.HIRED, self.LEFT))
        assert concerns(world.run(*(ANN | row for row in rows))) == {"1": "job_history"}

    def test_a_second_job_that_has_ended_is_not_taken_for_job_history(self, world):
        world.one_rule()
        assert not world.run(ANN, ANN | {"position": "Coach", "status": "Terminated"}).concerns


def test_a_merged_row_that_comes_back_with_another_email_makes_no_second_account(two):
    night(two, [ANN, BO], [ANN_HELPS])
    night(two, [BO], [ANN_HELPS])
    night(two, [ANN | {"email": "a.lee@example.org"}, BO], [ANN_HELPS])
    assert [account.name for account in two.accounts].count("Ann Lee") == 1
