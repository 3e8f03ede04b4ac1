import re

import pytest

from sync.sandbox.academy.users import notice
from tests.world import DAY, person, staff


@pytest.fixture
def synced(world):
    world.one_rule(due_in="30 days")
    world.run(*staff(8))
    return world


def test_status_reports_that_all_is_well_without_a_request_a_roster_or_credentials(synced, academy):
    synced.load_history((1, "BASICS", 1))
    (synced.folder / "roster.csv").unlink()
    synced.configure(target={"client_secret": None})
    synced.clock.advance(5 * 3600)
    before = synced.state_file.read_bytes()
    result, status = synced.cli("status"), synced.json("status")
    assert (result.exit_code, list(synced.sandbox.log)) == (0, [])
    assert "1 of 8 people complete, 7 pending" in result.stdout
    assert (status["last_run"]["number"], status["last_run"]["age_hours"]) == (1, 5)
    assert synced.state_file.read_bytes() == before


def test_status_gives_the_age_of_each_hold_concern_and_failure(synced):
    rows = [*staff(7), person(8, status="?"), person(9, end_date="2020-01-01"), person(10)]
    synced.sandbox.script = lambda call: (
        notice(403, "no") if synced.academy.is_write(call) else None
    )
    synced.run(*rows)
    synced.nights(2)
    status = synced.json("status")
    found = {key: status[key] for key in ("holds", "concerns", "failures")}
    assert {
        key: [(it["person"], it["age_days"]) for it in each] for key, each in found.items()
    } == {
        "holds": [("8", 2)],
        "concerns": [("9", 2)],
        "failures": [("10", 2)],
    }
    assert status["training"] == synced.json("report")["totals"]
    result = synced.cli("status")
    assert (result.exit_code, "1 failure, 1 hold and 1 concern" in result.stdout) == (1, True)


@pytest.mark.parametrize(
    ("rows", "words"), [([], "has no people"), ([person(1)], "A guard stopped the run")]
)
def test_status_needs_attention_after_a_stopped_run_until_a_run_goes_through(synced, rows, words):
    synced.roster(*rows)
    synced.cli("run")
    result = synced.cli("status")
    assert (result.exit_code, words in result.stdout) == (1, True)
    synced.run(*staff(8))
    assert synced.cli("status").exit_code == 0


def test_after_a_guard_status_gives_the_command_that_applies_the_plan(world):
    world.run(*staff(9))
    world.nights(1, *staff(2))
    [plan] = re.findall(r"roster-sync apply (\S+) --force", world.cli("status").stdout)
    assert world.cli("apply", plan, "--force").exit_code == 0
    assert sum(each.active for each in world.accounts) == 2


def test_status_needs_attention_when_the_job_has_stopped_running(synced):
    synced.clock.advance(3 * DAY)
    synced.run(only=["1"])
    result = synced.cli("status")
    assert (result.exit_code, "last synced 3 days ago" in result.stdout) == (1, True)


def test_status_needs_attention_when_the_job_has_never_run(world):
    assert (world.cli("status").exit_code, world.state_file.exists()) == (1, False)
