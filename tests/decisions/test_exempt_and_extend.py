"""`exempt` and `extend`. The clock starts on 15 June 2026."""

import sqlite3
from contextlib import closing

import pytest

from tests.decisions.looking import agreed_status, day, decide, night, statuses_on
from tests.platforms import move_to
from tests.world import DAY, concerns, held, person

ANN = person(1, "Ann Lee")
SILENT = (0, "")


@pytest.fixture
def late(world):
    """Returns a site at which Ann, who had 5 days to train, is overdue on 25 June."""
    world.one_rule(due_in="5 days")
    world.run(ANN)
    assert concerns(world.nights(10)) == {"1": "overdue"}
    return world


@pytest.fixture
def expiring(world):
    """Returns a site at which Ann's training expires in 5 days."""
    world.one_rule(due_in="5 days", renew_every="365 days")
    world.run(ANN)
    world.load_history((1, "BASICS", 360))
    return world


def test_an_exemption_ends_lateness_at_once_and_then_gives_the_usual_time(late):
    said = decide(late, "exempt", "ann.lee@example.org", "abuse basics", days=20)
    assert "Ann Lee (1) is exempt from Abuse Basics (BASICS) until 2026-07-15" in said
    assert (agreed_status(late), late.cli("status").exit_code) == ("exempt", 0)
    assert night(late) == night(late, 19) == SILENT
    assert agreed_status(late) == "exempt"
    assert night(late) == night(late, 5) == SILENT
    assert agreed_status(late) == "pending"
    assert "is overdue" in night(late)[1]


def test_an_exemption_lasts_for_a_year_unless_it_is_given_a_date(late):
    assert "until 2027-06-25" in decide(late, "exempt", 1, "BASICS")


def test_someone_who_is_exempt_from_one_course_is_never_complete(world):
    world.one_rule(content=["BASICS", "CAMP"])
    world.run(ANN)
    decide(world, "exempt", 1, "CAMP")
    assert agreed_status(world) == "pending"
    world.load_history((1, "BASICS", 1))
    assert agreed_status(world) == "exempt"
    assert "Trained: 0 of 1 person (0%). 1 exempt." in world.cli("report").stdout
    world.load_history((1, "CAMP", 1))
    assert agreed_status(world) == "complete"


def test_the_past_shows_what_was_in_force_on_each_day(late):
    late.nights(1)
    decide(late, "exempt", 1, "BASICS")
    late.nights(2)
    late.cli("decisions", "cancel", 1)
    past = [statuses_on(late, day(late, -days))["1"] for days in (3, 2, 1, 0)]
    assert past == ["overdue", "exempt", "exempt", "overdue"]
    assert "is overdue" in night(late, 7)[1]


def test_an_exempt_person_is_not_reset_until_the_exemption_ends(expiring):
    decide(expiring, "exempt", 1, "BASICS", days=40)
    assert night(expiring, 40) == SILENT
    assert (expiring.account(1).resets, agreed_status(expiring)) == (0, "exempt")
    assert night(expiring) == night(expiring, 5) == SILENT
    assert expiring.account(1).resets == 1
    assert concerns(expiring.nights(1)) == {"1": "expired"}


def test_a_plan_from_before_an_exemption_resets_nothing(expiring):
    expiring.clock.advance(6 * DAY)
    plan = expiring.plan()
    decide(expiring, "exempt", 1, "BASICS")
    assert held(expiring.apply(plan)) == {"1": "changed_since_review"}
    assert expiring.account(1).resets == 0


def test_a_plan_from_before_an_exemption_asks_for_no_reset_by_hand(world):
    move_to(world, "intrepid")
    world.one_rule()
    world.run(ANN)
    plan = world.folder / "plan.json"
    assert (
        "manual step"
        in world.cli("content", "reenroll", "BASICS", "--only", 1, "--out", plan).stdout
    )
    decide(world, "exempt", 1, "BASICS")
    assert "a decision about them has been made" in world.cli("apply", plan).stdout
    assert world.nights(1).holds == ()


def test_an_exemption_from_a_path_keeps_its_courses_from_being_reset(world):
    world.one_rule(content=["PATH"], renew_every="365 days")
    world.run(ANN, person(2))
    world.load_history(*((id, sku, 364) for id in (1, 2) for sku in ("PATH", "WATER", "LOCKER")))
    decide(world, "exempt", 1, "PATH")
    assert [change.person for change in world.nights(2).plan.changes] == ["2"]


def test_a_plan_from_before_an_extension_does_not_bring_the_lateness_back(late):
    plan = late.plan()
    decide(late, "extend", 1, "BASICS", days=5)
    assert late.apply(plan).concerns == ()
    assert late.cli("status").exit_code == 0


def test_an_extension_is_pending_up_to_its_last_day_and_overdue_after_it(late):
    decide(late, "extend", 1, "BASICS", days=40)
    assert night(late) == night(late, 39) == SILENT
    assert agreed_status(late) == "pending"
    assert "2026-08-04" in night(late)[1]
    assert agreed_status(late) == "overdue"


def test_an_extension_covers_expired_training(expiring):
    expiring.nights(6)
    assert concerns(expiring.nights(6)) == {"1": "expired"}
    decide(expiring, "extend", 1, "BASICS", days=10)
    assert (night(expiring, 10), agreed_status(expiring)) == (SILENT, "pending")
    assert concerns(expiring.nights(1)) == {"1": "expired"}


def test_an_extension_covers_someone_who_is_untrained_without_a_deadline(world):
    world.one_rule()
    world.run(ANN, person(2))
    world.load_history((2, "BASICS", 1))
    assert concerns(world.nights(35)) == {"1": "untrained"}
    decide(world, "extend", 1, "BASICS", days=10)
    assert night(world, 10) == SILENT
    assert concerns(world.nights(1)) == {"1": "overdue"}


def test_a_second_extension_replaces_the_first(late):
    decide(late, "extend", 1, "BASICS", days=40)
    assert "replaces decision 1" in decide(late, "extend", 1, "BASICS", days=3)
    assert [each["number"] for each in late.json("decisions")["decisions"]] == [2]
    assert concerns(late.nights(4)) == {"1": "overdue"}


def test_an_exemption_follows_a_rehire_and_a_new_name(late):
    decide(late, "exempt", 1, "BASICS")
    late.nights(1, ANN | {"status": "Terminated"})
    assert not late.nights(1, ANN | {"status": "Terminated"}, ANN | {"id": "9"}).concerns
    late.nights(1, person(9, "Ann Marsh"))
    assert agreed_status(late) == "exempt"
    [decision] = late.json("decisions")["decisions"]
    assert (decision["person"], decision["name"]) == ("9", "Ann Marsh")
    assert statuses_on(late, "2026-06-25") == {"1": "exempt"}


def test_an_exemption_follows_a_link_to_a_new_id(late):
    decide(late, "exempt", 1, "BASICS")
    late.roster(person(9, "Nan Marsh"))
    assert late.cli("link", 9, ANN["email"]).exit_code == 0
    late.nights(1)
    assert agreed_status(late) == "exempt"


def test_an_exemption_does_not_pass_to_a_stranger_with_the_same_id_even_by_a_wrong_link(late):
    decide(late, "exempt", 1, "BASICS")
    late.nights(1, ANN | {"status": "Terminated"})
    late.nights(1, person(1, "Bo Lee"))
    assert late.statuses() == {"1": "no_account"}
    assert late.json("status")["training"]["exempt"] == 0
    late.cli("link", 1, ANN["email"])
    late.cli("unlink", 1)
    assert late.statuses() == {"1": "no_account"}


def test_someone_without_an_account_can_be_exempt_and_stays_so_once_they_have_one(world):
    world.one_rule(due_in="5 days")
    world.run(ANN | {"email": ""})
    assert "Ann Lee (1)" in decide(world, "exempt", 1, "BASICS")
    assert concerns(world.nights(10)) == {}
    assert agreed_status(world) == "exempt"
    world.nights(1, ANN)
    assert agreed_status(world) == "exempt"


def test_a_damaged_row_does_not_end_an_exemption(late):
    decide(late, "exempt", 1, "BASICS")
    outcome = late.nights(1, ANN | {"first_name": "", "last_name": ""}, person(2))
    assert (held(outcome), concerns(outcome)) == ({"1": "missing_value"}, {})


def test_a_note_stays_text_wherever_it_is_shown(late):
    late.cli("exempt", 1, "BASICS", "--note", "=1+1 <b>[red]x\x1b[2J'); --")
    page, sheet = late.folder / "report.html", late.folder / "report.csv"
    report = late.cli("report", "--html", page, "--csv", sheet)
    for result in (report, late.cli("decisions"), late.cli("explain", 1)):
        assert "=1+1 <b>[red]x\\x1b[2J'); --" in result.stdout
    assert "=1+1 &lt;b&gt;" in page.read_text(encoding="utf-8")
    assert ",Exempt until 2027-06-25: =1+1" in sheet.read_text(encoding="utf-8")
    assert "=1+1 <b>" in late.json("report")["people"][0]["note"]


def test_decisions_go_with_a_backup(late):
    decide(late, "exempt", 1, "BASICS")
    late.cli("state", "backup", late.folder / "backup.db")
    with closing(sqlite3.connect(late.folder / "backup.db")) as backup:
        assert backup.execute("SELECT count(*) FROM decisions").fetchone() == (1,)


def test_a_mistake_gets_advice_and_records_nothing(world):
    world.one_rule(due_in="30 days")
    world.run(ANN)
    for command, advice in {
        "exempt 1 BASCIS --note x": 'Did you mean "BASICS"?',
        "exempt 1 CAMP --note x": "At the last run, they had to take Abuse Basics (BASICS).",
        "exempt 01 BASICS --note x": 'Did you mean "1"',
        "exempt 1 BASICS": "--note",
        "exempt 1 BASICS --note=": "it is blank",
        "extend 1 BASICS --note x --until 2026-02-30": "YYYY-MM-DD",
        "extend 1 BASICS --note x --until 2026-07-01": "has until 2026-07-15 already",
        "events withdraw 1 BASICS --note x": "no completion of Abuse Basics",
    }.items():
        result = world.cli(*command.split())
        assert (result.exit_code, advice in result.stderr) == (2, True), result.stderr
    assert world.json("decisions", "--all")["decisions"] == []
