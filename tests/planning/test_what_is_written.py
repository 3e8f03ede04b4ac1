import pytest

from sync.planning import what_to_read
from tests.world import actions, held, person, staff

ANN = person(1, "Ann Lee", position="Coach")
GUARD = ANN | {"program_type": "Aquatics"}


def test_only_mapped_fields_are_managed(world):
    world.configure(roster={"columns": {"position": None}})
    world.run(ANN)
    world.edit_by_hand(1, position="Director")
    assert not world.plan().changes


def test_a_blank_optional_cell_leaves_the_value_alone(world):
    world.run(ANN)
    assert not world.plan(ANN | {"position": "", "location": ""}).changes


def test_an_update_keeps_a_role_set_by_hand(world):
    world.run(ANN)
    world.edit_by_hand(1, role="Administrator")
    world.run(ANN | {"position": "Aide"}, recheck=0)
    assert (world.account(1).position, world.account(1).role) == ("Aide", "Administrator")


def test_an_update_keeps_account_fields_that_roster_sync_does_not_know(world):
    world.run(ANN)
    record = world.academy.users.get(world.account(1).uuid)
    world.academy.users.save(record | {"person": {"phone": "555-0100"}})
    world.run(ANN | {"position": "Aide"})
    assert world.academy.accounts()[0]["person"] == {"phone": "555-0100"}


def test_each_change_carries_before_after_and_why(world):
    world.run(ANN)
    [change] = world.plan(GUARD).changes
    assert (change.before.profile.program_type, change.after.profile.program_type) == (
        "",
        "Aquatics",
    )
    assert change.why == "the roster differs from the account"
    assert [(item.content.sku, item.why) for item in change.enroll] == [("PATH", 'rule "aquatics"')]


def test_content_that_the_state_shows_as_enrolled_is_not_enrolled_again(world):
    world.run(GUARD)
    assert not world.plan().changes
    world.configure(assignments=[{"name": "new", "content": ["CAMP", "BASICS"]}])
    [change] = world.run().plan.changes
    assert [item.content.sku for item in change.enroll] == ["CAMP"]
    assert "CAMP" in world.account(1).training


def test_enrolments_are_sent_within_a_create_or_update_and_cost_no_extra_write(world):
    world.run(ANN)
    world.run(GUARD)
    assert len(world.writes) == 2
    assert world.account(1).training >= {"BASICS", "PATH"}


def test_a_rehire_after_a_lost_state_has_no_progress_reset(world):
    world.run(GUARD)
    world.run(GUARD | {"status": "Terminated"})
    world.lose_state()
    world.run(GUARD)
    assert world.account(1).resets == 0


@pytest.mark.parametrize(
    ("rule", "matched"),
    [
        ({"when": {"position": "*GUARD*"}}, {"1", "2"}),
        ({"when": {"position": "guard"}}, set()),
        ({"when": {"position": ["Cook [PT]", "Lifeguard"]}}, {"1", "3"}),
        ({"when": {"position": "*guard*", "location": "lakeview"}}, {"2"}),
        ({"when": {"Worker Type": "volunteer"}}, {"3"}),
        ({"unless": {"position": "*guard*"}}, {"3"}),
        ({"when": {"position": "*guard*"}, "unless": {"location": "Lake*"}}, {"1"}),
    ],
)
def test_everyone_gets_the_content_of_the_rules_that_they_match(world, rule, matched):
    world.configure(assignments=[{"name": "rule", "content": "overnight camp", **rule}])
    plan = world.plan(
        person(1, position="Lifeguard"),
        person(2, position="Head Guard", location="Lakeview; Downtown Branch"),
        person(3, position="Cook [PT]") | {"Worker Type": "Volunteer"},
    )
    assert {change.person for change in plan.changes if change.enroll} == matched


def test_the_plan_warns_of_people_without_training_and_rules_without_people(world):
    world.configure(
        assignments=[{"name": "typo", "when": {"position": "Caoch"}, "content": "CAMP"}]
    )
    assert world.plan(ANN).warnings == (
        "No assignment rule matches Ann Lee (1).",
        'The assignment rule "typo" matches nobody.',
    )


class TestUnassignedContent:
    def test_unassigned_content_is_kept_by_default(self, world):
        world.run(GUARD)
        world.run(ANN | {"program_type": "Sports"})
        assert "PATH" in world.account(1).training

    def test_an_unassigned_path_is_removed_with_its_courses_except_those_still_assigned(
        self, world
    ):
        rules = [*world.settings["assignments"], {"name": "all", "content": "LOCKER"}]
        world.configure(policy={"unassigned_content": "remove"}, assignments=rules)
        world.run(GUARD)
        world.run(ANN | {"program_type": "Sports"})
        assert world.account(1).training == {"BASICS", "LOCKER"}
        assert not world.plan().changes

    def test_unassigned_content_is_removed_only_if_roster_sync_enrolled_it(self, world):
        world.configure(policy={"unassigned_content": "remove"})
        world.run(ANN)
        by_hand = {"content": [{"uuid": "con-camp", "type": "course"}]}
        world.academy.users.change_content(world.account(1).uuid, "enrollContent", by_hand)
        world.run(GUARD)
        assert "CAMP" in world.account(1).training

    def test_an_unassigned_course_is_kept_if_it_might_be_part_of_an_assigned_path(self, world):
        world.configure(policy={"unassigned_content": "remove"}, learning_paths=None)
        for sku in ("WATER", "PATH"):
            world.configure(assignments=[{"name": "all", "content": sku}])
            outcome = world.run(ANN)
        assert "WATER" in world.account(1).training
        assert "No course is removed" in outcome.plan.warnings[0]

    def test_unassigning_a_path_with_unknown_courses_draws_a_warning(self, world):
        world.configure(policy={"unassigned_content": "remove"}, learning_paths=None)
        world.run(GUARD)
        plan = world.plan(ANN | {"program_type": "Sports"})
        assert any(
            "courses of Aquatics Path (PATH) are not known" in each for each in plan.warnings
        )


class TestChangesMadeByHand:
    def test_changes_made_by_hand_are_overwritten_and_the_plan_says_so(self, world):
        world.run(ANN)
        world.edit_by_hand(1, position="Director", status="inactive")
        [change] = world.run().plan.changes
        assert change.by_hand == ("status", "position")
        assert (world.account(1).position, world.account(1).active) == ("Coach", True)

    def test_changes_made_by_hand_are_held_night_after_night_under_the_hold_policy(self, world):
        world.configure(policy={"manual_changes": "hold"})
        world.run(ANN)
        world.edit_by_hand(1, position="Director")
        assert held(world.run()) == held(world.run()) == {"1": "changed_by_hand"}
        world.cli("link", 1, ANN["email"])
        world.run()
        assert world.account(1).position == "Coach"

    @pytest.mark.parametrize("between", [{"status": "Leave"}, {"status": "Terminated"}, {"id": ""}])
    @pytest.mark.parametrize("back", [ANN, ANN | {"id": "7"}], ids=["same id", "new id"])
    def test_a_suspension_by_hand_stands_under_the_hold_policy_until_a_human_lifts_it(
        self, world, between, back
    ):
        world.configure(policy={"manual_changes": "hold"})
        world.run(ANN, person(2))
        world.edit_by_hand(1, status="inactive")
        for _ in range(2):
            world.run(ANN | between, person(2))
        assert (
            held(world.run(back, person(2))) == held(world.run()) == {back["id"]: "changed_by_hand"}
        )
        world.cli("link", back["id"], ANN["email"])
        assert (world.run().exit_code, world.account(ANN["email"]).active) == (0, True)

    def test_an_edit_by_hand_is_still_held_after_a_night_of_leave(self, world):
        world.configure(policy={"manual_changes": "hold"})
        world.run(ANN)
        world.edit_by_hand(1, position="Director")
        world.run(ANN | {"status": "Leave"})
        assert held(world.run(ANN)) == {"1": "changed_by_hand"}

    def test_a_suspension_that_was_lifted_by_hand_is_forgotten(self, world):
        world.configure(policy={"manual_changes": "hold"})
        world.run(ANN)
        for status in ("inactive", "active"):
            world.edit_by_hand(1, status=status)
            world.run(ANN | {"status": "Leave"})
        assert [
            world.run(ANN | {"status": each}).exit_code for each in ("Terminated", "Active")
        ] == [0, 0]

    def test_a_change_made_by_hand_that_the_roster_agrees_with_is_not_held(self, world):
        world.configure(policy={"manual_changes": "hold"})
        world.run(ANN)
        world.edit_by_hand(1, position="Director")
        assert world.run(ANN | {"position": "Director"}).exit_code == 0
        assert actions(world.plan(ANN)) == {"1": "update"}


class TestRecheck:
    def test_everyone_about_to_be_changed_is_read_live(self, world):
        world.run(*staff(3))
        plan = world.plan(person(1, position="Coach"), person(2), recheck=0)
        assert plan.read_live == len(plan.changes) == 2

    def test_the_recheck_reads_first_the_accounts_that_have_gone_unread_longest(self, world):
        world.run(*staff(6))
        world.forget_requests()
        assert [world.run(recheck=2).plan.read_live for _ in range(3)] == [2, 2, 2]
        assert len({request.path for request in world.requests}) == 6

    @pytest.mark.parametrize(("least", "read"), [(5, 5), (2, 3)])
    def test_the_auto_recheck_reads_a_minimum_number_or_a_seventh_of_the_accounts(
        self, world, monkeypatch, least, read
    ):
        monkeypatch.setattr(what_to_read, "LEAST_RECHECKED", least)
        world.run(*staff(15))
        assert (world.plan().read_live, world.plan(recheck="all").read_live) == (read, 15)
