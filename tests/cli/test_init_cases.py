"""`init` on the model-written exports in tests/init_cases."""

import json
import shutil
from datetime import UTC, date, datetime, time
from pathlib import Path

import pytest

import sync
from benchmarks.init_guesses import FLAGGED, RIGHT, SILENT, faults_of, verdict
from sync.job.init import write_first_config
from sync.model import Standing
from sync.planning.standing import standing_of
from sync.roster.read import read_roster

CASES = Path(__file__).parents[1] / "init_cases"
HARD = {
    "set1/19": 'Nothing shows that "Acting Up" is active.',
    "set3/15": 'Nothing shows that "Acting Up" is active.',
    "set4/29": "No column is recognised as the id.",
}
TARGET = """
target: {type: academy, url: "https://example.org", client_id: a, client_secret: b,
  catalog: catalog.csv, client: Riverside YMCA}
"""
NAMES = sorted(f"{case.parent.name}/{case.name}" for case in CASES.glob("set*/*"))


@pytest.mark.parametrize("name", [name for name in NAMES if name not in HARD])
def test_the_config_that_init_writes_finds_exactly_the_people_at_work(tmp_path, name):
    answer = json.loads((CASES / name / "answer.json").read_text(encoding="utf-8"))
    files = [CASES / name / file for file in answer["files"]]
    today = date.fromisoformat(answer["today"])
    path = tmp_path / "roster-sync.yaml"
    [guessed] = write_first_config(files, path, sheet=None, encoding=None, today=today).values()
    roster_section, _ = path.read_text(encoding="utf-8").split("\ntarget:")
    path.write_text(roster_section + TARGET, encoding="utf-8")

    config = sync.load_config(path)
    rows = read_roster(config, catalog=None, now=datetime.combine(today, time(12), UTC)).rows
    at_work = {
        row.profile
        for row in rows
        if not (row.identity_problems or row.field_problems)
        and standing_of(row, config.policy, today)[0] is Standing.ACTIVE
    }
    assert {(each.email, each.first_name, each.last_name) for each in at_work} == {
        (each["email"], each["first_name"], each["last_name"]) for each in answer["accounts"]
    }
    has_the_ids = {each.external_id for each in at_work} == {
        each["id"] for each in answer["accounts"]
    }
    assert has_the_ids or guessed.guess.columns["id"][0] in answer["other_ids"]


@pytest.mark.parametrize("name", HARD)
def test_an_export_that_init_may_get_wrong_is_not_wrong_in_silence(tmp_path, name):
    assert verdict(faults_of(CASES / name, tmp_path)) in (RIGHT, FLAGGED)


def test_a_case_is_scored_on_its_own_day_whatever_the_machines_date(tmp_path):
    assert verdict(faults_of(CASES / "set4" / "30", tmp_path)) == RIGHT


def test_the_score_calls_an_unmarked_account_too_many_wrong_in_silence(tmp_path):
    case = shutil.copytree(CASES / "set1" / "08", tmp_path / "case")
    answer = json.loads((case / "answer.json").read_text(encoding="utf-8"))
    answer["accounts"].pop()
    (case / "answer.json").write_text(json.dumps(answer), encoding="utf-8")
    assert verdict(faults_of(case, tmp_path)) == SILENT
