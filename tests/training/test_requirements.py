import pytest

from tests.platforms import move_to
from tests.world import DAY, held, person, staff

GUARD = person(1, "Ann Lee", position="Lifeguard")
OTHER = person(2, "Bo Park", position="Lifeguard")


def rules(world, position="lifeguard", name="guards", **more):
    guards = {"name": name, "when": {"position": position}, "content": "WATER", "due_in": "30 days"}
    everyone = {"name": "everyone", "content": "BASICS"}
    world.configure(assignments=[guards | more, everyone])


@pytest.fixture
def synced(world):
    rules(world)
    world.configure(policy={"unassigned_content": "remove"})
    world.run(GUARD, OTHER)
    world.load_history((1, "BASICS", 1))
    return world


@pytest.mark.parametrize(
    "rows",
    [
        [GUARD | {"position": ""}],
        [GUARD | {"position": "#N/A"}],
        [GUARD | {"position": "Cook", "email": "broken"}],
        [GUARD | {"status": "Leave"}, GUARD | {"position": "Cook"}],
        [GUARD | {"id": ""}, GUARD | {"position": "Cook"}],
        [GUARD | {"id": "77", "position": ""}],
    ],
    ids=["blank", "unreadable", "held", "one job on leave", "one job held", "a new id"],
)
def test_a_blank_cell_or_a_held_or_paused_job_never_takes_a_requirement_away(synced, rows):
    for _ in range(2):
        synced.run(*rows, OTHER)
        assert synced.account(GUARD["email"]).training == {"BASICS", "WATER"}
        assert synced.statuses()[rows[-1]["id"]] == "pending"


def test_a_defaulted_blank_takes_no_requirement_away_after_the_rule_is_renamed(synced):
    rules(synced, name="pool")
    synced.configure(roster={"defaults": {"position": "Cook"}})
    synced.run(GUARD | {"position": ""}, OTHER)
    assert "WATER" in synced.account(1).training


def test_a_misspelt_rule_that_matches_nobody_takes_no_requirement_away(synced):
    rules(synced, "lifegaurd")
    assert [synced.run().totals.remove for _ in range(2)] == [0, 0]
    assert synced.statuses()["1"] == "pending"
    synced.one_rule()
    assert synced.run().totals.remove == 2


def test_a_readable_cell_that_no_longer_matches_the_rule_takes_the_requirement_away(synced):
    synced.run(GUARD | {"position": ""}, OTHER)
    synced.run(GUARD | {"position": "Cook"}, OTHER)
    assert (synced.account(1).training, synced.statuses()["1"]) == ({"BASICS"}, "complete")


def test_content_remove_takes_away_a_requirement_that_a_blank_cell_had_kept(synced):
    synced.run(GUARD | {"position": ""}, OTHER)
    synced.cli("content", "remove", "WATER", "--only", 1, "--out", plan := synced.folder / "p.json")
    synced.cli("apply", plan)
    assert (synced.run().plan.changes, synced.statuses()["1"]) == ((), "complete")


def test_a_blank_cell_moves_nobody_to_another_kaspersky_group(world):
    move_to(world, "kaspersky").run(person(1, program_type="Aquatics"))
    assert not world.plan(person(1)).changes


def test_a_held_person_gains_requirements_from_readable_cells_and_the_deadline_runs(world):
    rules(world)
    world.run(GUARD | {"position": "Cook"}, OTHER)
    assert held(world.nights(5, GUARD | {"email": "broken"}, OTHER)) == {"1": "unreadable_row"}
    world.nights(25, GUARD, OTHER)
    world.clock.advance(6 * DAY)
    [ann] = [each for each in world.json("report")["people"] if each["id"] == "1"]
    assert (ann["status"], ann["content"][0]["due"]) == ("overdue", "2026-07-20")


@pytest.mark.parametrize(("days", "status"), [(1, "overdue"), (200, "pending")])
def test_a_deadline_outlasts_a_night_off_the_roster_but_not_a_winter(synced, days, status):
    synced.nights(40, OTHER)
    synced.nights(days, GUARD, OTHER)
    assert synced.statuses()["1"] == status


def test_the_report_covers_every_open_account_after_a_guard_has_refused_an_export(world):
    world.run(*staff(20))
    world.load_history(*((id, "BASICS", 1) for id in range(1, 11)))
    assert world.run(*staff(10)).exit_code == 3
    said = world.cli("report").stdout
    assert "Trained: 10 of 20 people" in said
    assert "First11 Last11 (11)  The account is open: not on the roster." in said
