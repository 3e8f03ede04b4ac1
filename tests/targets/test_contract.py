"""One story on every platform, each held to what it can do."""

import sys

import pytest

from sync.sandbox import Fault
from tests.platforms import TARGETS, edit, move_to
from tests.world import SECRET, held, person, staff

ANN = person(1, "Ann Lee") | {"first_name": "Mary Ann"}
BO = person(2, "Bo Park", program_type="Aquatics")
LEAVES_BY_HAND = ("intrepid", "kaspersky")


@pytest.fixture(params=TARGETS)
def on(request, world):
    return move_to(world, request.param)


@pytest.fixture
def loaded(on):
    assert on.run(ANN, BO).exit_code == 0
    on.forget_requests()
    return on


def aquatics_training(world):
    return {"WATER"} if world.platform.startswith("kaspersky") else {"WATER", "BASICS"}


def take_manual_step(world, outcome, words, **by_hand):
    """The step is shown, stays, and goes only with `done`."""
    assert (outcome.exit_code, held(outcome)) == (1, {"1": "manual_step"})
    assert words in outcome.holds[0].message
    assert held(world.run()) == {"1": "manual_step"}
    edit(world, ANN["email"], **by_hand)
    assert world.cli("done", 1).exit_code == 0


def test_the_first_run_creates_accounts_with_their_training_on_every_platform(loaded):
    assert sorted(
        (each.name, each.email, set(each.training), each.has_access) for each in loaded.accounts
    ) == [
        ("Bo Park", BO["email"], aquatics_training(loaded), True),
        ("Mary Ann Lee", ANN["email"], {"BASICS"}, True),
    ]


def test_a_second_run_sends_no_write_on_any_platform(loaded):
    assert (loaded.run().exit_code, loaded.writes) == (0, [])


def test_check_passes_and_wrong_credentials_exit_4_on_every_platform(on):
    on.roster(ANN)
    assert (on.cli("check").exit_code, on.accounts) == (0, [])
    [key] = [key for key, value in on.settings["target"].items() if value == SECRET]
    on.configure(target={key: "wrong"})
    on.forget_requests()
    result = on.cli("run")
    tries = [each for each in on.sandbox.log if each.path != "/"]  # That asks for the date alone.
    assert (result.exit_code, len(tries), "refused the credentials" in result.stderr) == (
        4,
        1,
        True,
    )


def test_a_saved_plan_takes_the_requests_that_it_says_on_every_platform(on):
    plan = on.plan(ANN, BO)
    on.forget_requests()
    assert on.apply(plan).exit_code == 0
    assert len(on.requests if on.platform == "academy" else on.writes) == plan.requests
    assert not on.plan().changes


def test_a_new_name_email_and_assignment_reach_the_account_on_every_platform(loaded):
    uuid = loaded.account(ANN["email"]).uuid
    outcome = loaded.run(
        ANN | {"last_name": "Marsh", "email": "New@example.org", "program_type": "Aquatics"}, BO
    )
    assert loaded.account(uuid).training == aquatics_training(loaded)
    if loaded.platform == "intrepid":
        take_manual_step(
            loaded,
            outcome,
            'change last_name from "Lee" to "Marsh"',
            lastName="Marsh",
            email="new@example.org",
        )
    assert (loaded.account(uuid).name, loaded.account(uuid).email.lower()) == (
        "Mary Ann Marsh",
        "new@example.org",
    )
    plan = loaded.plan()
    assert (plan.changes, plan.holds, len(loaded.accounts)) == ((), (), 2)


def test_a_leaver_loses_access_and_regains_it_on_return_on_every_platform(loaded):
    before = loaded.account(ANN["email"])
    outcome = loaded.run(BO)
    if loaded.platform in LEAVES_BY_HAND:
        take_manual_step(loaded, outcome, "deactivate the account", enabled=False, group="leavers")
    assert not loaded.account(ANN["email"]).has_access
    assert loaded.run().exit_code == 0

    outcome = loaded.run(ANN, BO)
    if loaded.platform in LEAVES_BY_HAND:
        take_manual_step(loaded, outcome, "reactivate the account", enabled=True)
    assert (loaded.run().exit_code, loaded.account(ANN["email"])) == (0, before)


def test_a_bad_export_trips_the_guard_even_where_leaving_is_by_hand(on):
    on.run(*staff(8))
    assert on.run(person(1)).exit_code == 3
    assert on.cli("done", 2).exit_code == 2


def test_a_new_id_keeps_the_account_on_every_platform(loaded):
    loaded.run(ANN | {"id": "9", "program_type": "Aquatics"}, BO)
    assert [(each.has_access, each.training) for each in loaded.accounts] == [
        (True, aquatics_training(loaded))
    ] * 2
    assert not loaded.plan().changes


def test_a_run_after_a_lost_state_changes_no_account_on_any_platform(loaded):
    before = loaded.accounts
    loaded.lose_state()
    assert (loaded.run().exit_code, loaded.accounts) == (0, before)
    assert not loaded.plan().changes


def test_undo_reverses_a_run_as_far_as_each_platform_allows(loaded):
    before = loaded.account(ANN["email"])
    loaded.run(ANN | {"program_type": "Aquatics", "status": "Active"}, person(3))
    loaded.cli("undo", "last", "--out", plan := loaded.folder / "undo.json")
    exit_code = loaded.cli("apply", plan).exit_code
    assert exit_code == (1 if loaded.platform in LEAVES_BY_HAND else 0)
    assert loaded.account(BO["email"]).has_access
    assert loaded.account(person(3)["email"]).has_access == (loaded.platform in LEAVES_BY_HAND)
    assert (loaded.account(ANN["email"]) == before) == (loaded.platform != "intrepid")


def test_runs_converge_on_every_platform_when_one_request_in_five_fails(on):
    on.conditions.fault_rate = 0.2
    on.conditions.faults = tuple(fault for fault in Fault if "hang" not in fault)
    on.configure(guards={"max_updates": 99})
    for rows in (staff(15), staff(20, program_type="Aquatics")):
        on.roster(*rows)
        assert any(on.cli("run").exit_code == 0 for _ in range(5))
    assert sum(bool(each.fault) for each in on.writes) >= 3
    assert [each.training for each in on.accounts] == [aquatics_training(on)] * 20


def test_a_run_exits_4_on_any_platform_that_fails_everything(on):
    on.sandbox.script = lambda call: Fault.HTML_502
    on.roster(*staff(300))
    assert (on.cli("run").exit_code, len(on.sandbox.log) < 200) == (4, True)


@pytest.mark.skipif(sys.platform == "win32", reason="uses SIGKILL")
@pytest.mark.parametrize("platform", TARGETS)
def test_a_kill_between_creates_and_their_replies_loses_no_account_on_any_platform(
    real_world, platform
):
    world = move_to(real_world, platform)
    world.roster(ANN, BO)
    world.conditions.latency = 0.3  # Long enough for both to be in flight.
    writes = []

    def kill_at_the_second_write(call):
        writes.extend([call] * world.sandbox.imitation.is_write(call))
        if len(writes) == 2:
            process.kill()

    world.sandbox.script = kill_at_the_second_write
    with world.spawn("run") as process:
        process.communicate()
    world.conditions.latency = 0
    outcome = world.run(BO)
    assert (len(world.accounts), world.account(BO["email"]).training) == (
        2,
        aquatics_training(world),
    )
    if platform in LEAVES_BY_HAND:
        take_manual_step(world, outcome, "deactivate", enabled=False, group="leavers")
    assert (world.run().exit_code, world.account(ANN["email"]).has_access) == (0, False)


@pytest.mark.parametrize(
    ("platform", "paths"),
    [
        ("nextthought", ["service", "ByTag", "service", "UserInfoExtract"]),
        ("kaspersky", ["groups", "report"]),
        ("intrepid", []),
    ],
)
def test_a_quiet_night_costs_the_listing_and_no_request_per_person(world, platform, paths):
    move_to(world, platform).run(*staff(60))
    world.forget_requests()
    assert world.run().exit_code == 0
    assert [each.path.rpartition("/")[2] for each in world.requests] == paths


def test_bad_input_is_refused_before_any_request(on):
    assert (on.cli("run").exit_code, list(on.sandbox.log)) == (2, [])
