import shutil

import pytest

from tests.world import concerns, person, staff


@pytest.fixture
def backup(world):
    """From before a renewal."""
    world.one_rule(renew_every="12 months")
    world.run(*staff(2))
    world.load_history((1, "BASICS", 360))
    world.cli("state", "backup", backup := world.folder / "backup.db")
    return backup


def test_a_state_that_is_rolled_back_repeats_no_reset_and_says_what_it_missed(world, backup, inbox):
    world.nights(6, *staff(3))
    shutil.copyfile(backup, world.state_file)
    assert not world.plan(*staff(2)).changes
    assert world.state_file.read_bytes() == backup.read_bytes()
    outcome = world.nights(1)
    assert (outcome.exit_code, world.account(1).resets) == (0, 1)
    assert concerns(outcome) == {"": "lost_state", "3": "leaver_open"}
    said = inbox.read()
    assert "lacks 1 run recorded in the runs folder, from 2026-06-21" in said
    assert "First3 Last3 (3) has left. They had an open account" in said


def test_a_lost_state_repeats_no_reset_once_the_history_is_imported_again(world, backup):
    world.nights(6)
    world.lose_state()
    assert concerns(world.nights(1)) == {"": "lost_state"}
    world.load_history((1, "BASICS", 367))
    world.nights(1)
    assert world.account(1).resets == 1
    world.load_history((1, "BASICS", 0))
    assert world.nights(365).totals.reenroll == 1


@pytest.mark.parametrize("row", [person(2, status="Terminated", email=""), person(2, "Ana Lopez")])
def test_after_a_lost_state_a_leaver_whose_id_is_still_on_the_roster_is_named(world, backup, row):
    world.lose_state()
    expected = {"": "lost_state", "2": "leaver_open"}
    assert concerns(world.nights(1, person(1), row)) == concerns(world.nights(1)) == expected


def test_a_plan_applied_again_after_the_state_is_rolled_back_repeats_no_reset(world, backup):
    world.clock.advance(6 * 24 * 3600)
    plan = world.plan()
    world.clock.advance(60)
    world.apply(plan)
    shutil.copyfile(backup, world.state_file)
    world.clock.advance(60)
    world.apply(plan)
    assert world.account(1).resets == 1


def test_a_reset_that_a_guard_stopped_is_still_made_after_the_state_is_rolled_back(world, backup):
    world.configure(guards={"max_creates": 0})
    assert world.nights(6, *staff(3)).exit_code == 3
    shutil.copyfile(backup, world.state_file)
    outcome = world.nights(1, *staff(2))
    assert (outcome.totals.reenroll, concerns(outcome)) == (1, {"": "lost_state"})


def test_the_lost_state_concern_stands_until_it_is_acknowledged(world, backup):
    world.lose_state()
    assert concerns(world.nights(1)) == concerns(world.nights(100)) == {"": "lost_state"}
    world.cli("done", "lost_state")
    assert not world.nights(1).concerns


def test_foreign_or_damaged_files_in_the_runs_folder_raise_no_lost_state_concern(world):
    world.one_rule()
    world.run(person(1))
    [file] = (world.folder / "runs").glob("*.json")
    file.write_text(file.read_text().replace(world.server.url, "http://127.0.0.1:1"))
    world.write("runs/state-20260101T000000Z-7.json", "{")
    world.lose_state()
    assert not world.nights(1).concerns


def test_a_deactivation_that_a_restored_state_missed_is_not_taken_for_a_suspension_by_hand(
    world, backup
):
    world.configure(policy={"manual_changes": "hold"})
    world.nights(1, person(1), person(2, status="Terminated"))
    shutil.copyfile(backup, world.state_file)
    world.nights(1)
    assert (world.nights(1, *staff(2)).holds, world.account(2).active) == ((), True)


def test_content_removed_by_a_run_that_a_restored_state_missed_is_enrolled_again(world, backup):
    world.configure(policy={"unassigned_content": "remove"})
    world.one_rule(content=["CAMP"])
    world.nights(1)
    shutil.copyfile(backup, world.state_file)
    world.one_rule()
    world.nights(1)
    assert "BASICS" in world.account(2).training
