import pytest

from tests.files import text
from tests.world import FIELDS, held, person

PEOPLE = [["No", "First", "Last", "Email"]] + [
    [id, name, "Lee", f"{name}@example.org"] for id, name in enumerate(["ann", "bo", "cy"], 1)
]
JOBS = [
    ["Person", "Status", "Site", "Title"],
    [1, "Active", "D", "Cook"],
    [2, "Terminated", "D", "Cook"],
    [3, "Terminated", "D", "Cook"],
    [1, "Active", "L", "Guard"],
    [2, "Active", "L", "Coach"],
]
SITES = [["Site", "Name"], ["D", "Downtown Branch"], ["L", "Lakeview"]]
COLUMNS = {"id": "No", "first_name": "First", "last_name": "Last", "email": "Email"}
COLUMNS |= {"status": "Status", "location": "Name", "position": "Title"}


@pytest.fixture
def joined(world):
    for name, rows in ("roster", PEOPLE), ("jobs", JOBS), ("sites", SITES):
        world.write(f"{name}.csv", text(rows))
    join = [
        {"path": "jobs.csv", "key": "Person", "matches": "No"},
        {"path": "sites.csv", "key": "Site"},
    ]
    world.configure(roster={"columns": dict.fromkeys(FIELDS) | COLUMNS, "join": join})
    world.one_rule()
    return world


def test_several_matching_rows_in_a_joined_file_are_several_jobs(joined):
    assert joined.run().exit_code == 0
    assert {each.id: (each.position, len(each.locations)) for each in joined.accounts} == {
        "1": ("Cook", 2),
        "2": ("Coach", 1),
    }


def test_a_hold_names_the_joined_file_and_row_that_its_cell_came_from(joined):
    joined.write("jobs.csv", text([*JOBS[:-1], [2, "Activ", "L", "Coach"]]))
    [hold] = joined.plan().holds
    assert (hold.cause, "jobs.csv row 6" in hold.message) == ("unknown_status", True)


@pytest.mark.parametrize("include", [None, {"Title": ["Cook", "Coach", "Guard"]}])
@pytest.mark.parametrize("rows", [2, 3, 5])
def test_a_joined_file_that_is_cut_short_closes_nobody(joined, rows, include):
    joined.configure(roster={"include": include})
    joined.run()
    joined.write("jobs.csv", text(JOBS[:rows]))
    for _ in range(2):
        assert "2" in held(joined.nights(1))
    assert all(each.active for each in joined.accounts)
    joined.write("jobs.csv", text(JOBS))
    assert joined.nights(1).exit_code == 0


def test_a_joined_job_history_that_is_cut_short_reopens_nobody(joined):
    joined.configure(roster={"columns": {"effective_date": "From"}})
    rows = [[*JOBS[0], "From"], *([id, "Active", "D", "Cook", "2020-01-01"] for id in (1, 2, 3))]
    for history in rows, [*rows, [3, "Terminated", "D", "Cook", "2026-06-01"]], rows:
        joined.write("jobs.csv", text(history))
        outcome = joined.nights(1)
    assert (list(held(outcome)), joined.account(3).active) == (["3"], False)


def test_ending_the_last_job_in_a_joined_file_closes_the_account(joined):
    joined.run()
    joined.write("jobs.csv", text([*JOBS[:-1], [2, "Terminated", "L", "Coach"]]))
    assert (joined.nights(1).exit_code, joined.account(2).active) == (0, False)


@pytest.mark.parametrize(
    ("join", "expected"),
    [
        ({"path": "gone.csv", "key": "No"}, "gone.csv"),
        ({"path": "jobs.csv", "key": "Persn", "matches": "No"}, '"Persn"'),
        ({"path": "jobs.csv", "key": "Person"}, '"Person"'),
        ({"path": "jobs.csv", "key": "Site", "matches": "No"}, "jobs.csv"),
    ],
)
def test_a_join_that_cannot_work_is_bad_input(joined, join, expected):
    joined.configure(roster={"join": [join, {"path": "sites.csv", "key": "Site"}]})
    result = joined.cli("plan")
    assert (result.exit_code, expected in result.stderr) == (2, True)


def in_countries(world, people, jobs, countries):
    """Writes people and jobs that are spread over some countries, and joins them on `Country`."""
    world.roster(*(person(id, Country=f"C{id % countries}") for id in range(people)))
    rows = [[f"C{number % countries}", f"Job {number}"] for number in range(jobs)]
    world.write("jobs.csv", text([["Country", "Title"], *rows]))
    join = [{"path": "jobs.csv", "key": "Country"}]
    world.configure(roster={"columns": {"position": "Title"}, "join": join})


@pytest.mark.parametrize(
    ("people", "jobs", "countries"), [(1000, 1000, 1), (1000, 1000, 50), (300, 30, 1), (8, 8, 1)]
)
def test_a_join_on_a_column_that_many_people_and_jobs_share_is_refused(
    world, people, jobs, countries
):
    in_countries(world, people, jobs, countries)
    result = world.cli("run")
    assert (result.exit_code, world.requests) == (2, [])
    assert 'the column "Country" does not identify one person' in result.stderr
    assert f"{people // countries:,} people have" in result.stderr


def test_a_short_file_may_give_each_group_of_people_a_few_rows(world):
    in_countries(world, people=40, jobs=10, countries=2)
    assert world.plan().totals.create == 40


def test_one_person_may_have_many_rows_in_both_files(world):
    world.roster(*(person(1, program_type=f"Program {number}") for number in range(12)))
    world.write("jobs.csv", text([["id", "Title"], *([1, f"Job {each}"] for each in range(12))]))
    join = [{"path": "jobs.csv", "key": "id"}]
    world.configure(roster={"columns": {"position": "Title"}, "join": join})
    assert world.plan().totals.create == 1


def test_a_column_that_is_mapped_already_is_not_suggested_for_a_missing_one(joined):
    joined.configure(roster={"columns": {"first_name": "First Name", "last_name": "Last Name"}})
    joined.write("roster.csv", text([["No", "Given", "Last Name", "Email"], *PEOPLE[1:]]))
    error = joined.cli("check", "--offline").stderr
    assert ('"First Name"' in error, '"Given"' in error, "Did you" in error) == (True, True, False)


@pytest.mark.parametrize(
    ("file", "rows", "header", "key"),
    [
        ("roster.csv", PEOPLE, "Email", "roster.columns.email"),
        ("roster.csv", PEOPLE, "No", "roster.join.matches"),
        ("jobs.csv", JOBS, "Person", "roster.join.key"),
        ("jobs.csv", JOBS, "Site", "roster.join.key"),
        ("jobs.csv", JOBS, "Title", "roster.columns.position"),
    ],
)
def test_the_error_for_a_missing_column_gives_its_config_key(joined, file, rows, header, key):
    joined.write(file, text(rows).replace(header, "Zzz", 1))
    result = joined.cli("plan")
    assert result.exit_code == 2
    assert f'column "{header}".' in result.stderr
    assert f"The config names this column in {key}." in result.stderr
