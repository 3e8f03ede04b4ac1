"""A completion stays with its person and its content, whatever keys change."""

import pytest

from sync.sandbox import Fault
from tests.world import CATALOG, DAY, concerns, held, person, staff

JANE = person(9, "Jane Smythe", email="jsmith@example.org")


@pytest.fixture
def synced(world, academy):
    world.configure(assignments=[{"name": "all", "content": "con-basics", "renew_every": "1 year"}])
    world.run(person(1))
    return world


def test_completions_still_count_when_a_course_gets_a_new_sku(synced, academy):
    synced.run(*staff(3))
    academy.complete(1)
    synced.write("catalog.csv", CATALOG.replace("BASICS", "BASICS2"))
    academy.complete(2, "BASICS2")
    assert synced.statuses() == {"3": "pending", "1": "complete", "2": "complete"}
    synced.run()
    academy.complete(3, "BASICS")
    synced.write("catalog.csv", CATALOG.replace("BASICS", "BASICS3"))
    assert set(synced.statuses().values()) == {"complete"}


def test_completions_do_not_count_for_a_new_course_that_reuses_a_sku(synced, academy):
    academy.complete(1)
    synced.write("catalog.csv", CATALOG.replace("con-basics", "con-new"))
    synced.one_rule()
    assert synced.statuses() == {"1": "pending"}


@pytest.mark.parametrize("who", ["jsmith@example.org", "9"])
@pytest.mark.parametrize("nights", [[30], [1, 1]], ids=["a month later", "after one run"])
def test_the_history_of_someone_long_gone_is_not_credited_to_a_newcomer(synced, who, nights):
    synced.load_history((who, "BASICS", 100))
    for days in nights[:-1]:
        assert "unattributed" in concerns(synced.nights(days)).values()
    synced.nights(nights[-1], person(1), JANE)
    assert synced.statuses()["9"] == "pending"


@pytest.mark.parametrize(("who", "status"), [("jsmith@example.org", "pending"), ("9", "complete")])
def test_history_that_is_imported_again_reaches_a_newcomer_by_id_but_not_by_email(
    synced, who, status
):
    synced.load_history((who, "BASICS", 0))
    synced.run()
    synced.run(person(1), JANE)
    synced.load_history((who, "BASICS", 0))
    assert synced.statuses()["9"] == status


def test_imported_history_waits_for_the_account_of_someone_on_the_roster(world):
    world.roster(JANE)
    world.load_history((JANE["email"], "BASICS", 100))
    world.nights(60, JANE | {"email": "jane@example.org"})
    world.run(JANE | {"id": "99", "email": "jane@example.org"})
    assert world.statuses() == {"99": "complete"}


def test_done_on_a_doubtful_re_enrolment_keeps_a_completion_made_since(synced, academy):
    academy.complete(days_ago=400)
    synced.sandbox.script = lambda call: Fault.ERROR_AFTER if "reEnroll" in call.path else None
    synced.run()
    synced.sandbox.script = lambda call: None
    assert held(synced.nights(2)) == {"1": "unknown_outcome"}
    academy.complete()
    synced.clock.advance(DAY)
    synced.cli("done", 1)
    assert synced.statuses() == {"1": "complete"}
    assert synced.nights(365).totals.reenroll == 1


def test_a_course_that_has_left_the_catalog_is_forgotten(world):
    world.configure(policy={"unassigned_content": "remove"})
    world.configure(assignments=[{"name": "everyone", "content": ["BASICS", "CAMP"]}])
    world.run(*staff(8))
    world.one_rule()
    world.write("catalog.csv", CATALOG.replace("con-camp,Overnight Camp,course,CAMP\n", ""))
    outcome = world.run(*staff(9))
    assert (outcome.exit_code, outcome.totals.create, outcome.totals.remove) == (0, 1, 0)
