"""A plan that is saved today keeps the facts behind its messages."""

import pytest

import sync
from sync.state import open_state
from tests.formats import messy


@pytest.fixture
def file(world):
    world.configure(assignments=messy.RULES)
    world.run(*messy.AT_FIRST.values())
    world.roster(*messy.MESSY.values())
    world.cli("plan", "--out", world.folder / "plan.json")
    return world.folder / "plan.json"


def facts(shown):
    """Returns each one's facts as text, which includes the fields that `==` passes over."""
    assert shown
    assert all(each.facts for each in shown)
    return sorted(repr(each.facts) for each in shown)


def test_a_saved_plan_loads_with_the_facts_of_its_holds_concerns_and_warnings(world, file):
    made, loaded = world.plan(), sync.load_plan(file)
    for part in ("holds", "concerns", "warnings"):
        assert facts(getattr(loaded, part)) == facts(getattr(made, part))


def test_applying_a_saved_plan_stores_the_facts_of_its_holds_and_concerns(world, file):
    made = world.plan()
    assert world.cli("apply", file).exit_code == 1
    with open_state(world.state_file, None, dry_run=True, zone=None) as state:
        stored = sorted(repr(item.problem) for item in state.open_items.all().values())
    assert stored == facts([*made.holds, *made.concerns])
    assert world.cli("run", "-q").stderr == ""


def test_an_acknowledged_concern_keeps_its_facts_through_a_saved_plan(world, file):
    world.run()
    world.cli("done", "doubtful_dates")
    world.cli("plan", "--out", file)
    made = world.plan().findings.acknowledged
    assert facts(sync.load_plan(file).findings.acknowledged) == facts(made)
    world.cli("apply", file)
    assert len(world.json("status")["acknowledged"]) == len(made)
    assert world.cli("run", "-q").stderr == ""
