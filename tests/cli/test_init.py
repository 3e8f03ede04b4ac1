import json

import pytest
import yaml

from tests.files import text, xlsx

SYSTEMS = {
    "ADP": (
        ["POSITION ID", "FILE NUMBER", "Reports To Associate ID", "Location Code"],
        {
            "id": "ASSOCIATE ID",
            "first_name": "Legal First Name",
            "last_name": "Legal Last Name",
            "email": "Work Contact: Work Email",
            "status": "Position Status",
            "start_date": "Hire Date",
            "rehire_date": "Rehire Date",
            "end_date": "Termination Date",
            "location": "Location Description",
            "position": "Job Title Description",
        },
    ),
    "ADP, one name": (
        ["Position ID"],
        {
            "id": "Associate ID",
            "full_name": "Payroll Name",
            "email": "Work Email",
            "start_date": "Hire/Rehire Date",
        },
    ),
    "Paycom": (
        ["Supervisor_Email"],
        {
            "id": "Employee_Code",
            "first_name": "Legal_Firstname",
            "last_name": "Legal_Lastname",
            "email": "Work_Email",
            "status": "Employee_Status",
            "start_date": "Hire_Date",
            "end_date": "Termination_Date",
            "position": "Position",
            "location": "Location_Desc",
        },
    ),
    "UKG": (
        [],
        {
            "id": "EmployeeNumber",
            "first_name": "firstName",
            "last_name": "lastName",
            "email": "emailAddress",
            "start_date": "lastHireDate",
            "end_date": "dateOfTermination",
            "location": "primaryWorkLocationCode",
            "position": "jobDescription",
        },
    ),
    "Workday": (
        ["Manager: Email", "Position_ID"],
        {
            "id": "Employee_ID",
            "first_name": "First_Name",
            "last_name": "Last_Name",
            "email": "EmailAddress",
            "status": "Active",
            "position": "BusinessTitle",
            "start_date": "Start_Date",
            "end_date": "Termination_Date",
        },
    ),
    "BambooHR": (
        ["id", "supervisorEmail"],
        {
            "id": "employeeNumber",
            "first_name": "firstName",
            "last_name": "lastName",
            "email": "workEmail",
            "status": "status",
            "start_date": "hireDate",
            "end_date": "terminationDate",
            "position": "jobTitle",
        },
    ),
}
CELLS = {
    "id": "007",
    "email": "ann@example.org",
    "status": "Active",
    "full_name": "Lee, Ann",
    "first_name": "Ann",
    "last_name": "Lee",
    "location": "Lakeview",
}
BASIC = ["Employee ID", "First Name", "Last Name", "Email"]


def init(world, content, *arguments):
    world.config_file.unlink()
    result = world.cli("init", world.write("export.csv", content), *arguments)
    return result, yaml.load(world.config_file.read_text(encoding="utf-8"), yaml.BaseLoader)[
        "roster"
    ]


@pytest.mark.parametrize("system", SYSTEMS)
def test_init_maps_an_hr_systems_export_so_that_check_reads_it_without_credentials(world, system):
    decoys, columns = SYSTEMS[system]
    row = ["boss@example.org"] * len(decoys) + [CELLS.get(field, "") for field in columns]
    result, roster = init(world, text([["Staff report"], [*decoys, *columns.values()], row]))
    assert (result.exit_code, roster["columns"]) == (0, columns)
    check = world.cli("check", "--offline", "--json")
    [person] = json.loads(check.stdout)["people"]
    assert (check.exit_code, person["id"], person["last_name"], person["email"]) == (
        0,
        "007",
        "Lee",
        "ann@example.org",
    )
    assert "Still needed to reach the real platform: target.url" in check.stderr


def test_init_sorts_known_statuses_and_marks_the_unknown_statuses_as_unsure(world):
    rows = (
        [str(id), "A", "B", "a@example.org", status]
        for id, status in enumerate(["A", "L", "T", "D", "XT", "NO", "R", "Terminated on leave"])
    )
    _, roster = init(world, text([[*BASIC, "Status"], *rows]))
    assert roster["statuses"] == {"active": ["A"], "leave": ["L"], "inactive": ["D", "NO", "T"]}
    assert (
        'UNSURE. The meaning of "R", "Terminated on leave" and "XT" is not known'
        in world.config_file.read_text()
    )


@pytest.mark.parametrize("header", ["Manager Email", "Reporting To Email", "Mentor Email"])
def test_init_never_takes_a_managers_email_for_the_persons_own(world, header):
    result, roster = init(world, text([[*BASIC[:3], header], ["1", "A", "B", "boss@example.org"]]))
    assert (result.exit_code, "email" in roster["columns"]) == (1, False)
    assert "roster.columns.email: this key is required" in world.cli("check", "--offline").stderr


def test_init_marks_a_position_id_and_unclear_dates_for_review(world):
    header = ["Position ID", *BASIC[1:], "Hire Date"]
    result, _ = init(world, text([header, ["1", "A", "B", "a@example.org", "03/04/2020"]]))
    assert "may change when someone changes jobs" in result.stdout
    assert "dates: MISSING" in result.stdout


def test_odd_headers_and_statuses_cannot_break_the_config_that_init_writes(world):
    header = [*BASIC[:3], "[#work]: E-mail", "Status", "x\ny: z"]
    _, roster = init(world, text([header, ["1", "A", "B", "a@example.org", "Leave: *unpaid*", ""]]))
    assert (roster["columns"]["email"], roster["statuses"]["leave"]) == (
        header[3],
        ["Leave: *unpaid*"],
    )
    assert world.cli("check", "--offline").exit_code == 0


def test_init_records_the_sheet_that_the_sheet_flag_names(world):
    table = [BASIC, ["1", "A", "B", "a@example.org"]]
    _, roster = init(world, xlsx(June=table, July=table), "--sheet", "July")
    assert roster["sheet"] == "July"


def test_init_records_the_sheet_for_a_joined_file_too(world):
    people = [BASIC, ["11", "Ann", "Lee", "ann@example.org"], ["12", "Bo", "Wu", "bo@example.org"]]
    jobs = [["Employee ID", "Status"], ["11", "Active"], ["12", "Terminated"]]
    workbook = world.write("jobs.xlsx", xlsx(June=jobs, July=jobs))
    _, roster = init(world, text(people), workbook, "--sheet", "July")
    assert roster["join"] == [{"path": "jobs.xlsx", "key": "Employee ID", "sheet": "July"}]
    assert "sheet" not in roster
    assert len(world.json("plan", "--sandbox")["changes"]) == 1


def test_init_does_not_overwrite_an_existing_config(world):
    before = world.config_file.read_bytes()
    result = world.cli("init", world.roster())
    assert (result.exit_code, world.config_file.read_bytes()) == (2, before)
