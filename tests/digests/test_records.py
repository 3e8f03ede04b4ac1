"""What HR is told about its own records, and what stays the administrator's."""

import re
from dataclasses import replace

import pytest

from sync.model.problems.concerns.rows import DateDoubt, DoubtfulDates
from sync.wording.records import for_hr
from tests.office import ADMIN, ANN, BO, HR, SUE
from tests.problems import KINDS, example
from tests.world import person, staff


@pytest.mark.parametrize(
    ("cells", "sentence"),
    [
        ({"email": ""}, "The email address is blank. Fill it in."),
        ({"email": "bo@"}, 'The email address, "bo@", is not a valid one.'),
        ({"email": ANN["email"]}, "is also on the record of Ann Lee (1)"),
        ({"email": "noemail@example.org"}, "is only a placeholder."),
        ({"first_name": "Al & Bo"}, "Give each person a record"),
        ({"id": ""}, "The employee id is blank."),
        ({"start_date": "soon"}, 'The start date, "soon", is not a valid date.'),
        ({"location": "Dowtown Branch"}, 'If "Downtown Branch" is meant, correct it.'),
        ({"end_date": "2025-03-01"}, "their end date (1 March 2025) has passed"),
    ],
)
def test_a_fault_in_one_record_goes_to_hr_alone_until_it_is_mended(office, cells, sentence):
    office.open(ANN)
    mail = office.night(1, ANN, BO | cells)
    assert (list(mail), office.is_quiet) == ([HR], True)
    assert "Bo Park" in mail[HR]
    assert sentence in mail[HR]
    assert office.night(7, ANN, BO) == {}


@pytest.mark.parametrize("cells", [{"status": "Furloughed"}, {"location": "Zzyzx Annex"}])
def test_a_word_that_the_config_may_have_to_learn_is_the_administrators(office, cells):
    office.open(ANN)
    assert (list(office.night(1, ANN, BO | cells)), office.result.exit_code) == ([ADMIN], 1)


def test_a_location_that_several_people_have_is_the_administrators_too(office):
    office.open(ANN)
    mail = office.night(1, ANN, *staff(3, start=5, location="Lakeview 2"))
    assert (sorted(mail), office.result.exit_code) == ([ADMIN, HR], 1)


def test_many_sound_records_that_break_on_one_night_are_the_administrators_too(office):
    team = staff(20)
    office.open(*team)
    mail = office.night(1, *(row | {"email": "x"} for row in team[:6]), *team[6:])
    assert (sorted(mail), office.result.exit_code) == ([ADMIN, HR], 1)


def test_an_intake_of_people_without_email_is_for_hr_alone(office):
    office.open(ANN)
    assert (list(office.night(1, ANN, *staff(8, start=5, email=""))), office.is_quiet) == (
        [HR],
        True,
    )


def test_a_held_row_that_keeps_a_leavers_account_open_is_told_to_the_administrator_at_once(office):
    office.open(ANN, BO)
    mail = office.night(1, ANN, BO | {"id": ""})
    assert "Bo Park (2)" in mail[ADMIN]
    assert office.world.cli("status").exit_code == 1


def test_a_run_that_prints_its_own_hold_only_counts_what_the_digests_tell_others(office):
    office.open(ANN)
    office.night(1, ANN, BO | {"email": ""}, person(3, "Cy Diaz", status="Furloughed"))
    assert ("Cy Diaz" in office.result.stdout, "Bo Park" in office.result.output) == (True, False)
    assert "The digests report 1 problem to other people" in office.result.stdout
    assert "Bo Park" in office.world.cli("run", "--full").stdout


def test_a_supervisor_is_told_that_a_late_person_has_no_account(office):
    office.open(ANN | {"email": ""})
    assert "as they have no account" in office.night(11)[SUE]


EXAMPLES = [example(kind) for kind in KINDS]
EXAMPLES += [replace(example(DoubtfulDates), doubt=doubt) for doubt in DateDoubt]


@pytest.mark.parametrize(
    "problem",
    [each for each in EXAMPLES if getattr(each, "hr_can_mend", False)],
    ids=lambda problem: type(problem).__name__,
)
def test_every_fault_that_hr_can_mend_is_worded_without_a_command_a_key_or_a_row_number(problem):
    assert not re.search(r"`|roster|config|\brow\b|_|None", for_hr(problem))
