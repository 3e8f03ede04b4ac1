"""These tests run for weeks the simulation that `make soak` runs for years."""

import pytest

from tests.simulation import damage
from tests.simulation.cycles import KINDS
from tests.simulation.decisions import the_administrator_decides
from tests.simulation.mechanisms import MECHANISMS
from tests.simulation.nights import Simulation
from tests.simulation.promises import PromiseBrokenError

SLOW = (damage.one_days_events_are_lost, damage.the_receiver_is_down)
QUICK = [each for each in damage.ALL if each not in SLOW]


# Each seed plays a sixth of the damages. Seed 2, which `make test` runs, has two rosters.
@pytest.mark.parametrize(
    "seed", [2, *(pytest.param(seed, marks=pytest.mark.long) for seed in (0, 1, 3, 4, 5))]
)
def test_every_promise_holds_through_simulated_nights_of_damage(tmp_path, server, seed):
    simulation = Simulation(
        tmp_path, server, seed, cycle_days=30, size=16, volunteers=seed % 3 == 2
    )
    simulation.play(0, QUICK[seed::6], calm=1, warm_up=14)
    assert any(account.resets for account in simulation.world.accounts)


@pytest.mark.long
@pytest.mark.parametrize("cycle", KINDS[1:])
def test_a_person_who_trains_when_asked_never_lapses(tmp_path, server, cycle):
    simulation = Simulation(tmp_path, server, 0, cycle_days=20, size=6, cycle=cycle)
    simulation.play(52 if cycle == "fixed" else 36, warm_up=0)
    assert any(account.resets for account in simulation.world.accounts)


@pytest.mark.long
@pytest.mark.parametrize("slow_damage", SLOW)
def test_every_promise_holds_through_weeks_of_lost_events(tmp_path, server, slow_damage):
    Simulation(tmp_path, server, 0).play(0, [slow_damage], calm=1)


@pytest.mark.long
@pytest.mark.parametrize("seed", [0, 1])
def test_every_promise_holds_while_decisions_are_made_and_cancelled(tmp_path, server, seed):
    simulation = Simulation(tmp_path, server, seed, size=6, volunteers=bool(seed))
    simulation.play(0, [the_administrator_decides], calm=1, warm_up=6)
    made = simulation.world.json("decisions", "--all")["decisions"]
    assert {each["kind"] for each in made} >= {"acknowledge", "extend", "unlink", "withdraw"}
    assert any(each["cancelled"] for each in made)


def test_the_simulation_fails_when_a_safety_mechanism_is_switched_off(tmp_path, server):
    mechanism = MECHANISMS["stored_requirements"]
    with mechanism.switched_off(), pytest.raises(PromiseBrokenError, match="lost con-water"):
        Simulation(tmp_path, server, 0, size=8).play(0, [mechanism.damage], warm_up=1)


@pytest.mark.parametrize("night", [9, 27], ids=["only staff", "only a volunteer"])
def test_a_new_state_announces_a_merge_when_it_first_meets_both_rows(tmp_path, server, night):
    """The state is lost while someone is on one roster. Nine nights on, they are on both again."""
    simulation = Simulation(tmp_path, server, 0, size=16, volunteers=True)
    simulation.play(night + 10, [damage.the_state_is_lost], calm=1, warm_up=night)
    assert "share a name and email" in simulation.printed
