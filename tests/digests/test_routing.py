"""Who is told that someone is late, and what falls to the administrator."""

import pytest

from tests.office import ADMIN, ANN, BO, BOSSES, LEAD, SAFEGUARDING, SAM, SUE, SUPERVISORS
from tests.world import DAY, person, staff

SUE_NORTH, SAM_SOUTH = BOSSES


def test_each_supervisor_hears_of_their_own_people_and_the_administrator_hears_nothing(office):
    office.open(ANN, BO)
    assert office.night(10) == {}
    mail = office.night()
    assert {to: ("Ann Lee" in text, "Bo Park" in text) for to, text in mail.items()} == {
        SUE: (True, False),
        SAM: (False, True),
    }
    assert office.is_quiet


def test_a_supervisor_gets_one_mail_a_week_and_none_once_everyone_has_trained(office):
    office.open(ANN)
    assert [list(office.night(days)) for days in (11, 0, 6, 1)] == [[SUE], [], [], [SUE]]
    office.world.load_history((1, "BASICS", 0))
    assert office.night(7) == {}


def test_someone_who_falls_late_between_two_mails_waits_for_the_next_and_troubles_nobody(office):
    cy = person(3, "Cy Diaz", Boss=SUE)
    office.open(ANN)
    office.night(3, ANN, cy)
    assert "Cy Diaz: " not in office.night(8)[SUE]
    assert (office.night(3), office.is_quiet) == ({}, True)
    told = {each["person"]: each["told"] for each in office.world.json("status")["delegated"]}
    assert told == {
        "1": [{"digest": "supervisors", "to": SUE, "on": "2026-06-26"}],
        "3": [{"digest": "supervisors", "to": SUE, "on": None}],
    }
    assert (
        f"{SUE} (supervisors): was told about Ann Lee (1) on 2026-06-26; "
        "the next mail will name Cy Diaz (3)" in office.world.cli("status").stdout
    )
    assert "Cy Diaz" in office.night(4)[SUE]


def test_a_transfer_and_a_leaver_are_right_in_the_very_next_mail(office):
    cy = person(3, "Cy Diaz", Boss=SUE)
    office.open(ANN, cy)
    office.night(11)
    mail = office.night(1, ANN | {"Boss": SAM}, cy | {"status": "Terminated"})
    assert (list(mail), "Ann Lee" in mail[SAM]) == ([SAM], True)
    assert SUE not in office.night(7)


def test_someone_with_two_jobs_is_named_to_both_supervisors(office):
    office.open(ANN, ANN | {"Boss": SAM, "position": "Coach"})
    assert sorted(office.night(11)) == [SAM, SUE]


@pytest.mark.parametrize("cell", ["91", "Sue.North@Example.org", f"North, Sue <{SUE}>"])
def test_the_cell_may_have_the_supervisors_id_or_any_usual_form_of_their_address(office, cell):
    office.open(ANN | {"Boss": cell}, BO | {"Boss": SUE})
    office.night(11)
    [mail] = office.mails
    assert (mail.to, mail.subject) == ([SUE], "2 people are late with required training")


@pytest.mark.parametrize(
    ("cell", "sue", "reason"),
    [
        ("", {}, 'their "Boss" is blank'),
        ("sue.nroth@example.org", {}, '"sue.nroth@example.org" is not the email or id of anyone'),
        ("#N/A", {}, '"#N/A" is not the email or id of anyone'),
        (f"{SUE}, spy@example.org", {}, "is not the email or id of anyone"),
        (f"{SUE}&bcc=spy@example.org", {}, "is not the email or id of anyone"),
        (f"{SUE}\nBcc: spy@example.org", {}, "is not the email or id of anyone"),
        (SUE, {"status": "Terminated"}, f"{SUE} has left"),
        (SUE, None, f"{SUE} has left"),
        ("91", {"end_date": "2026-06-20"}, "Sue North (91) has left"),
        (SUE, {"status": "Leave"}, f"{SUE} is on leave"),
        (SUE, {"status": "Gone"}, f"the status of {SUE} can't be read"),
    ],
)
def test_a_cell_that_leads_to_nobody_at_work_gets_no_mail_and_the_administrator_is_told_why(
    office, cell, sue, reason
):
    ann = ANN | {"Boss": cell}
    office.digests(SUPERVISORS, domains=["example.org"] if sue != {} else [])
    office.open(ann)
    bosses = [SAM_SOUTH] if sue is None else [SUE_NORTH | sue, SAM_SOUTH]
    mail = office.night(11, ann, bosses=bosses)
    assert list(mail) == [ADMIN]
    assert "Ann Lee (1) is overdue" in mail[ADMIN]
    assert reason in mail[ADMIN]
    assert office.world.cli("status").exit_code == 1
    assert office.world.account(1).active


def test_a_supervisor_who_is_on_no_roster_is_mailed_only_at_a_named_domain(office):
    office.digests(SUPERVISORS, domains=["Parish.example.org"])
    office.open(ANN | {"Boss": "vicar@parish.example.org"}, BO | {"Boss": "x@evil.example.org"})
    assert sorted(office.night(11)) == [ADMIN, "vicar@parish.example.org"]


def test_a_digest_to_the_late_person_is_sent_but_counts_as_telling_nobody(office):
    office.digests({"name": "reminders", "about": "training", "to": "{email}"})
    office.open(ANN)
    mail = office.night(11)
    assert mail[ANN["email"]].startswith("You are late")
    assert 'the digest "reminders" goes only to them' in mail[ADMIN]


def test_the_safeguarding_lead_hears_only_of_those_who_are_a_month_late(office):
    office.digests(SUPERVISORS, SAFEGUARDING)
    office.open(ANN)
    office.night(5, ANN, BO)
    assert LEAD not in office.night(34)
    text = office.night()[LEAD]
    assert ("Ann Lee" in text, "Bo Park" in text, f"Also told: {SUE}" in text) == (
        True,
        False,
        True,
    )


def test_where_limits_a_digest_and_whoever_it_leaves_out_falls_to_the_administrator(office):
    lake = {"name": "lake", "about": "training", "to": [LEAD], "where": {"location": "lake*"}}
    office.digests(lake | {"every": "2 days"})
    office.open(ANN | {"location": "Lakeview"}, BO)
    mail = office.night(11)
    assert ("Ann Lee" in mail[LEAD], "Bo Park" in mail[LEAD]) == (True, False)
    assert ("Ann Lee" in mail[ADMIN], "no digest covers them" in mail[ADMIN]) == (False, True)
    assert list(office.night(2)) == [LEAD]


def test_a_lead_who_has_left_gets_nothing_although_the_config_names_them(office):
    office.digests(SUPERVISORS, {"name": "lead", "about": "training", "to": SAM})
    office.open(ANN)
    mail = office.night(11, ANN, bosses=[SUE_NORTH, SAM_SOUTH | {"status": "Terminated"}])
    assert sorted(mail) == [ADMIN, SUE]
    assert f'The digest "lead" is not sent to {SAM}, who has left.' in mail[ADMIN]


def test_a_shared_mailbox_in_the_config_is_mailed_although_a_leavers_record_has_it(office):
    office.digests({"name": "lead", "about": "training", "to": LEAD})
    office.open(ANN, person(3, "Cy Diaz", email=LEAD, status="Terminated"))
    assert list(office.night(11)) == [LEAD]


def test_an_export_that_loses_the_supervisors_column_is_synced_and_the_administrator_told(office):
    office.open(ANN)
    rows = [{key: cell for key, cell in row.items() if key != "Boss"} for row in (*BOSSES, ANN, BO)]
    mail = office.night(1, *rows, bosses=[])
    assert (office.result.exit_code, office.world.account(2).active) == (0, True)
    assert 'needs the column "Boss", which no roster has' in mail[ADMIN]


def test_an_emptied_supervisors_column_trips_no_guard(office):
    team = staff(20, Boss=SUE)
    office.open(*team)
    office.night(1, *(row | {"Boss": ""} for row in team))
    assert office.is_quiet


def test_acknowledge_does_not_silence_a_supervisor_and_exempt_and_extend_do(office):
    cy = person(3, "Cy Diaz", Boss=SUE)
    office.open(ANN, BO | {"Boss": SUE}, cy)
    office.night(11)
    for command in (
        ["acknowledge", 1],
        ["exempt", 2, "BASICS", "--note", "In hospital"],
        ["extend", 3, "BASICS", "--until", "2026-09-01", "--note", "Abroad"],
    ):
        assert office.world.cli(*command).exit_code == 0
    text = office.night(7)[SUE]
    assert [name in text for name in ("Ann Lee", "Bo Park", "Cy Diaz")] == [True, False, False]


def test_no_digest_goes_from_an_export_that_a_guard_has_stopped(office):
    team = staff(20, Boss=SUE)
    office.open(*team)
    mail = office.night(11, *team[:3])
    assert (office.result.exit_code, list(mail)) == (3, [ADMIN])
    assert "20 people are late" in office.night(1, *team)[SUE]


def test_a_run_of_only_some_people_sends_no_digest_and_troubles_nobody(office):
    office.open(ANN, BO)
    office.world.clock.advance(11 * DAY)
    some = office.world.roster(ANN, name="some.csv")
    for flags in (["--only", 1], ["--partial", "--roster", some]):
        office.world.cli("run", "-q", *flags)
        assert "Ann Lee" not in "".join(mail.text for mail in office.mailbox.take())
    assert sorted(office.night(0)) == [SAM, SUE]


def test_lateness_returns_to_the_administrator_where_only_saved_plans_are_applied(office):
    office.open(ANN)
    office.night(11)
    exit_codes = []
    for _ in range(2):
        office.world.clock.advance(4 * DAY)
        office.world.apply(office.world.plan())
        exit_codes.append(office.world.cli("status").exit_code)
    assert exit_codes == [0, 1]


def test_supervisors_in_a_second_roster_and_in_a_joined_file_are_found(office):
    world = office.world
    world.write("bosses.csv", "id,Boss\n1,91\n")
    world.configure(roster={"join": [{"path": "bosses.csv", "key": "id"}]})
    staff_roster = world.settings["roster"]
    volunteers = {key: value for key, value in staff_roster.items() if key != "join"}
    volunteers |= {"path": "volunteers.csv"}
    world.configure(roster=None, rosters={"staff": staff_roster, "volunteers": volunteers})
    world.roster(BO, name="volunteers.csv")
    world.run(person(91, "Sue North"), person(92, "Sam South"), person(1, "Ann Lee"))
    world.load_history((91, "BASICS", 1), (92, "BASICS", 1))
    assert sorted(office.night(11)) == [SAM, SUE]


class TestWithoutDigests:
    @pytest.fixture
    def office(self, office):
        """Returns an office in which one more person falls late on each of three nights."""
        office.digests()
        office.open(ANN)
        office.night(1, ANN, BO)
        office.night(1, ANN, BO, person(3, "Cy Diaz"))
        return office

    def test_the_first_lateness_is_told_at_once_and_the_rest_with_the_weekly_reminder(self, office):
        heard = []
        for days in (9, 1, 1, 4, 1):
            mail = office.night(days).get(ADMIN, "")
            heard.append((mail.count("is overdue"), office.result.stderr.count("is overdue")))
            assert (office.result.exit_code, office.world.cli("status").exit_code) == (0, 1)
        assert heard == [(1, 1), (0, 0), (0, 0), (0, 0), (3, 3)]

    def test_with_reminders_off_each_late_person_is_told_of_once_and_at_most_weekly(self, office):
        office.world.configure(notify={"remind": "never"})
        mails = [office.night(days).get(ADMIN, "") for days in (9, 2, 5, 7)]
        assert [mail.count("is overdue") for mail in mails] == [1, 0, 2, 0]
