"""Runs the benchmarks that are named, or all of them, and fails if a target is missed."""

import compileall
import os
import platform
import sys
import tempfile
import time
from pathlib import Path

import sync
from benchmarks import digests, events, network, planning, upkeep

BENCHMARKS = {
    "first-load": network.first_load,
    "night": network.night,
    "digests": digests.nights_with_digests,
    "planning": planning.compare,
    "planning-everything": planning.with_everything,
    "start-up": upkeep.start_up,
    "year": upkeep.a_year,
    "receiver": events.receiver,
    "report": events.report,
}


def main(names):
    if unknown := [name for name in names if name not in BENCHMARKS]:
        sys.exit(f"There is no benchmark named {unknown[0]}. Choose from {', '.join(BENCHMARKS)}.")
    compileall.compile_dir(Path(sync.__file__).parent, quiet=1)  # As an installation does.
    print(f"Python {platform.python_version()}, {platform.platform()}, {os.cpu_count()} cores")
    missed = 0
    for name in names or BENCHMARKS:
        print(f"\n{name}", flush=True)
        started = time.perf_counter()
        with tempfile.TemporaryDirectory() as folder:
            for figure in BENCHMARKS[name](Path(folder)):
                print(f"  {figure}", flush=True)
                missed += figure.missed
        print(f"  (This benchmark took {time.perf_counter() - started:.0f} s.)")
    sys.exit(bool(missed))


if __name__ == "__main__":
    main(sys.argv[1:])
