"""What users stored with a release opens whole. No released example beside this file changes."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import sync
from sync.model import Problem
from sync.model.codec import codec
from sync.planfile import VERSION
from sync.state import open_state
from sync.state.schema import STEPS
from tests.problems import KINDS, example

HERE = Path(__file__).parent
STORED_PROBLEMS = [
    line
    for file in sorted(HERE.glob("problems-*.jsonl"))
    for line in file.read_text(encoding="utf-8").splitlines()
]


@pytest.mark.parametrize("dry_run", [True, False])
@pytest.mark.parametrize("version", range(1, len(STEPS) + 1))
def test_a_state_of_every_version_opens_whole(tmp_path, version, dry_run):
    with closing(sqlite3.connect(tmp_path / "state.db")) as db:
        db.executescript((HERE / f"state-{version}.sql").read_text(encoding="utf-8"))
    with open_state(tmp_path / "state.db", None, dry_run=dry_run, zone=None) as state:
        stored, runs = state.load(), state.runs.latest(99)
        ann = stored.links["001"]
        assert (ann.account.profile.name, ann.account.profile.locations, ann.created) == (
            "Ann Lee",
            ("loc-down",),
            True,
        )
        assert [{each.sku for each in group} for group in (ann.enrolled, ann.pinned)] == [
            {"BASICS", "PATH", "CAMP"},
            {"CAMP"},
        ]
        assert (list(stored.accountless), stored.doubts) == (
            ["003"],
            {"004": "di@home.example.org"},
        )
        assert (stored.unknown_writes["002"].verb, stored.steps[0].change.action) == (
            "reenroll",
            "deactivate",
        )
        assert [run.command for run in runs] == ["content", "content", "content", "run", "adopt"]
        assert [each.change.action for each in state.runs.changes_to("001", "")] == [
            "create",
            "content",
            "content",
        ]
        training = state.completions.training({})
        assert (list(training.completions), list(training.resets)) == (["con-basics"], ["con-camp"])
        assert (
            state.completions.feed().last_event.year,
            [item.person for item in stored.open_items.values()],
        ) == (
            2026,
            ["004"],
        )


@pytest.mark.parametrize("name", ["state-1", "state-2", "messy-state-2", "steps-state-2"])
def test_every_change_and_write_of_a_released_state_is_kept_to_the_letter(tmp_path, name):
    writes = "number, run, person, verb, content, fingerprint, write, sent_at, answered_at, reply"
    with closing(sqlite3.connect(tmp_path / "state.db")) as db:
        db.executescript((HERE / f"{name}.sql").read_text(encoding="utf-8"))
        old_changes = db.execute("SELECT * FROM changes").fetchall()
        old_writes = db.execute(f"SELECT {writes} FROM writes").fetchall()
    with open_state(tmp_path / "state.db", None, zone=None) as state:
        new_changes = state.database.rows(
            "SELECT run, person, account, decompress(change), verdict, detail FROM changes"
        )
        new_writes = state.database.rows(
            f"SELECT {writes} FROM writes LEFT JOIN open_writes USING (number)"
        )
    assert old_changes
    assert old_writes
    assert (new_changes, new_writes) == (old_changes, old_writes)


@pytest.mark.parametrize("version", range(1, len(STEPS) + 1))
def test_a_released_step_of_the_schema_is_not_edited(tmp_path, version, monkeypatch):
    def schema(path):
        with closing(sqlite3.connect(path)) as db:
            return sorted(db.execute("SELECT name, sql FROM sqlite_master WHERE sql NOT NULL"))

    with closing(sqlite3.connect(tmp_path / "stored.db")) as db:
        db.executescript((HERE / f"state-{version}.sql").read_text(encoding="utf-8"))
    monkeypatch.setattr("sync.state.database.STEPS", STEPS[:version])
    with open_state(tmp_path / "new.db", None, zone=None):
        assert schema(tmp_path / "new.db") == schema(tmp_path / "stored.db")


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_a_plan_of_every_version_opens_whole(version):
    plan = sync.load_plan(HERE / f"plan-{version}.json")
    leaver, update, hire = plan.changes
    assert (leaver.action, hire.after.profile.name, hire.enroll[0].content.sku) == (
        "deactivate",
        "Ed Oak",
        "BASICS",
    )
    assert update.fields == ("last_name", "email", "program_type")
    assert [(item.content.sku, item.decisive) for item in update.remove] == [
        ("PATH", True),
        ("WATER", False),
        ("LOCKER", False),
    ]
    assert ([hold.cause for hold in plan.holds], plan.findings.absent) == (
        ["doubtful_match"],
        ("002",),
    )
    assert (plan.origin.platform.client, plan.origin.everyone) == ("client-1", True)


@pytest.mark.parametrize(
    "line",
    STORED_PROBLEMS,
    ids=lambda line: json.loads(line)["problem"],
)
def test_a_stored_problem_of_every_kind_opens_with_all_its_facts(line):
    loaded = codec(Problem).dump_python(codec(Problem).validate_json(line), mode="json")
    assert json.loads(line).items() <= loaded.items()


def test_every_kind_of_problem_has_a_stored_example():
    stored = {json.loads(line)["problem"] for line in STORED_PROBLEMS}
    missing = [example(kind) for kind in KINDS if kind.__name__ not in stored]
    lines = "\n".join(codec(Problem).dump_json(problem).decode() for problem in missing)
    assert not missing, f"Add these lines to the newest problems-N.jsonl:\n{lines}"
