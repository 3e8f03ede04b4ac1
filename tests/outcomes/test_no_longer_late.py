"""Lateness ends by a completion, by leaving or by a decision. Any other end of it is told."""

import pytest

from tests.world import concerns, person, staff

GUARDS = staff(8, position="Lifeguard")
COOKS = staff(4, start=20, position="Cook")
EVERYONE = {"name": "everyone", "content": "BASICS"}
RULE = {"name": "guards", "when": {"position": "lifeguard"}, "content": "WATER", "due_in": "9 days"}
SLIPS = {
    "unless for when": {"when": None, "unless": RULE["when"]},
    "no deadline": {"due_in": None},
    "years for days": {"due_in": "9 years"},
    "another course": {"content": "LOCKER"},
}


def edit_rule(world, **changes):
    rule = {key: value for key, value in (RULE | changes).items() if value is not None}
    world.configure(assignments=[EVERYONE, rule])


def freed(outcome):
    return sorted(each.person for each in outcome.concerns if each.kind == "no_longer_late")


@pytest.fixture
def overdue(world, inbox):
    """Returns a site on the tenth night, when eight lifeguards have been announced as overdue."""
    edit_rule(world)
    world.run(*GUARDS, *COOKS)
    assert set(concerns(world.nights(10)).values()) == {"overdue"}
    inbox.take()
    return world


@pytest.mark.parametrize("slip", SLIPS)
def test_an_edit_that_frees_several_overdue_people_is_announced_at_once(overdue, inbox, slip):
    edit_rule(overdue, **SLIPS[slip])
    assert len(freed(overdue.nights(1))) == 8
    said = inbox.read()
    assert "no longer counts as late with Water Safety" in said
    assert all(f"First{id} Last{id}" in said for id in range(1, 9))
    overdue.nights(1)
    assert inbox.read() == ""


@pytest.mark.parametrize("cells", [{"position": "Pool Staff"}, {"status": "Leave"}])
def test_cells_that_free_several_overdue_people_are_announced_at_once(overdue, inbox, cells):
    outcome = overdue.nights(1, *(row | cells for row in GUARDS[:3]), *GUARDS[3:], *COOKS)
    assert freed(outcome) == ["1", "2", "3"]
    assert "First3 Last3" in inbox.read()


def test_the_concern_ends_once_a_correction_makes_the_people_late_again(overdue):
    edit_rule(overdue, due_in="9 years")
    assert len(freed(overdue.nights(1))) == 8
    edit_rule(overdue)
    assert [each.kind for each in overdue.nights(1).concerns] == ["overdue"] * 8
    assert {each["kind"] for each in overdue.json("status")["concerns"]} == {"overdue"}


def test_the_concern_stays_while_one_of_a_persons_courses_is_still_not_late(world):
    edit_rule(world, content=["WATER", "LOCKER"])
    world.run(*GUARDS, *COOKS)
    world.nights(10)
    edit_rule(world, content=["WATER", "LOCKER"], due_in="9 years")
    assert len(freed(world.nights(1))) == 8
    edit_rule(world)
    assert len(freed(world.nights(1))) == 8


def test_ignoring_several_overdue_people_is_announced_at_once(overdue, inbox):
    overdue.configure(policy={"ignore": ["1", "2", "3"]})
    assert freed(overdue.nights(1)) == ["1", "2", "3"]
    assert "First3 Last3" in inbox.read()


def test_a_longer_cycle_that_frees_expired_people_is_announced(world):
    world.one_rule(renew_every="12 months")
    world.run(*COOKS)
    world.load_history(*((row["id"], "BASICS", 400) for row in COOKS))
    world.nights(1)
    assert set(concerns(world.nights(31)).values()) == {"expired"}
    world.configure(assignments=[EVERYONE | {"renew_every": "12 years"}])
    assert freed(world.nights(1)) == ["20", "21", "22", "23"]


def test_one_overdue_persons_transfer_is_told_with_the_next_reminder(overdue, inbox):
    overdue.roster(GUARDS[0] | {"position": "Cook"}, *GUARDS[1:], *COOKS)
    for _ in range(6):
        overdue.clock.advance(24 * 3600)
        assert (overdue.cli("run", "-q").output, inbox.read()) == ("", "")
    overdue.nights(1)
    assert "First1 Last1 (1) no longer counts as late" in inbox.read()
    assert (freed(overdue.nights(7)), "First1 " in inbox.read()) == ([], False)


@pytest.mark.parametrize("gap", [6, 20])
def test_a_transfer_is_told_once_although_nothing_else_calls_for_a_reminder(overdue, inbox, gap):
    overdue.load_history(*((row["id"], "WATER", 0) for row in GUARDS[1:]))
    overdue.load_history(*((row["id"], "BASICS", 0) for row in GUARDS + COOKS))
    overdue.nights(1, GUARDS[0] | {"position": "Cook"}, *GUARDS[1:], *COOKS)
    assert inbox.read() == ""
    overdue.clock.advance(gap * 24 * 3600)
    assert "First1 Last1 (1) no longer counts as late" in overdue.cli("run", "-q").stderr
    assert "First1 Last1 (1) no longer counts as late" in inbox.read()
    assert (overdue.nights(1).concerns, inbox.read()) == ((), "")


def test_lateness_that_ends_by_completing_or_leaving_is_not_told(overdue, inbox):
    overdue.load_history(*((row["id"], "WATER", 0) for row in GUARDS[:4]))
    leavers = [row | {"status": "Terminated"} for row in GUARDS[4:6]]
    outcome = overdue.nights(1, *GUARDS[:4], *leavers, *COOKS)
    assert (outcome.concerns, inbox.read()) == ((), "")


@pytest.mark.parametrize(("days", "kinds"), [(30, {"overdue"}), (31, set())])
def test_a_requirement_that_comes_back_within_30_days_keeps_its_deadline(overdue, days, kinds):
    overdue.nights(1, GUARDS[0] | {"position": "Cook"}, *GUARDS[1:], *COOKS)
    overdue.nights(7)
    outcome = overdue.nights(days - 7, *GUARDS, *COOKS)
    assert {each.kind for each in outcome.concerns if each.person == "1"} == kinds


def test_an_edit_that_drops_a_course_for_several_people_who_are_not_late_is_announced(world, inbox):
    edit_rule(world)
    world.run(*GUARDS, *COOKS)
    edit_rule(world, **SLIPS["unless for when"])
    assert concerns(world.nights(1)) == {"con-water": "requirement_dropped"}
    assert "Water Safety (WATER) is no longer required of First1 Last1 (1)," in inbox.read()


def test_a_real_transfer_and_a_change_to_an_equivalent_course_are_silent(world):
    edit_rule(world)
    world.run(*GUARDS, *COOKS)
    assert not world.nights(1, person(1, position="Cook"), *GUARDS[1:], *COOKS).concerns
    world.configure(equivalents=[["WATER", "LOCKER"]])
    edit_rule(world, content="LOCKER")
    assert not world.nights(1).concerns


def test_an_edit_that_drops_a_course_for_one_person_is_announced_with_its_rule(world, inbox):
    edit_rule(world)
    world.run(*GUARDS, *COOKS)
    edit_rule(world, unless={"id": "1"})
    world.nights(1)
    assert 'of First1 Last1 (1). It came from the rule "guards".' in inbox.read()
