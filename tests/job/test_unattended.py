import json
import os
from pathlib import Path

import pytest
import responses
from starlette.applications import Starlette
from starlette.responses import Response
from starlette.routing import Route

import sync
from sync.sandbox import Fault
from sync.sandbox.academy.users import notice
from sync.serving import serving
from tests.world import DAY, SECRET, person, staff

HELD = person(2, status="?")
KEY = "k3y-in-the-url"


class Inbox:
    """A webhook and a heartbeat monitor, on loopback."""

    def __init__(self):
        self.messages, self.pings, self.status = [], 0, 200

    async def receive(self, request):
        if request.method == "GET":
            self.pings += 1
        elif self.status == 200:
            self.messages.append(await request.json())
        return Response(status_code=self.status)

    def take(self):
        titles = [message["title"].removeprefix("roster-sync: ") for message in self.messages]
        self.last, self.messages = self.messages[-1:], []
        return titles


@pytest.fixture
def inbox(world):
    inbox = Inbox()
    with serving(
        Starlette(routes=[Route(f"/{KEY}", inbox.receive, methods=["GET", "POST"])])
    ) as url:
        world.configure(
            notify={"urls": [f"{url.replace('http', 'json')}/{KEY}"], "heartbeat": f"{url}/{KEY}"}
        )
        yield inbox


class TestTheRunsFolder:
    def test_a_run_that_changes_or_holds_leaves_its_plan_and_report(self, world):
        outcomes = [world.run(person(1)), world.run(), world.run(person(1), HELD)]
        assert [bool(outcome.report) for outcome in outcomes] == [True, False, True]
        assert len(list((world.folder / "runs").iterdir())) == 4
        assert sync.load_plan(outcomes[0].saved_plan) == outcomes[0].plan
        assert "Report of run 1" in Path(outcomes[0].report).read_text(encoding="utf-8")

    def test_the_report_shows_what_failed(self, world, open_page):
        world.fail_once(notice(403, "not allowed"))
        text = open_page(Path(world.run(*staff(2)).report)).inner_text("main")
        assert all(
            each in " ".join(text.split()) for each in ("1 created", "1 failed", "not allowed")
        )

    def test_old_ones_are_pruned_and_nothing_else_is(self, world):
        world.configure(keep_runs="7 days")
        old = world.run(person(1))
        notes = world.write("runs/notes.html", "mine")
        world.clock.advance(6 * DAY)
        recent = world.run(*staff(2))
        assert Path(old.report).exists()
        world.clock.advance(2 * DAY)
        world.run()
        assert set((world.folder / "runs").iterdir()) == {
            notes,
            Path(recent.report),
            Path(recent.saved_plan),
        }


class TestNotifications:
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

    def test_a_second_row_that_names_nobody_is_news_too_and_can_be_explained(self, world, inbox):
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

    def test_a_guard_is_announced_with_the_way_on(self, world, inbox):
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
    def test_when_decides_about_good_nights(self, world, inbox, when, count):
        world.configure(notify={"when": when})
        world.run(person(1))
        world.run()
        assert len(inbox.take()) == count

    def test_a_failure_is_logged_changes_no_outcome_and_is_tried_again(self, world, inbox):
        inbox.status = 500
        world.roster(person(1), HELD)
        result = world.cli("run", "-v")
        assert (result.exit_code, KEY in result.output) == (1, False)
        assert "notification to notify.urls number 1 failed" in result.stderr
        assert "The heartbeat failed" in result.stderr
        inbox.status = 200
        world.run()
        assert inbox.take() == ["1 new hold"]

    @pytest.mark.parametrize("url", [f"nonsense://{KEY}", "${NOT_SET_ANYWHERE}"])
    def test_a_bad_url_fails_check_but_stops_no_run(self, world, url):
        world.configure(notify={"urls": [url], "when": "always"})
        world.roster(person(1))
        check, run = world.cli("check"), world.cli("run")
        assert (check.exit_code, run.exit_code, KEY in check.output + run.output) == (2, 0, False)
        assert "notify.urls" in check.stderr

    def test_odd_names_stay_text(self, world, inbox):
        world.run(HELD | {"first_name": "<script>=1+2", "last_name": "[/bold]"})
        assert "Newly held: <script>=1+2 [/bold] (2)" in inbox.messages[0]["message"]

    @responses.activate
    def test_a_name_cannot_page_a_slack_channel(self, world):
        hook = responses.post("https://hooks.slack.com/services/T0000/B0000/XXXX", body="ok")
        world.configure(notify={"urls": ["slack://T0000/B0000/XXXX?image=no"]})
        world.run(HELD | {"first_name": "<!channel>"})
        assert "&lt;!channel&gt;" in hook.calls[0].request.body


class TestLogging:
    def test_quiet_prints_nothing_when_all_is_well_and_all_when_not(self, world):
        world.roster(person(1))
        assert world.cli("run", "-q").output == world.cli("-q", "run").output == ""
        assert json.loads(world.cli("run", "-q", "--json").stdout)["totals"]["create"] == 0
        world.roster(person(1), HELD)
        assert "1 held" in world.cli("run", "-q").stdout

    def test_verbose_logs_each_request_and_no_secret(self, world, inbox):
        world.roster(*staff(2))
        world.fail_once(Fault.REVOKE)
        result = world.cli("run", "-v", "--log-format", "json")
        records = [json.loads(line) for line in result.stderr.splitlines()]
        assert sum(record["level"] == "debug" for record in records) == len(world.sandbox.log)
        assert set(records[0]) == {"time", "level", "message"}
        assert not any(word in result.output for word in (SECRET, KEY, "access.", "refresh."))

    def test_an_error_is_json_too(self, world):
        record = json.loads(world.cli("--log-format", "json", "run").stderr)
        assert (record["level"], "no such file" in record["message"]) == ("error", True)


class TestTheEnvFile:
    @pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
    def test_gives_what_the_environment_lacks(self, world, monkeypatch, encoding):
        monkeypatch.setenv("THE_ID", "riverside")
        world.write(
            ".env", f"THE_SECRET='{SECRET}'\r\n# note\r\nexport THE_ID=other\r\n".encode(encoding)
        )
        world.configure(target={"client_id": "${THE_ID}", "client_secret": "${THE_SECRET}"})
        assert world.run(person(1)).exit_code == 0
        assert "THE_SECRET" not in os.environ

    def test_a_bad_line_is_named_and_not_shown(self, world):
        world.write(".env", f"A=1\nB='{SECRET}\n")
        result = world.cli("run")
        assert (result.exit_code, ".env line 2" in result.stderr, SECRET in result.output) == (
            2,
            True,
            False,
        )


def test_the_docs_scheduler_task_runs(real_world):
    page = (Path(__file__).parents[2] / "docs" / "unattended.md").read_text(encoding="utf-8")
    exec(page.split("```python")[1].split("```")[0], task := {})
    real_world.roster(person(1), HELD)
    assert task["nightly"](real_world.config_file) == {"created": 1, "held": 1}
