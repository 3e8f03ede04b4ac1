"""What is peculiar to NextThought."""

import json

import pytest

from sync.sandbox import Reply
from tests.platforms import edit, move_to
from tests.world import held, person, staff

ANN = person(1, "Ann Lee")


@pytest.fixture(autouse=True)
def _there(world):
    move_to(world, "nextthought")


def hand_made(world, name, email, **values):
    body = {"external_type": "other", "external_id": name, "real_name": name, "email": email}
    id = world.sandbox.imitation.upsert(body).body["Username"]
    edit(world, id, **values)
    return id


def course(world, title):
    return next(id for id, name in world.sandbox.imitation.courses.items() if name == title)


def test_a_nextthought_account_without_an_hr_id_is_found_by_email_and_not_made_twice(world):
    id = hand_made(world, "Ann Lee", ANN["email"])
    world.run(ANN)
    world.run(person(1, "Ann Marsh"))
    assert [(each.uuid, each.name, each.training) for each in world.accounts] == [
        (id, "Ann Marsh", {"BASICS"})
    ]
    assert not world.plan().changes


def test_a_nextthought_account_is_found_by_hr_id_whatever_its_email(world):
    world.run(ANN)
    world.lose_state()
    assert world.run(ANN | {"email": "new@example.org"}).totals.link == 1
    assert [each.email for each in world.accounts] == ["new@example.org"]


def test_a_person_whose_email_is_on_two_nextthought_accounts_is_held_until_linked(world):
    id = hand_made(world, "Ann Lee", ANN["email"])
    hand_made(world, "Bo Lee", ANN["email"])
    assert "2 accounts have this email" in world.run(ANN).holds[0].message
    assert world.cli("link", 1, id).exit_code == world.run().exit_code == 0


def test_a_nextthought_leaver_loses_only_the_courses_that_roster_sync_granted(world):
    world.run(ANN)
    edit(
        world,
        ANN["email"],
        training=dict.fromkeys(course(world, each) for each in ("BASICS", "WATER")),
    )
    world.run(person(2))
    assert world.account(ANN["email"]).training == {"WATER"}


def test_after_a_lost_state_a_nextthought_leaver_loses_what_the_rules_grant(world):
    world.run(ANN)
    world.lose_state()
    assert world.run(ANN | {"status": "Terminated"}).exit_code == 0
    assert not world.account(ANN["email"]).training


def test_a_proxys_404_does_not_leave_a_leaver_with_access(world):
    world.run(ANN)
    world.fail_once(Reply(404, "<html>"))
    world.forget_requests()
    world.run(ANN | {"status": "Terminated"})
    assert not world.account(ANN["email"]).training
    assert not any("ResolveUser" in each.path for each in world.requests)


@pytest.mark.parametrize("id", ["1", "9"], ids=["the same id", "a new id"])
def test_someone_deactivated_on_nextthought_is_held_until_reactivated(world, id):
    world.run(ANN, person(2))
    edit(world, ANN["email"], deactivated=True)
    for _ in range(2):
        assert held(world.run(ANN | {"id": id}, person(2))) == {id: "account_missing"}
    edit(world, ANN["email"], deactivated=False)
    assert (world.run().exit_code, len(world.accounts)) == (0, 2)
    assert world.account(ANN["email"]).training == {"BASICS"}


def test_someone_deleted_on_nextthought_gets_a_new_account_once_a_human_confirms(world):
    world.run(ANN, person(2))
    world.sandbox.imitation.store.put(world.account(ANN["email"]).uuid, None)
    assert held(world.run()) == {"1": "account_missing"}
    world.cli("done", 1)
    assert (world.run().totals.create, world.run().exit_code) == (1, 0)


def test_import_asks_nextthought_only_for_completions_since_the_last_import(world):
    world.run(ANN, person(2))
    basics, asked = course(world, "BASICS"), []
    item = {"Success": True, "CompletedDate": "2026-06-05T19:16:43Z"}
    edit(world, ANN["email"], training={basics: item})
    edit(world, person(2)["email"], dropped=[basics])
    world.sandbox.script = lambda call: asked.append(call.query.get("notBefore"))
    printed = [world.cli("events", "import", *flag).stdout for flag in ([], [], ["--all"])]
    assert [each.split()[1::2][:2] for each in printed] == [["1", "0"], ["0", "0"], ["0", "1"]]
    assert len(list(filter(None, asked))) == 1


def test_a_nextthought_leaver_loses_what_was_granted_before_the_state_was_lost(world):
    world.run(ANN | {"program_type": "Aquatics"})
    world.lose_state()
    world.run(ANN)
    world.run(ANN | {"status": "Terminated"})
    assert not world.account(ANN["email"]).training


@pytest.mark.parametrize("renumbered", [False, True])
def test_a_reused_id_does_not_take_the_nextthought_account_along(world, renumbered):
    world.run(ANN)
    others = [ANN | {"id": "9"}] * renumbered
    if renumbered:
        world.run(*others)
    else:
        world.lose_state()
    [hold] = world.run(person(1, "Zed New"), *others).holds
    assert 'their id is on the account of "Ann Lee"' in hold.message
    assert [each.name for each in world.accounts] == ["Ann Lee"]


def test_a_nextthought_course_can_be_named_by_title_or_ntiid(world):
    world.configure(assignments=[{"name": "a", "content": ["basics", course(world, "WATER")]}])
    world.run(ANN)
    assert world.account(ANN["email"]).training == {"BASICS", "WATER"}
    world.configure(assignments=[{"name": "a", "content": "BASIC"}])
    assert 'is not in NextThought\'s courses. Did you mean "BASICS"?' in world.cli("check").stderr


@pytest.mark.parametrize(
    "base", ["http://127.0.0.1:1", "//127.0.0.2", "https://{here}", "http://user@{here}"]
)
def test_a_nextthought_link_to_another_origin_is_never_followed(world, base):
    world.sandbox.imitation.base = base.format(here=world.server.url.removeprefix("http://"))
    world.roster(ANN)
    result = world.cli("run")
    assert (result.exit_code, "another site" in result.stderr, len(world.sandbox.log)) == (
        4,
        True,
        1,
    )


def test_a_nextthought_error_without_json_fails_only_one_person(world):
    world.fail_once(Reply(403))
    assert sorted(result.verdict for result in world.run(*staff(2)).results) == [
        "done",
        "failed",
    ]


def test_nextthought_completions_feed_the_report_and_renewal_is_a_manual_step(world):
    world.configure(assignments=[{"name": "a", "content": "BASICS", "renew_every": "1 year"}])
    world.run(*staff(4))
    for id, success, day in (
        (1, True, "2026-06-05"),
        (2, False, "2026-06-05"),
        (3, True, "2024-01-01"),
    ):
        item = {"Success": success, "CompletedDate": f"{day}T19:16:43Z"}
        edit(world, person(id)["email"], training={course(world, "BASICS"): item})
    assert "Loaded 2 completions" in world.cli("events", "import").stdout
    report = json.loads(world.cli("report", "--json").stdout)
    assert {each["id"]: each["status"] for each in report["people"]} == {
        "1": "complete",
        "2": "pending",
        "3": "expired",
        "4": "pending",
    }
    assert list(report["locations"]) == ["Downtown Branch"]
    assert held(world.run()) == {"3": "manual_step"}
    world.cli("done", 3)
    assert world.run().exit_code == 0
