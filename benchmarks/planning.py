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

SIZES = (10_000, 100_000)


def compare(folder):
    for size in SIZES:
        fill_state(configure(folder / str(size)), size)
        write_roster(folder / str(size), size, change_every=100)
    jobs = [(plan, folder / str(size), size) for size in SIZES]
    small, large, theirs = measured([*jobs, (diff_with_diffsync, *jobs[-1][1:])], repeats=5)
    for size, (seconds, memory) in zip(SIZES, (small, large), strict=True):
        yield Figure(
            f"{size:,} people", f"{seconds:.2f} s, {memory:.0f} MB", "under 400 MB", memory < 400
        )
    yield Figure(f"diffsync, {size:,} people", "{:.2f} s, {:.0f} MB".format(*theirs))
    share = large[0] / theirs[0]
    yield Figure("share of diffsync's time", f"{share:.0%}", "at most 50%", share <= 0.5)
    for label, before, after in zip(("time", "memory"), small, large, strict=True):
        yield Figure(
            f"growth of {label}", f"{after / before:.1f} times", "at most 11", after <= 11 * before
        )


def measured(jobs, repeats):
    """Each job's median seconds and peak megabytes. They take turns, each time in a new process."""
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        rounds = [
            [pool.submit(_with_memory, *job).result() for job in jobs] for _ in range(repeats)
        ]
    return [
        [statistics.median(values) for values in zip(*runs, strict=True)]
        for runs in zip(*rounds, strict=True)
    ]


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
    from sync.job.steps.inputs import load_snapshot, read_inputs
    from sync.job.steps.live_reads import read_live
    from sync.planning.nightly_plan import make_plan
    from sync.planning.snapshot import Scope
    from sync.runtime import Runtime
    from sync.session import Session
    from sync.state import open_state

    config, runtime = sync.load_config(folder / "roster-sync.yaml"), Runtime()
    target, started = NoNetwork(config), time.perf_counter()
    inputs = read_inputs(config, runtime)
    with open_state(config.state, inputs.platform, dry_run=True) as state:
        session = Session(config, inputs.platform, state, target, runtime)
        snapshot = load_snapshot(state, inputs, Scope())
        made = make_plan(snapshot, read_live(session, snapshot, "auto"))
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
