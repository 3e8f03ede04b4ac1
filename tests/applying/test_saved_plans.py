import json
from dataclasses import replace

import pytest

import sync
from sync.model import Assigned
from sync.sandbox import Fault
from sync.sandbox.academy.users import notice
from tests.world import held, person, staff

ANN = person(1, "Ann Lee")


def verdicts(outcome):
    return {result.change.person: result.verdict for result in outcome.results}


def test_apply_carries_out_the_plan_and_nothing_else(world):
    sync.save_plan(world.plan(ANN), file := world.folder / "plan.json")
    world.roster(*staff(5, start=2))
    assert world.cli("apply", file).exit_code == 0
    assert [account.id for account in world.accounts] == ["1"]


def test_a_plan_is_the_same_after_saving_and_loading(world):
    world.run(*staff(3))
    plan = world.plan(
        person(1, program_type="Aquatics"), person(2), person(4), person(5, status="?")
    )
    sync.save_plan(plan, world.folder / "plan.json")
    assert sync.load_plan(world.folder / "plan.json") == plan


@pytest.mark.parametrize(
    "edit", [{"position": "Director"}, {"role": "Administrator"}, {"status": "inactive"}]
)
def test_apply_holds_a_person_whose_account_changed_since_the_review(world, edit):
    world.run(*staff(2))
    plan = world.plan(*staff(2, position="Coach"))
    world.edit_by_hand(1, **edit)
    before = world.account(1)
    assert held(world.apply(plan)) == {"1": "changed_since_review"}
    assert (world.account(1), world.account(2).position) == (before, "Coach")


def test_an_account_that_appeared_or_went_since_the_review_is_held(world):
    world.run(person(2))
    plan = world.plan(ANN)
    world.hand_made("Ann Lee")
    world.academy.users.delete(world.account(2).uuid)
    assert held(world.apply(plan)) == {"1": "changed_since_review", "2": "changed_since_review"}


def test_applying_a_plan_again_finishes_what_is_left_and_no_more(world):
    world.configure(target={"concurrency": 1})
    plan = world.plan(*staff(3))
    world.fail_once(notice(403, "not now"))
    assert verdicts(world.apply(plan)) == {"1": "failed", "2": "done", "3": "done"}
    world.forget_requests()
    assert verdicts(world.apply(plan)) == {"1": "done", "2": "already_done", "3": "already_done"}
    assert len(world.writes) == 1


def test_an_old_plan_does_not_undo_a_later_run(world):
    world.run(ANN, person(2))
    applied, shelved = world.plan(person(2)), world.plan(person(2))
    world.apply(applied)
    world.run(ANN, person(2))
    assert verdicts(world.apply(applied)) == {"1": "already_done"}
    assert held(world.apply(shelved)) == {"1": "changed_since_review"}
    assert world.account(1).active


def test_a_plan_that_a_run_has_overtaken_sends_nothing(world):
    world.run(person(2))
    plan = world.plan(ANN)
    world.run()
    world.forget_requests()
    assert verdicts(world.apply(plan)) == {"1": "already_done", "2": "already_done"}
    assert not world.writes


def test_apply_holds_a_person_who_was_linked_to_another_account_since_the_review(world):
    world.run(ANN)
    plan = world.plan(ANN | {"position": "Coach"})
    world.cli("link", 1, world.hand_made("Ann Lee", "home@example.org").uuid)
    assert held(world.apply(plan)) == {"1": "changed_since_review"}


def test_a_plan_that_a_guard_stopped_closes_nobody_after_a_good_night(world):
    world.run(*staff(8))
    stopped = world.run(person(1))
    world.run(*staff(8))
    assert len(world.apply(stopped.plan, force=True).holds) == 7
    assert all(account.active for account in world.accounts)


@pytest.mark.parametrize("later", [{}, {"only": ["1"]}])
def test_a_stale_plan_does_not_close_the_account_of_someone_whose_create_once_failed(world, later):
    world.fail_once(notice(403, "not now"))
    world.run(ANN)
    world.run(ANN, *staff(7, start=2))
    stopped = world.run(person(2))
    world.run(ANN, *staff(7, start=2), **later)
    assert held(world.apply(stopped.plan, force=True))["1"] == "changed_since_review"
    assert world.account(1).active


def test_a_stale_plan_does_not_open_or_reset_accounts_that_a_good_night_left_alone(world):
    world.one_rule(renew_every="12 months")
    leaver = person(2, status="Terminated")
    world.run(ANN, leaver)
    world.load_history((1, "BASICS", 100))
    world.one_rule(renew_every="12 days")
    stale = world.plan(ANN, person(2))
    world.one_rule(renew_every="12 months")
    world.run(ANN, leaver)
    assert set(held(world.apply(stale))) == {"1", "2"}
    assert [(each.id, each.resets) for each in world.accounts] == [("1", 0)]


class TestExcept:
    @pytest.fixture
    def file(self, world):
        world.run(*staff(9))
        world.roster(person(1), person(20))
        world.cli("plan", "--out", file := world.folder / "plan.json")
        return file

    def test_apply_except_leaves_out_the_people_named_by_id_or_email(self, world, file):
        who = ["--except", "2", "--except", person(20)["email"].upper()]
        assert world.cli("apply", file, *who).exit_code == 3
        result = world.cli("apply", file, "--force", *who)
        assert (result.exit_code, "Left out with --except: First2" in result.stdout) == (0, True)
        assert {each.id for each in world.accounts if each.active} == {"1", "2"}
        world.cli("apply", file, "--force")
        assert {each.id for each in world.accounts if each.active} == {"1", "20"}

    def test_apply_changes_nothing_when_an_except_value_is_misspelt(self, world, file):
        world.forget_requests()
        result = world.cli("apply", file, "--force", "--except", "first2.last2@exampel.org")
        assert (result.exit_code, list(world.sandbox.log)) == (2, [])
        assert 'Did you mean "first2.last2@example.org"?' in result.stderr


def test_a_deactivation_that_a_later_run_failed_at_can_still_be_applied(world):
    world.run(*staff(2))
    plan = world.plan(person(2))
    world.fail_once(notice(403, "not now"))
    world.run()
    assert (world.apply(plan).exit_code, world.account(1).active) == (0, False)


def test_someone_ignored_since_the_review_is_not_touched(world):
    world.run(*staff(2))
    plan = world.plan(person(2))
    world.configure(policy={"ignore": person(1)["email"]})
    assert (held(world.apply(plan)), world.account(1).active) == (
        {"1": "changed_since_review"},
        True,
    )


class TestAPlanIsBound:
    def test_apply_refuses_a_plan_made_for_another_platform(self, world):
        plan = world.plan(ANN)
        world.configure(target={"url": world.server.url + "/production"})
        with pytest.raises(sync.RosterSyncError, match="The plan is for academy at"):
            world.apply(plan)

    def test_apply_refuses_a_plan_made_with_another_state(self, world):
        world.run(ANN)
        plan = world.plan(person(2))
        world.lose_state()
        with pytest.raises(sync.RosterSyncError, match="with another state"):
            world.apply(plan)

    def test_apply_refuses_a_plan_made_before_the_state_had_any_accounts(self, world):
        plan = world.plan(ANN)
        world.run(person(2))
        with pytest.raises(sync.RosterSyncError, match="before this state had any accounts"):
            world.apply(plan)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda plan: json.dumps(plan)[:99], "not JSON"),
        (lambda plan: "[]", "not a roster-sync plan"),
        (lambda plan: json.dumps(plan | {"version": 99}), "a newer roster-sync saved this plan"),
        (lambda plan: json.dumps(plan | {"changes": [{}]}), "damaged at changes.0.person"),
        (lambda plan: json.dumps(plan | {"changes": plan["changes"] * 2}), "has someone twice"),
    ],
)
def test_a_damaged_or_newer_plan_is_refused(world, spoil, message):
    world.roster(ANN)
    file = world.write("plan.json", spoil(json.loads(world.cli("plan", "--json").stdout)))
    result = world.cli("apply", file)
    assert (result.exit_code, message in result.stderr, world.writes) == (2, True, [])


class TestReEnrolment:
    @pytest.fixture
    def plan(self, world):
        [created] = world.run(ANN).plan.changes
        plan = world.plan(ANN | {"position": "Coach"})
        [change] = plan.changes
        items = (Assigned(created.enroll[0].content, "asked for"),)
        world.roster(ANN)
        return replace(plan, changes=(replace(change, after=change.before, reenroll=items),))

    def test_a_re_enrolment_happens_once_however_often_the_plan_is_applied(self, world, plan):
        world.apply(plan)
        world.clock.advance(60)
        world.apply(plan)
        assert world.account(1).resets == 1

    def test_a_re_enrolment_with_an_unknown_outcome_is_repeated_within_the_run(self, world, plan):
        world.fail_once(Fault.ERROR_BEFORE)
        assert world.apply(plan).exit_code == world.run().exit_code == 0
        assert world.account(1).resets == 1

    def test_a_re_enrolment_whose_outcome_stays_unknown_is_held_until_a_human_has_looked(
        self, world, plan
    ):
        world.sandbox.script = lambda call: Fault.ERROR_BEFORE if "reEnroll" in call.path else None
        world.apply(plan)
        world.sandbox.script = lambda call: None
        assert held(world.apply(plan)) == held(world.run()) == {"1": "unknown_outcome"}
        assert world.cli("done", 1).exit_code == 0
        assert world.apply(plan).exit_code == world.run().exit_code == 0
        assert world.account(1).resets == 0


def test_a_saved_plan_omits_unchanged_people_and_still_moves_the_recheck_on(world):
    world.configure(policy={"recheck": 10})
    world.run(*staff(30))
    read, file = set(), world.folder / "plan.json"
    for _ in range(3):
        world.forget_requests()
        world.cli("plan", "--out", file)
        assert "example.org" not in file.read_text(encoding="utf-8")
        read |= {each.path for each in world.requests}
        world.cli("apply", file)
    assert len(read) == 30
