"""A state and a plan of version 1 carry on under this release."""

import json
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest

from tests.world import DAY, held, person, staff

HERE = Path(__file__).parent
ANN = person("001", "Ann Lee", program_type="Aquatics")
ROWS = ANN, person("002", "Bo Park"), person("004", "Di Oak")
STORED_URL = "http://127.0.0.1:8765"


def version(path):
    with closing(sqlite3.connect(path)) as db:
        return db.execute("PRAGMA user_version").fetchone()[0]


@pytest.fixture
def old(world):
    """The stored state, and a platform that has its accounts."""
    script = (
        (HERE / "state-1.sql").read_text(encoding="utf-8").replace(STORED_URL, world.server.url)
    )
    with closing(sqlite3.connect(world.state_file)) as db:
        db.executescript(script)
        db.execute("PRAGMA journal_mode = WAL")
        for id, uuid, name in db.execute(
            "SELECT person, account, first_name || ' ' || last_name FROM links"
        ):
            record = world.academy.users.get(made := world.hand_made(name, id=id).uuid)
            world.academy.users.delete(made)
            record["principal"]["UUID"] = uuid
            record["attributes"]["program_type"] = "Aquatics" * (id == "001")
            world.academy.users.save(record)
    world.roster(*ROWS)
    world.clock.advance(DAY)
    return world


def execute(world, script):
    with closing(sqlite3.connect(world.state_file)) as db:
        db.executescript(script)


@pytest.mark.parametrize(
    "command", [["plan"], ["report"], ["status"], ["history"], ["explain", "001"]]
)
def test_a_read_only_command_leaves_an_old_state_untouched(old, command):
    before = old.state_file.read_bytes()
    assert old.cli(*command).exit_code in (0, 1)
    assert (old.state_file.read_bytes(), list(old.folder.glob("*.bak"))) == (before, [])


def test_a_run_backs_up_and_upgrades_an_old_state_and_sends_no_write(old):
    outcome = old.run()
    assert (held(outcome), old.writes) == ({"002": "unknown_outcome", "004": "doubtful_match"}, [])
    [copy] = old.folder.glob("*.bak")
    assert (copy.name, version(copy), version(old.state_file)) == ("state.db.v1.bak", 1, 3)
    assert sys.platform == "win32" or copy.stat().st_mode & 0o777 == 0o600


def test_the_enrolments_of_an_old_state_become_requirements_with_their_dates(old):
    old.configure(
        assignments=[rule | {"due_in": "30 days"} for rule in old.settings["assignments"]],
        policy={"unassigned_content": "remove"},
    )
    assert not old.nights(5, ANN | {"program_type": ""}, *ROWS[1:]).totals.remove
    [ann] = [each for each in old.json("report")["people"] if each["id"] == "001"]
    assert [(item["sku"], item["status"], item["due"]) for item in ann["content"]] == [
        ("BASICS", "complete", None),
        ("PATH", "pending", "2026-07-15"),
    ]


def test_a_hold_announced_before_an_upgrade_is_not_announced_again(old, inbox):
    execute(old, "UPDATE holds SET announced = 1")
    old.run()
    said = inbox.read()
    assert ("Bo Park" in said, "Di Oak" in said) == (True, False)


def test_a_renewal_made_before_an_upgrade_is_not_repeated(old):
    execute(old, "UPDATE resets SET content = 1")
    old.one_rule(renew_every="3 months")
    assert not old.run().totals.reenroll


def test_a_reset_dated_2036_in_an_old_state_does_not_end_renewals(old):
    execute(
        old,
        """
        UPDATE resets SET content = 1, at = 2097000000;
        UPDATE runs SET started_at = 2096999990 WHERE number = 4;
        INSERT INTO completions
        SELECT subject, content, 1781600000, account, external_id, email, first_name, owner,
            1781600001, 1 FROM completions;
        """,
    )
    old.one_rule(renew_every="3 months")
    assert (old.statuses()["001"], old.nights(92).totals.reenroll) == ("complete", 1)


class TestTheFirstNightWithNothingToCompare:
    @staticmethod
    def tripped(world, *rows):
        execute(world, "DELETE FROM baseline; DELETE FROM people")
        return [alarm.guard for alarm in world.plan(*rows).alarms]

    @pytest.mark.parametrize(("cycle", "guards"), [("12 days", ["max_resets"]), ("3 months", [])])
    def test_a_cycle_of_days_for_months_trips_a_guard_on_the_first_night_after_an_upgrade(
        self, world, cycle, guards
    ):
        world.one_rule(renew_every=cycle)
        world.run(*staff(8))
        world.load_history(*((id, "BASICS", 100) for id in range(1, 9)))
        assert self.tripped(world) == guards

    @pytest.mark.parametrize(("start", "guards"), [("", ["emptied_column"]), ("2026-06-20", [])])
    def test_lost_end_dates_trip_a_guard_on_the_first_night_after_an_upgrade(
        self, world, start, guards
    ):
        world.configure(roster={"columns": {"status": None}})
        world.run(*staff(9))
        world.apply(world.plan(person(9), *staff(8, end_date="2026-06-01")), force=True)
        assert self.tripped(world, person(9), *staff(8, start_date=start)) == guards


def test_a_plan_saved_by_version_1_can_still_be_applied(old):
    execute(old, "UPDATE writes SET write = NULL")
    plan = json.loads((HERE / "plan-1.json").read_text(encoding="utf-8"))
    plan["origin"] |= {"state": "9663fd9a61d34635bf6aae9cb917724d"}
    plan["origin"]["platform"]["url"] = old.server.url
    result = old.cli("apply", old.write("plan.json", json.dumps(plan)), "--json")
    assert [each["verdict"] for each in json.loads(result.stdout)["outcome"]["results"]] == [
        "done"
    ] * 3
