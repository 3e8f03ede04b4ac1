"""The real command, in its own process, against a sandbox with latency and a rate limit."""

import csv
import gc
import statistics
import subprocess
import sys
import time
from contextlib import contextmanager

import httpx

from benchmarks.setting import Figure, account, configure, fill_state, location_ids, write_roster
from sync.job.sandbox import sandbox_for
from sync.runtime import SystemClock
from sync.sandbox import Conditions
from sync.system.http_server import serving
from sync.targets.academy.wire import user_body

LATENCY, LIMIT = 0.1, 40
NIGHT_SPEED_UP = 5
"""Scales latency and limit together. At full length the plain script takes 17 minutes."""


@contextmanager
def academy(folder, size=0, speed_up=1, configured_limit=1, clock=None, **sections):
    """A sandbox and a state that both hold `size` accounts."""
    conditions = Conditions(rate_limit=LIMIT * speed_up, latency=LATENCY / speed_up)
    sandbox = sandbox_for(config := configure(folder), conditions, clock or SystemClock())
    ids, client = location_ids(config), config.read_catalog().client
    for number in range(size):
        each = account(number, ids)
        record = user_body(each, (), client, {}) | {"training": {}}
        record["principal"]["UUID"] = each.id
        sandbox.imitation.users.save(record)
    # A full collection in this process would stall the sandbox, and bunch up the arrivals.
    gc.freeze()
    with serving(sandbox.app) as url:
        config = configure(folder, url, conditions.rate_limit * configured_limit, **sections)
        fill_state(config, size)
        yield sandbox, config


def timed_run(folder, *arguments):
    started = time.perf_counter()
    command = [sys.executable, "-m", "sync", "run", *arguments]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - started


def first_load(folder, size=1000):
    for factor, least_used, most_refused in ((1, 0.98, 0), (10, 0.8, 0.05)):
        place = folder / str(factor)
        with academy(place, configured_limit=factor) as (sandbox, _):
            write_roster(place, size)
            seconds = timed_run(place)
        assert len(sandbox.imitation.accounts()) == size
        log, label = list(sandbox.log), f"rate_limit {LIMIT * factor}"
        refused = sum(each.status == 429 for each in log)
        # Only the two requests a person that the load needs count as use of the limit.
        used = 2 * size / (log[-1].at + LATENCY - log[0].at) / LIMIT
        yield Figure(f"{label}: {size:,} people", f"{seconds:.1f} s, {len(log):,} requests")
        yield Figure(
            f"{label}: share of the limit",
            f"{used:.1%}",
            f"{least_used:.0%} or more",
            used >= least_used,
        )
        yield Figure(
            f"{label}: refused",
            f"{refused} ({refused / len(log):.1%})",
            f"at most {most_refused:.0%}",
            refused <= most_refused * len(log),
        )


def night(folder, size=10_000):
    def measure(name, job):
        with academy(folder / name, size, NIGHT_SPEED_UP) as (sandbox, config):
            write_roster(folder / name, size, change_every=100)
            seconds = job(folder / name, config)
        positions = [each["attributes"]["position"] for each in sandbox.imitation.accounts()]
        assert positions.count("Supervisor") == size // 100
        return seconds, f"{seconds:.1f} s, {len(sandbox.log):,} requests"

    plain, text = measure("plain", plain_script)
    yield Figure("plain sequential script", text)
    for recheck, times in (("auto", 10), ("0", 50)):
        seconds, text = statistics.median_low(
            measure(
                f"{recheck}-{turn}", lambda place, _, n=recheck: timed_run(place, "--recheck", n)
            )
            for turn in range(3)
        )
        ratio = plain / seconds
        yield Figure(
            f"recheck: {recheck}",
            f"{text}, 1/{ratio:.0f} of the time",
            f"1/{times}",
            ratio >= times,
        )


def plain_script(folder, config):
    """Looks each person up, and writes if different."""
    started, target, ids = time.perf_counter(), config.target, location_ids(config)
    with httpx.Client(base_url=f"{target.url}/portal", trust_env=False) as http:
        login = {
            "grant_type": "client_credentials",
            "client_id": target.client_id.get_secret_value(),
            "client_secret": target.client_secret.get_secret_value(),
            "scope": ["prae.client.api.user"],
        }
        token = http.post("/authenticate/login_api", json=login).json()["access_token"]
        http.headers["Authorization"] = f"Bearer {token}"
        for row in csv.DictReader((folder / "roster.csv").read_text().splitlines()):
            user = http.get(f"/lms_api/v2/user/{row['email']}/exists").raise_for_status().json()
            wanted = user | {
                "principal": user["principal"]
                | {name: row[name] for name in ("first_name", "last_name")},
                "context": user["context"] | {"locations": [ids[row["location"]]]},
                "attributes": {name: row[name] for name in ("position", "program_type")},
            }
            if wanted != user:
                http.put(
                    f"/lms_api/v2/user/{user['principal']['UUID']}", json=wanted
                ).raise_for_status()
    return time.perf_counter() - started
