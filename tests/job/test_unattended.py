import json
import os
from pathlib import Path

import pytest

import sync
from sync.sandbox import Fault
from sync.sandbox.academy.users import notice
from tests.inbox import KEY
from tests.world import DAY, SECRET, person, staff

HELD = person(2, status="?")


class TestTheRunsFolder:
    def test_a_run_that_changes_or_holds_leaves_its_plan_and_report(self, world):
        outcomes = [world.run(person(1)), world.run(), world.run(person(1), HELD)]
        assert [bool(outcome.report) for outcome in outcomes] == [True, False, True]
        assert len(list((world.folder / "runs").iterdir())) == 4
        assert sync.load_plan(outcomes[0].saved_plan) == outcomes[0].plan
        assert "Report of run 1" in Path(outcomes[0].report).read_text(encoding="utf-8")

    def test_the_run_report_shows_what_failed(self, world, open_page):
        world.fail_once(notice(403, "not allowed"))
        text = open_page(Path(world.run(*staff(2)).report)).inner_text("main")
        assert all(
            each in " ".join(text.split()) for each in ("1 created", "1 failed", "not allowed")
        )

    def test_old_run_files_are_pruned_and_other_files_are_kept(self, world):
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


class TestLogging:
    def test_a_quiet_run_prints_nothing_unless_something_needs_attention(self, world):
        world.one_rule()
        world.roster(person(1))
        assert world.cli("run", "-q").output == world.cli("-q", "run").output == ""
        assert json.loads(world.cli("run", "-q", "--json").stdout)["totals"]["create"] == 0
        world.roster(person(1), HELD)
        assert "1 held" in world.cli("run", "-q").stdout

    def test_a_verbose_run_logs_each_request_and_no_secret(self, world, inbox):
        world.roster(*staff(2))
        world.fail_once(Fault.REVOKE)
        result = world.cli("run", "-v", "--log-format", "json")
        records = [json.loads(line) for line in result.stderr.splitlines()]
        assert sum(record["level"] == "debug" for record in records) == len(world.sandbox.log)
        assert set(records[0]) == {"time", "level", "message"}
        assert not any(word in result.output for word in (SECRET, KEY, "access.", "refresh."))

    def test_an_error_is_logged_as_json_when_the_log_format_is_json(self, world):
        record = json.loads(world.cli("--log-format", "json", "run").stderr)
        assert (record["level"], "no such file" in record["message"]) == ("error", True)


class TestTheEnvFile:
    @pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
    def test_the_env_file_supplies_only_the_variables_that_the_environment_lacks(
        self, world, monkeypatch, encoding
    ):
        monkeypatch.setenv("THE_ID", "riverside")
        world.write(
            ".env", f"THE_SECRET='{SECRET}'\r\n# note\r\nexport THE_ID=other\r\n".encode(encoding)
        )
        world.configure(target={"client_id": "${THE_ID}", "client_secret": "${THE_SECRET}"})
        assert world.run(person(1)).exit_code == 0
        assert "THE_SECRET" not in os.environ

    def test_a_bad_line_in_the_env_file_is_named_by_number_and_not_shown(self, world):
        world.write(".env", f"A=1\nB='{SECRET}\n")
        result = world.cli("run")
        assert (result.exit_code, ".env line 2" in result.stderr, SECRET in result.output) == (
            2,
            True,
            False,
        )


def test_the_scheduler_task_in_the_manual_runs_as_written(real_world):
    page = (Path(__file__).parents[2] / "docs" / "unattended.md").read_text(encoding="utf-8")
    exec(page.split("```python")[1].split("```")[0], task := {})
    real_world.roster(person(1), HELD)
    assert task["nightly"](real_world.config_file) == {"created": 1, "held": 1}
