"""A state and a plan that release 0.2.0 made carry on under this release.

That release's own command made the example files, by living through the nights in `messy.py`.
"""

import json
import sqlite3
from contextlib import closing
from datetime import date
from pathlib import Path

import pytest

import sync
from sync.model import Cycle, PersonBaseline, Required
from sync.state import open_state
from tests.formats import messy
from tests.formats.messy import MESSY, WITH_STEPS, edited
from tests.world import DAY, person

HERE = Path(__file__).parent
STORED_URL = "http://127.0.0.1:8765"
SAM = person(50, "Sam New", program_type="Aquatics")
YEARLY = Cycle(days=365, early=30)
ANNS_REQUIREMENTS = (
    Required(content="con-basics", since=date(2026, 6, 15), due_days=10, cycles=(YEARLY,)),
    Required(content="con-path", since=date(2026, 6, 15)),
)


def example(world, name):
    return (HERE / name).read_text(encoding="utf-8").replace(STORED_URL, world.server.url)


def restore(world, name):
    """Puts an example state in place, and returns the platform's records that go with it."""
    with closing(sqlite3.connect(world.state_file)) as db:
        db.executescript(example(world, f"{name}-state-2.sql"))
        db.execute("PRAGMA journal_mode = WAL")
    return [json.loads(line) for line in example(world, f"{name}-accounts.jsonl").splitlines()]


@pytest.fixture
def old(world):
    """Returns the messy organisation on the day after its last night under 0.2.0."""
    messy.configure_messy(world)
    for record in restore(world, "messy"):
        world.academy.users.save(record)
    world.roster(*MESSY.values())
    world.clock.advance(13 * DAY)
    return world


@pytest.fixture
def old_steps(world):
    """Returns the organisation with manual steps on the day after its last night under 0.2.0."""
    messy.configure_steps(world)
    for record in restore(world, "steps"):
        world.academy.store.put(record["id"], record)
    world.roster(*WITH_STEPS.values())
    world.clock.advance(2 * DAY)
    return world


def announced(world, inbox):
    """Runs the job quietly, and returns what it says on stderr and in notifications."""
    return world.cli("run", "-q").stderr, inbox.read()


def standing(world):
    """Returns the kind, person and first day of each item that `status` lists, by its section."""
    status = world.json("status")
    return {
        section: sorted(
            (item.get("cause") or item["kind"], item["person"], item["name"], item["since"])
            for item in status[section]
        )
        for section in ("holds", "concerns", "acknowledged")
    }


def timeline(world):
    """Returns the timeline's rows in order, each as a mapping from column to value."""
    with closing(sqlite3.connect(world.state_file)) as db:
        db.row_factory = sqlite3.Row
        return db.execute("SELECT * FROM timeline ORDER BY number").fetchall()


def test_the_baselines_of_format_2_keep_their_meaning(old):
    with open_state(old.state_file, None, zone=None) as state:
        people, overall = state.baselines.people(), state.baselines.overall()
    assert people["1"] == PersonBaseline(
        filled=("email", "first_name", "id", "last_name", "location", "program_type", "status"),
        rules=("everyone", "aquatics"),
        required=ANNS_REQUIREMENTS,
        working=True,
    )
    assert (people["8"].left, people["14"].end) == (date(2026, 6, 27), date(2026, 5, 1))
    assert [id for id, baseline in people.items() if baseline.account_in_doubt] == ["6"]
    assert [rule.cycle for rule in overall.rules] == [YEARLY, None, None]


@pytest.mark.parametrize("upgraded", [False, True])
@pytest.mark.parametrize(
    ("day", "ann", "bo"),
    [("2026-06-16", "complete", "pending"), ("2026-06-27", "expired", "overdue")],
)
def test_days_recorded_in_format_2_are_reported_as_they_were(old, upgraded, day, ann, bo):
    if upgraded:
        old.run()
    people = {
        each["id"]: [(item["sku"], item["status"], item["due"]) for item in each["content"]]
        for each in old.json("report", "--as-of", day)["people"]
    }
    assert people["1"] == [("BASICS", ann, "2026-06-20"), ("PATH", "pending", None)]
    assert people["2"] == [("BASICS", bo, "2026-06-25")]
    assert ("8" in people) == (day == "2026-06-16")


def test_the_first_run_on_format_2_sends_no_write_and_adds_only_new_facts_to_the_timeline(old):
    # Format 2 kept the equivalents in the timeline, under a blank account, and recorded no holds.
    before = [row for row in timeline(old) if row["account"]]
    old.run()
    added = timeline(old)[len(before) :]
    postponed = [row["person"] for row in added if "postponed" in row["required"]]
    assert (old.writes, postponed) == ([], ["10"])
    assert [row["held"] for row in added if row["person"] != "10"] == [True] * 4


def test_status_and_report_give_the_same_totals_before_the_first_run_on_format_2(old):
    old.roster(*(MESSY | {"10": MESSY["10"] | {"start_date": ""}}).values())  # No postponed start.
    statuses = [each["status"] for each in old.json("report")["people"]]
    totals = old.json("status")["training"]
    assert totals == {status: statuses.count(status) for status in totals}


def test_holds_and_concerns_announced_in_format_2_are_not_announced_again(old, inbox):
    before = standing(old)
    assert [len(items) for items in before.values()] == [10, 11, 3]
    for _ in range(2):
        assert (announced(old, inbox), standing(old)) == (("", ""), before)
        old.clock.advance(DAY)


def test_doubtful_dates_of_format_2_have_the_facts_that_the_first_run_finds(old):
    def doubts():
        with open_state(old.state_file, None, dry_run=True, zone=None) as state:
            items = state.open_items.all().values()
            return {item.problem for item in items if item.kind == "doubtful_dates"}

    upgraded = doubts()
    old.run()
    assert (len(upgraded), upgraded) == (6, doubts())


def test_rows_without_an_id_that_move_during_an_upgrade_are_not_announced_again(old, inbox):
    old.roster(SAM, *MESSY.values())
    assert announced(old, inbox) == ("", "")


def test_concerns_acknowledged_between_an_upgrade_and_its_first_run_stay_acknowledged(old, inbox):
    assert old.cli("done", "doubtful_dates").exit_code == 0
    assert announced(old, inbox) == ("", "")
    assert "doubtful_dates" not in [concern["kind"] for concern in old.json("status")["concerns"]]


def test_the_weekly_reminder_comes_on_time_across_an_upgrade(old, inbox):
    old.nights(5)
    assert inbox.take() == []
    old.nights(1)
    assert inbox.take() == ["reminder of 10 holds and 11 concerns"]


@pytest.mark.parametrize(
    ("id", "cells", "name"),
    [
        pytest.param("4", {"program_type": "Aquatics"}, "Di Oak", id="a hold gains a consequence"),
        pytest.param("4", {"end_date": "2026-06-20"}, "Di Oak", id="a held person leaves"),
        pytest.param("5", {"program_type": "Camp"}, "Ed Elm", id="a hold lacks more"),
        pytest.param("13", {"start_date": "2029-01-03"}, "Max Box", id="an acknowledged date"),
        pytest.param("15", {"start_date": "2028-05-10"}, "Oli Tea", id="another doubt"),
        pytest.param("new", person("", "Rae Nut"), "Rae Nut", id="another row without an id"),
    ],
)
def test_what_becomes_worse_during_an_upgrade_is_announced_once(old, inbox, id, cells, name):
    old.roster(*edited(MESSY, {id: cells}).values())
    on_stderr, notified = announced(old, inbox)
    assert (name in on_stderr, name in notified, "Kit Ivy" in notified) == (True, True, False)
    assert announced(old, inbox) == ("", "")


def test_manual_steps_announced_in_format_2_are_not_announced_again(old_steps, inbox):
    before = standing(old_steps)
    assert [id for _, id, _, _ in before["holds"]] == ["1", "2", "3", "3"]
    for _ in range(2):
        assert (announced(old_steps, inbox), standing(old_steps)) == (("", ""), before)


@pytest.mark.parametrize(
    ("cells", "step"),
    [({"status": "Terminated"}, "deactivate the account"), ({"last_name": "Other"}, '"Other"')],
)
def test_a_manual_step_that_changes_during_an_upgrade_is_announced(old_steps, inbox, cells, step):
    old_steps.roster(*edited(WITH_STEPS, {"2": cells}).values())
    on_stderr, notified = announced(old_steps, inbox)
    assert ("(2)" in on_stderr, "(1)" in on_stderr, "(3)" in on_stderr) == (True, False, False)
    assert (step in notified, "Last1" in notified) == (True, False)


def test_done_settles_manual_steps_that_were_asked_for_in_format_2(old_steps, inbox):
    assert old_steps.cli("done", 3).exit_code == 0
    assert announced(old_steps, inbox) == ("", "")
    assert [hold["person"] for hold in old_steps.json("status")["holds"]] == ["1", "2"]


class TestAPlanSavedByRelease020:
    @pytest.fixture
    def file(self, old):
        old.roster(*MESSY.values(), SAM)
        return old.write("plan.json", example(old, "messy-plan-0.2.0.json"))

    def test_the_positional_baselines_of_a_saved_plan_are_loaded_by_name(self, file):
        findings = sync.load_plan(file).findings
        sam = findings.people["50"]
        assert (sam.rules, sam.working) == (("everyone", "aquatics"), True)
        assert sam.required[0] == Required(
            content="con-basics", since=date(2026, 6, 27), due_days=10, cycles=(YEARLY,)
        )
        assert findings.baseline.rules[0].cycle == YEARLY

    def test_a_plan_saved_by_0_2_0_is_applied_and_nothing_is_announced_again(
        self, old, inbox, file
    ):
        before = standing(old)
        result = old.cli("apply", file, "-q")
        assert (result.exit_code, result.stderr) == (1, "")
        assert old.account(50).training == {"BASICS", "PATH", "WATER", "LOCKER"}
        old.forget_requests()
        assert (announced(old, inbox), standing(old), old.writes) == (("", ""), before, [])

    @pytest.mark.parametrize(
        ("id", "cells", "name"),
        [
            ("4", {"program_type": "Aquatics"}, "Di Oak"),
            ("13", {"start_date": "2029-01-03"}, "Max Box"),
        ],
    )
    def test_what_becomes_worse_after_a_plan_of_0_2_0_is_applied_is_announced(
        self, old, inbox, file, id, cells, name
    ):
        old.cli("apply", file)
        old.roster(*edited(MESSY, {id: cells}).values(), SAM)
        assert [name in said for said in announced(old, inbox)] == [True, True]


def test_an_old_acknowledgement_lasts_for_30_days_from_the_first_run_after_the_upgrade(old):
    def acknowledged():
        return {item["person"] for item in old.json("status")["acknowledged"]}

    old.clock.advance(60 * DAY)
    assert "2" in acknowledged()
    old.run()
    assert {each["until"] for each in old.json("decisions")["decisions"]} == {"2026-09-26"}
    old.nights(30)
    assert "2" in acknowledged()
    old.nights(1)
    assert acknowledged() == set()
