"""`events withdraw`."""

import pytest

from tests.decisions.looking import agreed_status, day, decide, statuses_on
from tests.world import DAY, concerns, person

ANN = person(1, "Ann Lee")
WITHDRAW = ("events", "withdraw", 1, "BASICS")


@pytest.fixture
def site(world):
    world.one_rule(due_in="5 days")
    world.run(ANN)
    return world


def test_a_withdrawn_completion_counts_for_nothing_from_that_day_until_it_is_cancelled(site):
    site.load_history((1, "BASICS", 3))
    site.nights(10)
    assert "by Ann Lee (1) on 2026-06-12 is withdrawn" in decide(site, *WITHDRAW)
    assert agreed_status(site) == "overdue"
    assert concerns(site.nights(1)) == {"1": "overdue"}
    site.cli("decisions", "cancel", 1)
    past = [statuses_on(site, day(site, -days))["1"] for days in (2, 1, 0)]
    assert past == ["complete", "overdue", "complete"]
    assert not site.nights(1).concerns


@pytest.mark.parametrize("who", [1, ANN["email"]])
def test_importing_a_withdrawn_completion_again_does_not_bring_it_back(site, who):
    site.load_history((1, "BASICS", 3))
    decide(site, *WITHDRAW)
    site.load_history((who, "BASICS", 3))
    assert agreed_status(site) == "pending"


def test_only_the_latest_completion_is_withdrawn(site):
    site.load_history((1, "BASICS", 3), (ANN["email"], "BASICS", 3), (1, "BASICS", 100))
    assert "Their completion of 2026-03-07 counts instead." in decide(site, *WITHDRAW)
    assert site.json("report")["people"][0]["content"][0]["completed"] == "2026-03-07"


def test_taking_the_course_on_the_same_day_counts(world, academy):
    world.one_rule()
    world.run(ANN)
    academy.complete(1)
    decide(world, *WITHDRAW)
    assert agreed_status(world) == "pending"
    world.clock.advance(DAY / 24)
    academy.complete(1)
    assert agreed_status(world) == "complete"


def test_a_completion_of_someone_without_an_account_can_be_withdrawn(world):
    world.one_rule()
    world.run(ANN | {"email": ""})
    world.load_history((1, "BASICS", 3))
    world.nights(1)
    decide(world, *WITHDRAW)
    world.nights(1, ANN)
    assert agreed_status(world) == "pending"
