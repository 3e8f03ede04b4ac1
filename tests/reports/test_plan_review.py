import csv
import io
import json
from dataclasses import replace

import pytest

from sync.reports.html import plan_page
from tests.world import person, staff

ODD_NAMES = ["<script>alert(1)</script>", "=1+2", "[/bold]", "-2+3", "@SUM(A1)", "x;=1+2"]
SHOWN_ROWS = "#rows tbody tr:visible"


@pytest.fixture
def busy_night(world):
    world.run(*staff(4))
    world.edit_by_hand(3, last_name="Edited")
    world.roster(
        person(2, role="Administrator"),
        person(3),
        person(4, location="Dowtown"),
        person(5, "Zoë Müller", email="zoe@example.org", location="Lakeview"),
    )
    return world


def written(world, flag, name):
    world.cli("plan", flag, world.folder / name)
    return world.folder / name


def names(page):
    return [row.locator("b").first.inner_text() for row in page.locator(SHOWN_ROWS).all()]


class TestThePage:
    def test_the_plan_page_shows_totals_and_verdict_then_holds_then_changes(
        self, busy_night, open_page
    ):
        text = open_page(written(busy_night, "--html", "plan.html")).inner_text("main")
        expected = [
            *("to create", "within the safety limits", "takes 8 requests", "Deactivation × 1"),
            *("New administrator × 1", "Changed by hand × 1", "The location or role is not known"),
            *("roster.csv row 4", "roster.values.location", "People by location"),
            *("not on the roster", "Learner → Administrator", "Edited → Last3"),
        ]
        positions = [text.index(each) for each in expected]
        assert positions == sorted(positions)

    def test_a_plan_says_how_many_requests_its_apply_really_takes(self, busy_night):
        busy_night.configure(
            policy={"unassigned_content": "remove"}, assignments=[{"name": "a", "content": "CAMP"}]
        )
        plan = busy_night.plan()
        busy_night.forget_requests()
        busy_night.apply(plan)
        assert plan.requests == len(busy_night.requests) == 10

    def test_the_plan_page_shows_a_tripped_guard(self, busy_night, open_page):
        busy_night.configure(guards={"max_deactivations": 0})
        verdict = open_page(written(busy_night, "--html", "plan.html")).inner_text(".verdict")
        assert "A guard stops this plan" in verdict
        assert "deactivates 1 account (25% of 4 active)" in verdict

    def test_the_plan_page_can_be_searched_and_filtered_by_keyboard(self, busy_night, open_page):
        page = open_page(written(busy_night, "--html", "plan.html"))
        for key in ("Tab", "Tab", "Enter"):
            page.keyboard.press(key)
        assert names(page) == ["First2 Last2"]
        page.select_option("[data-filter=flag]", "")
        page.focus("#search")
        page.keyboard.type("muller ZOE")
        assert (names(page), page.inner_text("#count")) == (["Zoë Müller"], "1 of 4 match")
        page.fill("#search", "")
        for key in ("Tab", "Tab", "Tab", "ArrowDown"):
            page.keyboard.press(key)
        assert names(page) == ["First1 Last1", "First2 Last2", "First3 Last3"]

    def test_the_plan_page_fits_a_phone(self, world, open_page):
        world.roster(person(1, email="a" * 60 + "@example.org"), person(2, email="x" * 200))
        page = open_page(written(world, "--html", "plan.html"), width=340)
        assert page.evaluate("document.documentElement.scrollWidth") == 340

    def test_a_plan_page_with_20000_changes_shows_a_screenful_and_searches_all(
        self, world, open_page
    ):
        plan = world.plan(person(1))
        changes = tuple(replace(plan.changes[0], person=f"N{id:05}") for id in range(20_000))
        page = open_page(
            world.write("plan.html", plan_page(replace(plan, changes=changes, requests=40_000), 10))
        )
        assert "40,000 requests and about 67 minutes" in page.inner_text(".verdict")
        shown = "document.querySelectorAll('#rows tbody tr:not(.later, .out)').length"
        assert page.evaluate(shown) == 200
        page.evaluate("document.getElementById('more').click()")
        assert page.evaluate(shown) == 400
        page.fill("#search", "N19999")
        assert page.evaluate(shown) == 1

    def test_the_plan_page_shows_every_row_in_print_and_without_javascript(self, world, open_page):
        world.roster(*staff(205))
        file = written(world, "--html", "plan.html")
        printed = open_page(file)
        assert printed.locator(SHOWN_ROWS).count() == 200
        printed.emulate_media(media="print")
        for page in (printed, open_page(file, java_script_enabled=False)):
            assert (page.locator(SHOWN_ROWS).count(), page.is_visible("#search")) == (205, False)


def test_the_plan_csv_opens_in_excel_with_its_accents(busy_night):
    data = written(busy_night, "--csv", "plan.csv").read_bytes()
    rows = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline="")))
    assert data.startswith(b"\xef\xbb\xbfaction,id,name,")
    assert [(row["action"], row["field"], row["before"], row["after"]) for row in rows[1:5]] == [
        ("hold", "unknown_value", "", ""),
        ("deactivate", "status", "active", "inactive"),
        ("update", "role", "Learner", "Administrator"),
        ("update", "last_name", "Edited", "Last3"),
    ]
    assert (rows[3]["attention"], rows[-1]["name"]) == ("New administrator", "Zoë Müller")


def test_the_plan_json_has_the_documented_shape(busy_night):
    document = json.loads(busy_night.cli("plan", "--json").stdout)
    assert (document["format"], document["version"]) == ("roster-sync plan", 1)
    assert document["totals"] == {
        "create": 1,
        "update": 2,
        "link": 0,
        "reactivate": 0,
        "deactivate": 1,
        "enroll": 1,
        "remove": 0,
        "reenroll": 0,
        "held": 1,
    }
    change = document["changes"][1]
    assert (change["action"], change["person"], change["fields"]) == ("update", "2", ["role"])
    assert (change["before"]["profile"]["role"], change["after"]["profile"]["role"]) == (
        "Learner",
        "Administrator",
    )
    assert list(document["holds"][0]) == ["person", "name", "rows", "cause", "message", "fix"]


def test_odd_names_stay_text_in_the_plan_page_the_terminal_and_the_csv(world, open_page):
    rows = [person(id, first_name=name, position=name) for id, name in enumerate(ODD_NAMES)]
    world.roster(*rows, person(9, first_name=ODD_NAMES[0], status=ODD_NAMES[0]))
    page = open_page(written(world, "--html", "plan.html"))
    terminal = world.cli("plan").stdout
    assert names(page) == [f"{name} Last{id}" for id, name in enumerate(ODD_NAMES)]
    assert page.locator("script").count() == 1
    assert all(name in terminal for name in ODD_NAMES)
    text = written(world, "--csv", "plan.csv").read_text(encoding="utf-8-sig")
    assert "'=1+2 Last1" in text
    for separator in ",;":
        cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
        assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]


@pytest.mark.parametrize(
    "name", ["roster.csv", "state.db", "catalog.csv", "roster-sync.yaml", ".env"]
)
def test_a_report_is_not_written_over_an_input(busy_night, name):
    busy_night.write(".env", "A=1\n")
    before = (busy_night.folder / name).read_bytes()
    result = busy_night.cli("plan", "--csv", busy_night.folder / name)
    assert (result.exit_code, (busy_night.folder / name).read_bytes()) == (2, before)
