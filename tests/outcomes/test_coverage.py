"""A change that leaves the job watching less than before is announced on the night it begins."""

import pytest

from tests.world import concerns, person

ANN = person(1, "Ann Lee", start_date="2020-01-01")
BO = person(2, "Bo Park")


@pytest.fixture(autouse=True)
def _first_night(world):
    world.one_rule(renew_every="12 months")
    world.run(ANN | {"Exit Interview Date": ""}, BO)


@pytest.mark.parametrize(
    ("header", "is_named"),
    [("Termination Date", True), ("Employment Status", True), ("Shirt Size", False)],
)
def test_a_new_column_is_announced_once_if_it_may_show_leavers(world, inbox, header, is_named):
    world.nights(1, ANN | {"Exit Interview Date": "", header: "x"}, BO)
    assert (f'a new column, "{header}"' in inbox.read()) is is_named
    assert world.nights(7).concerns == ()


@pytest.mark.parametrize("field", ["end_date", "start_date", "role"])
def test_a_vital_column_that_the_config_stops_reading_is_announced(world, field):
    world.configure(roster={"columns": {field: None}})
    assert concerns(world.nights(1)) == {field: "unread_column"}


def test_a_hire_whose_id_is_already_in_the_ignore_list_is_announced_once(world, inbox):
    world.configure(policy={"ignore": ["3"]})
    assert world.nights(1).concerns == ()
    world.nights(1, ANN, BO, person(3, "Cy Fox"))
    assert "Cy Fox (3) works here, and is now in policy.ignore. They get no" in inbox.read()
    assert world.nights(7).concerns == ()


@pytest.mark.parametrize(
    ("terms", "is_named"),
    [
        ({}, True),
        ({"renew_every": "12 years"}, True),
        ({"renew_every": "12 years", "name": "renamed"}, True),
        ({"renew_every": "13 months"}, False),
        ({"renew_on": "06-01"}, False),
    ],
    ids=str,
)
def test_an_edit_that_makes_completions_last_much_longer_is_announced(world, terms, is_named):
    world.configure(assignments=[{"name": "everyone", "content": "BASICS"} | terms])
    assert ("late_renewal" in concerns(world.nights(1)).values()) is is_named


def test_runs_that_have_all_been_partial_for_over_a_week_are_announced(world, inbox):
    world.clock.advance(7 * 24 * 3600)
    assert world.run(ANN, partial=True).concerns == ()
    world.clock.advance(24 * 3600)
    world.run(partial=True)
    assert "The whole roster was last synced on 2026-06-15" in inbox.read()
    world.run(ANN, BO)
    assert world.cli("status").exit_code == 0


@pytest.mark.parametrize(("end", "is_named"), [("2026-06-15", True), ("2019-08-31", False)])
def test_a_new_leavers_row_under_another_id_is_named_unless_it_is_an_old_job(world, end, is_named):
    leaver = ANN | {"id": "01", "status": "Terminated", "start_date": "", "end_date": end}
    assert concerns(world.nights(1, ANN, leaver, BO)) == ({"1": "job_history"} if is_named else {})


@pytest.mark.parametrize(
    ("name", "is_named"), [("Zoe Oak", True), ("Ann Oak", False), ("Lee Ann", False)]
)
def test_a_row_that_gets_a_wholly_different_name_is_announced(world, name, is_named):
    outcome = world.nights(1, person(1, name, email=ANN["email"]), BO)
    assert concerns(outcome) == ({"1": "renamed"} if is_named else {})


def test_an_import_names_the_people_whom_its_dates_make_due_for_a_reset(world):
    rows = "person,content,date\n1,BASICS,2025-06-01\n2,BASICS,2026-06-01\n"
    said = " ".join(world.cli("events", "import", world.write("past.csv", rows)).stdout.split())
    assert "training has run out for Ann Lee (1). The next run resets" in said
