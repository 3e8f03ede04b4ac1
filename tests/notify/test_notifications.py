"""When a notification goes out, and what it says."""

import os

import pytest
import responses

from sync.sandbox.academy.users import notice
from tests.inbox import KEY
from tests.world import person, staff

HELD = person(2, status="?")


class TestNotifications:
    @pytest.fixture(autouse=True)
    def _one_rule(self, world):
        world.one_rule()

    def test_a_hold_is_announced_when_it_is_new_and_not_nightly(self, world, inbox):
        nights = [
            ([person(1)], []),
            ([person(1), HELD], ["1 new hold"]),
            ([person(3), person(1), HELD], []),
            ([person(1), HELD, person(4, email="x")], ["1 new hold"]),
            ([person(1)], []),
            ([person(1), HELD], ["1 new hold"]),
        ]
        for rows, titles in nights:
            world.run(*rows)
            assert inbox.take() == titles
        assert inbox.pings == len(nights)

    def test_a_run_of_a_few_people_does_not_make_old_holds_new(self, world, inbox):
        world.run(person(1), HELD)
        world.run(only=["1"])
        world.run()
        assert inbox.take() == ["1 new hold"]

    def test_each_new_row_that_names_nobody_is_announced_and_can_be_explained(self, world, inbox):
        def night(count):
            rows = world.roster(*staff(count + 1)).read_text().splitlines()
            slipped = [f"x,{row},," for row in rows[2:]]
            world.write(
                "roster.csv",
                "\n".join(["site," + rows[0], "x," + rows[1], *(r + "y" for r in slipped), ""]),
            )
            world.run()
            return inbox.take()

        assert [night(count) for count in (1, 1, 2)] == [["1 new hold"], [], ["1 new hold"]]
        assert "someone on row 4" in inbox.last[0]["message"]
        assert "row 4" in world.cli("explain", person(3)["email"]).stdout

    def test_a_tripped_guard_is_announced_with_the_command_that_overrides_it(self, world, inbox):
        world.run(*staff(8))
        outcome = world.run(person(1))
        assert (inbox.take(), inbox.pings) == (["stopped by a guard"], 1)
        assert f"apply {outcome.saved_plan} --force" in inbox.last[0]["message"]

    def test_a_failed_change_is_announced(self, world, inbox):
        world.fail_once(notice(403, "no"))
        world.run(*staff(2))
        assert inbox.take() == ["1 change failed"]

    @pytest.mark.parametrize(
        ("settings", "cause"),
        [
            ({"roster": {"path": "missing.csv"}}, "no such file"),
            ({"roster": {"max_age": "1 day"}}, "is stale"),
            ({"target": {"client_secret": "wrong"}}, "refused the credentials"),
            ({"target": {"client_secret": "${NOT_SET_ANYWHERE}"}}, "has no NOT_SET_ANYWHERE"),
        ],
    )
    def test_a_run_that_fails_is_announced_and_sends_no_heartbeat(
        self, world, inbox, settings, cause
    ):
        os.utime(world.roster(person(1)), (0, 0))
        world.configure(**settings)
        assert world.cli("run").exit_code in (2, 4)
        assert (inbox.take(), inbox.pings) == (["the run failed"], 0)
        assert cause in inbox.last[0]["message"]

    @pytest.mark.parametrize(("when", "count"), [("problems", 0), ("changes", 1), ("always", 2)])
    def test_notify_when_decides_whether_good_nights_are_announced(self, world, inbox, when, count):
        world.configure(notify={"when": when})
        world.run(person(1))
        world.run()
        assert len(inbox.take()) == count

    def test_a_failed_notification_is_logged_changes_no_outcome_and_is_tried_again(
        self, world, inbox
    ):
        inbox.status = 500
        world.roster(person(1), HELD)
        result = world.cli("run", "-v")
        assert (result.exit_code, KEY in result.output) == (1, False)
        assert "notification to notify.urls number 1 failed" in result.stderr
        inbox.status = 200
        world.run()
        assert inbox.take() == ["1 new hold"]

    def test_a_failed_heartbeat_is_logged_and_changes_no_outcome(self, world, inbox):
        inbox.status = 500
        world.roster(person(1))
        world.one_rule()
        result = world.cli("run")
        assert (result.exit_code, KEY in result.output) == (0, False)
        assert "The heartbeat failed" in result.stderr

    @pytest.mark.parametrize("url", [f"nonsense://{KEY}", "${NOT_SET_ANYWHERE}"])
    def test_a_bad_notification_url_fails_check_but_stops_no_run(self, world, url):
        world.configure(notify={"urls": [url], "when": "always"})
        world.roster(person(1))
        check, run = world.cli("check"), world.cli("run")
        assert (check.exit_code, run.exit_code, KEY in check.output + run.output) == (2, 0, False)
        assert "notify.urls" in check.stderr

    def test_a_command_suggested_in_a_notification_names_the_config(self, world, inbox):
        world.hand_made("Someone Else", "b@example.org")
        world.run(person(1, email="b@example.org"))
        assert f" -c {world.config_file}`" in inbox.messages[0]["message"]

    def test_odd_names_stay_text_in_a_notification(self, world, inbox):
        world.run(HELD | {"first_name": "<script>=1+2", "last_name": "[/bold]"})
        assert "Newly held: <script>=1+2 [/bold] (2)" in inbox.messages[0]["message"]

    @responses.activate
    def test_a_name_cannot_page_a_slack_channel(self, world):
        hook = responses.post("https://hooks.slack.com/services/T0000/B0000/XXXX", body="ok")
        world.configure(notify={"urls": ["slack://T0000/B0000/XXXX?image=no"]})
        world.run(HELD | {"first_name": "<!channel>"})
        assert "&lt;!channel&gt;" in hook.calls[0].request.body
