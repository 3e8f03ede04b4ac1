"""What is assumed of a platform, and what `verify` found."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum


class Evidence(StrEnum):
    CONFIRMED = "confirmed"
    CONTRADICTED = "contradicted"
    NEEDS_A_LOOK = "needs_a_look"


@dataclass(frozen=True, slots=True)
class Assumption:
    key: str
    statement: str
    if_wrong: str
    """What that means, and what to do."""
    vital: bool = False
    """The sync depends on it."""

    def found(self, holds: bool, otherwise: str) -> Finding:
        if holds:
            return Finding(self, Evidence.CONFIRMED)
        return Finding(self, Evidence.CONTRADICTED, otherwise)

    def to_look_at(self, steps: str) -> Finding:
        return Finding(self, Evidence.NEEDS_A_LOOK, steps=steps)


@dataclass(frozen=True, slots=True)
class Finding:
    assumption: Assumption
    evidence: Evidence
    observed: str = ""
    steps: str = ""

    @property
    def is_alarming(self) -> bool:
        return self.assumption.vital and self.evidence is Evidence.CONTRADICTED
