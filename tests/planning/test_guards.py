import pytest

import sync
from sync.sandbox.academy.users import notice
from tests.world import person, staff


def tripped(plan):
    return [alarm.guard for alarm in plan.alarms]


def test_a_guard_stops_the_whole_run_saves_the_plan_and_prints_how_to_force_it(world):
    world.run(*staff(20))
    world.roster(*staff(10), person(50))
    world.forget_requests()
    result = world.cli("run")
    assert (result.exit_code, world.writes) == (3, [])
    assert (
        "deactivates 10 accounts (50% of 20 active), which is over the limit of 10% in guards.max_"
        in result.stderr
    )
    _, *arguments = result.stderr.split("If the roster is right: ")[1].split()
    assert world.cli(*arguments[:2]).exit_code == 3
    assert not world.writes
    assert world.cli(*arguments).exit_code == 0
    assert sum(account.active for account in world.accounts) == 11


@pytest.mark.parametrize(
    ("limit", "leavers", "trips"),
    [
        ("10%", 5, False),
        ("10%", 6, True),
        ("30%", 6, False),
        ("30%", 7, True),
        (2, 2, False),
        (2, 3, True),
        (0, 1, True),
    ],
)
def test_a_percentage_guard_never_trips_on_five_or_fewer_but_a_count_does(
    world, limit, leavers, trips
):
    world.configure(guards={"max_deactivations": limit})
    world.run(*staff(20))
    assert bool(world.plan(*staff(20 - leavers)).alarms) is trips


def test_a_percentage_guard_is_measured_against_the_active_managed_accounts(world):
    world.configure(guards={"max_deactivations": "50%"})
    world.run(*staff(20))
    world.run(*staff(10))
    assert tripped(world.plan(*staff(4), *staff(30, start=100))) == ["max_deactivations"]


def test_updates_and_removals_have_guards_of_their_own(world):
    world.configure(policy={"unassigned_content": "remove"})
    world.run(*staff(8, program_type="Aquatics"))
    assert tripped(world.plan(*staff(8, program_type="Sports"))) == ["max_updates", "max_removals"]


def test_max_updates_ignores_a_link_but_counts_other_edits_under_a_new_id(world):
    for row in staff(8):
        world.hand_made(f"{row['first_name']} {row['last_name']}")
    assert world.run(*staff(8, position="Coach")).exit_code == 0
    renumbered = [row | {"id": f"N{row['id']}"} for row in staff(8)]
    assert tripped(world.plan(*(row | {"role": "Administrator"} for row in renumbered))) == [
        "max_updates"
    ]
    assert world.run(*renumbered).exit_code == 0
    assert [each.id[0] for each in world.accounts] == ["N"] * 8


def test_many_accounts_vanishing_at_once_stops_the_run(world):
    world.run(*staff(8))
    world.restart_sandbox()
    outcome = world.run()
    assert (tripped(outcome.plan), world.writes) == (["vanished"], [])
    assert "no longer has the account of First1 Last1 (1)" in outcome.plan.warnings[0]


def test_deleting_closed_accounts_in_bulk_trips_no_guard(world):
    world.run(*staff(8))
    world.apply(world.plan(person(1)), force=True)
    for id in range(2, 9):
        world.academy.users.delete(world.account(id).uuid)
    assert world.run().exit_code == 0


def test_a_night_with_another_clients_credentials_forgets_no_account(world):
    world.run(*staff(3))
    theirs, gone = notice(200, "", "user with given email found"), notice(404, "User not found")
    world.sandbox.script = lambda call: (
        (theirs if "exists" in call.path else gone) if call.method == "GET" else None
    )
    world.run(*staff(2))
    world.sandbox.script = lambda call: None
    world.run(person(1), person(2, email="new@example.org"))
    assert sorted((each.id, each.active) for each in world.accounts) == [
        ("1", True),
        ("2", True),
        ("3", False),
    ]


def test_a_roster_with_no_people_is_bad_input_and_leaves_no_plan_to_force(world):
    world.run(*staff(3))
    world.roster()
    world.forget_requests()
    for arguments in (["run"], ["plan", "--out", world.folder / "plan.json"]):
        result = world.cli(*arguments)
        assert (result.exit_code, "has no people" in result.stderr) == (2, True)
    assert not world.sandbox.log
    assert len(list(world.folder.rglob("*.json"))) == 1  # The first load's.


def test_the_api_refuses_a_tripped_plan_without_force(world):
    world.run(*staff(10))
    with pytest.raises(sync.RosterSyncError) as raised:
        world.apply(world.plan(person(1)))
    assert raised.value.exit_code == sync.ExitCode.GUARD
