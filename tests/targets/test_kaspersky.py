"""What is peculiar to Kaspersky."""

import pytest

from sync.sandbox import Reply
from tests.platforms import bodies, move_to
from tests.world import DAY, held, person, staff

ANN = person(1, "Ann Lee")


@pytest.fixture(autouse=True)
def _there(world):
    move_to(world, "kaspersky with leavers")


def test_someone_can_be_overdue_in_their_kaspersky_group(world):
    world.configure(assignments=[{"name": "a", "content": "BASICS", "due_in": "30 days"}])
    world.run(ANN)
    world.clock.advance(40 * DAY)
    assert "1 overdue" in world.cli("report").stdout


def test_only_the_fields_that_differ_are_sent_to_kaspersky(world):
    world.run(ANN)
    sent = bodies(world)
    for change in ({"last_name": "Marsh"}, {"first_name": "Jo"}, {"email": "JO@example.org"}):
        world.run(ANN | {"last_name": "Marsh"} | ({"first_name": "Jo"} if sent else {}) | change)
    assert sent == [
        {"fullName": "Ann Marsh"},
        {"fullName": "Jo Marsh", "shortName": "Jo"},
        {"email": "jo@example.org"},
    ]


def test_a_kaspersky_reply_that_does_not_show_the_change_is_not_taken_for_success(world):
    world.run(ANN)
    world.fail_once(Reply(200, {"userId": "x", "currentFullName": "Ann Lee"}))
    world.run(ANN | {"last_name": "Marsh"})
    assert (world.account(ANN["email"]).name, len(world.writes)) == ("Ann Marsh", 3)


def test_a_write_is_retried_later_while_kaspersky_calculates_an_education_plan(world):
    world.run(ANN)
    world.fail_once(Reply(409, {"message": "User's education plan is being calculated"}))
    assert world.run(ANN | {"program_type": "Aquatics"}).exit_code == 0
    _, refused, retried = world.writes
    assert (retried.at - refused.at >= 5, world.account(ANN["email"]).training) == (
        True,
        {"WATER"},
    )


@pytest.mark.parametrize(
    ("status", "message"),
    [
        (409, "cannot-join-group"),
        (409, "User status not supported for this operation"),
        (400, "user-email-already-exists-in-company"),
    ],
)
def test_a_lasting_kaspersky_conflict_holds_the_person(world, status, message):
    world.run(ANN)
    world.fail_once(Reply(status, {"message": message}))
    [hold] = world.run(ANN | {"email": "new@example.org"}).holds
    assert (hold.cause, message in hold.message) == ("declined", True)


def test_the_hold_for_an_email_in_use_on_kaspersky_names_its_holder(world):
    world.run(ANN, person(2))
    world.lose_state()
    world.run(ANN, partial=True)
    assert "First2 Last2" in world.run(ANN | {"email": person(2)["email"]}).holds[0].message


def test_a_kaspersky_402_stops_the_run_with_a_message_about_the_licence(world):
    world.sandbox.imitation.licences = 2
    world.roster(*staff(30))
    result = world.cli("run")
    assert (result.exit_code, "licence" in result.stderr, len(world.writes) < 10) == (
        4,
        True,
        True,
    )


def test_changes_that_need_no_licence_are_finished_after_a_kaspersky_402(world):
    world.run(ANN, person(2))
    world.fail_once(Reply(400, {"message": "not now"}))
    assert world.run(person(2)).results[0].verdict == "failed"
    world.sandbox.imitation.licences = 0
    outcome = world.run(*staff(30, start=2))
    assert (outcome.exit_code, world.account(ANN["email"]).has_access) == (4, False)


@pytest.mark.parametrize(
    ("people", "repeats", "pages"), [(5, False, 3), (4, False, 3), (4, True, 3)]
)
def test_kaspersky_paging_ends_on_a_short_or_a_repeated_page(
    world, monkeypatch, people, repeats, pages
):
    monkeypatch.setattr("sync.targets.kaspersky.client.PAGE_SIZE", 2)
    world.sandbox.imitation.page_size, world.sandbox.imitation.repeats_last_page = 2, repeats
    world.run(*staff(people))
    world.forget_requests()
    plan = world.plan()
    assert (plan.read_live, plan.changes) == (people, ())
    assert sum("report" in each.path for each in world.requests) == pages


def test_someone_whom_no_rule_puts_in_a_kaspersky_group_is_held(world):
    world.configure(assignments=world.settings["assignments"][:1])
    assert held(world.run(ANN)) == {"1": "missing_value"}


@pytest.mark.parametrize(
    ("group", "message"), [("levers", 'Did you mean "leavers"?'), ("BASICS", "also assigned")]
)
def test_a_wrong_kaspersky_leaver_group_is_refused(world, group, message):
    world.configure(target={"leaver_group": group})
    world.roster(ANN)
    assert message in world.cli("run").stderr
