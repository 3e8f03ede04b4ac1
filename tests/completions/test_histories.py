"""A vendor's training history, as it comes. The clock starts on 15 June 2026."""

import pytest

from tests.world import person

ANN, BO = person(1, "Ann Lee"), person(2, "Bo Park")
HEADER = "First Name,Last Name,Email Address,Course Title,Status,Date Completed\n"
ROWS = (
    "Ann,Lee,ann.lee@example.org,Abuse Basics,Completed,05/25/2026\n"
    "Bo,Park,bo.park@example.org,Abuse Basics,In Progress,\n"
    "Bo,Park,bo.park@example.org,Abuse Basics,Failed,05/26/2026\n"
)


def load(world, text, *flags):
    world.one_rule()
    world.run(ANN, BO)
    return world.cli("events", "import", world.write("history.csv", text), *flags)


def test_a_vendors_history_is_imported_unedited_and_unfinished_courses_are_skipped(world):
    assert "Skipped 2 rows" in load(world, HEADER + ROWS).stdout
    assert world.statuses() == {"1": "complete", "2": "pending"}


def test_a_history_with_an_unknown_course_is_refused_unless_skip_unknown_is_given(world):
    text = HEADER + ROWS + "Bo,Park,bo.park@example.org,Forklifts,Passed,05/25/2026\n"
    assert (load(world, text).exit_code, world.statuses()["1"]) == (2, "pending")
    assert '1 row of "Forklifts"' in load(world, text, "--skip-unknown").stdout
    assert world.statuses()["1"] == "complete"


def test_a_history_with_unusual_headers_is_imported_with_column_flags(world):
    text = "Who,What,When,Date,Outcome\n2,BASICS,2026-05-01,x,Yes\n1,BASICS,2026-05-01,x,No\n"
    flags = "person=Who", "content=What", "date=When", "status=Outcome"
    load(world, text, *(word for flag in flags for word in ("--column", flag)))
    assert world.statuses() == {"1": "pending", "2": "complete"}


def test_a_history_with_an_ambiguous_status_is_refused(world):
    result = load(world, HEADER + ROWS.replace("Completed", "Waived"))
    assert (result.exit_code, '"Waived"' in result.stderr) == (2, True)


def test_a_history_row_is_not_credited_to_the_next_holder_of_its_email(world):
    load(world, HEADER + ROWS.replace("Ann,", "Amos,"))
    assert world.statuses()["1"] == "pending"


@pytest.mark.parametrize(
    ("headers", "completed", "not_completed"),
    [
        ("Date,Completion Date", "2026-01-05,2026-05-01", "2026-01-05,"),
        ("Date,Completed", "2026-01-05,2026-05-01", "2026-01-05,"),
        ("Date,Completed", "2026-05-01,Yes", "2026-05-01,No"),
        ("Date,Completed", "2026-05-01,1", "2026-05-01,0"),
        ("Date,Status", "2026-05-01,100%", "2026-05-01,10.0%"),
        ("Date,Status", "2026-05-01,Passed", "2026-05-01,"),
        ("Date,Status,Progress", "2026-05-01,Active,100", "2026-05-01,Active,In Progress"),
        ("Date,Progress", "2026-05-01,100.0", "2026-05-01,1"),
        ("Completed On,Result", "2026-05-01,", "2026-05-01,Failed"),
        ("Completed On,Pass/Fail,Status", "2026-05-01,Pass,Done", "2026-05-01,Fail,Done"),
        ("Completed On,Status,Result", "2026-05-01,Done,85%", "2026-05-01,Enrolled,"),
        ("Completed On,Enrollment Status,Status", "2026-05-01,Enrolled,Done", ",Active,Failed"),
        ("Completed On", "2026-05-01", "N/A"),
    ],
)
def test_import_heeds_every_column_that_says_whether_a_course_was_completed(
    world, headers, completed, not_completed
):
    rows = f"{ANN['email']},BASICS,{completed}\n{BO['email']},BASICS,{not_completed}\n"
    assert "The columns were" in load(world, f"Email,Course,{headers}\n{rows}").stdout
    people = world.json("report")["people"]
    found = {each["id"]: each["content"][0]["completed"] for each in people}
    assert found == {"1": "2026-05-01", "2": None}


def test_import_does_not_take_a_vendors_own_number_for_an_hr_id(world):
    rows = f"Email,First Name,Course,Completion Date\n1,{BO['email']},Bo,BASICS,2026-05-20\n"
    result = load(world, f"Employee ID,{rows}")
    assert (result.exit_code, "--column person=" in result.stderr) == (2, True)
    assert load(world, f"ID,{rows}").exit_code == 0
    assert world.statuses() == {"1": "pending", "2": "complete"}


def test_a_history_row_is_matched_by_id_after_a_change_of_email(world):
    load(world, "Employee ID,Email,Course,Completed On\n1,a.old@example.org,BASICS,2026-05-20\n")
    assert world.statuses() == {"1": "complete", "2": "pending"}


def test_a_history_row_that_repeats_a_received_event_is_not_a_retake(world, academy):
    world.one_rule()
    world.run(ANN, BO)
    academy.complete(1)
    world.clock.advance(3600)
    world.cli("content", "reenroll", "BASICS", "--only", 1, "--out", plan := world.folder / "p")
    world.cli("apply", plan)
    world.clock.advance(48 * 3600)
    result = load(world, "Employee ID,Course,Completed On\n1,BASICS,2026-06-15\n")
    assert ("1 already on record" in result.stdout, world.statuses()["1"]) == (True, "pending")


def test_an_unknown_status_has_to_be_explained_in_the_imports_own_format_too(world):
    text = "person,content,date,status\n1,BASICS,2026-05-20,from paper\n"
    assert load(world, text).exit_code == 2
    load(world, text, "--status", "from paper=yes")
    assert world.statuses() == {"1": "complete", "2": "pending"}
