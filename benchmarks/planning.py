"""From a CSV and a state to a plan, with the network left out, beside diffsync."""

import csv
import multiprocessing
import resource
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import sync
from benchmarks.setting import (
    FIELDS,
    Figure,
    account,
    configure,
    fill_state,
    location_ids,
    row,
    write_roster,
)

REPEATS = 3


def compare(folder):
    results = {}
    for size in (10_000, 100_000):
        place = folder / str(size)
        fill_state(configure(place), size)
        write_roster(place, size, change_every=100)
        seconds, memory = results[size] = measured(plan, place, size)
        yield Figure(
            f"{size:,} people", f"{seconds:.2f} s, {memory:.0f} MB", "under 400 MB", memory < 400
        )
    theirs, their_memory = measured(diff_with_diffsync, place, size)
    yield Figure(f"diffsync, {size:,} people", f"{theirs:.2f} s, {their_memory:.0f} MB")
    yield Figure(
        "share of diffsync's time", f"{seconds / theirs:.0%}", "at most 50%", seconds <= theirs / 2
    )
    for label, small, large in zip(("time", "memory"), *results.values(), strict=True):
        yield Figure(
            f"growth of {label}", f"{large / small:.1f} times", "at most 11", large <= 11 * small
        )


def measured(job, *arguments):
    """The median seconds and peak megabytes of a job, each time in a new process."""
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        runs = [pool.submit(_with_memory, job, *arguments).result() for _ in range(REPEATS)]
    return [statistics.median(values) for values in zip(*runs, strict=True)]


def _with_memory(job, *arguments):
    seconds = job(*arguments)
    if sys.platform == "linux":  # There, getrusage would include the parent's peak.
        kilobytes = Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]
        return seconds, int(kilobytes) * 1024 / 1e6
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


class NoNetwork:
    def __init__(self, config):
        self._ids = location_ids(config)

    def read(self, id):
        return account(int(id[-12:]), self._ids)

    def find(self, email, external_id):
        return None


def plan(folder, size):
    from sync.job.inputs import platform_of, read_inputs
    from sync.job.session import Session
    from sync.planning import Scope
    from sync.runtime import Runtime
    from sync.state import open_state

    config, runtime = sync.load_config(folder / "roster-sync.yaml"), Runtime()
    target, started = NoNetwork(config), time.perf_counter()
    inputs = read_inputs(config, runtime)
    platform = platform_of(config, inputs.catalog)
    with open_state(config.state, platform, scratch=True) as state:
        made = Session(config, platform, state, target, runtime).plan(inputs, Scope(), "auto")
    seconds = time.perf_counter() - started
    assert made.totals.update == size // 100
    return seconds


def diff_with_diffsync(folder, size):
    from diffsync import Adapter, DiffSyncModel
    from diffsync.logging import enable_console_logging

    class Person(DiffSyncModel):
        _modelname, _identifiers, _attributes = "person", FIELDS[:1], FIELDS[1:]
        id: str
        first_name: str
        last_name: str
        email: str
        location: str
        position: str
        program_type: str

    class People(Adapter):
        person, top_level = Person, ("person",)

    enable_console_logging(verbosity=0)
    started, roster, accounts = time.perf_counter(), People(), People()
    with (folder / "roster.csv").open(newline="") as file:
        for cells in csv.DictReader(file):
            roster.add(Person(**cells))
    for number in range(size):
        accounts.add(Person(**dict(zip(FIELDS, row(number), strict=True))))
    summary = roster.diff_to(accounts).summary()
    seconds = time.perf_counter() - started
    assert summary["update"] == size // 100
    return seconds
