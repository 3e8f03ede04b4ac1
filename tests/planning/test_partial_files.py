"""A `--partial` file may lack some of a person's jobs, so it takes nothing away."""

import pytest

from tests.world import concerns, held, person

GUARD = person(1, "Ann Lee", program_type="Aquatics", position="Guard", location="Lakeview")
TUTOR = person(1, "Ann Lee", program_type="Youth", position="Tutor")
BO = person(2, "Bo Park", program_type="Aquatics")
ENDED = {"status": "Terminated"}


@pytest.fixture(autouse=True)
def _removing(world):
    world.configure(policy={"unassigned_content": "remove"})


def test_a_partial_file_with_one_of_two_jobs_changes_nothing(world):
    world.run(GUARD, TUTOR, BO)
    before = world.account(1)
    for _ in range(2):
        outcome = world.run(TUTOR, partial=True)
        assert (outcome.exit_code, outcome.concerns, world.account(1)) == (0, (), before)
    assert not world.nights(1, GUARD, TUTOR, BO).plan.changes


def test_a_partial_file_with_one_of_two_jobs_keeps_the_other_jobs_deadline(world):
    rule = {"name": "a", "when": {"program_type": "aquatics"}, "content": "WATER"}
    world.configure(assignments=[rule | {"due_in": "9 days"}])
    world.run(GUARD, TUTOR)
    assert concerns(world.nights(10)) == {"1": "overdue"}
    world.run(TUTOR, partial=True)
    assert concerns(world.nights(1, GUARD, TUTOR)) == {"1": "overdue"}


def test_a_transfer_in_a_partial_file_enrols_at_once_and_the_next_whole_run_removes(world):
    world.run(TUTOR, BO)
    world.run(GUARD, BO | {"program_type": "Youth"}, partial=True)
    assert (world.account(1).position, world.account(1).locations) == ("Guard", {"Lakeview"})
    assert "PATH" in world.account(1).training & world.account(2).training
    world.nights(1)
    assert world.account(2).training == {"BASICS"}


def test_a_partial_file_does_not_remove_the_content_of_a_deleted_rule(world):
    world.run(GUARD)
    world.one_rule()
    assert not world.run(partial=True).plan.changes
    assert world.run().totals.remove == 3


def test_a_partial_file_with_one_of_two_jobs_still_changes_the_email(world):
    world.run(GUARD, TUTOR)
    world.run(TUTOR | {"email": "ann@example.org"}, partial=True)
    assert world.account(1).email == "ann@example.org"


def test_a_partial_file_with_only_the_ended_one_of_two_jobs_closes_nobody_and_says_so(world):
    world.run(GUARD, TUTOR, BO)
    outcome = world.run(TUTOR | ENDED, partial=True)
    assert (held(outcome), concerns(outcome)) == ({"1": "missing_value"}, {"1": "leaver_open"})
    assert world.account(1).active
    outcome = world.nights(1, GUARD, TUTOR | ENDED, BO)
    assert (outcome.exit_code, outcome.concerns, world.account(1).active) == (0, (), True)


@pytest.mark.parametrize(
    ("before", "tonight"),
    [
        ([TUTOR], [TUTOR | ENDED]),
        ([GUARD, TUTOR], [GUARD | ENDED, TUTOR | ENDED]),
        ([GUARD | ENDED, TUTOR], [TUTOR | ENDED]),
    ],
    ids=["one job", "both jobs", "the last job"],
)
def test_a_partial_file_that_ends_every_job_closes_the_account(world, before, tonight):
    world.run(*before, BO)
    assert (world.run(*tonight, partial=True).exit_code, world.account(1).active) == (0, False)


def test_a_rehire_in_a_partial_file_is_not_reset_in_the_course_of_their_former_job(world):
    rule = {"name": "a", "when": {"program_type": "aquatics"}, "content": "WATER"}
    world.configure(assignments=[rule | {"renew_every": "1 year"}])
    world.run(GUARD)
    world.load_history((1, "WATER", 300))
    world.nights(1, GUARD | ENDED)
    world.nights(100)
    world.run(TUTOR, partial=True)
    assert (world.account(1).active, world.account(1).resets) == (True, 0)


@pytest.mark.parametrize("partial_roster", ["staff", "volunteers"])
@pytest.mark.parametrize("volunteer_id", ["1", "V1"])
def test_a_partial_file_for_one_roster_leaves_alone_someone_who_is_on_both(
    world, partial_roster, volunteer_id
):
    world.add_volunteers()
    world.roster(TUTOR | {"id": volunteer_id}, name="volunteers.csv")
    world.run(GUARD, BO)
    world.cli("done", "merged")
    before = world.account(1)
    few = world.roster(person(9), name="few.csv")
    outcome = world.run(roster={partial_roster: few}, partial=True)
    assert (outcome.exit_code, outcome.concerns, world.account(1)) == (0, (), before)
    assert world.account(9).active


def test_a_partial_file_of_volunteers_does_not_close_a_volunteer_who_was_once_on_the_staff(world):
    world.add_volunteers()
    world.roster(TUTOR, name="volunteers.csv")
    world.run(GUARD | ENDED, BO)
    few = world.roster(person(9), name="few.csv")
    outcome = world.run(roster={"volunteers": few}, partial=True)
    assert (outcome.exit_code, world.account(1).active) == (0, True)
