"""Gives a test a folder with a config and a roster, and a sandbox to sync to over real HTTP."""

import csv
import json
import os
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache, lru_cache

import typer.testing
import yaml
from typer.testing import CliRunner

import sync
from sync.cli import app
from sync.runtime import Runtime
from sync.sandbox import Conditions

# Without a cache, the runner would build all the commands anew for each call.
typer.testing._get_command = cache(typer.main.get_command)
# Parsing is cached because the same few configs are read thousands of times.
yaml.compose = lru_cache(50)(yaml.compose)

DAY = 24 * 3600
NOON_ON_JUNE_15_2026 = 1_781_524_800
SECRET = "s3cret-never-shown"

LOCATIONS = {"loc-down": "Downtown Branch", "loc-lake": "Lakeview", "loc-camp": "Camp Pine, North"}
CATALOG = """\
UUID,name,content_type,SKU
client-1,Riverside YMCA,,
loc-down,Downtown Branch,,
loc-lake,Lakeview,,
loc-camp,"Camp Pine, North",,
con-basics,Abuse Basics,course,BASICS
con-water,Water Safety,course,WATER
con-locker,Locker Rooms,course,LOCKER
con-camp,Overnight Camp,course,CAMP
con-path,Aquatics Path,learning path,PATH
"""
FIELDS = (
    *("id", "first_name", "last_name", "email", "status", "start_date", "rehire_date"),
    *("end_date", "location", "position", "program_type", "role"),
)


class LeapingClock:
    """A clock that runs at real speed, but leaps over every wait instead of sleeping."""

    def __init__(self, start=NOON_ON_JUNE_15_2026):
        self._offset = start - time.perf_counter()
        self._lock = threading.Lock()

    def now(self):
        return self._offset + time.perf_counter()

    def sleep_until(self, moment, wake):
        with self._lock:
            if not wake.is_set():
                self._offset += max(0, moment - self.now())

    def advance(self, seconds):
        self.sleep_until(self.now() + seconds, threading.Event())


def person(id, name=None, **fields):
    """Returns an active person's roster row. The email is made from the name unless given."""
    first, last = (name or f"First{id} Last{id}").split(" ", 1)
    email = f"{first}.{last}@example.org".lower().replace(" ", "")
    row = {"id": str(id), "first_name": first, "last_name": last, "email": email}
    return row | {"status": "Active", "location": "Downtown Branch"} | fields


def staff(count, start=1, **fields):
    return [person(id, **fields) for id in range(start, start + count)]


def held(plan):
    """Returns the cause of each hold in a plan or an outcome, by person id."""
    return {hold.person: hold.cause for hold in plan.holds}


def concerns(plan):
    """Returns the kind of each concern in a plan or an outcome, by subject."""
    return {concern.subject: concern.kind for concern in plan.concerns}


def actions(plan):
    return {change.person: change.action for change in plan.changes}


@dataclass(frozen=True)
class Seen:
    """An account as the sandbox holds it."""

    uuid: str
    name: str
    email: str
    id: str
    active: bool
    role: str
    position: str
    program_type: str
    locations: frozenset
    training: frozenset
    resets: int

    @classmethod
    def of(cls, record):
        principal, training = record["principal"], record["training"].values()
        return cls(
            uuid=principal["UUID"],
            name=f"{principal['first_name']} {principal['last_name']}",
            email=principal["email"],
            id=principal["client_external_id"] or "",
            active=record["system"]["status"] == "active",
            role=record["system"]["role"],
            **record["attributes"],
            locations=frozenset(LOCATIONS[id] for id in record["context"]["locations"]),
            training=frozenset(each["sku"] for each in training),
            resets=sum(each["resets"] for each in training),
        )


class World:
    seen = Seen.of

    def __init__(self, folder, server, clock=None):
        self.folder, self.server, self.clock = folder, server, clock or LeapingClock()
        self.config_file = folder / "roster-sync.yaml"
        self.state_file = folder / "state.db"
        self.conditions = Conditions()
        self.settings = {
            "roster": {
                "path": "roster.csv",
                "columns": {name: name for name in FIELDS},
                "statuses": {"active": "Active", "leave": "Leave", "inactive": "Terminated"},
                "timezone": "UTC",
            },
            "target": {
                "type": "academy",
                "url": server.url,
                "client_id": "riverside",
                "client_secret": SECRET,
                "catalog": "catalog.csv",
                "client": "Riverside YMCA",
                "rate_limit": 5000,
                "concurrency": 4,
            },
            "assignments": [
                {"name": "everyone", "content": ["BASICS"]},
                {"name": "aquatics", "when": {"program_type": "aquatics"}, "content": ["PATH"]},
            ],
            "learning_paths": {"PATH": ["WATER", "LOCKER"]},
        }
        self.write("catalog.csv", CATALOG)
        self.configure()
        self.restart_sandbox()

    def one_rule(self, **terms):
        """Replaces the assignment rules with one rule for everyone, which has the given terms.

        Tests that expect no concerns need this, since the aquatics rule may match nobody.
        """
        self.configure(assignments=[{"name": "everyone", "content": ["BASICS"], **terms}])

    def add_volunteers(self):
        """Configures volunteers.csv as a second roster, with a rule that assigns it CAMP."""
        staff = self.settings["roster"]
        rule = {"name": "volunteers", "when": {"roster": "volunteers"}, "content": ["CAMP"]}
        self.configure(
            roster=None,
            rosters={"staff": staff, "volunteers": staff | {"path": "volunteers.csv"}},
            assignments=[*self.settings["assignments"], rule],
        )

    def restart_sandbox(self):
        from sync.job.sandbox import sandbox_for  # A late import lets workers start sooner.

        self.sandbox = sandbox_for(self.config, self.conditions, self.clock)
        self.server.app = self.sandbox.app

    # These methods write and read the user's files.

    def configure(self, **sections):
        """Merges the sections into the config file. A value of None removes its key."""
        self.settings = _merged(self.settings, sections)
        text = json.dumps(self.settings, indent=1)  # JSON is valid YAML.
        self.config_file.write_text(text, encoding="utf-8")

    @property
    def config(self):
        return sync.load_config(self.config_file)

    def write(self, name, content):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return settled(path)

    def roster(self, *rows, name="roster.csv"):
        headers = list(dict.fromkeys([*FIELDS, *(key for row in rows for key in row)]))
        with (self.folder / name).open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, headers)
            writer.writeheader()
            writer.writerows(rows)
        return settled(self.folder / name)

    # These methods run the job. Any rows that they are given become the roster first.

    def plan(self, *rows, **options):
        return self._call(sync.plan, rows, options)

    def run(self, *rows, **options):
        return self._call(sync.run, rows, options)

    def apply(self, plan, **options):
        return sync.apply(self.config, plan, runtime=Runtime(self.clock), **options)

    def _call(self, job, rows, options):
        if rows:
            self.roster(*rows)
        return job(self.config, runtime=Runtime(self.clock), **options)

    def cli(self, *arguments):
        arguments = [*map(str, arguments), "-c", str(self.config_file)]
        return CliRunner().invoke(app, arguments, obj=Runtime(self.clock), catch_exceptions=False)

    def spawn(self, *arguments, **options):
        """Starts roster-sync as a separate process, on the real clock, and returns the process."""
        command = [sys.executable, "-m", "sync", *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen(command, cwd=self.folder, **pipes, **options)

    def nights(self, count, *rows):
        """Advances the clock by `count` days, runs the job once, and returns the outcome."""
        self.clock.advance(count * DAY)
        return self.run(*rows)

    def json(self, *arguments):
        return json.loads(self.cli(*arguments, "--json").stdout)

    def statuses(self):
        """Returns each person's training status in the report, by person id."""
        return {each["id"]: each["status"] for each in self.json("report")["people"]}

    def load_history(self, *rows):
        """Imports completions. Each row is an id or email, a SKU, and a number of days ago."""
        today = datetime.fromtimestamp(self.clock.now(), UTC).date()
        lines = (f"{who},{sku},{today - timedelta(days)}\n" for who, sku, days in rows)
        file = self.write("history.csv", "person,content,date\n" + "".join(lines))
        assert self.cli("events", "import", file).exit_code == 0

    def lose_state(self):
        self.state_file.unlink()

    # These methods inspect and change the sandbox platform.

    @property
    def academy(self):
        return self.sandbox.imitation

    @property
    def accounts(self):
        return [self.seen(record) for record in self.academy.accounts()]

    def account(self, id_or_email):
        key = str(id_or_email)
        [found] = [each for each in self.accounts if key in (each.id, each.email, each.uuid)]
        return found

    def hand_made(self, name, email=None, id=None, active=True, role="Learner"):
        row = person("", name)
        record = self.academy.users.create(
            {
                "principal": {
                    "first_name": row["first_name"],
                    "last_name": row["last_name"],
                    "email": email or row["email"],
                    "client_external_id": id,
                },
                "system": {"status": "active" if active else "inactive", "role": role},
                "person": {},
                "context": {"client": "client-1", "locations": ["loc-down"]},
                "attributes": {"position": "", "program_type": ""},
            }
        )
        return Seen.of(record)

    def edit_by_hand(self, who, **values):
        record = self.academy.users.get(self.account(who).uuid)
        for key, value in values.items():
            [part] = [part for part in record.values() if key in part]
            part[key] = value
        self.academy.users.save(record)

    def forget_requests(self):
        self.sandbox.log.clear()

    @property
    def requests(self):
        """Returns the requests that the sandbox has had since `forget_requests`, except logins."""
        logins = ("login_api", "refresh_jwt")
        return [each for each in self.sandbox.log if not each.path.endswith(logins)]

    @property
    def writes(self):
        return [each for each in self.sandbox.log if each.write]

    def fail_once(self, fault, when=None):
        """Answers the next write, or the next call that `when` picks, with a fault or a reply."""
        left = [fault]
        picks = when or self.academy.is_write
        self.sandbox.script = lambda call: left.pop() if left and picks(call) else None


def settled(path):
    """Dates the file a moment back, so that the reader doesn't stay to see if it still grows."""
    moment = time.time() - 1
    os.utime(path, (moment, moment))
    return path


def _merged(base, changes):
    merged = dict(base)
    for key, value in changes.items():
        if value is None:
            merged.pop(key, None)
        elif isinstance(value, dict) and isinstance(base.get(key), dict):
            merged[key] = _merged(base[key], value)
        else:
            merged[key] = value
    return merged


class Server:
    """One HTTP server for all tests, each of which puts its own sandbox behind it."""

    url = ""
    app = None

    async def __call__(self, scope, receive, send):
        await self.app(scope, receive, send)
