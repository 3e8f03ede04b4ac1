"""Whole nights through the real command, with digests that go to a real SMTP server."""

import csv
import os
import subprocess
import sys
import time
from datetime import timedelta

from benchmarks.network import academy
from benchmarks.planning import SIZES, growth
from benchmarks.setting import COURSE, FIELDS, Figure, account, location_ids, row
from sync.model import DAY, Completion
from sync.state import open_state
from tests.mailbox import open_mailbox

TEAM = 20
SPEED_UP = 25
"""Scales the sandbox's latency and limit together, since the time spent waiting isn't measured."""
NIGHTS = ("the first night", "a week later")
_MEASURE = (
    "import resource, subprocess, sys; "
    "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True); "
    "used = resource.getrusage(resource.RUSAGE_CHILDREN); "
    "print(used.ru_utime + used.ru_stime, used.ru_maxrss)"
)
"""A small process starts the command, because on Linux a peak includes that of the parent."""


def nights_with_digests(folder, sizes=SIZES):
    small, large = (list(_nights(folder / str(size), size)) for size in sizes)
    for night, *results in zip(NIGHTS, small, large, strict=True):
        for size, (seconds, memory) in zip(sizes, results, strict=True):
            value = f"{seconds:.1f} s of CPU, {memory:.0f} MB"
            yield Figure(f"{night}, {size:,} people", value, "under 500 MB", memory < 500)
        yield from growth(*results, prefix=f"{night}, ")


def _nights(folder, size):
    """Yields the CPU seconds and peak megabytes of each of the `NIGHTS`.

    On the first, everyone who is late is newly so. On the second, the state knows them all, and
    every digest is due again.
    """
    folder.mkdir()
    rule = {"name": "everyone", "content": COURSE, "due_in": "30 days"}
    with (
        open_mailbox(folder) as mailbox,
        academy(folder, size, SPEED_UP, assignments=[rule], notify=_notify(mailbox)) as (_, config),
    ):
        _train_nine_in_ten(config, size)
        for number, _ in enumerate(NIGHTS):
            _write_roster(folder, size, changed=number)
            _move_deliveries_back_a_week(config)
            result = _measured_run(folder, mailbox)
            # Each supervisor has two people who are late. The lead has all of them, and HR none.
            assert len(mailbox.take()) == size // TEAM + 1
            yield result


def _notify(mailbox):
    """Returns the config's `notify` section, with a pace that leaves next to no waiting."""
    return {
        "mail": {"url": mailbox.url, "per_minute": 60_000},
        "digests": [
            {"name": "supervisors", "about": "training", "to": "{Supervisor Email}"},
            {"name": "lead", "about": "training", "late_by": "30 days", "to": "lead@example.org"},
            {"name": "hr", "about": "roster", "to": "hr@example.org"},
        ],
    }


def _train_nine_in_ten(config, size):
    ids, now = location_ids(config), time.time()
    completions = (
        Completion(account(number, ids).id, "", "", COURSE, now - number % 300 * DAY)
        for number in range(size)
        if number % 10 != 9
    )
    with open_state(config.state, None, zone=config.timezone) as state:
        state.completions.learn_skus(config.read_catalog().content)
        state.completions.add(completions, now, live=True)


def _write_roster(folder, size, changed):
    """Writes a roster in which the first of each team supervises it.

    One person in a hundred has a new position, and those of `changed` earlier nights keep theirs.
    """
    with (folder / "roster.csv").open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow([*FIELDS, "Supervisor Email"])
        for number in range(size):
            supervisor = row(number - number % TEAM)[FIELDS.index("email")]
            writer.writerow([*row(number, number % 100 <= changed), supervisor])


def _move_deliveries_back_a_week(config):
    with (
        open_state(config.state, None, zone=config.timezone) as state,
        state.database.transaction(),
    ):
        for recipient, delivery in state.deliveries.all().items():
            state.deliveries.record_sent(recipient, delivery.named, delivery.sent_on - timedelta(7))


def _measured_run(folder, mailbox):
    """Runs the command, and returns its own CPU seconds and its peak megabytes."""
    printed = subprocess.check_output(
        [sys.executable, "-c", _MEASURE, sys.executable, "-m", "sync", "run", "-q"],
        cwd=folder,
        env=os.environ | {"SSL_CERT_FILE": str(mailbox.ca_file)},
    )
    seconds, peak = map(float, printed.split())
    return seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6
