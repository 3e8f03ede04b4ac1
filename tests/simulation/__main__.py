"""Simulates three years for each seed and kind of cycle, then switches off each mechanism.

`make soak` runs this module.
"""

import argparse
import random
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from pathlib import Path

from sync.system.http_server import serving
from tests.simulation import damage
from tests.simulation.checks import PromiseBrokenError
from tests.simulation.cycles import KINDS
from tests.simulation.mechanisms import MECHANISMS
from tests.simulation.nights import Simulation
from tests.world import Server

THREE_YEARS = 3 * 365


def play(seed, nights, damages, mechanism=None, **options):
    """Runs one simulation, and returns the promise that was broken, or "" if all held."""
    server = Server()
    with tempfile.TemporaryDirectory() as folder, serving(server) as server.url:
        simulation = Simulation(Path(folder), server, seed, **options)
        try:
            with MECHANISMS[mechanism].switched_off() if mechanism else nullcontext():
                simulation.play(nights, damages)
        except PromiseBrokenError as broken:
            return str(broken)
    return ""


def soak(seed):
    """Simulates three years for a seed, and returns whether it passed and a line to print.

    Every fourth seed has no damage. Odd seeds from 5 on have two rosters.
    """
    damages = random.Random(seed).sample(damage.ALL, len(damage.ALL)) if seed % 4 != 3 else []
    broken = play(seed, THREE_YEARS, damages, volunteers=seed in range(5, 999, 2))
    return not broken, f"seed {seed}, {len(damages)} damages: {broken or 'passed'}"


def soak_a_cycle(kind):
    broken = play(KINDS.index(kind), THREE_YEARS, [], cycle=kind, size=12)
    return not broken, f"the cycle {kind}: {broken or 'passed'}"


def switch_off(name):
    """Plays the same nights with and without the named mechanism.

    Returns whether the nights passed with it and failed without it, and a line to print.
    """
    mechanism = MECHANISMS[name]
    story = mechanism.seed, 0, [mechanism.damage]
    options = {"cycle_days": mechanism.cycle_days, "size": mechanism.size}
    if broken := play(*story, **options):
        return False, f"with {name}: {broken}"
    broken = play(*story, name, **options)
    return bool(broken), f"without {name}: {broken.splitlines()[0] if broken else 'NOT NOTICED'}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="*", default=range(12))
    parser.add_argument("--without", nargs="*", default=list(MECHANISMS), choices=list(MECHANISMS))
    parser.add_argument("--cycles", nargs="*", default=KINDS[1:], choices=KINDS)
    arguments, verdicts = parser.parse_args(), []
    with ProcessPoolExecutor() as pool:
        for results in (
            pool.map(soak, arguments.seeds),
            pool.map(soak_a_cycle, arguments.cycles),
            pool.map(switch_off, arguments.without),
        ):
            for well, text in results:
                print(text, flush=True)
                verdicts.append(well)
    sys.exit(not all(verdicts))
