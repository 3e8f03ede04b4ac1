"""A new job title that a rule only just misses is announced, and takes no course away at once."""

import pytest

from tests.world import concerns, person, staff

GUARDS = staff(3, position="Lifeguard")
COOKS = staff(2, start=20, position="Cook")
RULE = {"name": "guards", "when": {"position": "lifeguard"}, "content": "WATER"}


@pytest.fixture(autouse=True)
def _rules(world):
    world.configure(
        assignments=[{"name": "everyone", "content": "BASICS"}, RULE],
        policy={"unassigned_content": "remove"},
    )


@pytest.mark.parametrize("title", ["Lifegaurd", "Life Guard", "Head Lifeguard", "Lifeguard/Coach"])
def test_a_hire_with_a_new_title_that_resembles_a_rules_is_announced_once(world, inbox, title):
    world.run(*GUARDS, *COOKS)
    outcome = world.nights(1, *GUARDS, *COOKS, person(9, "Ann Lee", position=title))
    assert list(concerns(outcome).values()) == ["similar_value"]
    assert f'similar new value "{title}". That affects Ann Lee (9).' in inbox.read()
    assert (world.nights(7).concerns, inbox.read()) == ((), "")


def test_a_mistyped_title_takes_a_course_away_only_after_a_week(world):
    world.run(*GUARDS, *COOKS)
    world.nights(1, GUARDS[0] | {"position": "Lfeguard"}, *GUARDS[1:], *COOKS)
    world.nights(6)
    assert "WATER" in world.account(1).training
    world.nights(1)
    assert "WATER" not in world.account(1).training


@pytest.mark.parametrize(("title", "count"), [("Lifegaurd", 1), ("Lifeguard Scheduler", 0)])
def test_the_first_run_names_only_a_title_that_looks_mistyped(world, title, count):
    assert len(world.run(*GUARDS, person(9, position=title)).concerns) == count


def test_a_new_title_is_no_concern_if_it_is_unlike_the_rules_or_a_rule_names_it(world):
    excepting = RULE | {"unless": {"position": "lifeguard scheduler"}}
    world.configure(assignments=[world.settings["assignments"][0], excepting])
    world.run(*GUARDS)
    scheduler = person(9, position="Lifeguard Scheduler")
    assert world.nights(1, *GUARDS, *COOKS, scheduler).concerns == ()
