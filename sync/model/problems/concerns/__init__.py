"""Concerns: whatever may leave someone untrained or a leaver's account open, and is not a hold.

Nearly all concerns are found in `sync.outcomes`. Those about digests are found in `sync.digests`,
and the few that affect what is written are found in `sync.planning`. Each module here has a
namesake in `sync.wording.concerns`, which words them.

The strings that `subject` and `stake` return are released JSON fields, and they decide whether a
concern is announced again. So those of a released concern must stay as they are.
"""

from sync.model.problems.concerns import (
    access,
    coverage,
    digests,
    exports,
    lateness,
    renewals,
    rights,
    rows,
    rules,
    training,
)

__all__ = [
    "access",
    "coverage",
    "digests",
    "exports",
    "lateness",
    "renewals",
    "rights",
    "rows",
    "rules",
    "training",
]
