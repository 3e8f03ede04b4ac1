"""Everything that can be wrong, as typed values that hold facts and no sentences.

`sync.wording` puts a problem into words. docs/architecture.md shows how to add a kind.
"""

# A stored problem is loaded by the name of its class, so every class has to be defined by then.
from sync.model.problems import concerns, failures, guards, holds, runs, warnings

__all__ = ["concerns", "failures", "guards", "holds", "runs", "warnings"]
