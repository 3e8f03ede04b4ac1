from datetime import date

import pytest

from sync.errors import InputError
from sync.wording import wording_of
from tests.files import COLUMNS, HEADER, PEOPLE, problems, read, text


def rows(folder, *changes, columns=None, **settings):
    """One row for each dict of cells by header."""
    base = dict(zip(HEADER, PEOPLE[0], strict=True))
    table = [list(base | changes[0]), *((base | change).values() for change in changes)]
    return read(folder, text(table), columns, **settings)


def profile(folder, cells, columns=None, **settings):
    roster = rows(folder, cells, columns=columns, **settings)
    assert not problems(roster)
    return roster.rows[0].profile


@pytest.mark.parametrize("work", ["", "N/A", "none", "NULL"])
def test_a_field_mapped_to_several_columns_takes_the_first_that_is_filled(tmp_path, work):
    cells = {"Work Email": work, "Home": "home@example.org"}
    assert profile(tmp_path, cells, {"email": ["Work Email", "Home"]}).email == "home@example.org"


def test_a_lost_value_does_not_fall_through_to_the_next_column(tmp_path):
    roster = rows(
        tmp_path,
        {"Work Email": "#N/A", "Home": "h@example.org"},
        columns={"email": ["Work Email", "Home"]},
    )
    assert "destroyed its value" in problems(roster)[2]


@pytest.mark.parametrize(
    ("title", "team", "position"),
    [
        ("Coach", "Swim", "Coach (Swim)"),
        ("Coach", "", "Coach"),
        ("", "", ""),
        ("{Team}", "x", "{Team} (x)"),
    ],
)
def test_a_template_drops_the_punctuation_around_a_blank_cell(tmp_path, title, team, position):
    cells, columns = {"Title": title, "Team": team}, {"position": "{Title} ({Team})"}
    assert profile(tmp_path, cells, columns).position == position


def test_an_email_template_with_a_blank_cell_gives_no_email(tmp_path):
    assert profile(tmp_path, {"User": ""}, {"email": "{User}@example.org"}).email == ""


@pytest.mark.parametrize(
    "email",
    [
        "a b@example.org",
        "a@example",
        "a..b@example.org",
        "a@example.org; b@example.org",
        "a@-x.org",
        "@example.org",
    ],
)
def test_a_malformed_email_is_reported_as_a_problem(tmp_path, email):
    assert "is not an address" in problems(rows(tmp_path, {"Work Email": email}))[2]


@pytest.mark.parametrize("name", ["Null", "None", "Na", "NaN", "True", "'t Hooft", "علی\u200cرضا"])
def test_a_surname_that_looks_like_a_null_or_a_boolean_is_kept(tmp_path, name):
    assert profile(tmp_path, {"Last Name": name}).last_name == name


@pytest.mark.parametrize("name", ["Jos?", "Jos\ufffd", "#NAME?"])
def test_a_name_that_a_conversion_has_destroyed_renames_nobody(tmp_path, name):
    assert "destroyed its value" in problems(rows(tmp_path, {"First Name": name}))[2]


FULL_NAME = {"first_name": None, "last_name": None, "full_name": "Name"}


@pytest.mark.parametrize(
    ("name", "order", "first", "last"),
    [
        ("de la Cruz, Mary Ann", "last-first", "Mary Ann", "de la Cruz"),
        ("Lee, Jr., Bo", "last-first", "Bo", "Lee Jr."),
        ("Lee,Bo, III", "last-first", "Bo", "Lee III"),
        ("Mary Ann Lee Jr.", "first-last", "Mary Ann", "Lee Jr."),
    ],
)
def test_a_full_name_is_split_into_first_and_last_names(tmp_path, name, order, first, last):
    found = profile(tmp_path, {"Name": name}, FULL_NAME, names=order)
    assert (found.first_name, found.last_name) == (first, last)


@pytest.mark.parametrize(
    ("order", "name", "mailbox", "first", "last"),
    [
        ("first-last", "Ana Ruiz Gil", "ana.ruiz", "Ana Ruiz", "Gil"),
        ("first-last-by-email", "Ana Ruiz Gil", "ana.ruiz", "Ana", "Ruiz Gil"),
        ("first-last-by-email", "Ana Ruiz Gil", "aruizgil", "Ana", "Ruiz Gil"),
        ("first-last-by-email", "Mary Ann Lee", "mary.ann.lee", "Mary Ann", "Lee"),
        ("first-last-by-email", "Mary Ann Lee", "maryann", "Mary Ann", "Lee"),
        ("first-last-by-email", "Noémie Le Fauvel", "nf12", "Noémie", "Le Fauvel"),
        ("last-first-by-email", "Ruiz Gil Ana María", "ana.ruiz", "Ana María", "Ruiz Gil"),
        ("last-first-by-email", "Ruiz Gil Ana", "aruiz", "Ana", "Ruiz Gil"),
        ("last-first-by-email", "Le Minh", "office", "Minh", "Le"),
        ("last-first-by-email", "Ruiz Gil, Ana", "office", "Ana", "Ruiz Gil"),
    ],
)
def test_the_email_shows_where_to_split_a_name_only_if_the_config_says_so(
    tmp_path, order, name, mailbox, first, last
):
    cells = {"Name": name, "Work Email": f"{mailbox}@example.org"}
    found = profile(tmp_path, cells, FULL_NAME, names=order)
    assert (found.first_name, found.last_name) == (first, last)


def test_a_name_that_its_own_email_does_not_split_is_held_whatever_a_namesake_has(tmp_path):
    namesakes = [
        {"Name": "Ruiz Gil Ana", "Work Email": f"{mailbox}@example.org"}
        for mailbox in ("office", "ana.ruiz")
    ]
    held, split = rows(tmp_path, *namesakes, columns=FULL_NAME, names="last-first-by-email").rows
    assert "put a comma after the last name" in wording_of(held.field_problems[0]).fix
    assert (split.profile.first_name, split.profile.last_name) == ("Ana", "Ruiz Gil")


def test_a_full_name_without_a_comma_is_not_guessed_at(tmp_path):
    [row] = rows(tmp_path, {"Name": "Lee Ann"}, columns=FULL_NAME).rows
    assert "roster.names" in wording_of(row.field_problems[0]).fix


@pytest.mark.parametrize(
    ("cell", "locations"),
    [
        ("Camp Pine, North", ("loc-camp",)),
        ("Lakeview; Camp Pine, North", ("loc-camp", "loc-lake")),
        ("lakeview, hq", ("loc-down", "loc-lake")),
        ("Lakeview / HQ", ("loc-down", "loc-lake")),
        ("Lakeview\nHQ|Lakeview", ("loc-down", "loc-lake")),
        ("loc-camp", ("loc-camp",)),
        ("", ("loc-lake",)),
    ],
)
def test_locations_are_split_translated_by_values_and_filled_from_defaults(
    tmp_path, cell, locations
):
    settings = {
        "values": {"location": {"HQ": "Downtown Branch"}},
        "defaults": {"location": "Lakeview"},
    }
    assert profile(tmp_path, {"Location": cell}, **settings).locations == locations


def test_an_unknown_location_suggests_the_nearest(tmp_path):
    assert problems(rows(tmp_path, {"Location": "Dowtown"})) == {
        2: 'location "Dowtown" is not in catalog.csv. Did you mean "Downtown Branch"?'
    }


def test_include_leaves_out_only_rows_whose_cell_can_be_trusted(tmp_path):
    kinds = ["employee", "Contractor", "", "#N/A"]
    changes = [{"Employee ID": kind or "blank", "Type": kind} for kind in kinds]
    roster = rows(tmp_path, *changes, include={"Type": ["Employee"]})
    assert ([row.number for row in roster.rows], set(roster.excluded)) == (
        [2, 5],
        {"Contractor", "blank"},
    )


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "2020-03-04",
            "2020/3/4",
            "20200304",
            "2020-03-04 23:59:59.5",
            "2020-03-04T00:00:00-05:00",
        ),
        *(
            "4 March 2020",
            "04-MAR-20",
            "Mar. 4th, 2020",
            "Wednesday, March 4, 2020 9:30 AM",
            "2020-Mar-04",
        ),
        *("43894", "43894.75"),
    ],
)
def test_an_unambiguous_date_is_read_in_any_format(tmp_path, cell):
    assert rows(tmp_path, {"Hire Date": cell}).rows[0].start == date(2020, 3, 4)


@pytest.mark.parametrize(
    "cell",
    [
        "0000-00-00",
        "00/00/0000",
        "12/31/9999",
        "31/12/9999",
        "9999-12-31 00:00:00",
        "1900-01-01",
        "2958465",
        "NULL",
    ],
)
def test_a_placeholder_date_means_no_date(tmp_path, cell):
    roster = rows(tmp_path, {"Hire Date": cell})
    assert (roster.rows[0].start, problems(roster)) == (None, {})


@pytest.mark.parametrize(
    "cell",
    ["2020-02-30", "March 2020", "2020", "13/13/2020", "0202-03-04", "Ju 4 2020", "²/3/2020"],
)
def test_an_impossible_date_is_a_problem(tmp_path, cell):
    assert "is not a" in problems(rows(tmp_path, {"Hire Date": cell}))[2]


@pytest.mark.parametrize(("proof", "month"), [("12/25/2020", 3), ("25/12/20 5:00 PM", 4)])
def test_one_unambiguous_date_settles_the_order_of_day_and_month_for_all(tmp_path, proof, month):
    roster = rows(
        tmp_path,
        {"Hire Date": "03/04/2020", "End": ""},
        {"End": proof},
        columns={"end_date": "End"},
    )
    assert roster.rows[0].start.month == month


@pytest.mark.parametrize("others", [[], ["12/31/9999"], ["12/25/2020", "25/12/2020"]])
def test_dates_whose_order_nothing_settles_need_the_dates_key(tmp_path, others):
    cells = [{COLUMNS["start_date"]: cell} for cell in ("03/04/2020", *others)]
    with pytest.raises(InputError, match=r"row \d.*`roster.dates: month-first`"):
        rows(tmp_path, *cells)
    assert rows(tmp_path, *cells, dates="day-first").rows[0].start == date(2020, 4, 3)


@pytest.mark.parametrize("name", ["José", "O’Neil", "MUÑOZ", "Weiß", "Šimek", "Nguyễn", "Иван"])
def test_utf8_that_was_once_read_as_windows_1252_is_repaired(tmp_path, name):
    garbled = "".join(
        bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in name.encode()
    )
    assert profile(tmp_path, {"Last Name": garbled}).last_name == name


@pytest.mark.parametrize(
    ("cell", "id"), [("'A0123", "A0123"), ("1234.00", "1234"), ("1.23E11", ""), ("12E4", "12E4")]
)
def test_an_id_that_a_spreadsheet_altered_is_repaired_or_treated_as_lost(tmp_path, cell, id):
    assert rows(tmp_path, {"Employee ID": cell}, {}).rows[0].profile.external_id == id


def test_a_title_after_a_name_is_not_a_first_name(tmp_path):
    assert problems(
        rows(tmp_path, {"Name": "John Smith, RN"}, columns=FULL_NAME, names="first-last")
    )


def test_an_end_date_of_12_31_99_is_a_problem_because_it_may_mean_9999(tmp_path):
    roster = rows(tmp_path, {"End": "12/31/99"}, columns={"end_date": "End"})
    assert "could be 1999, or 9999" in problems(roster)[2]


def test_an_impossible_date_does_not_settle_the_order_of_day_and_month(tmp_path):
    with pytest.raises(InputError, match="could have the month or the day first"):
        rows(tmp_path, {"Hire Date": "31/04/2026"}, {"Hire Date": "03/04/2026"})


@pytest.mark.parametrize("mark", "\u2019\u2018\u02bc\u00b4")
def test_a_typographic_apostrophe_in_an_email_becomes_a_straight_apostrophe(tmp_path, mark):
    content = text([HEADER, [*PEOPLE[0][:3], f"ada.o{mark}dell@example.org", *PEOPLE[0][4:]]])
    assert read(tmp_path, content).rows[0].profile.email == "ada.o'dell@example.org"


@pytest.mark.parametrize(
    ("cell", "day"),
    [
        ("2026-12-19T13:00:00Z", 20),
        ("2026-12-19 09:00:00-05:00", 20),
        ("2026-12-19T00:00:00-12:00", 19),
        ("2026-12-19T13:00:00", 19),
    ],
)
def test_a_time_with_a_zone_is_converted_unless_it_is_midnight(tmp_path, cell, day):
    content = text([HEADER, [*PEOPLE[0][:5], cell, PEOPLE[0][6]]])
    assert read(tmp_path, content, timezone="Australia/Melbourne").rows[0].start.day == day


def test_a_very_long_cell_in_an_unread_column_stops_nothing(tmp_path):
    content = text([[*HEADER, "Photo"], [*PEOPLE[0], "A" * 2_000_000], [*PEOPLE[1], ""]])
    assert len(read(tmp_path, content).rows) == 2
