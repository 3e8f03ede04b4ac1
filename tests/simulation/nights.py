"""Runs the real job night after night, with staff who train and an administrator who reacts."""

import json
import os
import random
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import ExitStack, contextmanager, nullcontext
from dataclasses import dataclass, field
from datetime import UTC, datetime, time, timedelta
from functools import lru_cache
from pathlib import Path
from unittest import mock

import httpx

from sync.job.events import receiving
from sync.runtime import Runtime
from sync.sandbox.conditions import Variant
from sync.system import network
from sync.tables import header_row
from tests.inbox import open_inbox
from tests.mailbox import open_mailbox
from tests.simulation import accounts, administrator, checks, exports, sites
from tests.simulation.cycles import IN_SPANISH, REFRESHER, Cycle
from tests.simulation.decisions import Decided
from tests.simulation.digests import Digests
from tests.simulation.fears import Fears
from tests.simulation.invisible import Deliveries
from tests.simulation.organisation import STYLES, Organisation
from tests.simulation.told import Told
from tests.world import DAY, LeapingClock, World

NIGHTS_TO_CONVERGE = 3
MAILBOX_FULL = "552 5.2.2 Mailbox full"
VARIANTS = (
    frozenset(),
    frozenset([Variant.LOWER_CASE, Variant.HEX_IDS, Variant.CUT_SHORT]),
    frozenset([Variant.FORMS, Variant.PUT_MERGES]),
)
"""The sets of quirks that the sandbox Academy can have. The seed picks one set."""
_RUN_AT = (
    "import sys, sync; from sync.runtime import Runtime; from tests.world import LeapingClock; "
    "sync.run(sync.load_config(sys.argv[1]), runtime=Runtime(LeapingClock(float(sys.argv[2]))))"
)


def _cached(module, name):
    """Caches, for a block, a function of the job that would work out the same thing every night."""
    return mock.patch.object(module, name, lru_cache(5000)(getattr(module, name)))


@dataclass
class Tonight:
    """What is special about one night. A damage sets these fields before each of its nights."""

    export: Callable = list
    config: dict = field(default_factory=dict)
    is_damaged: bool = False
    """Whether a generated damage is in force. It sets `files` and `settings`."""
    files: Callable = dict
    edits: int = 1
    """The number of unrelated edits that `files` makes."""
    settings: dict | None = None
    clock_error: float = 0
    kill_at: int = 0
    events_are_lost: bool = False
    ordinary_life: bool = False
    """Whether people are hired, leave and change jobs on this night, as on an ordinary one."""
    undetectable: bool = False
    must_go_through: bool = False


class Simulation:
    def __init__(self, folder, server, seed, site=None, **traits):
        """Sets up a `Site`, which may be given by its fields instead."""
        self.site = site = site or sites.Site(**traits)
        self.random, self.cycle = random.Random(seed), Cycle(site.cycle, site.cycle_days)
        self._first_run = datetime.combine(site.first_day, time(2, 30), UTC).timestamp()
        self.world = World(folder, server, LeapingClock(self._first_run))
        self.world.conditions.variants = VARIANTS[seed % 4 % 3]
        self.organisation = Organisation(self.random, self.today, STYLES[seed % 3], site)
        self.skus = {"con-basics": "BASICS", "con-water": "WATER"}
        self.skus |= {REFRESHER: "LOCKER", IN_SPANISH: "CAMP"}
        self.reports, self.away = {}, {}
        """`reports` holds the report's standings by day. `away` holds, for each human, the last
        day on which they were away or changed jobs, with their position on that day.
        """
        self.last_on_leave = {}
        """The last night on which each human was on leave, for those who have been."""
        self.night, self.tonight, self.damage = 0, Tonight(), "nothing"
        self.generated, self.broken = False, None
        """Whether the damage is a generated one, and the list that `promises.require` may fill."""
        self.warm_up_faults = set()
        """What was wrong with accounts before any generated damage. It fails the warm-up alone."""
        self.messages, self.exit_code, self.status = [], 0, None
        self.told, self.fears = Told(), Fears()
        self.decided, self.digests = Decided(), Digests()
        self.deliveries = Deliveries(self.organisation.style)
        self.open, self.owners, self.owed_at_the_run = set(), {}, {}
        self.merged = set()
        """The ids that the state has met on both rosters. Each is announced when first met."""
        self._finishing, self._receiver = {}, ExitStack()
        sites.set_up(self.world, site, self.organisation.style, seed)

    @property
    def memory(self):
        """Returns every attribute that changes from night to night, apart from the world."""
        shared = ("world", "inbox", "mailbox", "_receiver", "_http")
        return {name: value for name, value in vars(self).items() if name not in shared}

    @property
    def today(self):
        return datetime.fromtimestamp(self.world.clock.now(), UTC).date()

    def play(self, nights, damages=(), calm=25, warm_up=20):
        """Plays the warm-up, each damage in turn, and then ordinary nights up to `nights` in all.

        About `calm` ordinary nights follow each damage.
        """
        with self.running():
            self.ordinary(warm_up, silent=True)
            for damage in damages:
                self.damage = damage.__name__
                self.suffer(damage(self))
                self.ordinary(self.random.randrange(calm // 2, calm * 3 // 2 + 1), silent=True)
            self.ordinary(nights - self.night, silent=True)
            if not damages:
                checks.the_past_is_as_it_was_reported(self)

    @contextmanager
    def running(self):
        """Keeps the administrator's inbox, the mail server and the receiver open for the block."""
        with (
            open_inbox(self.world) as self.inbox,
            self._mail_server() if self.site.supervisors else nullcontext(),
            self._receiver,
            _cached(header_row, "header_key"),
            _cached(network, "_usual_authorities"),
        ):
            self.world.configure(notify={"heartbeat": None})
            self._start_receiver()
            yield

    @contextmanager
    def _mail_server(self):
        with (
            open_mailbox(self.world.folder) as self.mailbox,
            mock.patch.dict(os.environ, SSL_CERT_FILE=str(self.mailbox.ca_file)),
        ):
            sites.add_digests(self.world, self.mailbox)
            yield

    def ordinary(self, nights, silent=False):
        for _ in range(nights):
            self.tonight, merged = Tonight(ordinary_life=True), set(self.merged)
            # The first run makes the administrators' accounts, which is to be announced.
            has_new_administrators = self.site.varied and self.night == 0
            self._one_night()
            if silent and self.merged == merged and not has_new_administrators:
                checks.nobody_was_told_anything(self)
                if self.broken:
                    administrator.follow_the_advice(self)
            else:
                administrator.follow_the_advice(self)

    def suffer(self, nights_of_damage, culprits=()):
        """Plays a damage and the nights that follow it, and checks that everything converges.

        `culprits` are the words by which a message would name the damaged rule, key or file.
        """
        self.tonight = Tonight()
        self.told.expect_damage(culprits)
        for _ in nights_of_damage:
            self._one_night()
            self.tonight = Tonight()
        self.ordinary(NIGHTS_TO_CONVERGE)
        checks.everything_has_converged(self)
        self.told.expect_damage(culprits=())

    def _one_night(self):
        world, tonight = self.world, self.tonight
        if tonight.ordinary_life:
            self.organisation.live(self.today)
        self.last_on_leave |= {it: self.night for it in self.organisation.humans if it.on_leave}
        if supervisors := self.organisation.supervisors:
            self.mailbox.refused = dict.fromkeys(supervisors.refusing(self.today), MAILBOX_FULL)
        rows = self._write_the_files()
        before = checks.progress_on_the_platform(self)
        self.exit_code, self.printed = self._run_and_kill() if tonight.kill_at else self._run()
        self.messages, self.inbox.messages = self.inbox.messages, []
        if self.exit_code in (0, 1):
            ids = {row.get("id", "") for row in rows}
            self.merged |= {id[1:] for id in ids if id.startswith("V")} & ids
        self.status = self.ask("status") if self.site.varied or supervisors else None
        self.owed_at_the_run = {human: self.owed(human) for human in self.organisation.humans}
        self.told.listen(self)
        self.digests.read(self)
        checks.each_night(self, before)
        world.clock.advance(DAY / 2)
        self._train()
        checks.each_evening(self)
        self.night += 1
        world.clock.advance(self._first_run + self.night * DAY - world.clock.now())
        world.forget_requests()

    def _write_the_files(self):
        """Writes tonight's config and export, with any damage, and returns HR's rows."""
        world, tonight = self.world, self.tonight
        sites.write_rules(world, self.site, self.cycle, **tonight.config)
        if tonight.settings is not None:
            world.config_file.write_text(json.dumps(tonight.settings, indent=1), encoding="utf-8")
        rows = tonight.export(self.organisation.export(self.today))
        true = exports.files_of(rows, self.site)
        delivered = tonight.files(true)
        exports.deliver(delivered, world.folder)
        if self.site.varied:
            self.deliveries.add(true, delivered, self.today, tonight.edits)
        return rows

    def _run(self):
        clock = self.world.clock
        if self.tonight.clock_error:
            self.world.clock = LeapingClock(clock.now() + self.tonight.clock_error)
        result = self.world.cli("run", "-q")
        self.world.clock = clock
        return result.exit_code, result.output

    def _run_and_kill(self):
        """Runs the job in its own process, and kills it at write number `tonight.kill_at`.

        Returns the exit code and an empty output.
        """
        world, writes = self.world, []
        arguments = [sys.executable, "-c", _RUN_AT, world.config_file, str(world.clock.now())]

        def kill(call):
            writes.extend([call] * world.academy.is_write(call))
            if len(writes) == self.tonight.kill_at:
                process.kill()

        with subprocess.Popen(arguments, cwd=Path(__file__).parents[2]) as process:
            world.sandbox.script = kill
        world.sandbox.script = lambda call: None
        assert process.returncode == -signal.SIGKILL
        return process.returncode, ""

    # These methods play the staff.

    def _train(self):
        """Has everyone complete the courses on their open account, each within four days.

        A slow learner takes their `days_to_train` longer.
        """
        for record in self.world.academy.accounts():
            human, uuid = accounts.owner(self, record), record["principal"]["UUID"]
            at_work = record["system"]["status"] == "active" and not human.has_left(self.today)
            for id, progress in record["training"].items() if at_work else ():
                if not progress["completed"] and id != IN_SPANISH:
                    days = random.Random(f"{human.id} {id} {self.night}").randrange(4)
                    delay = 0 if id == human.takes_at_once else human.days_to_train
                    night = self.night + days + delay
                    if self._finishing.setdefault((human, id), night) <= self.night:
                        del self._finishing[human, id]
                        progress["completed"], human.completed[id] = True, self.today
                        if id == REFRESHER:
                            human.completed["con-basics"] = self.today
                        spanish = self.cycle.kind == "equivalent" and days % 2
                        self._post(
                            uuid, human, IN_SPANISH if spanish and id == "con-basics" else id
                        )

    def _post(self, uuid, human, id):
        at = datetime.fromtimestamp(self.world.clock.now(), UTC)
        event = {
            "version": "1.0",
            "event_type": "COURSE_COMPLETED",
            "event_timestamp": f"{at:%Y-%m-%d %H:%M:%S}",
            "event_context": {"uuid": uuid, "user": human.email, "course": {"id": self.skus[id]}},
        }
        if not self.tonight.events_are_lost:
            assert self._http.post("/events", json=event).status_code == 202

    # The checks use these methods.

    def ask(self, command):
        """Returns what a command prints with `--json`, or None if it fails without a result."""
        printed = self.world.cli(command, "--json").stdout
        return json.loads(printed) if printed else None

    def has_valid(self, human, id, for_days=0):
        """Whether the human has truly completed the course, and that lasts `for_days` more days."""
        day = human.completed.get("con-basics" if id == REFRESHER else id)
        return bool(day) and self.today + timedelta(for_days) < self.cycle.expiry(day)

    def owed(self, human):
        return {id for id in human.required if not self.has_valid(human, id)}

    def is_hidden(self, human):
        return self.deliveries.hides(human)

    def human_with_id(self, id):
        return next((each for each in self.organisation.humans if each.has_id(id)), None)

    # The damages use these methods.

    def some(self, count, position=None):
        staff = self.organisation.staff(self.today)
        staff = [each for each in staff if position in (None, each.position)]
        return self.random.sample(staff, min(count, len(staff)))

    def row_of(self, human):
        return self.organisation.row(human, self.today)

    def has_trained_unseen(self, human, id, day):
        """Has a human complete a course on the platform, with no event to tell the job."""
        accounts.accounts(self)[human]["training"][id]["completed"], human.completed[id] = True, day
        self._finishing.pop((human, id), None)

    def forget_that_they_were_named(self, human):
        self.fears.named.discard(human)

    def _start_receiver(self):
        runtime = Runtime(self.world.clock)
        url = self._receiver.enter_context(receiving(self.world.config, runtime, None, 0))
        http = httpx.Client(
            base_url=url, auth=("academy", "simulated"), trust_env=False, verify=False
        )
        self._http = self._receiver.enter_context(http)

    @contextmanager
    def receiver_stopped(self):
        self._receiver.close()
        yield
        self._start_receiver()
