"""Keeps the accounts on a training platform in step with an HR roster.

    config = sync.load_config("roster-sync.yaml")
    plan = sync.plan(config)
    outcome = sync.apply(config, plan)

The names in `__all__` are the whole public API.
"""

from importlib import import_module

TYPE_CHECKING = False  # Nothing may be slow to load before `__main__` can handle Ctrl-C.
if TYPE_CHECKING:
    from sync.config import Config, load_config
    from sync.errors import ExitCode, RosterSyncError
    from sync.job.apply import apply
    from sync.job.plan import plan
    from sync.job.run import run
    from sync.model import Outcome, Plan
    from sync.planfile import load_plan, save_plan

__all__ = [
    "Config",
    "ExitCode",
    "Outcome",
    "Plan",
    "RosterSyncError",
    "apply",
    "load_config",
    "load_plan",
    "plan",
    "run",
    "save_plan",
]


def __getattr__(name: str) -> object:
    # On first use, so that `roster-sync --help` doesn't wait for pandas.
    if name in __all__:
        for module in ("errors", "model", "config", "planfile", f"job.{name}"):
            if value := getattr(import_module(f"sync.{module}"), name, None):
                return value
    raise AttributeError(f"module 'sync' has no attribute {name!r}")
