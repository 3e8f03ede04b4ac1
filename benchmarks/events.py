"""The receiver beside a running sync, and the report beside the plan."""

import base64
import http.client
import json
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stdout

from benchmarks.network import academy
from benchmarks.planning import measured, plan
from benchmarks.setting import (
    COURSE,
    Figure,
    account,
    configure,
    fill_state,
    location_ids,
    write_roster,
)
from sync.model import DAY, Completion
from sync.state import open_state

SENDERS = 16


def receiver(folder, seconds=10):
    def start(*arguments):
        command = [sys.executable, "-m", "sync", *arguments]
        pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen(command, cwd=folder, **pipes)

    def send(sender):
        connection, statuses = http.client.HTTPConnection("127.0.0.1", int(port)), []
        while time.perf_counter() < deadline:
            event = {
                "version": "1.0",
                "event_type": "COURSE_COMPLETED",
                "event_timestamp": "2026-01-01 12:00:00",
                "event_context": {"uuid": f"{sender}-{len(statuses)}", "course": {"id": COURSE}},
            }
            connection.request("POST", "/events", json.dumps(event).encode(), headers)
            with connection.getresponse() as response:
                response.read()
            statuses.append(response.status)
        return statuses

    headers = {"Authorization": "Basic " + base64.b64encode(b"bench:mark").decode()}
    with academy(folder, events={"username": "bench", "password": "mark"}) as (sandbox, config):
        write_roster(folder, 600)
        with start("events", "serve", "--port", "0") as server, start("run") as run:
            [port] = re.findall(r":(\d+)/events", server.stderr.readline())
            while run.poll() is None and not sandbox.imitation.accounts():
                time.sleep(0.1)
            deadline = time.perf_counter() + seconds
            with ThreadPoolExecutor(SENDERS) as pool:
                statuses = [each for sent in pool.map(send, range(SENDERS)) for each in sent]
            still_syncing = run.poll() is None
            server.terminate()
    with open_state(config.state, None, zone=config.timezone) as state:
        stored = state.completions.feed().completions
    assert still_syncing
    assert run.returncode == 0
    rate, errors = stored / seconds, len(statuses) - min(statuses.count(202), stored)
    yield Figure("events stored a second", f"{rate:,.0f}", "300 or more", rate >= 300)
    yield Figure("errors", f"{errors} of {len(statuses):,}", "none", not errors)


def report(folder, size=100_000, repeats=3):
    config = configure(folder)
    fill_state(config, size)
    write_roster(folder, size, change_every=100)
    ids, now = location_ids(config), time.time()
    completions = (
        Completion(account(number, ids).id, "", "", COURSE, now - number % 365 * DAY)
        for number in range(size)
        if number % 10
    )
    with open_state(config.state, None, zone=config.timezone) as state:
        state.completions.add(completions, now, live=True)
    forms = {
        "terminal": [],
        "--csv": ["--csv", folder / "r.csv"],
        "--html": ["--html", folder / "r.html"],
        "--json": ["--json"],
    }
    jobs = [(plan, folder, size), *((_report, folder, flags) for flags in forms.values())]
    (seconds, memory), *reports = measured(jobs, repeats)
    yield Figure(f"plan, {size:,} people", f"{seconds:.2f} s, {memory:.0f} MB")
    for label, (time_taken, peak) in zip(forms, reports, strict=True):
        met = time_taken <= 2 * seconds and peak <= 2 * memory
        yield Figure(
            f"report, {label}", f"{time_taken:.2f} s, {peak:.0f} MB", "twice the plan's", met
        )


def _report(folder, flags):
    import sync.job.report  # Like the plan's, its time leaves imports out.
    from sync.cli import app

    started = time.perf_counter()
    with (folder / "output").open("w") as output, redirect_stdout(output):
        arguments = ["report", "-c", folder / "roster-sync.yaml", *flags]
        assert app(list(map(str, arguments)), standalone_mode=False) == sync.ExitCode.OK
    return time.perf_counter() - started
