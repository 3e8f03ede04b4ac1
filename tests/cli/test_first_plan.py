"""From an export to a plan with no edit: `init`, and then `--sandbox`."""

import shutil
from pathlib import Path

import pytest

from tests.files import text
from tests.world import CATALOG, person

ANN, BO = ["7", "Ann", "Lee", "ann@example.org"], ["8", "Bo", "Park", "bo@example.org"]
BASIC = "Employee ID,First Name,Last Name,Email"

# The headers, and the further cells of Ann, who works here, and of Bo, who has left.
STYLES = {
    "ADP": (
        "ASSOCIATE ID,LEGAL FIRST NAME,LEGAL LAST NAME,WORK CONTACT: WORK EMAIL,POSITION STATUS,"
        "HIRE DATE,TERMINATION DATE,LOCATION DESCRIPTION",
        "Active,03/24/2020,,Main",
        "Terminated,03/04/2020,06/30/2025,Main",
    ),
    "Paycom": (
        "Employee_Code,Legal_Firstname,Legal_Lastname,Work_Email,Employee_Status,Termination_Date",
        "ACTIVE,00/00/0000",
        "TERMINATED,06/30/2025",
    ),
    "Paylocity": (f"{BASIC},Employee Status", "A", "T"),
    "UKG": ("EmployeeNumber,firstName,lastName,emailAddress,dateOfTermination", "", "2025-06-30"),
    "Workday": ("Employee_ID,FirstName,LastName,EmailAddress,Active", "1", "0"),
    "BambooHR": (
        "employeeNumber,firstName,lastName,workEmail,Employment Status,Status,terminationDate",
        "Part-Time,Active,0000-00-00",
        "Part-Time,Inactive,0000-00-00",
    ),
    "OneRoster": ("sourcedId,givenName,familyName,email,status,enabledUser", ",true", ",false"),
    "OneRoster, deleted": (
        "sourcedId,givenName,familyName,email,status,enabledUser",
        "active,true",
        "tobedeleted,true",
    ),
    "Google, with an id": (
        "Employee ID,First Name [Required],Last Name [Required],Email Address [Required],"
        "Status [READ ONLY]",
        "Active",
        "Suspended",
    ),
    "ADEmail": ("Employee ID,First Name,Last Name,ADEmail,Exit Date", "", "2025-06-30"),
    "EmailBusiness": ("id,firstName,lastName,EmailBusiness,endEmploymentDate", "", "2025-06-30"),
    "a header that says nothing": ("Employee ID,First Name,Last Name,UPN,Blocked", "No", "Yes"),
    "two statuses": (f"{BASIC},Employment Status,Status", "Active,Active", "Active,Inactive"),
    "unclear dates": (f"{BASIC},Actual Termination Date", "00/00/0000", "03/04/2025"),
    "Assignment Status": (f"{BASIC},Assignment Status", "Active - Payroll Eligible", "Inactive"),
}


def init(world, *files):
    world.config_file.unlink()
    return world.cli("init", *files)


def names_in(plan):
    profiles = (each["after"]["profile"] for each in plan["changes"])
    return [f"{each['first_name']} {each['last_name']}" for each in profiles]


def created(world):
    plan = world.json("plan", "--sandbox")
    assert not plan["holds"]
    return names_in(plan)


@pytest.mark.parametrize("style", STYLES)
def test_init_gives_the_right_first_plan_for_each_hr_systems_headers(world, style):
    header, here, left = (each.split(",") for each in STYLES[style])
    export = world.write("export.csv", text([header, ANN + here, BO + left]))
    assert (init(world, export).exit_code, created(world)) == (0, ["Ann Lee"])


def test_the_first_leaver_is_deactivated_although_init_saw_only_active_people(world):
    header = [*BASIC.split(","), "Status"]
    init(world, world.write("export.csv", text([header, [*ANN, "Active"], [*BO, "Active"]])))
    world.cli("run", "--sandbox")
    world.write("export.csv", text([header, [*ANN, "Active"], [*BO, "Terminated"]]))
    result = world.cli("plan", "--sandbox")
    assert (result.exit_code, "deactivate Bo Park" in result.stdout) == (0, True)


@pytest.mark.parametrize(
    "header", ["Leaving Date", "Contract End Date", "Blocked", "Account Locked", "Effective Date"]
)
def test_check_points_out_an_unread_column_that_may_tell_who_has_left(world, header):
    world.roster(person(1, **{header: ""}))
    assert f'"{header}" is not read' in world.cli("check", "--offline").output


def test_init_turns_several_files_into_joins_or_rosters(world):
    people = world.write("staff.csv", text([BASIC.split(","), ANN, BO]))
    jobs = world.write("jobs.csv", "Employee ID,Status,Job Title\n7,Active,Cook\n8,Inactive,Cook\n")
    helpers = "Volunteer ID,First Name,Last Name,Email\n7,Cy,Oak,cy@example.org\n"
    assert init(world, people, jobs, world.write("volunteers.csv", helpers)).exit_code == 0
    assert sorted(created(world)) == ["Ann Lee", "Cy Oak"]


def test_init_is_not_misled_into_a_wrong_join_by_small_ids_that_overlap(world):
    rows = [[id, *each[1:], "Active"] for id, each in enumerate([ANN, BO], 1)]
    people = world.write("staff.csv", text([[*BASIC.split(","), "Status"], *rows]))
    jobs = world.write("jobs.csv", "Job ID,Employee ID,Status\n1,2,Terminated\n2,1,Active\n")
    helpers = (
        world.write(
            f"v{name}.csv", f"Number,First Name,Last Name,Email\n1,{name},Oak,{name}@example.org\n"
        )
        for name in ("Cy", "Di")
    )
    init(world, people, jobs, *helpers)
    assert sorted(created(world)) == ["Ann Lee", "Cy Oak", "Di Oak"]


class TestARehearsal:
    def test_a_rehearsal_touches_neither_the_platform_nor_the_state_and_notifies_nobody(
        self, world, inbox
    ):
        world.roster(person(1), person(2, email="broken"))
        page, plan = world.folder / "plan.html", world.folder / "plan.json"
        for command in (
            ["plan", "--html", page, "--out", plan],
            ["apply", plan],
            ["run"],
            ["explain", "1"],
            ["history"],
            ["report"],
            ["status"],
        ):
            result = world.cli(*command, "--sandbox")
            assert (result.exit_code < 2, "This is a rehearsal" in result.output) == (True, True)
        assert "rehearsal" in page.read_text(encoding="utf-8").lower()
        assert not world.json("plan", "--sandbox")["changes"]
        assert (list(world.sandbox.log), world.state_file.exists()) == ([], False)
        assert (inbox.messages, inbox.pings) == ([], 0)

    def test_a_rehearsal_starts_again_when_its_files_are_deleted(self, world):
        world.roster(person(1))
        world.cli("run")
        world.roster(person(2))
        world.cli("run", "--sandbox")
        for file in world.folder.glob("state.rehearsal.*"):
            file.unlink()
        world.roster(person(3))
        assert [world.cli("run", "--sandbox").exit_code for _ in range(2)] == [0, 0]
        assert len(list(world.folder.glob("runs/state-*"))) == 2

    def test_a_rehearsal_starts_again_once_there_is_a_catalog(self, world):
        world.roster(person(1), person(2))
        with_a_catalog = world.config_file.read_text()
        world.configure(target={"catalog": None})
        assert "so it uses a catalog" in world.cli("run", "--sandbox").output
        world.config_file.write_text(with_a_catalog)
        result = world.cli("run", "--sandbox")
        assert (result.exit_code, "2 created" in result.stdout) == (0, True)
        assert "nothing to do" in world.cli("run", "--sandbox").stdout

    def test_a_rehearsal_does_not_delete_a_real_state_that_has_the_rehearsals_file_name(
        self, world
    ):
        world.run(person(1))
        real = world.state_file.rename(world.folder / "state.rehearsal.db")
        world.write("catalog.csv", CATALOG.replace("loc-", "other-"))
        assert "this is the state of" in world.cli("run", "--sandbox").stderr
        assert real.exists()

    def test_a_plan_from_a_rehearsal_cannot_be_applied_to_the_real_platform(self, world):
        world.roster(person(1))
        world.cli("plan", "--sandbox", "--out", plan := world.folder / "plan.json")
        assert (world.cli("apply", plan).exit_code, world.accounts) == (2, [])

    def test_a_rehearsal_of_the_volunteers_sample_plans_one_account_for_a_person_on_both(
        self, world
    ):
        shutil.copytree(Path(__file__).parents[2] / "samples", world.folder, dirs_exist_ok=True)
        world.config_file = world.folder / "with-volunteers.yaml"
        plan = world.json("plan", "--sandbox")
        names = names_in(plan)
        assert (names.count("Finn Paperclip"), names.count("Omar Thimble")) == (1, 1)
        assert [each["kind"] for each in plan["concerns"]] == ["merged"]
