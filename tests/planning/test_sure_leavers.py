"""Closing an account is the safe direction, so no doubt about another cell holds it up."""

import pytest

from tests.files import text
from tests.world import FIELDS, held, person

COLUMNS = {"id": "No", "first_name": "First", "last_name": "Last", "email": "Email"}
COLUMNS |= {"status": "Status", "location": "Site"}
ANN = person(1, "Ann Lee")
ENDED = {"status": "Terminated"}


def export(world, *, status="Active", last_day="", jobs=(1, 2)):
    """Writes a file of people and one of their jobs. The status and last day are person 1's."""
    people = [
        ["No", "First", "Last", "Email", "Status", "Last day"],
        [1, "Ann", "Lee", "ann@example.org", status, last_day],
        [2, "Bo", "Park", "bo@example.org", "Active", ""],
    ]
    world.write("roster.csv", text(people))
    rows = [[id, "Lakeview", "Cook", "2020-01-01"] for id in jobs]
    world.write("jobs.csv", text([["No", "Site", "Title", "From"], *rows]))


def join(world, include=None, **columns):
    world.one_rule()
    world.configure(
        roster={
            "columns": dict.fromkeys(FIELDS) | COLUMNS | columns,
            "join": [{"path": "jobs.csv", "key": "No"}],
            "include": include,
        }
    )
    export(world)
    world.run()


@pytest.mark.parametrize(
    "settings",
    [{}, {"start_date": "From"}, {"effective_date": "From"}, {"include": {"Title": "Cook"}}],
    ids=str,
)
def test_a_leaver_by_status_is_closed_although_the_joined_file_has_dropped_their_jobs(
    world, settings
):
    join(world, **settings)
    export(world, status="Terminated", jobs=[2])
    for _ in range(2):
        outcome = world.nights(1)
        assert (outcome.exit_code, outcome.concerns, world.account(1).active) == (0, (), False)
    export(world)
    assert (world.nights(1).exit_code, world.account(1).active) == (0, True)


def test_a_leaver_by_end_date_is_closed_although_the_joined_file_has_dropped_their_jobs(world):
    join(world, end_date="Last day")
    export(world, last_day="2026-06-15", jobs=[2])
    assert (world.nights(1).exit_code, world.account(1).active) == (0, False)


def test_an_end_date_closes_nobody_whose_rehire_date_may_be_in_the_dropped_jobs(world):
    join(world, end_date="Last day", rehire_date="From")
    export(world, last_day="2019-06-15", jobs=[2])
    assert (list(held(world.nights(1))), world.account(1).active) == (["1"], True)


@pytest.mark.parametrize(
    ("settings", "rows"),
    [
        ({"include": {"Type": "Staff"}}, [{"Type": "#N/A"}]),
        ({"columns": {"effective_date": "From"}}, [{"From": "soon"}]),
        ({"columns": {"effective_date": "From"}}, [{"From": ""}, {"From": "2026-06-01"}]),
        ({}, [{}, {"first_name": "Former", "last_name": "Employee"}]),
    ],
    ids=["include", "effective date", "order of rows", "names"],
)
def test_someone_whose_every_row_has_a_leavers_status_is_closed_whatever_else_is_wrong(
    world, settings, rows
):
    sound = {"Type": "Staff", "From": "2020-01-01"}
    world.configure(roster=settings)
    world.run(ANN | sound, person(2, **sound))
    outcome = world.nights(1, *(ANN | sound | ENDED | row for row in rows), person(2, **sound))
    assert (outcome.exit_code, world.account(1).active) == (0, False)


def test_a_leavers_row_with_no_effective_date_is_still_held_beside_an_active_row(world):
    world.configure(roster={"columns": {"effective_date": "From"}})
    world.run(active := ANN | {"From": "2020-01-01"})
    assert list(held(world.nights(1, active, ANN | ENDED | {"From": ""}))) == ["1"]
