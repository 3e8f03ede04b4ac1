"""`init` judges a column by its cells, and marks what rests on the cells alone."""

import pytest
import yaml

from sync.roster.dates import read_date
from sync.roster.fields import CellError
from sync.roster.full_names import split_name
from tests.files import text

PEOPLE = ["Ann Lee", "Bo Park", "Cy Oakes", "Di Nair", "Ed Wu"]
IDS = ["4107", "4213", "4330", "4471", "4502"]
FIRST = [name.split()[0] for name in PEOPLE]
LAST = [name.split()[1] for name in PEOPLE]
EMAILS = [f"{name.replace(' ', '.').lower()}@example.org" for name in PEOPLE]
BASIC = {"Employee ID": IDS, "First Name": FIRST, "Last Name": LAST, "Email": EMAILS}
BIRTHS = [f"198{year}-01-20" for year in range(5)]
STARTS = [f"202{year}-03-17" for year in range(5)]
ED_LEFT = ["", "", "", "", "2025-06-30"]


def export(world, columns, name="export.csv", separator=","):
    rows = [list(columns), *map(list, zip(*columns.values(), strict=True))]
    return world.write(name, text(rows).replace(",", separator))


def init(world, *exports):
    """Returns what `init` prints, and the roster's section of the config that it writes."""
    files = [export(world, each) if isinstance(each, dict) else each for each in exports]
    world.config_file.unlink()
    result = world.cli("init", *files)
    assert result.exit_code == 0, result.output
    config = yaml.load(world.config_file.read_text(encoding="utf-8"), yaml.BaseLoader)
    return result.stdout, config["roster"]


def with_accounts(world):
    changes = world.json("plan", "--sandbox")["changes"]
    return sorted(change["after"]["profile"]["first_name"] for change in changes)


@pytest.mark.parametrize("header", ["SafeID", "importKey", "Kürzel"])
def test_an_id_under_an_unknown_header_is_found_and_marked_with_its_evidence(world, header):
    others = {
        "Row": ["1", "2", "3", "4", "5"],
        "Zip": [f"6{id}" for id in IDS],
    }
    names = {"First Name": FIRST, "Last Name": LAST, "Email": EMAILS}
    printed, roster = init(world, others | {header: IDS} | names)
    assert roster["columns"]["id"] == header
    assert f'id: UNSURE. "{header}" is filled, short, and different for each person' in printed


def test_an_id_that_is_unique_only_within_a_company_gets_the_company_in_front(world):
    columns = BASIC | {"Employee ID": [*IDS[:4], IDS[0]], "Company": ["A", "A", "A", "B", "B"]}
    _, roster = init(world, columns)
    assert roster["columns"]["id"] == "{Company}-{Employee ID}"
    assert with_accounts(world) == FIRST


@pytest.mark.parametrize("header", ["Contact 1 Email", "Secondary Email"])
def test_the_order_of_the_columns_does_not_choose_between_two_emails(world, header):
    others = [f"box{id}@example.org" for id in IDS]
    _, roster = init(world, {header: others} | BASIC)
    assert roster["columns"]["email"] in ("Email", ["Email", header])


def test_two_emails_that_are_equally_likely_are_marked_even_if_both_are_read(world):
    others = ["", *(f"{name}@example.org" for name in LAST[1:])]
    printed, _ = init(world, {"Contact Email": others} | BASIC)
    assert 'email: UNSURE. The email could also be "Email".' in printed


def test_a_legal_name_is_preferred_to_the_one_in_the_email(world):
    _, roster = init(world, BASIC | {"Legal First Name": ["Hannah", "Robert", *FIRST[2:]]})
    assert roster["columns"]["first_name"] == "Legal First Name"


def test_the_terminal_names_an_unread_column_by_which_a_leaver_has_come_back(world):
    dates = {"Hire Date": STARTS, "End Date": ED_LEFT, "Back": ["", "", "", "", "2025-09-15"]}
    printed, _ = init(world, BASIC | dates)
    assert 'rehire_date: UNSURE. "Back" is not read' in printed


def test_a_header_that_names_an_id_is_not_believed_if_everyone_has_the_same(world):
    columns = {"Staff Code": ["100"] * 5, "Pnr": IDS, "Name": PEOPLE, "Email": EMAILS}
    assert init(world, columns)[1]["columns"]["id"] == "Pnr"


def test_a_french_export_gives_accounts_to_all_but_its_leaver(world):
    columns = {"Matricule": IDS, "Nom": LAST, "Prénom": FIRST, "Courriel": EMAILS}
    columns["Date d'embauche"] = ["17/03/2020"] * 5
    columns["Date de sortie"] = ["", "", "", "01/12/2026", "01/07/2025"]
    init(world, export(world, columns, separator=";"))
    assert with_accounts(world) == ["Ann", "Bo", "Cy", "Di"]


def test_every_field_is_found_under_headers_that_say_nothing(world):
    boss = [PEOPLE[0]] * 5, [EMAILS[0]] * 5
    cells = [BIRTHS, *boss, IDS, LAST, FIRST, EMAILS, STARTS, ["", "", "", *["2025-06-30"] * 2]]
    printed, roster = init(world, dict(zip("ABCDEFGHJ", cells, strict=True)))
    columns = {"id": "D", "last_name": "E", "first_name": "F", "email": "G"}
    columns |= {"start_date": "H", "end_date": "J"}
    assert roster["columns"] == columns
    assert [name for name in columns if f"  {name}: UNSURE" not in printed] == []
    assert '"C" has supervisors' in printed


def test_an_export_with_plain_headers_gets_no_marks(world):
    more = {"Status": ["Active"] * 4 + ["Terminated"], "Hire Date": STARTS, "End Date": ED_LEFT}
    more |= {"Birth Date": BIRTHS, "Position Description": ["Cook"] * 5, "CampusName": ["Main"] * 5}
    printed, roster = init(world, BASIC | more)
    columns = roster["columns"]
    assert (columns["position"], columns["location"]) == ("Position Description", "CampusName")
    assert "UNSURE" not in printed


def test_a_leaver_gets_no_account_when_the_end_date_has_an_unknown_header(world):
    printed, _ = init(world, BASIC | {"Hire Date": STARTS, "Offboarded": ED_LEFT})
    assert 'end_date: UNSURE. "Offboarded" has dates, is blank in 80% of the rows' in printed
    assert with_accounts(world) == ["Ann", "Bo", "Cy", "Di"]


@pytest.mark.parametrize(
    "header",
    ["Probation End Date", "Clearance Ends", "Parental Leave End", "Probezeit bis"],
)
def test_the_end_of_something_else_makes_nobody_a_leaver(world, header):
    _, roster = init(world, BASIC | {"Hire Date": STARTS, header: ED_LEFT})
    assert "end_date" not in roster["columns"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Offboarded", ED_LEFT),
        ("Contract End", ED_LEFT),
        ("Standing", ["Active"] * 4 + ["Resigned"]),
        ("Badge Disabled", ["No"] * 4 + ["Yes"]),
        ("Termination Reason", [""] * 4 + ["Moved"]),
    ],
)
def test_the_terminal_names_an_unread_column_by_which_a_leaver_gets_an_account(
    world, header, cells
):
    known = {"Status": ["Active"] * 5, "Termination Date": [""] * 5}
    printed, _ = init(world, BASIC | known | {header: cells})
    assert f'UNSURE. "{header}" is not read' in printed
    assert "1 active row" in printed


def test_a_future_start_is_never_taken_for_a_leaver(world):
    statuses = {"Status": ["Active"] * 4 + ["Future Start"]}
    printed, roster = init(world, BASIC | statuses | {"Exit Date": ED_LEFT})
    assert "Future Start" not in roster["statuses"]["inactive"]
    assert 'UNSURE. The meaning of "Future Start" is not known' in printed
    _, roster = init(world, BASIC | statuses | {"Start Date": [*STARTS[:4], "2026-09-01"]})
    assert "Future Start" in roster["statuses"]["active"]


@pytest.mark.parametrize(
    ("header", "at_work", "gone"),
    [
        ("Situación", "Alta", "Baja definitiva"),
        ("Etat", "En poste", "Sorti(e)"),
        ("Status", "aktiv", "nicht aktiv"),
        ("Activo", "Sí", "No"),
        ("Archivé", "FAUX", "VRAI"),
        ("Gesperrt", "Nein", "Ja"),
        ("Ausgeschieden", "", "x"),
        ("Currently Active", "Yes", ""),
    ],
)
def test_a_status_or_a_flag_in_any_of_four_languages_keeps_a_leaver_out(
    world, header, at_work, gone
):
    init(world, BASIC | {header: [at_work] * 4 + [gone]})
    assert with_accounts(world) == ["Ann", "Bo", "Cy", "Di"]


def test_unknown_status_codes_get_their_meanings_from_the_end_dates(world):
    printed, roster = init(world, BASIC | {"STAT2": list("33310"), "ENDDA": ED_LEFT})
    assert (roster["statuses"]["active"], roster["statuses"]["inactive"]) == (["3"], ["0"])
    assert 'UNSURE. The meaning of "1" is not known' in printed


def test_a_rehire_date_under_an_unknown_header_gives_a_returner_an_account(world):
    dates = {"Hired": STARTS, "Term Date": ED_LEFT, "Back On": [""] * 4 + ["2026-01-19"]}
    printed, _ = init(world, BASIC | {"Status": ["Active"] * 5} | dates)
    assert ("rehire_date: UNSURE" in printed, with_accounts(world)) == (True, FIRST)


def test_birth_dates_show_whether_the_day_comes_first_in_the_other_dates(world):
    dates = {"Born": ["25/01/1980"] * 5, "Start Date": ["03/04/2020"] * 5}
    assert init(world, BASIC | dates)[1]["dates"] == "day-first"


def test_two_files_are_joined_on_the_id_and_not_on_a_country_code(world):
    countries = {"Country Code": ["US", "US", "CA", "US", "CA"]}
    jobs = export(world, countries | {"Who": IDS, "Job Title": ["Cook"] * 5}, name="jobs.csv")
    printed, roster = init(world, countries | BASIC, jobs)
    assert roster["join"] == [{"path": "jobs.csv", "key": "Who", "matches": "Employee ID"}]
    assert 'join: UNSURE. "Who" in jobs.csv' in printed


@pytest.mark.parametrize("codes", [["US", "US", "CA"], ["US", "CA"]])
def test_files_that_share_only_a_country_code_are_not_joined(world, codes):
    people = export(world, BASIC | {"Country Code": ["US", "US", "CA", "US", "CA"]})
    jobs = {"Country Code": codes, "Status": ["Active"] * len(codes)}
    world.config_file.unlink()
    result = world.cli("init", people, export(world, jobs, name="jobs.csv"))
    assert (result.exit_code, "no column of ids" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("header", "cells"), [("Supervisor Email", [EMAILS[0]] * 5), ("Vorgesetzter", [IDS[0]] * 5)]
)
def test_a_supervisors_column_gets_a_digest_that_is_commented_out(world, header, cells):
    printed, _ = init(world, BASIC | {"Supervisor": [PEOPLE[0]] * 5, header: cells})
    written = world.config_file.read_text(encoding="utf-8")
    example = written[written.index("# notify:") :]
    notify = yaml.safe_load("\n".join(line[2:] for line in example.splitlines()))["notify"]
    assert notify["digests"] == [
        {"name": "supervisors", "about": "training", "to": f"{{{header}}}"}
    ]
    assert "notify" not in yaml.safe_load(written)
    assert f'"{header}" has supervisors' in printed


def test_a_supervisors_name_alone_suggests_no_digest(world):
    printed, _ = init(world, BASIC | {"Supervisor": [PEOPLE[0]] * 5})
    assert "notify" not in printed + world.config_file.read_text(encoding="utf-8")


def test_an_export_without_rows_is_mapped_by_its_headers(world):
    for headers in (list(BASIC), ["ID", "Name", "Email"]):
        _, roster = init(world, {header: [] for header in headers})
        assert sorted(roster["columns"].values()) == sorted(headers)


def test_a_table_that_is_not_about_people_gets_no_config(world):
    file = export(world, {"Item": ["nails", "glue"], "Price": ["3.50", "4.25"]})
    world.config_file.unlink()
    assert (world.cli("init", file).exit_code, world.config_file.exists()) == (2, False)


def test_a_file_without_a_header_row_is_refused_and_none_of_it_is_shown(world):
    file = world.write("export.csv", text(list(map(list, zip(*BASIC.values(), strict=True)))))
    world.config_file.unlink()
    result = world.cli("init", file)
    assert (result.exit_code, "its header row" in result.stderr) == (2, True)
    assert ("Ann" in result.output, world.config_file.exists()) == (False, False)


@pytest.mark.parametrize("cell", ["3 de agosto de 2020", "3 août 2020", "3-ago-20"])
def test_a_months_name_is_read_in_any_of_four_languages(cell):
    assert str(read_date(cell, "", "start_date")) == "2020-08-03"


def test_an_abbreviation_that_fits_two_months_is_not_read():
    with pytest.raises(CellError):
        read_date("3 jui 2020", "", "start_date")


def test_a_last_name_in_capitals_needs_no_comma_but_initials_are_not_taken_for_one():
    assert split_name("LE GALL Marie Anne", "last-first") == ("Marie Anne", "LE GALL")
    for name in ("AJ Lee", "LEE ANN"):
        with pytest.raises(CellError):
            split_name(name, "last-first")
