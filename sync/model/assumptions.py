"""The values for an assumption about a platform, and for what `verify` finds out about it."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum


class Evidence(StrEnum):
    """The result of testing an assumption. `NEEDS_A_LOOK` means that only a human can tell."""

    CONFIRMED = "confirmed"
    CONTRADICTED = "contradicted"
    NEEDS_A_LOOK = "needs_a_look"


@dataclass(frozen=True, slots=True)
class Assumption:
    """A belief about how a platform's API behaves, which the `verify` command can test."""

    key: str
    """The assumption's name in JSON output."""
    statement: str
    if_wrong: str
    """What follows if the assumption is wrong, and what the user should do then."""
    vital: bool = False
    """Whether the sync depends on the assumption being true."""

    def found(self, holds: bool, otherwise: str) -> Finding:
        """Returns a finding that confirms the assumption if it `holds`, or else contradicts it.

        `otherwise` says what was observed, and is reported only with a contradiction.
        """
        if holds:
            return Finding(self, Evidence.CONFIRMED)
        return Finding(self, Evidence.CONTRADICTED, observed=otherwise)

    def to_look_at(self, steps: str) -> Finding:
        """Returns a finding that asks a human to check the assumption by following `steps`."""
        return Finding(self, Evidence.NEEDS_A_LOOK, steps=steps)


@dataclass(frozen=True, slots=True)
class Finding:
    """What the `verify` command found when it tested one assumption about a platform's API."""

    assumption: Assumption
    evidence: Evidence
    observed: str = ""
    """What the platform was seen to do. It is blank if there is nothing to report."""
    steps: str = ""
    """How a human can check the assumption. It is blank if `verify` could test it."""

    @property
    def is_alarming(self) -> bool:
        """Whether the finding contradicts an assumption that the sync depends on."""
        return self.assumption.vital and self.evidence is Evidence.CONTRADICTED
