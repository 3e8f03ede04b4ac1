"""`report --since` and `record`. The clock starts on 15 June 2026."""

import csv
import re

import pytest

from tests.world import DAY, person

ANN, BO = person(1, "Ann Lee", location="Lakeview", position="Coach"), person(2, "Bo Park")
CY = person(3, "Cy Oak", email="")
GONE = {"status": "Terminated"}


def since(world, day, *flags):
    people = world.json("report", "--since", day, *flags)["people"]
    return sorted((each["name"], each["status"], each["last_day"]) for each in people)


def record(world, who):
    result = world.cli("record", who)
    assert result.exit_code == 0
    return " ".join(result.stdout.split())


@pytest.fixture
def season(world):
    """Ann trained late, was reset, lapsed and left on 1 August. Cy never had an account."""
    world.one_rule(due_in="10 days", renew_every="20 days")
    world.run(ANN, BO, CY)
    world.clock.advance(15 * DAY)
    world.load_history((1, "BASICS", 0), (3, "BASICS", 400))
    world.nights(20)
    world.nights(13, ANN | GONE, BO, CY | GONE)
    world.nights(30, BO, person(4, "Di Fox"))
    return world


def test_report_since_has_everyone_who_worked_with_their_status_on_their_last_day(season):
    (season.folder / "roster.csv").unlink()
    assert since(season, "2026-07-01") == [
        ("Ann Lee", "expired", "2026-08-01"),
        ("Bo Park", "overdue", "2026-09-01"),
        ("Cy Oak", "no_account", "2026-08-01"),
        ("Di Fox", "pending", "2026-09-01"),
    ]
    assert [name for name, *_ in since(season, "2026-08-02")] == ["Bo Park", "Di Fox"]
    assert since(season, "2026-06-20", "--as-of", "2026-07-10", "--where", "location=Lake*") == [
        ("Ann Lee", "complete", "2026-07-10")
    ]

    page, sheet = season.folder / "r.html", season.folder / "r.csv"
    said = season.cli("report", "--since", "2025-07-01", "--html", page, "--csv", sheet).stdout
    for text in said, page.read_text(encoding="utf-8"):
        assert "go back to 2026-06-15, so anyone who left before that day is missing" in text
        assert "Their last day in the period was 2026-08-01" in text
    rows = csv.DictReader(sheet.read_text(encoding="utf-8-sig").splitlines())
    assert {row["known_since"] for row in rows} == {"2026-06-15"}
    for flags in ["2026-09-02"], ["2026-08-01", "--as-of", "2026-07-01"]:
        result = season.cli("report", "--since", *flags)
        assert (result.exit_code, "is after" in result.stderr) == (2, True)


def test_a_leavers_last_day_is_their_end_date_even_if_hr_entered_it_late(world):
    world.one_rule(due_in="10 days")
    world.run(ANN, BO)
    world.nights(20, ANN | GONE | {"end_date": "2026-06-22"}, BO)
    assert since(world, "2026-06-15")[0] == ("Ann Lee", "pending", "2026-06-22")
    assert [name for name, *_ in since(world, "2026-06-23")] == ["Bo Park"]
    assert "2026-06-15 to 2026-06-22 Working" in record(world, 1)


def test_a_record_tells_a_leavers_whole_history_from_the_state_alone(season):
    for name in "roster.csv", "catalog.csv":
        (season.folder / name).unlink()
    season.configure(target={"client_secret": None})
    season.forget_requests()
    said = record(season, "Ann.Lee@example.org")
    for text in [
        "Status on their last day 2026-08-01 Expired",
        "2026-06-15 to 2026-08-01 Working Coach; Lakeview",
        'Abuse Basics (BASICS) Reason: rule "everyone". Due within 10 days.',
        "2026-06-30 Abuse Basics (BASICS) Imported from history.csv on 2026-06-30",
        "Resets of progress 2026-07-20 Abuse Basics",
        "2026-06-26 to 2026-06-29 Overdue: Abuse Basics",
        "2026-07-20 to 2026-08-01 Expired: Abuse Basics",
    ]:
        assert text in said
    said = record(season, 3)
    assert "2026-06-15 to 2026-08-01 Working, without a training account" in said
    assert "2025-05-26 Abuse Basics (BASICS) Imported" in said
    assert not season.sandbox.log
    assert 'Did you mean "2"' in season.cli("record", "Bo Parks").stderr


def test_a_record_has_the_imported_history_of_someone_who_was_never_on_a_roster(world):
    world.run(BO)
    rows = "9,Zoe,Ash,BASICS,2019-05-20\n9,Max,Elm,CAMP,2011-05-20\n"
    file = world.write("old.csv", f"Employee ID,First Name,Last Name,Course,Completed On\n{rows}")
    world.cli("events", "import", file)
    said = record(world, 9)
    assert "record of Zoe Ash" in said
    assert ("2019-05-20 Abuse Basics" in said, "2011" in said) == (True, False)


def test_a_record_has_the_history_of_an_old_leaver_whose_account_a_takeover_closed(world):
    world.run(BO)
    old = world.hand_made("Al Roy")
    users = world.write("users.csv", f"First Name,Last Name,Email Address\nAl,Roy,{old.email}\n")
    plan = world.folder / "leavers.json"
    world.cli("adopt", users, "--out", plan, "--deactivate-unmatched")
    world.cli("apply", plan, "--force")
    world.load_history((old.email, "BASICS", 10), (2, "CAMP", 10))
    said = record(world, "Al.Roy@example.org")
    assert "record of Al Roy" in said
    assert ("2026-06-05 Abuse Basics" in said, "Camp" in said) == (True, False)


def test_two_people_who_have_had_one_id_are_kept_apart(world, academy):
    world.one_rule(due_in="10 days")
    world.run(ANN, BO)
    academy.complete(1)
    world.nights(5, ANN | GONE, BO)
    eve = person(1, "Eve Moss")
    world.nights(40, eve, BO)
    world.cli("acknowledge", 1, "--note", "New starter")
    world.nights(1)

    result = world.cli("record", 1)
    assert ("Eve Moss" in result.stdout, "New starter" in result.stdout) == (True, True)
    assert ("Ann" in result.stdout, "No completion" in result.stdout) == (False, True)
    assert f"ask for {ANN['email']}" in result.stderr
    said = record(world, ANN["email"])
    assert "Reported by the training platform" in said
    assert ("Eve" in said, "New starter" in said, "2026-07-30 Work" in said) == (False,) * 3
    names = [name for name, *_ in since(world, "2026-06-15")]
    assert names == ["Ann Lee", "Bo Park", "Eve Moss"]


def test_an_account_that_is_moved_between_relatives_does_not_join_their_records(world):
    sue = person(5, "Sue Lee")
    world.run(ANN, sue)
    world.nights(2, ANN, sue | GONE)
    world.cli("link", 1, sue["email"], "--move")
    world.nights(2)
    assert ("Sue" in record(world, 1), "Ann" in record(world, 5)) == (False, False)
    assert "HR id: 5 Email" in record(world, sue["email"])


def test_a_rehire_under_a_new_id_is_one_person(world):
    world.one_rule()
    world.run(ANN, BO)
    world.load_history((1, "BASICS", 0))
    world.nights(5, ANN | GONE, BO)
    world.nights(40, ANN | {"id": "7"}, BO)
    said = record(world, 1)
    assert said == record(world, 7)
    assert "HR id: 7 (also 1)" in said
    assert ("2026-06-15 to 2026-06-19 Working" in said, "Since 2026-07-30" in said) == (True, True)
    assert since(world, "2026-06-15")[:2] == [
        ("Ann Lee", "complete", "2026-07-30"),
        ("Bo Park", "pending", "2026-07-30"),
    ]


def test_a_record_shows_decisions_that_are_over_and_keeps_their_notes_as_text(world):
    world.one_rule()
    world.run(BO, CY)
    world.cli("acknowledge", 3, "--note", "<b>No email</b>\x1b[31m")
    world.cli("decisions", "cancel", 1)
    world.cli("acknowledge", 3, "--until", "2026-06-20")
    world.nights(10)
    said = world.cli("record", 3, "--html", page := world.folder / "r.html").stdout
    assert ("Cancelled: " in said, "Ended: " in said, "\x1b" in said) == (True, True, False)
    assert "&lt;b&gt;No email" in page.read_text(encoding="utf-8")


def test_the_late_days_in_a_record_are_those_of_report_as_of_whatever_was_decided(world):
    world.one_rule(due_in="2 days")
    world.run(ANN)
    for days, *command in [
        (4, "extend", 1, "BASICS", "--until", "2026-06-20", "--note", "In Hospital"),
        (4, "exempt", 1, "BASICS", "--note", "Desk job"),
        (2, "decisions", "cancel", 2),
    ]:
        world.nights(days)
        assert world.cli(*command).exit_code == 0
    world.nights(3)
    world.load_history((1, "BASICS", 0))
    world.nights(1)
    world.cli("events", "withdraw", 1, "BASICS", "--note", "Her sister took it")
    world.nights(1)

    said = record(world, 1)
    late = set()
    for since_day, first, last in re.findall(r"(Since )?(\S+)(?: to (\S+))? Overdue: ", said):
        late |= set(range(int(first[-2:]), 31 if since_day else int((last or first)[-2:]) + 1))
    overdue = {
        day
        for day in range(15, 31)
        if world.json("report", "--as-of", f"2026-06-{day}")["totals"]["overdue"]
    }
    assert late == overdue
    assert (18 in late, 20 in late, 22 in late, 24 in late, 29 in late) == (
        True,
        False,
        True,
        False,
        True,
    )
    for text in "2026-06-28 Withdrawn: Abuse", "In Hospital", "Desk job", "Her sister took it":
        assert text in said


def test_a_record_leaves_out_the_completions_of_an_account_that_was_unlinked(world, academy):
    world.one_rule()
    world.run(ANN, BO)
    academy.complete(1)
    world.load_history((1, "CAMP", 9))
    world.nights(1)
    assert world.cli("unlink", 1).exit_code == 0
    said = record(world, 1)
    assert ("Reported by" in said, "Overnight Camp" in said) == (False, True)
    assert "Since 2026-06-16 Working, without a training account" in said
    world.cli("decisions", "cancel", 1)
    assert "Reported by" in record(world, 1)


@pytest.mark.parametrize("mended", [{}, {"location": "Nowhere"}])
def test_a_hire_whose_row_had_no_name_at_first_is_one_person_in_the_records(world, mended):
    world.one_rule()
    zoe = person(7, "Zoe Young")
    world.run(person(3), zoe | {"first_name": "", "last_name": ""})
    world.nights(3, person(3), zoe | mended)
    people = world.json("report", "--since", "2026-06-15")["people"]
    assert [each["name"] for each in people if each["id"] == "7"] == ["Zoe Young"]
    assert "2026-06-15" in world.cli("record", 7).stdout.partition("When they worked")[2]
