import shutil
import sqlite3
from contextlib import closing, contextmanager

import pytest
from filelock import FileLock, Timeout

from sync.job.events import receiving
from sync.runtime import Runtime
from sync.state import open_state
from sync.state.waiting_events import waiting_folder
from tests.world import held, staff


@pytest.fixture
def synced(world, academy, monkeypatch):
    monkeypatch.setattr("sync.completions.keeper.WAIT_SECONDS", 0.01)
    world.one_rule(renew_every="12 months")
    world.run(*staff(3))
    return academy


@contextmanager
def locked(world, *first_statements):
    with closing(sqlite3.connect(world.state_file, isolation_level=None)) as db:
        for statement in first_statements:
            db.execute(statement)
        db.execute("BEGIN EXCLUSIVE")
        yield


def shut_to_readers(world):
    return locked(world, "PRAGMA locking_mode = EXCLUSIVE")


@contextmanager
def moved_away(world):
    away = world.state_file.rename(world.folder / "away.db")
    yield
    assert not world.state_file.exists()
    away.rename(world.state_file)


@contextmanager
def copied_over(world, size):
    whole = world.state_file.read_bytes()
    world.state_file.write_bytes(whole[:size])
    yield
    assert world.state_file.read_bytes() == whole[:size]
    world.state_file.write_bytes(whole)


@contextmanager
def in_format(world, version):
    with closing(sqlite3.connect(world.state_file, isolation_level=None)) as db:
        [(current,)] = db.execute("PRAGMA user_version")
        db.execute(f"PRAGMA user_version = {version}")
        yield
        db.execute(f"PRAGMA user_version = {current}")


def stored(path):
    with closing(sqlite3.connect(path)) as db:
        return db.execute("SELECT count(*) FROM completions").fetchone()[0]


def waiting(world):
    return list(waiting_folder(world.state_file).iterdir())


@pytest.mark.parametrize(
    "busy",
    [
        locked,
        shut_to_readers,
        moved_away,
        lambda world: copied_over(world, 0),
        lambda world: copied_over(world, 9000),
        lambda world: in_format(world, 2),
        lambda world: in_format(world, 99),
    ],
    ids=["locked", "shut", "away", "empty", "half copied", "older", "newer"],
)
def test_an_event_for_a_busy_state_is_accepted_and_the_next_run_takes_it_in(world, synced, busy):
    with busy(world):
        synced.complete(1)
        assert synced.http.get("/healthz").status_code == 200
    assert stored(world.state_file) == 0
    assert not world.run().concerns
    assert (stored(world.state_file), waiting(world)) == (1, [])


def test_commands_that_only_read_see_a_waiting_event_and_leave_it_waiting(world, synced):
    world.load_history((1, "BASICS", 400))
    with locked(world):
        synced.complete(1)
        assert world.statuses()["1"] == "complete"
        assert world.json("status")["training"]["complete"] == 1
        assert not world.plan().changes
        world.cli("state", "backup", backup := world.folder / "backup.db")
    assert (stored(backup), stored(world.state_file), len(waiting(world))) == (2, 1, 1)
    assert not world.run().concerns
    assert world.account(1).resets == 0


def test_a_saved_plan_does_not_reset_someone_whose_completion_is_waiting(world, synced):
    world.load_history((1, "BASICS", 400))
    plan = world.plan()
    with locked(world):
        synced.complete(1)
    assert held(world.apply(plan)) == {"1": "changed_since_review"}
    assert world.account(1).resets == 0


def test_a_plan_that_saw_a_waiting_event_still_notices_the_next_completion(world, synced):
    world.load_history((1, "BASICS", 400))
    with locked(world):
        synced.complete(2)
    plan = world.plan()
    [file] = waiting(world)
    aside = file.rename(world.folder / "aside")
    synced.complete(1)
    aside.rename(file)
    assert held(world.apply(plan)) == {"1": "changed_since_review"}


def test_an_event_that_is_taken_in_again_after_a_crash_counts_once(world, synced):
    with locked(world):
        synced.complete(1)
    [file] = waiting(world)
    content = file.read_bytes()
    world.run()
    file.write_bytes(content)
    assert not world.run().concerns
    assert (stored(world.state_file), waiting(world)) == (1, [])


def test_the_receiver_takes_in_waiting_events_along_with_the_next_one(world, synced):
    with locked(world):
        synced.complete(1)
    synced.complete(2)
    assert (stored(world.state_file), waiting(world)) == (2, [])


def test_malformed_events_and_damaged_files_wait_too_and_are_shown(world, synced):
    with locked(world):
        assert synced.http.post("/events", content=b"not json \xff").status_code == 400
    (waiting_folder(world.state_file) / "1.json").write_text('[{"event": {"acc')
    shown = world.cli("events", "unreadable").stdout
    assert ("not json" in shown, "1.json was damaged" in shown) == (True, True)
    assert [concern.kind for concern in world.run().concerns] == ["unreadable_event"]


def test_events_are_not_moved_into_a_damaged_state(world, synced):
    with locked(world):
        synced.complete(1)
    world.state_file.write_bytes(world.state_file.read_bytes()[:-4096] + b"\xff" * 4096)
    assert (world.cli("run").exit_code, len(waiting(world))) == (2, 1)


def test_the_receiver_starts_while_the_state_is_locked(world, synced):
    with shut_to_readers(world), receiving(world.config, Runtime(world.clock), None, 0) as url:
        assert synced.http.post(f"{url}/events", json=synced.event()).status_code == 202
    assert world.statuses()["1"] == "complete"


def test_healthz_fails_until_an_event_that_could_not_be_stored_has_been(world, synced):
    folder = waiting_folder(world.state_file)
    shutil.rmtree(folder, ignore_errors=True)
    folder.write_text("a file in the folder's way")
    assert synced.http.post("/events", json=synced.event()).status_code == 503
    assert synced.http.get("/healthz").status_code == 503
    folder.unlink()
    assert synced.http.get("/healthz").status_code == 200
    assert world.statuses()["1"] == "complete"


def test_no_other_process_can_write_while_a_commit_may_be_making_a_checkpoint(world, synced):
    other_process = FileLock(f"{world.state_file}.write.lock", blocking=False)
    kept_out = []

    def try_to_write(statement):
        try:
            with other_process:
                pass
        except Timeout:
            kept_out.append(statement)

    with open_state(world.state_file, None, zone=None) as state, state.database.transaction() as db:
        db.set_trace_callback(try_to_write)
    assert kept_out == ["COMMIT"]
    with other_process:
        synced.complete(1)
        assert stored(world.state_file) == 0


@pytest.mark.parametrize("busy", [locked, moved_away, lambda world: copied_over(world, 9000)])
def test_healthz_fails_while_an_event_has_waited_for_over_an_hour(world, synced, busy):
    with busy(world):
        synced.complete(1)
        world.clock.advance(3601)
        assert synced.http.get("/healthz").status_code == 503
        synced.complete(2)
    assert synced.http.get("/healthz").status_code == 200
    assert (stored(world.state_file), waiting(world)) == (2, [])


def test_the_receiver_starts_while_the_state_is_damaged(world, synced):
    event = synced.event()
    with copied_over(world, 9000), receiving(world.config, Runtime(world.clock), None, 0) as url:
        assert synced.http.post(f"{url}/events", json=event).status_code == 202
    assert world.statuses()["1"] == "complete"
