"""A reset can't be undone, so renewals wait while completions may be missing."""

import shutil

import httpx
import pytest

from sync.job.events import receiving
from sync.runtime import Runtime
from tests.events import CREDENTIALS, Academy
from tests.world import DAY, concerns, held, staff

WAITING = {"": "lost_state", "renewals": "renewals_wait"}


def resets(world):
    return [world.account(id).resets for id in (1, 2)]


def receive_completion(world, who):
    """Starts the receiver, has Academy post one completion to it, and stops it again."""
    world.configure(events=dict(zip(("username", "password"), CREDENTIALS, strict=True)))
    with (
        receiving(world.config, Runtime(world.clock), None, 0) as url,
        httpx.Client(base_url=url, auth=CREDENTIALS, trust_env=False) as http,
    ):
        Academy(world, http).complete(who)


@pytest.fixture
def backup(world):
    """Returns a backup in which people 1 and 2 are due for renewal in five days."""
    world.one_rule(renew_every="365 days")
    world.run(*staff(3))
    world.load_history((1, "BASICS", 360), (2, "BASICS", 360))
    world.cli("state", "backup", backup := world.folder / "backup.db")
    return backup


@pytest.fixture
def restored(world, backup):
    """Returns a world whose restored state lacks a completion by person 1, and no run's changes."""
    world.nights(1)
    receive_completion(world, 1)
    shutil.copyfile(backup, world.state_file)
    return world


def test_someone_whose_completion_a_restored_backup_lacks_is_not_reset(restored, inbox):
    assert (concerns(restored.nights(5)), resets(restored)) == (WAITING, [0, 0])
    said = inbox.read()
    assert "it lacks 1 completion that had arrived" in said
    assert "not been reset, for First1 Last1 (1) and First2 Last2 (2)" in said
    assert "roster-sync acknowledge lost_state" in said
    restored.nights(1)
    assert not inbox.read()
    restored.nights(60)
    assert resets(restored) == [0, 0]


def test_loading_the_lost_completions_releases_the_renewals_that_are_really_due(restored):
    restored.nights(5)
    restored.load_history((1, "BASICS", 5))
    assert (concerns(restored.nights(1)), resets(restored)) == ({"": "lost_state"}, [0, 1])


def test_loading_only_what_the_state_already_has_releases_no_renewal(restored):
    restored.load_history((1, "BASICS", 361))
    assert (concerns(restored.nights(5)), resets(restored)) == (WAITING, [0, 0])


def test_acknowledging_a_lost_state_releases_the_renewals(restored):
    restored.nights(5)
    restored.cli("done", "lost_state")
    assert (restored.nights(1).concerns, resets(restored)) == ((), [1, 1])


def test_events_that_arrive_after_a_restore_do_not_hide_the_loss(restored):
    receive_completion(restored, 3)
    assert (concerns(restored.nights(5)), resets(restored)) == (WAITING, [0, 0])


def test_restoring_the_same_backup_again_makes_renewals_wait_again(restored, backup):
    restored.nights(1)
    restored.cli("done", "lost_state")
    shutil.copyfile(backup, restored.state_file)
    assert concerns(restored.nights(4)) == WAITING


def test_restoring_a_backup_that_lacks_nothing_is_silent(world, backup):
    world.nights(1)
    shutil.copyfile(backup, world.state_file)
    assert (world.nights(5).concerns, resets(world)) == ((), [1, 1])


@pytest.mark.parametrize("content", ["", "many", "9" * 30])
def test_a_damaged_count_of_completions_stops_nothing(world, backup, content):
    world.write("state.db.count", content)
    assert (world.nights(5).concerns, resets(world)) == ((), [1, 1])


def test_a_plan_that_was_saved_before_a_restore_resets_nobody(world, backup):
    world.clock.advance(6 * DAY)
    plan = world.plan()
    world.load_history((1, "BASICS", 0))
    shutil.copyfile(backup, world.state_file)
    assert (set(held(world.apply(plan))), resets(world)) == ({"1", "2"}, [0, 0])


def test_a_saved_plan_spares_a_completion_that_was_lost_and_loaded_again(world, backup):
    world.load_history((3, "BASICS", 0))
    world.clock.advance(6 * DAY)
    plan = world.plan()
    world.clock.advance(60)
    shutil.copyfile(backup, world.state_file)
    world.load_history((1, "BASICS", 0), (3, "BASICS", 6))
    assert (set(held(world.apply(plan))), resets(world)) == ({"1"}, [0, 1])


def test_a_reset_that_a_human_asks_for_does_not_wait(restored):
    plan = restored.folder / "again.json"
    restored.nights(1)
    restored.cli("content", "reenroll", "BASICS", "--only", 2, "--out", plan)
    assert (restored.cli("apply", plan).exit_code, resets(restored)) == (0, [0, 1])


def test_enrolling_in_a_refresher_does_not_wait(restored):
    restored.one_rule(renew_every="365 days", renew_with="CAMP")
    assert concerns(restored.nights(5)) == {"": "lost_state"}
    assert "CAMP" in restored.account(2).training


def test_a_slip_in_a_rule_trips_max_resets_even_while_renewals_wait(restored):
    restored.configure(guards={"max_resets": 1})
    restored.one_rule(renew_every="12 days")
    assert [alarm.guard for alarm in restored.plan().alarms] == ["max_resets"]


class TestWhenALossIsOnlySuspected:
    @pytest.fixture(autouse=True)
    def _due_in_twenty_days(self, world, academy):
        world.one_rule(renew_every="365 days")
        world.run(*staff(2))
        world.load_history((1, "BASICS", 345))

    def test_a_site_where_nobody_has_trained_for_weeks_gets_its_renewals_on_time(self, world):
        assert (concerns(world.nights(20)), resets(world)) == ({"": "quiet_receiver"}, [1, 0])

    def test_an_unreadable_event_delays_a_renewal_by_a_week_and_no_more(self, world, academy):
        world.nights(19)
        academy.complete(2)
        academy.http.post("/events", content="{")
        assert "renewals" in concerns(world.nights(1))
        assert ("renewals" in concerns(world.nights(6)), resets(world)) == (True, [0, 0])
        assert (concerns(world.nights(1)), resets(world)) == ({"": "unreadable_event"}, [1, 0])

    def test_an_unreadable_event_delays_renewals_until_it_is_acknowledged(self, world, academy):
        world.nights(19)
        academy.complete(2)
        academy.http.post("/events", content="{")
        expected = {"": "unreadable_event", "renewals": "renewals_wait"}
        assert (concerns(world.nights(1)), resets(world)) == (expected, [0, 0])
        world.cli("done", "unreadable_event")
        assert (world.nights(1).concerns, resets(world)) == ((), [1, 0])


def import_says(world, row, *flags):
    """Returns what `events import` says of a file with one row, on one line."""
    file = world.write("history.csv", f"person,content,date\n{row}\n")
    return " ".join(world.cli("events", "import", file, *flags).stdout.split())


@pytest.mark.parametrize("flags", [[], ["--dry-run"]])
def test_an_import_does_not_say_that_someone_exempt_is_reset(world, flags):
    world.one_rule(renew_every="365 days")
    world.run(*staff(2))
    world.cli("exempt", 1, "BASICS", "--note", "In hospital")
    said = import_says(world, "1,BASICS,2024-01-01\n2,BASICS,2024-01-01", *flags)
    assert ("Last1" in said, "Last2" in said) == (False, True)


@pytest.mark.parametrize("flags", [[], ["--dry-run"]])
def test_an_import_says_that_its_resets_wait_while_renewals_do(world, flags):
    world.one_rule(renew_every="365 days")
    world.configure(events=dict(zip(("username", "password"), CREDENTIALS, strict=True)))
    world.run(*staff(2))
    world.lose_state()
    world.nights(1)
    said = import_says(world, "1,BASICS,2024-01-01", *flags)
    assert ("Last1" in said, "stop waiting" in said, "next run" in said) == (True, True, False)
    world.nights(1)
    assert resets(world) == [0, 0]


@pytest.mark.parametrize("flags", [[], ["--dry-run"]])
def test_an_import_that_ends_the_wait_names_those_whose_renewals_it_releases(restored, flags):
    restored.nights(5)
    said = import_says(restored, "1,BASICS,2026-06-16", *flags)
    assert "Last2" in said
    assert ("stop waiting" in said, "next run" in said) == (False, True)
