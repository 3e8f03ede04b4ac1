import compileall
import os
import platform
import sys
import tempfile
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

compileall.compile_dir(Path(sync.__file__).parent, quiet=1)  # As an installation does.
print(f"Python {platform.python_version()}, {platform.platform()}, {os.cpu_count()} cores")
missed = 0
for name in sys.argv[1:] or BENCHMARKS:
    print(f"\n{name}")
    with tempfile.TemporaryDirectory() as folder:
        for figure in BENCHMARKS[name](Path(folder)):
            print(f"  {figure}", flush=True)
            missed += figure.missed
sys.exit(bool(missed))
