"""`--where`, `--as-of`, and what the report leads with. The clock starts on 15 June 2026."""

import re

import pytest

from tests.world import DAY, person, staff

ANN, BO = person(1, "Ann Lee", location="Lakeview", Team="Red"), person(2, "Bo Park")


def statuses(world, *flags):
    return {each["id"]: each["status"] for each in world.json("report", *flags)["people"]}


@pytest.fixture
def months(world):
    """Ann trained, was renewed and has left. Bo has never trained."""
    world.one_rule(due_in="30 days", renew_every="50 days")
    world.run(ANN, BO)
    world.clock.advance(10 * DAY)
    world.load_history((1, "BASICS", 0))
    world.nights(50)
    world.clock.advance(5 * DAY)
    world.load_history((1, "BASICS", 0))
    world.nights(30, BO, person(3))
    return world


@pytest.mark.parametrize(
    ("day", "expected"),
    [
        ("2026-06-24", {"1": "pending", "2": "pending"}),
        ("2026-06-25", {"1": "complete", "2": "pending"}),
        ("2026-08-15", {"1": "expired", "2": "overdue"}),
        ("2026-09-17", {"1": "complete", "2": "overdue"}),
        ("2026-09-18", {"2": "overdue", "3": "pending"}),
    ],
)
def test_report_as_of_uses_the_people_and_rules_of_the_given_day(months, day, expected):
    months.one_rule(renew_every="3 years")
    (months.folder / "roster.csv").unlink()
    assert statuses(months, "--as-of", day) == expected


def test_report_as_of_says_how_far_back_its_records_go(months):
    assert "go back to 2026-06-15" in months.cli("report", "--as-of", "2026-07-01").stdout
    for day, why in ("2026-06-14", "go back to 2026-06-15"), ("2027-01-01", "in the future"):
        result = months.cli("report", "--as-of", day)
        assert (result.exit_code, why in result.stderr) == (2, True)
    assert statuses(months, "--as-of", "2026-07-01", "--where", "location=lake*") == {
        "1": "complete"
    }


@pytest.mark.parametrize("where", ["location=Lakeview", "Team=red"])
def test_report_where_names_nobody_outside_the_selection(world, where):
    world.run(ANN, BO | {"start_date": "2062-01-01"}, person(3, "Cy Oak"))
    printed = world.cli(
        "report", "--where", where, "--html", page := world.folder / "r.html"
    ).stdout
    for text in printed, page.read_text(encoding="utf-8"):
        assert [name in text for name in ("Ann Lee", "Park", "Oak")] == [True, False, False]
    assert world.cli("report", "--where", "location=Lakevue").exit_code == 2


def test_the_report_leads_with_people_who_work_untrained_and_shows_what_expires(world):
    world.one_rule(renew_every="12 months")
    world.configure(policy={"start_lead_days": 5})
    rows = (
        ANN,
        BO,
        person(3),
        person(4, start_date="2026-06-29"),
        person(5, start_date="2026-06-30"),
    )
    world.run(*rows)
    world.roster(*rows[:2], rows[2] | {"status": "Leave"}, *rows[3:])
    world.load_history((1, "BASICS", 305))
    report = world.json("report")
    assert [(it["id"], it["urgent"]) for it in report["people"]] == [
        ("4", True),
        ("2", True),
        ("3", False),
        ("1", False),
    ]
    assert report["expiring"] == [{"id": "1", "sku": "BASICS", "expires": "2026-08-14"}]


def test_the_report_page_shows_the_trained_share_over_time(months, open_page):
    months.cli("report", "--html", file := months.folder / "report.html")
    shares = open_page(file).locator("#trend b").all_inner_texts()
    assert (shares[0], "50%" in shares, shares[-1]) == ("0%", True, "0%")


@pytest.mark.parametrize(
    ("zone", "hours", "day_before", "day"),
    [("America/Los_Angeles", 38, "06-15", "06-16"), ("Australia/Sydney", 35, "06-16", "06-17")],
)
def test_report_as_of_ends_a_day_in_the_organisations_timezone(
    world, academy, zone, hours, day_before, day
):
    world.configure(roster={"timezone": zone})
    world.run(ANN, BO)
    world.clock.advance(hours * 3600)
    academy.complete(1)
    world.clock.advance(3 * DAY)
    world.write("past.csv", f"person,content,date\n2,BASICS,2026-{day}\n")
    world.cli("events", "import", world.folder / "past.csv")
    for each, status in (day_before, "pending"), (day, "complete"):
        assert statuses(world, "--as-of", f"2026-{each}") == {"1": status, "2": status}


def test_a_hold_in_report_where_names_nobody_outside_the_selection(world):
    world.run(BO)
    world.run(ANN | {"email": BO["email"]}, BO)
    assert "Bo Park" in world.cli("report", "--json").stdout.partition('"Held: ')[2].split("\n")[0]
    assert "Bo Park" not in world.cli("report", "--where", "location=Lakeview", "--json").stdout


@pytest.mark.parametrize("fault", [{}, {"status": "Furloughed"}, {"email": ""}])
@pytest.mark.parametrize("order", [1, -1])
def test_report_where_does_not_name_someone_elsewhere_who_has_the_same_id(world, fault, order):
    world.run(ANN)
    world.run(*[ANN | fault, BO | {"id": "1"}][::order])
    page, sheet = world.folder / "report.html", world.folder / "report.csv"
    where = ("report", "--where", "location=Lakeview", "--html", page, "--csv", sheet)
    said = world.cli(*where, "--full").stdout + world.cli(*where, "--json").stdout
    said += page.read_text(encoding="utf-8") + sheet.read_text(encoding="utf-8")
    assert "Ann Lee" in said
    assert "Bo Park" not in said
    assert BO["email"] not in said


def test_report_status_lists_only_the_people_who_have_that_status(months):
    assert statuses(months, "--status", "Overdue") == {"2": "overdue"}
    assert len(statuses(months, "--status", "overdue", "--status", "pending")) == 2
    assert statuses(months, "--status", "expired", "--as-of", "2026-08-15") == {"1": "expired"}
    page = months.folder / "report.html"
    nobody = months.cli("report", "--status", "no account", "--html", page)
    assert (nobody.exit_code, "No account: 0 of 2 people." in nobody.stdout) == (0, True)
    assert "Ann Lee" in months.cli("report", "--status=complete", "--as-of=2026-07-01").stdout
    assert 'Did you mean "overdue"?' in months.cli("report", "--status", "overdu").stderr


def test_asking_where_for_a_training_status_points_to_the_status_flag(world):
    world.configure(roster={"statuses": {"leave": "Pending"}})
    result = world.cli("report", "--where", "status=overdue")
    assert (result.exit_code, "`--status overdue`" in result.stderr) == (2, True)
    world.run(ANN, BO)
    world.roster(ANN, BO | {"status": "Pending"})
    assert list(statuses(world, "--where", "status=pending")) == ["2"]


def test_a_held_person_stays_in_the_report_of_their_branch(world):
    world.run(ANN, BO)
    for location in "Lakevew", "Nowhere", "#N/A", "":
        world.roster(ANN | {"location": location}, BO, person(3, location="Lakevue"))
        report = world.json("report", "--where", "location=Lakeview")
        assert sorted(each["id"] for each in report["people"]) == ["1", "3"], location
        assert list(report["locations"]) == ["Lakeview"]
    assert list(statuses(world, "--where", "location=Downtown*")) == ["2"]
    world.configure(roster={"columns": {"location": "Branch"}})
    world.roster(ANN | {"Branch": "Lakevew"}, BO | {"Branch": "Downtown Branch"})
    assert list(statuses(world, "--where", "Branch=Lakeview")) == ["1"]


def test_report_where_counts_nobody_elses_completions(world):
    world.run(ANN, BO)
    world.load_history((1, "BASICS", 0), (2, "BASICS", 90), (2, "CAMP", 9), (9, "BASICS", 9))
    for flags in [], ["--as-of", "2026-06-15"]:
        report = world.json("report", "--where", "location=Lakeview", *flags)
        feed = report["feed"]
        assert (feed["completions"], feed["unattributed"]) == (1, 0)
        assert feed["earliest"].startswith("2026-06-15")
        assert not [warning for warning in report["warnings"] if "tied" in warning]


def test_a_concern_in_report_where_names_nobody_outside_the_selection(world):
    world.run(ANN, BO)
    world.run(ANN | {"email": BO["email"]}, BO | {"email": "bo@example.org"})
    assert "Bo Park" in str(world.json("report")["concerns"])
    assert "Bo Park" not in str(world.json("report", "--where", "location=Lakeview"))


def test_the_page_opens_with_the_five_who_have_waited_longest_and_what_each_lacks(world):
    world.one_rule(due_in="10 days")
    first, later = person(9, "Zoe Young"), staff(7)
    world.run(first)
    world.nights(8, first, *later)
    world.nights(5)
    world.cli("report", "--html", page := world.folder / "report.html")
    opening = page.read_text(encoding="utf-8").split('id="urgent"')[1].split("</section>")[0]
    text = " ".join(re.sub("<[^>]*>", " ", opening).split())
    assert re.findall(r"Abuse Basics: (\d+ days late|needed for \d+ days)", text) == [
        "3 days late",
        *["needed for 5 days"] * 4,
    ]
    assert text.index("Zoe Young") < text.index("3 days late")
    assert "The other 3 are at the top of People" in text
