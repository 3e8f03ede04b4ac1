"""A made-up organisation of any size, and how a result is stated."""

import csv
import shutil
from dataclasses import dataclass
from pathlib import Path

import yaml

import sync
from sync.job.steps.inputs import platform_of
from sync.model import Account, Profile, Verb
from sync.state import open_state
from sync.training.catalog import find_content

SAMPLES = Path(__file__).parents[1] / "samples"
FIELDS = ("id", "first_name", "last_name", "email", "location", "position", "program_type")
LOCATIONS = ("Downtown Branch", "Eastside Branch", "Lakeview Aquatic Center", "Camp Tall Pines")
COURSE = "CON20938ES"


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    target: str = ""
    met: bool = True

    @property
    def missed(self):
        return not self.met

    def __str__(self):
        verdict = f"  [{'met' if self.met else 'MISSED'}: {self.target}]" if self.target else ""
        return f"{self.label:<44}{self.value}{verdict}"


def row(number, changed=False):
    position = "Supervisor" if changed else f"Job {number % 40}"
    names = f"First{number}", f"Last{number}", f"person{number}@example.org"
    return f"{number:07}", *names, LOCATIONS[number % 4], position, f"Program {number % 7}"


def account(number, location_ids):
    id, first, last, email, location, *job = row(number)
    profile = Profile(first, last, email, id, (location_ids[location],), "Learner", *job)
    return Account(f"00000000-0000-4000-8000-{number:012}", True, profile)


def write_roster(folder, size, change_every=None):
    with (folder / "roster.csv").open("w", newline="") as file:
        rows = (row(each, bool(change_every) and each % change_every == 0) for each in range(size))
        rows = list(rows)
        csv.writer(file).writerows([FIELDS, *rows])
    if "rosters:" in (folder / "roster-sync.yaml").read_text():
        staff, volunteers = rows[: size * 4 // 5], rows[size * 4 // 5 :]
        for name, columns, part in (
            ("people", range(4), staff),
            ("jobs", (0, 4, 5, 6), staff),
            ("volunteers", range(7), volunteers),
        ):
            with (folder / f"{name}.csv").open("w", newline="") as file:
                csv.writer(file).writerows([each[at] for at in columns] for each in (FIELDS, *part))


def configure(folder, url="http://127.0.0.1:1", rate_limit=10, **sections):
    folder.mkdir(exist_ok=True)
    for name in ("locations.csv", "content.csv"):
        shutil.copy2(SAMPLES / name, folder)
    target = yaml.safe_load((SAMPLES / "roster-sync.yaml").read_text())["target"]
    settings = {
        "roster": {"path": "roster.csv", "columns": {name: name for name in FIELDS}},
        "target": target | {"url": url, "rate_limit": rate_limit},
        "assignments": [
            {"name": "everyone", "content": COURSE},
            {"name": "jobs", "when": {"position": "Job 1*"}, "content": COURSE},
        ],
    }
    (folder / "roster-sync.yaml").write_text(
        yaml.safe_dump({key: it for key, it in (settings | sections).items() if it})
    )
    return sync.load_config(folder / "roster-sync.yaml")


def location_ids(config):
    return {name: id for id, name in config.read_catalog().locations.items()}


def fill_state(config, size):
    """The state as a first load of `size` people leaves it."""
    catalog, ids = config.read_catalog(), location_ids(config)
    course, platform = find_content(catalog, COURSE), platform_of(config, catalog)
    with (
        open_state(config.state, platform, zone=config.timezone) as state,
        state.database.transaction(),
    ):
        state.bind(platform)
        for number in range(size):
            each = account(number, ids)
            state.links.store(each.profile.external_id, each, now=number)
            state.enrolments.confirm(Verb.CREATE, each.id, [course], now=number)
    if size:
        accept_the_roster(config, size)


def accept_the_roster(config, size):
    """Stores the baselines, so that every check against the last run has its work to do."""
    from sync.job.steps.inputs import load_snapshot, read_inputs
    from sync.job.steps.make_plan import make_plan
    from sync.model import LiveReads
    from sync.planning.people import Scope
    from sync.runtime import Runtime

    write_roster(config.path.parent, size)
    inputs = read_inputs(config, Runtime())
    with open_state(config.state, inputs.platform, zone=config.timezone) as state:
        findings = make_plan(load_snapshot(state, inputs, Scope()), LiveReads()).findings
        state.baselines.keep(findings.baseline, findings.people, 0)
        state.exports.keep(findings.files, inputs.read_at.date())
        state.timeline.record(inputs.read_at.date())
