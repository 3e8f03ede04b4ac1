"""What is peculiar to Intrepid."""

import pytest

from sync.sandbox import Reply
from tests.platforms import bodies, move_to
from tests.world import held, person

ANN = person(1, "Ann Lee")


@pytest.fixture(autouse=True)
def _there(world):
    move_to(world, "intrepid")


def hand_made(world, **values):
    world.sandbox.imitation.create(
        {"firstName": "Ann", "lastName": "Lee", "email": ANN["email"]} | values
    )


def test_check_does_not_take_any_servers_404_page_for_intrepid(world):
    world.roster(ANN)
    assert world.cli("check").exit_code == 0
    for body in "<html>Not Found</html>", {"detail": "Not Found"}, None:
        world.sandbox.script = lambda call, body=body: Reply(404, body)
        assert world.cli("check").exit_code == 4


def test_an_intrepid_plan_says_that_it_cannot_know_whether_an_account_exists(world):
    plan = world.plan(ANN)
    assert (plan.changes[0].why, plan.read_live, list(world.sandbox.log)) == (
        "create, or link if it exists",
        0,
        [],
    )


def test_intrepid_gets_the_mapped_fields_and_access_lasts_through_the_last_day(world):
    columns = {
        "username": "Login",
        "manager": "Boss",
        "custom_fields": {"custom-field-city": "City"},
    }
    world.configure(roster={"columns": columns, "timezone": "America/Chicago"})
    sent, row = (
        bodies(world),
        ANN | {"Login": "ann", "Boss": "", "City": "Riverside", "end_date": "2026-08-31"},
    )
    world.run(row)
    assert sent[0] == {
        "externalId": "1",
        "firstName": "Ann",
        "lastName": "Lee",
        "email": ANN["email"],
        "username": "ann",
        "activeUntil": 1788238799,
        "customFields": {"custom-field-city": "Riverside"},
    }
    assert world.run().exit_code == 0
    assert (
        'change active_until from "2026-08-31" to "never"'
        in world.run(row | {"end_date": ""}).holds[0].message
    )


def test_an_id_and_a_product_code_are_escaped_in_the_path_of_an_intrepid_request(world):
    world.configure(assignments=[{"name": "a", "content": "a/b #1"}])
    world.restart_sandbox()
    world.run(ANN | {"id": "../?x"})
    assert world.account(ANN["email"]).training == {"a/b #1"}


def test_an_intrepid_account_that_already_has_the_persons_id_is_linked(world):
    hand_made(world, externalId="1")
    outcome = world.run(ANN)
    assert (outcome.exit_code, outcome.totals.link, outcome.totals.create) == (0, 1, 0)
    assert [each.training for each in world.accounts] == [{"BASICS"}]


def test_a_person_whose_intrepid_username_is_taken_is_held(world):
    hand_made(world, username="1", externalId="7")
    world.configure(roster={"columns": {"username": "id"}})
    outcome = world.run(ANN)
    assert (held(outcome), len(world.accounts)) == ({"1": "declined"}, 1)
    assert 'the username "1" is on the account of "Ann Lee"' in outcome.holds[0].message


def test_a_disabled_intrepid_user_is_reported_until_done(world):
    hand_made(world, externalId="1", enabled=False)
    for outcome in (world.run(ANN), world.run()):
        assert "reactivate the account" in outcome.holds[0].message
    world.cli("done", 1)
    assert world.run().exit_code == 0


def test_an_unknown_intrepid_product_is_named_in_the_error(world):
    world.configure(assignments=[{"name": "a", "content": "TYPO"}])
    assert 'no product "TYPO"' in world.run(ANN).results[0].error


def test_done_covers_only_the_manual_step_that_was_shown(world):
    world.run(ANN, person(2))
    world.run(ANN | {"last_name": "Marsh"}, person(2))
    world.roster(person(2))
    world.cli("done", 1)
    assert "deactivate the account" in world.run().holds[0].message


def test_a_late_done_does_not_cover_a_deactivation_that_came_since(world):
    world.run(ANN, person(2))
    world.run(ANN | {"last_name": "Marsh"}, person(2))
    for _ in range(2):
        world.run(person(2))
    assert "deactivate the account is NOT covered" in world.cli("done", 1).stdout
    assert "deactivate the account" in world.run().holds[0].message
    assert world.cli("done", 1).exit_code == world.run().exit_code == 0


def test_done_for_a_concern_does_not_cover_a_deactivation_of_the_same_night(world):
    world.one_rule()
    world.run(ANN, person(2))
    [concern] = world.run(ANN | {"end_date": "2025-01-31"}, person(2)).concerns
    assert "records that step as taken too" in concern.fix
    assert "NOT covered" in world.cli("done", 1).stdout
    assert "deactivate the account" in world.run().holds[0].message


def test_a_late_done_on_a_renewal_keeps_a_completion_made_since(world):
    world.one_rule(renew_every="12 months")
    world.run(ANN)
    world.load_history((1, "BASICS", 400))
    world.run()
    world.nights(3)
    world.load_history((1, "BASICS", 1))
    world.cli("done", 1)
    assert world.statuses() == {"1": "complete"}


def test_a_manual_deactivation_that_the_roster_takes_back_becomes_a_manual_reactivation(world):
    world.run(ANN, person(2))
    world.run(person(2))
    for outcome in (world.run(ANN, person(2)), world.run()):
        assert "reactivate the account" in outcome.holds[0].message
    assert world.cli("done", 1).exit_code == world.run().exit_code == 0


def test_a_person_with_a_recycled_email_gets_their_own_intrepid_account(world):
    world.run(ANN)
    outcome = world.run(person(2, "Jane Lee", email=ANN["email"]))
    assert (held(outcome), len(world.accounts)) == ({"1": "manual_step"}, 2)


def test_an_exported_mapping_restores_an_intrepid_state(world):
    world.run(ANN, person(2))
    world.cli("state", "export", file := world.folder / "map.csv")
    world.lose_state()
    world.roster(person(2))
    assert world.cli("state", "import", file).exit_code == 0
    assert held(world.run()) == {"1": "manual_step"}


def test_each_new_manual_step_is_notified(world, inbox):
    world.one_rule()
    world.run(ANN, person(2))
    world.run(ANN | {"last_name": "Marsh"}, person(2))
    world.run(person(2))
    assert inbox.take() == ["1 manual step"] * 2
    body = inbox.last[0]["message"]
    assert "Manual step: Ann Lee (1): for ann.lee@example.org, deactivate the account." in body


def test_a_one_off_manual_step_stays_in_nightly_plans_until_done(world):
    world.run(ANN)
    world.cli(
        "content", "reenroll", "BASICS", "--everyone", "--out", plan := world.folder / "p.json"
    )
    assert world.cli("apply", plan).exit_code == 1
    assert held(world.run()) == held(world.run()) == {"1": "manual_step"}
    world.cli("done", 1)
    world.cli("apply", plan)
    assert world.run().exit_code == 0


@pytest.mark.parametrize(
    "arguments",
    [["link", "1", "x"], ["adopt", "x.csv", "--out", "x.json"], ["events", "import"]],
)
def test_commands_that_need_to_read_the_platform_are_refused_for_intrepid(world, arguments):
    result = world.cli(*arguments)
    assert (result.exit_code, "intrepid" in result.stderr) == (2, True)
