"""A change that leaves the job watching less than before is announced on the night it begins."""

import pytest

from tests.world import concerns, held, person, staff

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


@pytest.mark.parametrize("limit", [{"partial": True}, {"only": ["1"]}], ids=str)
def test_runs_that_have_all_been_limited_for_over_a_week_are_announced(world, inbox, limit):
    world.clock.advance(7 * 24 * 3600)
    assert world.run(ANN, **limit).concerns == ()
    world.clock.advance(24 * 3600)
    world.run(**limit)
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
    assert concerns(outcome) == ({"1": "changed_hands"} if is_named else {})


def test_an_import_names_the_people_whom_its_dates_make_due_for_a_reset(world):
    rows = "person,content,date\n1,BASICS,2025-06-01\n2,BASICS,2026-06-01\n"
    said = " ".join(world.cli("events", "import", world.write("past.csv", rows)).stdout.split())
    assert "training has run out for Ann Lee (1). Their progress will be reset" in said


@pytest.mark.parametrize("hired_at_once", [True, False])
def test_a_leavers_account_that_is_reused_by_hand_is_held_or_announced(world, inbox, hired_at_once):
    world.nights(1, BO)
    zoe = person(3, "Zoe Oak")
    world.edit_by_hand(1, status="active", first_name="Zoe", last_name="Oak", email=zoe["email"])
    if hired_at_once:
        assert held(world.nights(1, BO, zoe)) == {"3": "name_mismatch"}
        assert 'is on an account in the name of "Ann Lee"' in inbox.read()
    else:
        world.nights(1)
        assert "The account of Ann Lee is renamed to Zoe Oak (1), and keeps its" in inbox.read()


def test_an_email_that_passes_to_someone_from_a_colleague_is_announced(world, inbox):
    world.nights(1, ANN | {"email": "cy.fox@example.org"}, BO | {"email": ANN["email"]})
    assert "Bo Park (2) gets the email ann.lee@example.org, which Ann Lee (1) has" in inbox.read()


@pytest.mark.parametrize("cells", [{"last_name": "Lee (TERMINATED)"}, {"position": "DO NOT USE"}])
def test_a_leaver_who_is_marked_in_the_wrong_cell_is_announced(world, cells):
    assert concerns(world.nights(1, ANN | cells, BO)) == {"1": "doubtful_status"}


@pytest.mark.parametrize(
    ("word", "is_named"), [("Retired", True), ("Inactive", False), ("Retired - Rehired", False)]
)
def test_a_leavers_word_among_the_statuses_for_leave_is_a_concern(world, word, is_named):
    world.configure(roster={"statuses": {"leave": ["Leave", word]}})
    assert bool(world.nights(1).concerns) is is_named


def test_an_export_that_keeps_a_leavers_earlier_active_row_is_a_concern(world):
    ended = ANN | {"status": "Terminated", "end_date": "2026-06-15"}
    assert concerns(world.nights(1, ANN, BO, ended)) == {"1": "job_history"}


def test_making_two_required_courses_equivalent_is_announced_once(world, inbox):
    world.one_rule(renew_every="12 months", content=["BASICS", "WATER"])
    world.configure(equivalents=[["BASICS", "WATER"]])
    world.nights(1)
    assert "all of them, although the rules assign more than one of them to Ann" in inbox.read()
    assert world.nights(7).concerns == ()


def test_an_import_refuses_a_chosen_date_where_the_date_of_completion_is_blank(world):
    rows = "Employee ID,Course,Assigned On,Completed On\n1,BASICS,2026-06-01,\n"
    file = world.write("past.csv", rows)
    result = world.cli("events", "import", file, "--column", "date=Assigned On")
    assert (result.exit_code, world.statuses()["1"]) == (2, "pending")
    assert 'row 2: "completed on" is blank' in " ".join(result.stderr.split())


def test_an_import_refuses_a_column_of_due_dates_as_the_date(world):
    file = world.write("past.csv", "Employee ID,Course,Due Date\n1,BASICS,2026-06-01\n")
    result = world.cli("events", "import", file, "--column", "date=Due Date")
    assert (result.exit_code, world.statuses()["1"]) == (2, "pending")


def test_a_value_that_include_leaves_out_is_announced_only_the_first_time(world, inbox):
    world.configure(roster={"include": {"location": "Downtown Branch"}})
    world.nights(1, ANN, BO, person(3, "Cy Fox", location="Lakeview"))
    assert 'leaves out location "Lakeview", so people such as Cy Fox (3)' in inbox.read()
    world.nights(7, ANN, BO)
    assert world.nights(1, ANN, BO, person(4, location="Lakeview")).concerns == ()


def test_someone_from_a_partial_file_whom_the_whole_roster_lacks_is_announced(world):
    world.run(person(3), partial=True)
    assert concerns(world.nights(1, ANN)) == {"3": "left_out"}


def test_a_leave_that_reaches_half_a_year_is_announced_once(world):
    world.nights(1, ANN | {"status": "Leave"}, BO)
    assert [concerns(world.nights(days)) for days in (181, 1, 7)] == [{}, {"1": "leaver_open"}, {}]


def test_a_guard_on_resets_names_the_rule_that_was_edited(world):
    world.run(*staff(10))
    world.load_history(*((id, "BASICS", 100) for id in range(1, 11)))
    world.one_rule(renew_every="12 weeks")
    assert 'first check the recent edit to the rule "everyone"' in world.nights(1).stopped


def test_a_config_that_is_pointed_at_a_copy_of_the_export_is_announced(world):
    copy = world.roster(ANN, BO, name="test.csv")
    assert world.run(roster=copy).concerns == ()
    world.configure(roster={"path": "test.csv"})
    assert concerns(world.nights(1)) == {"roster.csv": "unread_file"}
