"""Runs the real job night after night, with staff who train and an administrator who reacts."""

import json
import random
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

import httpx

from sync.job.events import receiving
from sync.runtime import Runtime
from sync.sandbox.conditions import Variant
from tests.inbox import open_inbox
from tests.simulation import checks
from tests.simulation.cycles import IN_SPANISH, REFRESHER, Cycle
from tests.simulation.organisation import STYLES, Organisation
from tests.world import DAY, LeapingClock, World

APRIL_1_2026 = 1_775_010_600
NIGHTS_TO_CONVERGE = 3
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


@dataclass
class Tonight:
    export: Callable = list
    config: dict = field(default_factory=dict)
    clock_error: float = 0
    kill_at: int = 0
    events_are_lost: bool = False
    ordinary_life: bool = False
    """Whether people are hired, leave and change jobs on this night, as on an ordinary one."""
    undetectable: bool = False
    must_go_through: bool = False


class Simulation:
    def __init__(
        self, folder, server, seed, cycle_days=365, size=24, volunteers=False, cycle="plain"
    ):
        self.random, self.cycle = random.Random(seed), Cycle(cycle, cycle_days)
        self.world = World(folder, server, LeapingClock(APRIL_1_2026))
        self.world.conditions.variants = VARIANTS[seed % 4 % 3]
        self.organisation = Organisation(
            self.random, self.today, STYLES[seed % 3], size, volunteers
        )
        self.skus = {"con-basics": "BASICS", "con-water": "WATER"}
        self.skus |= {REFRESHER: "LOCKER", IN_SPANISH: "CAMP"}
        self.reports, self.away = {}, {}
        """`reports` holds the report's standings by day. `away` holds, for each human, the last
        day on which they were away or changed jobs, with their position on that day.
        """
        self.night, self.tonight, self.damage = 0, Tonight(), "nothing"
        self.messages, self.exit_code = [], 0
        self.named, self.open, self.wrong, self.owners = set(), set(), {}, {}
        self.merged = set()
        """The ids that the state has met on both rosters. Each is announced when first met."""
        self._finishing, self._receiver = {}, ExitStack()
        self.world.configure(
            policy={
                "unassigned_content": "remove",
                "manual_changes": ("hold", "overwrite")[seed // 3 % 2],
            },
            events={"username": "academy", "password": "simulated"},
            roster={"columns": {"status": None}} if self.organisation.style == "end dates" else {},
        )
        if volunteers:
            self.world.add_volunteers()

    @property
    def today(self):
        return datetime.fromtimestamp(self.world.clock.now(), UTC).date()

    def play(self, nights, damages=(), calm=25, warm_up=20):
        """Plays the warm-up, each damage in turn, and then ordinary nights up to `nights` in all.

        About `calm` ordinary nights follow each damage.
        """
        with open_inbox(self.world) as self.inbox, self._receiver:
            self.world.configure(notify={"heartbeat": None})
            self._start_receiver()
            self._ordinary(warm_up, silent=True)
            for damage in damages:
                self.damage = damage.__name__
                self._suffer(damage(self))
                self._ordinary(NIGHTS_TO_CONVERGE)
                checks.everything_has_converged(self)
                self._ordinary(self.random.randrange(calm // 2, calm * 3 // 2 + 1), silent=True)
            self._ordinary(nights - self.night, silent=True)
            if not damages:
                checks.the_past_is_as_it_was_reported(self)

    def _ordinary(self, nights, silent=False):
        for _ in range(nights):
            self.tonight, merged = Tonight(ordinary_life=True), set(self.merged)
            self._one_night()
            if silent and self.merged == merged:
                checks.nobody_was_told_anything(self)
            else:
                self._follow_the_advice()

    def _suffer(self, damage):
        self.tonight = Tonight()
        for _ in damage:
            self._one_night()
            self.tonight = Tonight()

    def _one_night(self):
        world, tonight = self.world, self.tonight
        if tonight.ordinary_life:
            self.organisation.live(self.today)
        self._configure(**tonight.config)
        rows = tonight.export(self.organisation.export(self.today))
        volunteers = [row for row in rows if row.get("id", "").startswith("V")]
        world.roster(*(row for row in rows if row not in volunteers))
        world.roster(*volunteers, name="volunteers.csv")
        before = checks.progress_on_the_platform(self)
        self.exit_code, self.printed = self._run_and_kill() if tonight.kill_at else self._run()
        self.messages, self.inbox.messages = self.inbox.messages, []
        if self.exit_code in (0, 1):
            self.merged |= {row["id"][1:] for row in volunteers} & {row.get("id") for row in rows}
        checks.each_night(self, before)
        world.clock.advance(DAY / 2)
        self._train()
        checks.each_evening(self)
        self.night += 1
        world.clock.advance(APRIL_1_2026 + self.night * DAY - world.clock.now())
        world.forget_requests()

    def _configure(self, renew_every=None, lifeguard="lifeguard", extra=(), recheck=2):
        slip = {"due_in": "30 days", "renew_every": renew_every} if renew_every else None
        terms, basics = slip or self.cycle.terms(False), slip or self.cycle.terms(True)
        everyone = {"name": "everyone", "content": ["con-basics", *extra], **basics}
        guards = {"name": "lifeguards", "when": {"position": lifeguard}, "content": "con-water"}
        self.world.configure(
            assignments=[everyone, guards | terms],
            learning_paths=None,
            policy={"recheck": recheck},
            equivalents=[["con-basics", IN_SPANISH]] if self.cycle.kind == "equivalent" else None,
        )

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
        """Has everyone complete the courses on their open account, each within four days."""
        for record in self.world.academy.accounts():
            human, uuid = checks.owner(self, record), record["principal"]["UUID"]
            at_work = record["system"]["status"] == "active" and not human.has_left(self.today)
            for id, progress in record["training"].items() if at_work else ():
                if not progress["completed"] and id != IN_SPANISH:
                    days = random.Random(f"{human.id} {id} {self.night}").randrange(4)
                    if self._finishing.setdefault((human, id), self.night + days) <= self.night:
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

    # These methods play the administrator, who acts only on what `status` says.

    def _follow_the_advice(self):
        world = self.world
        status = json.loads(world.cli("status", "--json").stdout)
        if self.exit_code == 3:  # The export is sound again.
            world.cli("apply", max((world.folder / "runs").glob("*.json")), "--force")
        for hold in status["holds"]:
            if "roster-sync link" in hold["fix"] and hold["cause"] == "changed_by_hand":
                world.cli(*hold["fix"].split("`")[1].split()[1:])
            elif "roster-sync done" in hold["fix"]:
                world.cli("done", hold["person"])
        if any("events import" in concern["fix"] for concern in status["concerns"]):
            self.import_history(self.organisation.history(self.today))
        for concern in status["concerns"]:
            if concern["fix"].startswith("Deactivate it on the platform."):
                world.edit_by_hand(concern["person"], status="inactive")
            world.cli("done", concern["person"] or concern["kind"])

    def import_history(self, rows):
        lines = ["person,content,date", *(",".join(map(str, row)) for row in rows), ""]
        result = self.world.cli("events", "import", self.world.write("past.csv", "\n".join(lines)))
        assert result.exit_code == 0, result.output

    # The damages use these methods.

    def some(self, count, position=None):
        staff = self.organisation.staff(self.today)
        staff = [each for each in staff if position in (None, each.position)]
        return self.random.sample(staff, min(count, len(staff)))

    def row_of(self, human):
        return self.organisation.row(human, self.today)

    def forget_that_they_were_named(self, human):
        self.named.discard(human)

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
