"""Everything that talks to a target: reading ahead of a plan, and carrying one out."""

from sync.applying.executor import Executor
from sync.applying.observing import read_each
from sync.applying.settling import Settler
from sync.applying.supplement import supplemented

__all__ = ["Executor", "Settler", "read_each", "supplemented"]
