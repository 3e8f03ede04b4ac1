"""Holds: the people who are left exactly as they are until a human has looked, and why.

`sync.roster`, `sync.planning` and `sync.applying` find the reasons, and the modules of the same
names in `sync.wording.holds` word them.
"""

from sync.model.problems.holds import accounts, rows

__all__ = ["accounts", "rows"]
