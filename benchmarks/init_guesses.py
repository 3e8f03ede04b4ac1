"""Scores `init` on exports whose right answers are known.

    python -m benchmarks.init_guesses tests/init_cases/set1

Each case is a folder with an export and `answer.json`, as tests/init_cases/README.md describes.
The real `init` writes a config, and the real `plan --sandbox` uses it with no edit.
"""

import json
import re
import shutil
import sys
import tempfile
import time
from collections import Counter
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import yaml
from typer.testing import CliRunner

from sync.cli import app
from sync.roster.guessing.hints import names_a_field
from sync.runtime import Runtime
from sync.tables import read_table

RIGHT = "right"
FLAGGED = "wrong but flagged"
SILENT = "wrong in silence"

NAME_KEYS = ("first_name", "last_name", "full_name", "names")
EMPLOYMENT_FIELDS = ("status", "start_date", "rehire_date", "end_date")


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with a first plan, and whether the user was pointed at it."""

    text: str
    is_flagged: bool


class ClockOnDay:
    """A clock that starts at noon on a given day."""

    def __init__(self, day):
        self._offset = datetime.fromisoformat(f"{day}T12:00Z").timestamp() - time.perf_counter()

    def now(self):
        return time.perf_counter() + self._offset

    def sleep_until(self, moment, wake):
        wake.wait(max(0, moment - self.now()))


def verdict(faults):
    if not faults:
        return RIGHT
    return FLAGGED if all(fault.is_flagged for fault in faults) else SILENT


def faults_of(case, folder):
    """Runs `init` and a first plan on a copy of the case in `folder`, and returns what is wrong."""
    answer = json.loads((case / "answer.json").read_text(encoding="utf-8"))
    config = folder / "roster-sync.yaml"
    runtime = Runtime(ClockOnDay(answer["today"]))

    def command(*arguments):
        arguments = [*map(str, arguments), "--config", str(config)]
        return CliRunner().invoke(app, arguments, obj=runtime, catch_exceptions=False)

    init = command("init", *(shutil.copy2(case / name, folder) for name in answer["files"]))
    if init.exit_code:
        reasons = re.findall(r".*MISSING\..*", init.stdout) or [init.stderr]
        return [Fault(f"init stopped: {reason.strip()}", is_flagged=True) for reason in reasons]
    result = command("plan", "--sandbox", "--json")
    if result.exit_code > 1:
        return [Fault(f"plan stopped: {result.stderr.strip()}", is_flagged=True)]
    roster = yaml.load(config.read_text(encoding="utf-8"), yaml.BaseLoader).get("roster", {})
    notes = re.findall(r"^  (\w+): ((?:UNSURE|MISSING).*)", init.stdout, re.MULTILINE)
    marking = Marking(case, answer, json.loads(result.stdout), roster.get("columns", {}), notes)
    return list(marking.faults())


class Marking:
    """Compares a first plan with a case's answer.

    `columns` is what `init` mapped, and `notes` has the key and text of each mark that it printed.
    """

    def __init__(self, case, answer, plan, columns, notes):
        self.case = case
        self.answer = answer
        self.notes = notes
        self.read = list(columns.values())
        self.marked = {key for key, _ in notes}
        self.profiles = [change["after"]["profile"] for change in plan["changes"]]
        self.named = {hold["person"] for hold in plan["holds"]}
        self.named |= {concern["subject"] for concern in plan["concerns"]}
        self.has_another_id = columns.get("id") in answer.get("other_ids", [])
        self.misread_and_marked = [
            name
            for name in EMPLOYMENT_FIELDS
            if name in self.marked and columns.get(name) != answer["columns"].get(name)
        ]

    def faults(self):
        unexpected = list(self.profiles)
        for account in self.answer["accounts"]:
            profile = self.profile_of(account)
            if profile:
                unexpected.remove(profile)
                yield from self.wrong_fields(account, profile)
            else:
                id = account["id"]
                is_flagged = id in self.named or self.points_at_the_cause(id)
                yield Fault(f"{id} gets no account", is_flagged or bool(self.misread_and_marked))
        for profile in unexpected:
            id = profile["external_id"]
            yield Fault(f"{id} gets an account", id in self.named or self.points_at_the_cause(id))

    def profile_of(self, account):
        for profile in self.profiles:
            has_the_id = profile["external_id"] == account["id"] and not self.has_another_id
            if has_the_id or profile["email"].lower() == account["email"].lower():
                return profile
        return None

    def wrong_fields(self, account, profile):
        """Yields a fault for a wrong id, email or name. Only a mark on that field flags it."""
        id = account["id"]
        if profile["external_id"] != id and not self.has_another_id:
            yield Fault(f"{id} has the id {profile['external_id']}", "id" in self.marked)
        if profile["email"].lower() != account["email"].lower():
            yield Fault(f"{id} has the email {profile['email']}", "email" in self.marked)
        names = profile["first_name"], profile["last_name"]
        if names != (account["first_name"], account["last_name"]):
            yield Fault(f"{id} has the names {names}", not self.marked.isdisjoint(NAME_KEYS))

    def points_at_the_cause(self, id):
        """Whether a mark on a status or date names an unread column that sets this person apart.

        The person's cell in that column has to be one that no other person at work has.
        """
        texts = [text for key, text in self.notes if key in EMPLOYMENT_FIELDS]
        working = {account["id"] for account in self.answer["accounts"]}
        for name in self.answer["files"]:
            frame = read_table(self.case / name, is_a_header=names_a_field).frame
            own = frame[frame.isin([id]).any(axis="columns")]
            others = frame[frame.isin(working).any(axis="columns")].drop(own.index, errors="ignore")
            for header in frame.columns:
                is_named = header not in self.read and any(f'"{header}"' in text for text in texts)
                if is_named and set(own[header]) - set(others[header]):
                    return True
        return False


def main(sets):
    verdicts = Counter()
    for answer in sorted(path for each in sets for path in Path(each).glob("*/answer.json")):
        with tempfile.TemporaryDirectory() as folder:
            faults = faults_of(answer.parent, Path(folder))
        verdicts[verdict(faults)] += 1
        print(f"{answer.parent}: {verdict(faults)}")
        for fault in faults:
            print(f"    {fault.text}{'' if fault.is_flagged else ' (not flagged)'}")
    print(", ".join(f"{verdicts[name]} {name}" for name in (RIGHT, FLAGGED, SILENT)))
    return bool(verdicts[SILENT] or verdicts[RIGHT] < 0.9 * verdicts.total())


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
