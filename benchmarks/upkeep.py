"""How quickly the small commands start, and how much is stored in a year."""

import random
import statistics
import subprocess
import sys
import time

import sync
from benchmarks.network import academy
from benchmarks.setting import Figure, configure, fill_state, write_roster
from sync.runtime import Runtime
from sync.sandbox import Conditions
from tests.world import DAY, LeapingClock, settled


def start_up(folder, repeats=21):
    fill_state(configure(folder), 1000)

    def seconds(command):
        started = time.perf_counter()
        arguments = [sys.executable, "-m", "sync", command]
        subprocess.run(arguments, cwd=folder, check=False, capture_output=True)
        return time.perf_counter() - started

    commands = "--help", "history", "status"
    rounds = [list(map(seconds, commands)) for _ in range(repeats)]
    floor, *others = map(statistics.median, zip(*rounds, strict=True))
    yield Figure("--help", f"{floor:.2f} s")
    for command, taken in zip(commands[1:], others, strict=True):
        yield Figure(command, f"{taken:.2f} s", "twice that of --help", taken <= 2 * floor)


def a_year(folder, size=1000, nights=365):
    """Each night, another 1% of the people change their position."""
    clock = LeapingClock(time.time())
    with academy(folder, size, 1000, clock=clock, policy={"recheck": 20}) as (sandbox, config):
        vars(sandbox.conditions).update(vars(Conditions()))
        write_roster(folder, size)
        lines, before = (
            (folder / "roster.csv").read_text().splitlines(),
            config.state.stat().st_size,
        )
        for night in range(nights):
            for number in random.Random(night).sample(range(1, size + 1), size // 100):
                cells = lines[number].split(",")
                lines[number] = ",".join([*cells[:5], f"Job 1.{night}", cells[6]])
            (folder / "roster.csv").write_text("\n".join([*lines, ""]))
            settled(folder / "roster.csv")
            assert sync.run(config, runtime=Runtime(clock)).totals.update == size // 100
            clock.advance(DAY)
    runs = sum(file.stat().st_size for file in (folder / "runs").iterdir())
    growth = config.state.stat().st_size - before
    yield Figure(f"the state of {size:,} people at first", f"{before / 1e6:.1f} MB")
    yield Figure(
        f"its growth in {nights} nights",
        f"{growth / 1e6:.1f} MB",
        "at most 3.9 MB",
        growth <= 3.9e6,
    )
    yield Figure("runs/, which keeps 90 days", f"{runs / 1e6:.1f} MB")
