"""An import makes nobody look trained who isn't. The clock starts on 15 June 2026."""

import pytest

from tests.world import person

ANN, BO = person(1, "Ann Lee"), person(2, "Bo Park")


@pytest.fixture
def load(world):
    """Returns a function that imports a dated row each for Ann and Bo, with further columns."""
    world.one_rule()
    world.run(ANN, BO)

    def load(headers, anns, bos, *flags):
        text = (
            f"Email,Course,Completed On,{headers}\n"
            f"{ANN['email']},BASICS,2026-05-01,{anns}\n{BO['email']},BASICS,2026-05-01,{bos}\n"
        )
        return world.cli("events", "import", world.write("history.csv", text), *flags)

    return load


def trained(world):
    return [id for id, status in sorted(world.statuses().items()) if status == "complete"]


def test_unknown_statuses_are_listed_with_their_counts_until_each_is_explained(world, load):
    rows = "Attended", f"No Show\n{BO['email']},BASICS,2026-05-02,no-show"
    result = load("Status", *rows)
    assert (result.exit_code, trained(world)) == (2, [])
    assert '"No Show" (2 rows) and "Attended" (1 row)' in result.stderr
    assert ("--status WORD=no" in result.stderr, "status=" in result.stderr) == (True, False)
    assert load("Status", *rows, "--status", "attended=yes").exit_code == 2
    load("Status", *rows, "--status", "attended=yes", "--status", "No Show=no")
    assert trained(world) == ["1"]


def test_a_status_flag_needs_one_clear_answer(load):
    for flags in ["Waived"], ["Waived=maybe"], ["=yes"], ["Waived=yes", "waived=no"]:
        result = load("Status", "Done", "Done", *(f"--status={flag}" for flag in flags))
        assert (result.exit_code, "--status" in result.stderr) == (2, True)


def test_a_column_that_looks_like_an_outcome_is_read_under_any_header(world, load):
    for *columns, flags in [
        ("Grade", "Pass", "Fail", []),
        ("Attended?", "Y", "N", []),
        ("lesson_status", "passed", "incomplete", []),
        ("Course Progress (%)", "100", "35", []),
        ("Verdict", "Passed", "Failed", []),
        ("Status,Exam", "Completed,Passed", "Completed,Failed", ["--column", "status=Status"]),
        ("Status,Background Check", "Completed,Passed", "Enrolled,Passed", []),
        ("Exam,Exam", "Passed,Passed", "Passed,Failed", []),
        (",Room", "Passed,A", "Failed,B", []),
        ("OK", "Yes", "No", ["--column", "status=ok"]),
        ("Code", "C", "NS", ["--status", "C=yes", "--status", "NS=no"]),
    ]:
        result = load(*columns, *flags)
        assert "Skipped 1 row" in result.stdout, columns
    assert trained(world) == ["1"]


def test_an_outcome_that_cannot_be_read_stops_the_import_and_is_named(world, load):
    for *columns, name in [
        ("Score", "95.50", "40", "Score"),
        ("Quiz", "95%", "40%", "Quiz"),
        ("Status,Attendance", "Completed,", "Completed,No Show", "Attendance"),
        ("Notes", "", "Did not attend", "Notes"),
        ("Failed", "No", "Yes", "Failed"),
        ("Not Completed", "0", "1", "Not Completed"),
        ("Status", "Completed", "Inactive", "status"),
    ]:
        result = load(*columns)
        assert (result.exit_code, f'column "{name}"' in result.stderr) == (2, True), columns
    assert trained(world) == []


def test_columns_about_the_person_or_the_course_do_not_stop_an_import(load):
    for columns in [
        ("Status,Score,Passing Score", "Completed,85,80", "Completed,N/A,80"),
        ("Status,Employment Status", "Active,Full time", "Terminated,Seasonal"),
        ("Required,State,Middle Initial", "Yes,NY,N", "No,PA,J"),
        ("Notes,Completed By,Time to Complete", "On paper,Cy Oak,35", ",Cy Oak,50"),
        ("Status Date,Credits", "2026-05-01,1", "2026-05-02,0"),
    ]:
        result = load(*columns)
        assert (result.exit_code, "Skipped" in result.stdout) == (0, False), columns


def test_going_by_the_dates_alone_is_refused_where_it_would_count_a_failure(world, load):
    for failure in "Failed", "No Show":
        result = load("Status", "Completed", failure, "--column", "status=")
        assert (result.exit_code, f'"{failure}"' in result.stderr) == (2, True)
    assert trained(world) == []
    assert 'ignored: "status"' in load("Status", "Legacy", "Paper", "--column", "status=").stdout


def test_a_column_is_passed_over_if_it_is_named_and_the_import_says_so(world, load):
    assert 'Did you mean "Remote"?' in load("Remote", "Y", "N", "--column", "ignore=Remot").stderr
    assert 'ignored: "Remote"' in load("Remote", "Y", "N", "--column", "ignore=remote").stdout
    assert trained(world) == ["1", "2"]


def test_a_dry_run_stores_nothing_and_names_everyone_whom_the_import_would_affect(world):
    cy, di = person(3, "Cy Oak", program_type="aquatics"), person(4, "Di Fox")
    world.run(ANN, BO, cy)
    world.settings["assignments"][0]["renew_every"] = "12 months"  # No run has seen this rule yet.
    world.configure()
    world.roster(ANN, BO, cy, di)
    file = world.write(
        "history.csv",
        "Employee ID,First Name,Last Name,Course,Completed On\n1,Ann,Lee,BASICS,2026-05-01\n"
        "2,Bo,Park,BASICS,2024-05-01\n3,Cy,Oak,BASICS,2026-05-01\n4,Di,Fox,BASICS,2026-05-01\n"
        "9,Zoe,Ash,BASICS,2026-05-01\n",
    )

    def files():
        return {path: path.read_bytes() for path in world.folder.iterdir() if path.is_file()}

    before = files()
    said = " ".join(world.cli("events", "import", file, "--dry-run").stdout.split())
    assert files() == before
    assert "Would become trained (1) Ann Lee (1): Abuse Basics" in said
    assert "still have more to take (1) Cy Oak (3)" in said
    assert "have run out (1) Bo Park (2): Abuse Basics" in said
    assert "once they have an account (1) Di Fox (4)" in said
    assert "match nobody (1) id 9 (Zoe Ash, 1 completion)" in said

    assert "Nobody matches id 9 (Zoe Ash" in world.cli("events", "import", file).stdout
    outcome = world.nights(1)
    assert [change.person for change in outcome.plan.changes if change.reenroll] == ["2"]
    [concern] = [each for each in outcome.concerns if each.kind == "unattributed"]
    assert ("id 9" in concern.message, "Zoe Ash" in concern.message) == (True, True)
