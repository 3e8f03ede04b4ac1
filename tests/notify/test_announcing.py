"""Who is told of a hold or a concern, and how often."""

import pytest

from tests.world import concerns, person, staff

ANN, BO = person(1, "Ann Lee", position="Cook"), person(2, "Bo Park", position="Coach")


@pytest.fixture(autouse=True)
def _nothing_for_cooks(world):
    coaches = {"name": "coaches", "when": {"position": "Coach"}, "content": "BASICS"}
    world.configure(assignments=[coaches])


def test_a_new_concern_reaches_stderr_even_with_quiet_and_only_once(world):
    world.roster(ANN, BO)
    first, second = world.cli("run", "-q"), world.cli("run", "-q")
    assert (first.exit_code, first.stdout, second.output) == (0, "", "")
    assert "Ann Lee (1) matches no assignment rule" in first.stderr


def test_a_new_hold_reaches_stderr_even_with_quiet_and_only_once(world):
    world.roster(BO | {"email": "x"})
    results = [world.cli("run", "-q", "--json") for _ in range(2)]
    assert ["Bo Park (2)" in result.stderr for result in results] == [True, False]


@pytest.mark.parametrize(("remind", "days"), [(None, [7, 14]), ("2 weeks", [14]), ("never", [])])
def test_open_holds_and_concerns_get_one_reminder_in_each_remind_period(world, inbox, remind, days):
    world.configure(notify={"remind": remind})
    world.run(ANN, BO)
    world.nights(3, ANN, BO, person(3, status="?"))
    inbox.take()
    told = {}
    for day in range(4, 16):
        world.nights(1)
        told |= dict.fromkeys([day] * len(inbox.messages), inbox.take())
    assert told == {day: ["reminder of 1 hold and 1 concern"] for day in days}


@pytest.mark.parametrize(
    ("cells", "news"),
    [
        ({"end_date": "2026-06-01"}, "They have left, and their account is open."),
        ({"position": "Coach"}, "They are not enrolled in Abuse Basics (BASICS)."),
    ],
)
def test_a_hold_is_announced_again_when_more_is_at_stake(world, inbox, cells, news):
    world.run(ANN, BO)
    world.run(ANN | {"status": "?"}, BO)
    inbox.take()
    world.run(ANN | {"status": "?"} | cells, BO)
    assert news in inbox.read()
    world.run()
    assert not inbox.take()


def test_a_notification_names_every_held_person_however_many_there_are(world, inbox):
    world.run(BO, *staff(30, start=3, status="?"))
    said = inbox.read()
    assert all(f"Last{id} ({id})" in said for id in range(3, 33))


def test_a_concern_that_apply_leaves_open_is_notified_by_the_next_run(world, inbox):
    world.apply(world.plan(ANN, BO))
    assert (inbox.take(), world.json("status")["concerns"][0]["person"]) == ([], "1")
    world.run()
    assert inbox.take() == ["1 new concern"]


class TestDone:
    def test_done_acknowledges_a_concern_until_the_concern_changes(self, world, inbox):
        world.one_rule(due_in="10 days")
        world.run(ANN)
        world.nights(11)
        assert "Ann Lee (1) is overdue" in world.cli("done", 1).stdout
        inbox.take()
        assert (world.nights(9).concerns, inbox.take(), world.cli("status").exit_code) == (
            (),
            [],
            0,
        )
        assert world.cli("done", 1).exit_code == 2
        world.configure(
            assignments=[{"name": "a", "content": ["BASICS", "CAMP"], "due_in": "1 day"}]
        )
        world.run()
        assert (concerns(world.nights(2)), inbox.take()) == ({"1": "overdue"}, ["1 new concern"])

    def test_done_with_a_kind_covers_only_the_concerns_that_are_open_at_the_time(self, world):
        world.run(ANN, BO, person(3))
        assert world.cli("done", "no_rule").exit_code == 0
        assert concerns(world.run(ANN, BO, person(3), person(4))) == {"4": "no_rule"}
