"""Tries generated damages, simulates years of ordinary life, and switches off each mechanism.

With no flag it does all of that, as `make soak` does. With flags it does only what they name.
"""

import argparse
import gc
import os
import random
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, nullcontext
from functools import partial
from pathlib import Path

from sync.system.http_server import serving
from tests.simulation import damage
from tests.simulation.cycles import KINDS
from tests.simulation.decisions import the_administrator_decides
from tests.simulation.generated import PARTS, Case, warm_site
from tests.simulation.mechanisms import MECHANISMS
from tests.simulation.nights import Simulation
from tests.simulation.promises import PromiseBrokenError
from tests.simulation.sites import SITES
from tests.world import Server

THREE_YEARS = 3 * 365


@contextmanager
def folder_and_server():
    server, memory = Server(), "/dev/shm" if Path("/dev/shm").is_dir() else None
    with tempfile.TemporaryDirectory(dir=memory) as folder, serving(server) as server.url:
        yield Path(folder), server


def play(seed, nights, damages, mechanism=None, **options):
    """Runs one simulation, and returns the promise that was broken, or "" if all held."""
    with folder_and_server() as (folder, server):
        simulation = Simulation(folder, server, seed, **options)
        try:
            with MECHANISMS[mechanism].switched_off() if mechanism else nullcontext():
                simulation.play(nights, damages)
        except PromiseBrokenError as broken:
            return str(broken)
    return ""


def try_damages(cases, verbose):
    """Plays generated cases that share a site, and prints a line for each one that fails.

    Returns whether all passed, and a line to print. `verbose` prints more of every case.
    """
    name, failures = cases[0].site, 0

    def show(label, text):
        print(f"{label}: {text if verbose else str(text).splitlines()[0][:400]}", flush=True)

    with folder_and_server() as (folder, server), warm_site(name, folder, server) as site:
        for broken in site.broken[:1]:
            show(f"the warm-up of {name}", broken)
        for case in cases:
            description, broken = site.play(case)
            failures += bool(broken)
            if broken or verbose:
                show(f"damage {case.seed} at {name}", broken or f"{description} passed")
    return not (failures or site.broken), f"{name}: {failures} of {len(cases)} damages failed"


def live_a_year(name):
    """Simulates thirteen months at a site, with no damage."""
    broken = play(list(SITES).index(name), 400, [], site=SITES[name])
    return not broken, f"a year at {name}: {broken or 'passed'}"


def soak(seed):
    """Simulates three years for a seed, and returns whether it passed and a line to print.

    Every fourth seed has no damage. Odd seeds from 5 on have two rosters.
    """
    chosen = [*damage.ALL, the_administrator_decides] if seed % 4 != 3 else []
    damages = random.Random(seed).sample(chosen, len(chosen))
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
    options = {
        "cycle_days": mechanism.cycle_days,
        "size": mechanism.size,
        "supervisors": mechanism.supervisors,
    }
    if broken := play(*story, **options):
        return False, f"with {name}: {broken}"
    broken = play(*story, name, **options)
    return bool(broken), f"without {name}: {broken.splitlines()[0] if broken else 'NOT NOTICED'}"


def seeds_in(text):
    """Returns the seeds that "7" or "0-99" stands for."""
    first, _, last = text.partition("-")
    return range(int(first), int(last or first) + 1)


def read_arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    add = partial(parser.add_argument, nargs="*")
    add("--damages", type=seeds_in, help="the seeds of generated damages, such as 7 or 0-99")
    add("--parts", choices=PARTS, default=PARTS, help="only the damages to one of these")
    add("--sites", choices=list(SITES), default=list(SITES), help="only the damages at these")
    add("--years", choices=list(SITES), help="a year without damage at each of these sites")
    add("--seeds", type=int, help="three years of hand-written damages for each of these seeds")
    add("--cycles", choices=KINDS, help="three years with each of these cycles")
    add("--without", choices=list(MECHANISMS), help="the mechanisms to switch off")
    parser.add_argument("-v", "--verbose", action="store_true", help="show the job's messages too")
    arguments = parser.parse_args()
    everything = {
        "damages": [range(600)],
        "years": list(SITES),
        "seeds": range(12),
        "cycles": KINDS[1:],
        "without": list(MECHANISMS),
    }
    has_chosen = any(getattr(arguments, name) is not None for name in everything)
    for name, default in everything.items():
        if getattr(arguments, name) is None:
            setattr(arguments, name, [] if has_chosen else default)
    return arguments


def cases_by_site(arguments):
    cases = [Case.of(seed) for seeds in arguments.damages for seed in seeds]
    cases = [case for case in cases if set(case.parts) & set(arguments.parts)]
    groups = ([case for case in cases if case.site == name] for name in arguments.sites)
    return [group for group in groups if group]


if __name__ == "__main__":
    arguments, verdicts = read_arguments(), []
    # As in the suite, the machine's network settings play no part. Both steps save much time.
    for name in "SSL_CERT_FILE", "REQUESTS_CA_BUNDLE":
        os.environ.pop(name, None)
    gc.set_threshold(50_000)
    with ProcessPoolExecutor() as pool:
        for results in (
            pool.map(partial(try_damages, verbose=arguments.verbose), cases_by_site(arguments)),
            pool.map(live_a_year, arguments.years),
            pool.map(soak, arguments.seeds),
            pool.map(soak_a_cycle, arguments.cycles),
            pool.map(switch_off, arguments.without),
        ):
            for well, text in results:
                print(text if arguments.verbose else text.splitlines()[0], flush=True)
                verdicts.append(well)
    sys.exit(not all(verdicts))
