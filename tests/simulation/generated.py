"""Turns a seed into a damage, and plays each damage on a fresh copy of a warmed-up site."""

import copy
import random
import shutil
from contextlib import contextmanager
from dataclasses import dataclass

from sync.text import counted
from tests.simulation import config_edits, export_edits
from tests.simulation.exports import rows_by_id
from tests.simulation.nights import Simulation
from tests.simulation.promises import PromiseBrokenError, require
from tests.simulation.sites import SITES
from tests.world import LeapingClock

PARTS = ("config", *export_edits.EDITS)
WARM_UP = 36
"""After this many nights a site has a history, and the people who never train are late."""
DURATIONS = (1, 2, 2, 3, 3, 9, 9, 17, 35)
"""The longer damages outlast a reminder, two weeks of a frozen file, and 30 days of work."""
CALM = 3


@dataclass(frozen=True)
class Case:
    """What a seed decides before its site is known in any detail."""

    seed: int
    site: str
    parts: tuple
    """What is damaged, from `PARTS`. A third of the cases have two edits."""
    nights: int

    @classmethod
    def of(cls, seed):
        chance = random.Random(f"case {seed}")
        parts = chance.choices(("config", "config", *PARTS), k=chance.choice((1, 1, 2)))
        return cls(seed, list(SITES)[seed % len(SITES)], tuple(parts), chance.choice(DURATIONS))


class Damage:
    """One or two generated edits of a simulation's config and export, which last some nights."""

    def __init__(self, case, sim):
        chance, exports = random.Random(f"edits {case.seed}"), sim.deliveries.true
        rows = [row for _, rows in sorted(rows_by_id(exports[-1]).items()) for row in rows]
        self.nights, self.settings, self.export_edits, edits = case.nights, None, [], []
        for part in case.parts:
            if part == "config":
                edit = config_edits.draw(chance, self.settings or sim.world.settings, rows)
                self.settings = edit.settings
            else:
                edit = export_edits.draw(chance, part, exports, sim.today)
                self.export_edits.append(edit)
            edits.append(edit)
        self.culprits = tuple(word for edit in edits for word in edit.culprits)
        described = " and ".join(edit.description for edit in edits)
        self.description = f"[{described}, for {counted(case.nights, 'night')}]"

    def damaged_files(self, files):
        for edit in self.export_edits:
            files = edit.apply(files)
        return files

    def nights_of(self, sim):
        """Sets up each night of the damage and then yields, as a hand-written damage does."""
        for _ in range(self.nights):
            sim.tonight.ordinary_life = sim.tonight.is_damaged = True
            sim.tonight.settings, sim.tonight.files = self.settings, self.damaged_files
            sim.tonight.edits = max(1, len(self.export_edits))
            yield


class WarmSite:
    """A site after its warm-up, which is put back as it was before each damage."""

    def __init__(self, sim, spare_folder):
        self.sim, self._folder = sim, spare_folder
        # Damage can be tried even at a site whose ordinary nights break a promise.
        sim.broken = []
        sim.ordinary(WARM_UP, silent=True)
        sim.warm_up_faults = {f"{human.name} {what}" for human, what in sim.fears.wrong.items()}
        require(sim, not sim.warm_up_faults, f"the warm-up ended with {sim.warm_up_faults}")
        self.broken, sim.broken = sim.broken, None
        """The promises that were broken during the warm-up."""
        with sim.receiver_stopped():
            shutil.copytree(sim.world.folder, self._folder)
        self._accounts = copy.deepcopy(sim.world.academy.accounts())
        self._memory, self._time = copy.deepcopy(sim.memory), sim.world.clock.now()

    def _restore(self):
        sim, world = self.sim, self.sim.world
        with sim.receiver_stopped():
            shutil.rmtree(world.folder)
            shutil.copytree(self._folder, world.folder)
            vars(sim).update(copy.deepcopy(self._memory))
            world.clock = LeapingClock(self._time)
            world.restart_sandbox()
            for record in copy.deepcopy(self._accounts):
                world.academy.users.save(record)

    def play(self, case):
        """Plays a case, and returns its description and the promise that it broke, or None."""
        self._restore()
        sim = self.sim
        damage = Damage(case, sim)
        sim.random.seed(case.seed)  # Each case has an ordinary life of its own.
        sim.generated, sim.damage = True, damage.description
        try:
            sim.suffer(damage.nights_of(sim), damage.culprits)
            sim.ordinary(CALM, silent=True)
        except PromiseBrokenError as broken:
            return damage.description, broken
        return damage.description, None


@contextmanager
def warm_site(name, folder, server):
    """Plays the warm-up of the site that has this name in `SITES`, and gives a `WarmSite`."""
    (folder / "site").mkdir()
    sim = Simulation(folder / "site", server, list(SITES).index(name), SITES[name])
    with sim.running():
        yield WarmSite(sim, folder / "warm")
