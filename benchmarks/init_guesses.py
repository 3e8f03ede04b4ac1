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
from collections import Counter
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import yaml
from typer.testing import CliRunner

from sync.cli import app
from sync.runtime import Runtime, SystemClock

RIGHT = "right"
FLAGGED = "wrong but flagged"
SILENT = "wrong in silence"

NAME_KEYS = ("first_name", "last_name", "full_name", "names")
EMPLOYMENT_FIELDS = ("status", "start_date", "end_date")


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with a first plan, and whether the user was pointed at it."""

    text: str
    is_flagged: bool


class ClockOnDay(SystemClock):
    """A clock that starts at noon on a given day."""

    def __init__(self, day):
        super().__init__()
        self._offset = datetime.fromisoformat(f"{day}T12:00Z").timestamp() - super().now()

    def now(self):
        return super().now() + self._offset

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
    mapped = yaml.load(config.read_text(encoding="utf-8"), yaml.BaseLoader)
    columns = mapped.get("roster", {}).get("columns", {})
    doubts = set(re.findall(r"^  (\w+): (?:UNSURE|MISSING)", init.stdout, re.MULTILINE))
    return list(compare(answer, json.loads(result.stdout), columns, doubts))


def compare(answer, plan, columns, doubts):
    """Yields the plan's faults. `doubts` has the config keys that `init` marked on the terminal.

    A wrong id, email or name is flagged by a mark on that very field. An account too many or too
    few is flagged if the plan names the person in a hold or a concern, or if there is a mark on a
    status or date whose column is not the answer's.
    """
    profiles = [change["after"]["profile"] for change in plan["changes"] if change["after"]]
    named = {hold["person"] for hold in plan["holds"]}
    named |= {concern["subject"] for concern in plan["concerns"]}
    misread = {
        name for name in EMPLOYMENT_FIELDS if columns.get(name) != answer["columns"].get(name)
    }
    has_another_id = columns.get("id") in answer.get("other_ids", [])

    for account in answer["accounts"]:
        found = [
            profile
            for profile in profiles
            if profile["email"].lower() == account["email"].lower()
            or (profile["external_id"] == account["id"] and not has_another_id)
        ]
        if not found:
            is_flagged = account["id"] in named or bool(misread & doubts)
            yield Fault(f"{account['id']} gets no account", is_flagged)
            continue
        profile = found[0]
        profiles.remove(profile)
        if profile["external_id"] != account["id"] and not has_another_id:
            yield Fault(f"{account['id']} has the id {profile['external_id']}", "id" in doubts)
        if profile["email"].lower() != account["email"].lower():
            yield Fault(f"{account['id']} has the email {profile['email']}", "email" in doubts)
        names = profile["first_name"], profile["last_name"]
        if names != (account["first_name"], account["last_name"]):
            yield Fault(f"{account['id']} has the names {names}", not doubts.isdisjoint(NAME_KEYS))
    for profile in profiles:
        is_flagged = profile["external_id"] in named or bool(misread & doubts)
        yield Fault(f"{profile['external_id']} gets an account", is_flagged)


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
