"""Every sentence that tells a reader of a problem. Nothing else in the program words one.

`wording_of(problem)` gives the message and the fix. No decision depends on what they say, so any
of them can be rewritten without anything being announced again.
"""

# Importing these modules registers their functions with `wording_of`.
from sync.wording import concerns, failures, guards, holds, runs, warnings
from sync.wording.commands import Command, Flags, Phrase, flags_of, printed
from sync.wording.wording import Wording, wording_of

__all__ = [
    "Command",
    "Flags",
    "Phrase",
    "Wording",
    "concerns",
    "failures",
    "flags_of",
    "guards",
    "holds",
    "printed",
    "runs",
    "warnings",
    "wording_of",
]
