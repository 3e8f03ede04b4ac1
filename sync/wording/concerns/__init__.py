"""The wording of concerns. A concern's message is in whole sentences, which name its people."""

from sync.wording.concerns import (
    access,
    concern,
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
    "concern",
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
