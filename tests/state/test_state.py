import sqlite3
import sys
from contextlib import closing

import pytest

from tests.world import CATALOG, SECRET, person, staff


def execute(path, statement):
    with closing(sqlite3.connect(path)) as db, db:
        db.execute(statement)


def refusal(world, *arguments):
    world.forget_requests()
    before = world.state_file.read_bytes()
    result = world.cli(*arguments)
    assert (result.exit_code, world.writes, world.state_file.read_bytes()) == (2, [], before)
    return result.stderr


@pytest.fixture
def synced(world):
    world.run(*staff(3))
    world.roster(*staff(4))
    return world


def test_plan_sends_no_write_and_leaves_the_state_as_it_was(synced):
    before = {path.name: path.read_bytes() for path in synced.folder.glob("*.*")}
    synced.forget_requests()
    assert "1 to create" in synced.cli("plan").stdout
    assert not synced.writes
    assert {path.name: path.read_bytes() for path in synced.folder.glob("*.*")} == before


def test_plan_makes_no_state(world):
    world.plan(person(1))
    assert not list(world.folder.glob("state*"))


def test_after_a_lost_state_a_plain_run_links_everyone_without_a_duplicate(synced):
    synced.lose_state()
    outcome = synced.run()
    assert (outcome.totals.link, outcome.totals.create, len(synced.accounts)) == (3, 1, 4)


@pytest.mark.parametrize("command", ["plan", "run", "check"])
class TestRefusals:
    def test_a_state_of_another_platform_is_refused(self, synced, command):
        synced.configure(target={"url": synced.server.url + "/production"})
        assert "this is the state of academy at" in refusal(synced, command)

    def test_a_state_of_another_client_is_refused(self, synced, command):
        synced.write("catalog.csv", CATALOG.replace("client-1", "client-2"))
        assert "(client client-1), but the config is for" in refusal(synced, command)

    def test_a_state_written_by_a_newer_release_is_refused(self, synced, command):
        execute(synced.state_file, "PRAGMA user_version = 99")
        assert "a newer roster-sync wrote this state" in refusal(synced, command)

    def test_another_programs_database_is_refused_as_a_state(self, synced, command):
        synced.lose_state()
        execute(synced.state_file, "CREATE TABLE recipes (name)")
        assert "not a roster-sync state" in refusal(synced, command)

    @pytest.mark.parametrize(
        "spoil",
        [
            lambda data: b"garbage" * 99,
            lambda data: data[:9000],
            lambda data: data[:8192] + b"\xff" * (len(data) - 8192),
        ],
        ids=["not a database", "cut short", "overwritten"],
    )
    def test_a_corrupt_state_is_refused(self, synced, command, spoil):
        synced.state_file.write_bytes(spoil(synced.state_file.read_bytes()))
        assert "the state is damaged" in refusal(synced, command)


def test_a_run_that_never_reached_a_platform_does_not_bind_the_state(world):
    world.roster(person(1))
    world.configure(target={"url": world.server.url + "/typo"})
    assert world.cli("run").exit_code == 4
    world.configure(target={"url": world.server.url})
    assert world.cli("run").exit_code == 0


def test_a_state_that_cannot_be_made_is_refused_before_any_request(world):
    world.roster(person(1))
    world.configure(state="roster.csv/state.db")
    result = world.cli("run")
    assert (result.exit_code, list(world.sandbox.log)) == (2, [])
    assert "cannot be opened or written" in result.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="has no permission bits")
def test_state_and_plans_are_readable_by_their_owner_alone(synced):
    plan = synced.write("plan.json", "an older file, open to all")
    synced.cli("plan", "--out", plan)
    assert [path.stat().st_mode & 0o777 for path in (plan, synced.state_file)] == [0o600] * 2


def test_a_plan_that_cannot_be_written_whole_leaves_the_old_file(synced, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    plan = synced.write("plan.json", "the old plan")
    monkeypatch.setattr("os.fsync", full)
    result = synced.cli("plan", "--out", plan)
    assert (result.exit_code, "No space left" in result.stderr) == (2, True)
    assert [path.read_text() for path in synced.folder.glob("*plan.json*")] == ["the old plan"]


def test_the_history_of_a_change_takes_little_more_than_a_kilobyte(world):
    people, nights = 40, 6
    world.run(*staff(people))
    before = world.state_file.stat().st_size
    for night in range(nights):
        rows = [row | {"program_type": f"Program {night}"} for row in staff(people)]
        assert world.apply(world.plan(*rows), force=True).totals.update == people
    assert world.state_file.stat().st_size - before < 1100 * people * nights


def test_a_stored_change_that_is_damaged_is_reported_as_damage_to_the_state(synced):
    execute(synced.state_file, "UPDATE changes SET change = substr(change, 1, 50)")
    assert "the state is damaged" in refusal(synced, "history", "1")


def test_no_secret_or_token_is_stored(synced):
    synced.cli("plan", "--out", synced.folder / "plan.json")
    synced.run()
    stored = synced.state_file.read_bytes() + (synced.folder / "plan.json").read_bytes()
    assert b"first4.last4@example.org" in stored
    assert not any(word in stored for word in (SECRET.encode(), b"access.", b"refresh."))


def test_an_sqlite_that_is_too_old_is_reported_with_the_version_needed(world, monkeypatch):
    world.roster(person(1))
    monkeypatch.setattr("sqlite3.sqlite_version_info", (3, 22, 0))
    result = world.cli("run")
    assert (result.exit_code, "SQLite 3.26 or later" in result.stderr) == (2, True)
