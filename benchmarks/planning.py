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
    COURSE,
    FIELDS,
    Figure,
    account,
    configure,
    fill_state,
    location_ids,
    row,
    write_roster,
)
from sync.__main__ import collect_garbage_less_often
from sync.model import DAY, Completion
from sync.state import open_state

SIZES = (10_000, 100_000)


def compare(folder, sizes=SIZES, repeats=5):
    for size in sizes:
        fill_state(configure(folder / str(size)), size)
        write_roster(folder / str(size), size, change_every=100)
    jobs = [(plan, folder / str(size), size) for size in sizes]
    others = [(job, *jobs[-1][1:]) for job in (diff_with_diffsync, merge_with_pandas)]
    small, large, theirs, floor = measured([*jobs, *others], repeats)
    for size, (seconds, memory) in zip(sizes, (small, large), strict=True):
        yield Figure(
            f"{size:,} people", f"{seconds:.2f} s, {memory:.0f} MB", "under 400 MB", memory < 400
        )
    yield Figure(f"diffsync, {size:,} people", "{:.2f} s, {:.0f} MB".format(*theirs))
    yield Figure(f"a bare pandas merge, {size:,} people", "{:.2f} s, {:.0f} MB".format(*floor))
    share = large[0] / theirs[0]
    yield Figure("share of diffsync's time", f"{share:.0%}", "at most 40%", share <= 0.4)
    yield from growth(small, large)


def with_everything(folder, sizes=SIZES, repeats=5):
    """Two rosters, a join, and three years of completions."""
    columns, now = {name: name for name in FIELDS}, time.time()
    staff = {"path": "people.csv", "columns": columns, "join": [{"path": "jobs.csv", "key": "id"}]}
    rosters = {"staff": staff, "volunteers": {"path": "volunteers.csv", "columns": columns}}
    rule = {"name": "all", "content": COURSE, "due_in": "30 days", "renew_every": "12 months"}
    for size in sizes:
        config = configure(folder / str(size), roster=None, rosters=rosters, assignments=[rule])
        fill_state(config, size)
        write_roster(folder / str(size), size, change_every=100)
        ids = location_ids(config)
        completions = (
            Completion(account(number, ids).id, "", "", COURSE, now - (number % 300 + days) * DAY)
            for number in range(size)
            for days in (1, 366, 731)
        )
        with open_state(config.state, None, zone=config.timezone) as state:
            state.completions.learn_skus(config.read_catalog().content)
            state.completions.add(completions, now, live=True)
    results = measured([(plan, folder / str(size), size) for size in sizes], repeats)
    for size, result in zip(sizes, results, strict=True):
        yield Figure(f"{size:,} people", "{:.2f} s, {:.0f} MB".format(*result))
    yield from growth(*results)


def growth(small, large, prefix=""):
    for label, before, after in zip(("time", "memory"), small, large, strict=True):
        yield Figure(
            f"{prefix}growth of {label}",
            f"{after / before:.1f} times",
            "at most 11",
            after <= 11 * before,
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
    collect_garbage_less_often()  # The command does so too. Every contender gets the same.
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
    from sync.applying.session import Session
    from sync.job.steps.inputs import load_snapshot, read_inputs
    from sync.job.steps.live_reads import read_live
    from sync.job.steps.make_plan import make_plan
    from sync.planning.people import Scope
    from sync.runtime import Runtime

    config, runtime = sync.load_config(folder / "roster-sync.yaml"), Runtime()
    target, started = NoNetwork(config), time.perf_counter()
    inputs = read_inputs(config, runtime)
    with open_state(config.state, inputs.platform, dry_run=True, zone=config.timezone) as state:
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


def merge_with_pandas(folder, size):
    """The floor: it reads no cell's meaning and decides nothing."""
    import pandas as pd

    started = time.perf_counter()
    roster = pd.read_csv(folder / "roster.csv", dtype=str)
    both = roster.merge(pd.DataFrame(map(row, range(size)), columns=FIELDS), on="id", how="outer")
    differs = sum(both[f"{name}_x"] != both[f"{name}_y"] for name in FIELDS[1:])
    assert (differs > 0).sum() == size // 100
    return time.perf_counter() - started
