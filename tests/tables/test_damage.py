"""Damage is not absence, and nothing is read past the limits."""

import io
import os
import sys
import time
import zipfile
from pathlib import Path

import openpyxl
import pytest

from sync.errors import InputError
from tests.files import HEADER, PEOPLE, ods, problems, read, text, xls, xlsx
from tests.world import FIELDS, staff

CLEAN = text([HEADER, *PEOPLE])


@pytest.fixture
def whole(world):
    world.run(*staff(4))
    world.forget_requests()
    return (world.folder / "roster.csv").read_text()


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda csv: csv.replace("Last2", '"Last2'), 'row 3: a quote (") opens here'),
        (lambda csv: csv.replace("Last2", '"Last2').replace("Last4", 'Last4"'), "row 3: a quote"),
        (lambda csv: csv.replace("Last2", '"Last2').replace("First3", 'First3"'), "row 3: a quote"),
        (lambda csv: csv.replace("Last2", '"Last2').replace("Last4", '"Last4"'), "row 3: a quote"),
        (lambda csv: csv[: csv.index("last3@") + 9], "row 4: the file is cut off"),
        (lambda csv: csv[: csv.index("\n3,") + 2], "row 4: the file is cut off"),
        (lambda csv: csv.encode("utf-16")[:-51], "cut off in mid-character"),
        (lambda csv: csv[:200] + "\0" * 500, "is damaged"),
        (lambda csv: "<!DOCTYPE html><html><body>Session expired</body></html>", "an HTML"),
        (lambda csv: '{"error": "expired"}', "JSON page"),
        (lambda csv: "Service unavailable\n", "no row has any of the headers"),
        (lambda csv: csv.split("\n", 1)[1], "no row has any of the headers"),
        (lambda csv: csv.splitlines(keepends=True)[-1] + csv, "row 1: this looks like data"),
        (
            lambda csv: csv + csv.replace("first_name,last_name", "last_name,first_name"),
            "row 6: the headers come again",
        ),
        (
            lambda csv: csv + "<html><body><h1>504 Gateway Time-out</h1>\n",
            "row 6: this is an error",
        ),
        (lambda csv: csv + "Fatal error: out of memory in export\n", "row 6: this is an error"),
        (lambda csv: "YMC," + csv.replace("\n", "\nYMC,"), "row 6: the file is cut off"),
        (lambda csv: csv + "ERROR,500,Internal Server Error\n", "row 6: this is an error"),
        (lambda csv: csv + "ORA-01555: snapshot too old\n", "row 6: this is an error"),
        (lambda csv: "", "the file is empty"),
        (lambda csv: xlsx(staff=[HEADER, *PEOPLE])[:-300], "not a workbook that can be opened"),
        (lambda csv: xls(staff=[HEADER, *PEOPLE])[:900], "not a workbook that can be opened"),
    ],
)
def test_a_damaged_file_exits_2_with_nothing_changed(world, whole, damage, message):
    world.write("roster.csv", damage(whole))
    result = world.cli("run")
    assert (result.exit_code, list(world.sandbox.log)) == (2, [])
    assert message in result.stderr


@pytest.mark.parametrize("end", [-4, -9])
def test_a_file_cut_off_in_its_last_cell_is_refused(tmp_path, end):
    with pytest.raises(InputError, match="row 5: the file is cut off"):
        read(tmp_path, CLEAN[:end])


def test_a_file_that_changes_while_it_is_read_is_refused(world, whole, monkeypatch):
    def read_as_it_grows(path):
        data = original(path)
        if path.name == "roster.csv":
            path.write_text(whole)
        return data

    original = Path.read_bytes
    world.write("roster.csv", whole[: whole.index("\n3,") + 1])
    monkeypatch.setattr(Path, "read_bytes", read_as_it_grows)
    result = world.cli("run")
    assert (result.exit_code, "changed while it was being read" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    "damage",
    [
        lambda csv: csv.replace("Last2", "Last2, Jr."),
        lambda csv: csv.replace("2,First2", "x,y,2,First2"),
        lambda csv: csv.replace(",,,\n3", ",,,,,surplus\n3"),
        lambda csv: csv.replace("Branch,,,\n3", "Branch,Director, Camp,,\n3"),
        lambda csv: csv.replace("First2", '"First2" Bud'),
    ],
)
def test_a_row_whose_cells_have_slipped_is_held_and_its_person_untouched(world, whole, damage):
    before = world.account(2)
    world.write("roster.csv", damage(whole).replace("Last1,", "Marsh,"))
    outcome = world.run()
    assert [(hold.rows, hold.cause) for hold in outcome.holds] == [((3,), "unreadable_row")]
    assert (world.account(2), world.account(1).name) == (before, "First1 Marsh")


def test_the_cells_of_a_slipped_row_are_never_printed(world):
    world.configure(
        roster={"columns": dict.fromkeys(FIELDS[4:]), "defaults": {"location": "Lakeview"}},
        assignments=None,
    )
    world.write(
        "roster.csv", "id,first_name,password,last_name,email\n1,Ann,Jo,hunter2,Lee,a@example.org\n"
    )
    result = world.cli("plan", "--json")
    assert (result.exit_code, "hunter2" in result.output) == (1, False)


@pytest.mark.parametrize(
    "write", [text, *(lambda rows, kind=kind: kind(staff=rows) for kind in (xlsx, xls, ods))]
)
def test_an_error_cell_is_a_lost_value_and_not_a_blank(tmp_path, write):
    roster = read(tmp_path, write([HEADER, PEOPLE[0], [*PEOPLE[1][:5], "#N/A", "Lakeview"]]))
    assert 'start_date is "#N/A"' in problems(roster)[3]


def test_a_number_with_more_digits_than_a_spreadsheet_keeps_is_a_lost_value(tmp_path):
    roster = read(
        tmp_path,
        xlsx(
            staff=[HEADER, [123456789012345, *PEOPLE[0][1:]], [1234567890123456789, *PEOPLE[1][1:]]]
        ),
    )
    assert (roster.rows[0].profile.external_id, list(problems(roster))) == ("123456789012345", [3])


class TestFindingTheFile:
    def test_a_glob_takes_the_newest_match(self, tmp_path):
        folder = tmp_path / "exports [hr]"
        folder.mkdir()
        for age, name in enumerate(["~$staff-b.csv", "staff-a.csv", "staff-z.csv"], 1):
            (folder / name).write_text(CLEAN, encoding="utf-8")
            os.utime(folder / name, (time.time() - age,) * 2)
        assert read(folder, None, path="*staff-*.csv").source.path.endswith("staff-a.csv")

    @pytest.mark.parametrize(
        ("path", "message"),
        [
            ("no-*.csv", "no file matches"),
            ("no.csv", "no such file"),
            ("a**.csv", "write a single"),
        ],
    )
    def test_a_missing_roster_file_is_refused_with_the_reason(self, tmp_path, path, message):
        with pytest.raises(InputError, match=message):
            read(tmp_path, None, path=path)

    def test_an_export_that_has_stopped_arriving_is_refused(self, tmp_path):
        assert read(tmp_path, CLEAN, max_age="2 days").rows
        os.utime(tmp_path / "roster.csv", (time.time() - 50 * 3600,) * 2)
        with pytest.raises(InputError, match=r"50 hours old, which is more than roster.max_age"):
            read(tmp_path, None, max_age="2 days")


class TestLimits:
    def test_a_file_over_200_mb_is_refused(self, tmp_path):
        with (tmp_path / "roster.csv").open("wb") as file:
            file.truncate(200_000_001)
        with pytest.raises(InputError, match="limit of 200 MB"):
            read(tmp_path, None)

    def test_a_file_of_over_a_million_rows_is_refused(self, tmp_path):
        with pytest.raises(InputError, match="limit of 1,000,000 rows"):
            read(tmp_path, CLEAN + "1\n" * 1_000_200)

    @pytest.mark.parametrize("length", [10_001, 200_000, 2_000_000])
    def test_a_mapped_cell_longer_than_the_limit_is_refused(self, tmp_path, length):
        with pytest.raises(InputError, match=r"row 4: .*longer than the limit"):
            read(tmp_path, CLEAN.replace("Null", "x" * length))

    def test_a_workbook_that_unpacks_past_the_limits_is_refused(self, tmp_path):
        bomb = io.BytesIO(xlsx(staff=[HEADER, *PEOPLE]))
        with (
            zipfile.ZipFile(bomb, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
            book.open("xl/big.xml", "w") as part,
        ):
            for _ in range(201):
                part.write(bytes(1_000_000))
        with pytest.raises(InputError, match="unpacks to more than the limits"):
            read(tmp_path, bomb.getvalue())

    @pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the memory cap")
    def test_a_workbook_with_a_cell_in_the_far_corner_is_refused(self, tmp_path):
        book, file = openpyxl.Workbook(), io.BytesIO()
        book.active.append(HEADER)
        book.active["XFD1048576"] = "x"
        book.save(file)
        with pytest.raises(InputError, match="unpacks to more than the limits"):
            read(tmp_path, file.getvalue())


def with_footer(*cells):
    return text([[*HEADER, "Hours"], *([*row, "40"] for row in PEOPLE), list(cells)])


@pytest.mark.parametrize(
    "footer",
    [
        ["Total", "5"],
        ["Total: 1,200"],
        ["Grand Total", "", "5", "", "Active: 4"],
        ["Total Employees:", "9"],
        ["5 records"],
        ["Record count: 3"],
        ["Headcount", "5"],
        ["Total Active Employees: 5"],
        ["End of report - 5 records"],
        ["5 rows selected."],
        ["(5 rows affected)"],
    ],
    ids=str,
)
def test_a_file_whose_footer_counts_a_different_number_of_rows_is_refused(tmp_path, footer):
    with pytest.raises(InputError, match=r"row 6: the footer counts .*, but the file has 4 rows"):
        read(tmp_path, with_footer(*footer))


@pytest.mark.parametrize(
    "footer",
    [["Total", *[""] * (len(HEADER) - 1), "160"], ["Total Employees", "3"], ["Page 9 of 9"]],
    ids=["a sum of hours", "people with two jobs", "pages"],
)
def test_footer_figures_that_do_not_count_rows_are_ignored(tmp_path, footer):
    assert len(read(tmp_path, with_footer(*footer)).rows) == 4
