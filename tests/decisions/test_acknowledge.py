"""`acknowledge`, `decisions` and `decisions cancel`."""

import pytest

from tests.decisions.looking import night
from tests.world import DAY, person, staff

ANN = person(1, "Ann Lee")
NO_EMAIL = person(2, "Bo Park", email="")


@pytest.fixture
def site(world):
    """A site at which Bo is held for want of an email."""
    world.one_rule()
    assert world.run(ANN, NO_EMAIL).exit_code == 1
    return world


def test_an_acknowledged_hold_is_silent_for_30_days_and_is_then_announced_again(site):
    said = site.cli("acknowledge", 2, "--note", "Has no email").stdout
    assert "Bo Park (2), until 2026-07-15" in said
    assert site.cli("status").exit_code == 0
    assert night(site) == night(site, 29) == (0, "")
    assert site.statuses()["2"] == "no_account"
    assert site.cli("plan").exit_code == 1
    site.clock.advance(DAY)
    assert site.cli("status").exit_code == 1
    exit_code, output = night(site, 0)
    assert exit_code == 1
    assert "Newly held" in output


def test_a_hold_that_is_not_acknowledged_still_makes_the_run_exit_1(site):
    site.cli("acknowledge", "missing_value")
    assert site.nights(1, ANN, NO_EMAIL, person(3, email="")).exit_code == 1


def test_an_acknowledged_hold_is_announced_when_more_is_at_stake(site):
    site.cli("acknowledge", 2, "--until", "2027-01-01")
    site.one_rule(content=["BASICS", "CAMP"])
    assert "Newly held" in night(site)[1]


def test_an_acknowledgement_does_not_pass_to_a_stranger_with_the_same_id(site):
    site.cli("acknowledge", 2)
    assert site.nights(1, ANN, person(2, "Cy Park", email="")).exit_code == 1


def test_a_saved_plan_exits_0_if_its_holds_have_been_acknowledged_since(site):
    plan = site.plan()
    site.cli("acknowledge", 2)
    assert site.apply(plan).exit_code == 0


def test_a_cancelled_acknowledgement_is_kept_and_its_hold_is_announced_again(site):
    site.cli("acknowledge", 2, "--note", "Has no email")
    [decision] = site.json("decisions")["decisions"]
    assert (decision["number"], decision["note"]) == (1, "Has no email")
    assert "Bo Park" in site.cli("decisions", "cancel", 1).stdout
    assert site.cli("status").exit_code == 1
    assert "Newly held" in night(site)[1]
    assert site.json("decisions")["decisions"] == []
    assert "Cancelled by" in site.cli("decisions", "--all").stdout
    assert site.cli("decisions", "cancel", 1).exit_code == 2


def test_flags_before_the_word_cancel_count_too(site):
    site.cli("acknowledge", 2)
    assert "rehearsal" in site.cli("decisions", "--sandbox", "cancel", 1).output
    assert len(site.json("decisions")["decisions"]) == 1


def test_done_on_a_concern_is_an_acknowledgement_of_30_days(world):
    world.one_rule(due_in="5 days")
    world.run(ANN)
    assert world.nights(6).concerns
    assert "until 2026-07-21" in world.cli("done", 1).stdout
    assert not world.nights(30).concerns
    assert "Ann Lee (1) is overdue" in night(world)[1]


def test_an_acknowledged_loss_of_the_state_never_comes_back(world):
    world.one_rule()
    world.run(ANN)
    world.lose_state()
    assert [concern.kind for concern in world.nights(1).concerns] == ["lost_state"]
    assert world.cli("acknowledge", "lost_state").exit_code == 0
    assert not world.nights(40).concerns
    assert world.json("status")["acknowledged"] == []


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["002"], 'Did you mean "2", which is Bo Park?'),
        (["Bo Park"], 'Did you mean "2"'),
        (["ann.le@example.org"], 'Did you mean "ann.lee@example.org"'),
        (["missing_valeu"], 'Did you mean "missing_value"?'),
        (["ANN.LEE@example.org"], "no hold or concern about Ann Lee (1)"),
        (["overdue"], "The kinds that are open are missing_value."),
        (["2", "--until", "1/3/2027"], "YYYY-MM-DD"),
        (["2", "--until", "2026-06-14"], "has passed"),
    ],
)
def test_a_mistake_gets_advice_and_records_nothing(site, arguments, advice):
    result = site.cli("acknowledge", *arguments)
    assert result.exit_code == 2
    assert advice in result.stderr
    assert site.json("decisions", "--all")["decisions"] == []


def test_an_acknowledgement_follows_a_rehire_to_their_new_id(world):
    world.one_rule(due_in="5 days")
    world.run(ANN)
    world.nights(6)
    world.cli("acknowledge", "ann.lee@example.org")
    world.roster(ANN | {"id": "9"})
    assert night(world) == (0, "")
    assert [item["person"] for item in world.json("status")["acknowledged"]] == ["9"]


def test_a_new_id_that_a_hold_keeps_from_its_account_is_announced_as_worse(world):
    world.one_rule()
    world.run(person(3), ANN)
    mistyped = ANN | {"location": "Nowhere"}
    world.nights(1, person(3), mistyped)
    world.cli("acknowledge", 1)
    world.roster(person(3), mistyped | {"id": "9"})
    assert "Newly held" in night(world)[1]


def test_an_acknowledged_hold_follows_its_person_to_a_new_id(world):
    world.one_rule()
    mistyped = ANN | {"location": "Nowhere"}
    world.nights(1, person(3), mistyped)
    world.cli("acknowledge", 1)
    world.roster(person(3), mistyped | {"id": "9"})
    assert night(world) == (0, "")
    status = world.json("status")
    assert [item["person"] for item in status["acknowledged"]] == ["9"]
    assert "Newly held" in night(world, 30)[1]


def test_an_acknowledged_hold_whose_advice_has_the_id_follows_its_person_too(world):
    world.one_rule()
    world.hand_made("Zoe Young", email=ANN["email"])
    assert world.run(person(3), ANN).exit_code == 1
    world.cli("acknowledge", 1)
    world.roster(person(3), ANN | {"id": "9"})
    exit_code, output = night(world)
    assert (exit_code, "Newly held" in output) == (0, False)


def test_an_acknowledgement_outlasts_an_export_that_a_guard_stops(site):
    rows = [NO_EMAIL, *staff(12, start=3)]
    site.nights(1, ANN, *rows)
    site.cli("acknowledge", 2)
    site.roster(*(row | {"first_name": "", "last_name": ""} for row in (ANN, *rows)))
    assert night(site)[0] == 3
    site.roster(ANN, *rows)
    assert night(site) == (0, "")
