"""The findings of `verify`, as lines for the terminal and as a JSON document."""

from collections.abc import Sequence

from sync.model import Evidence, Finding
from sync.reports.terminal import Lines, line

_LABELS = {
    Evidence.CONFIRMED: ("confirmed", "green"),
    Evidence.CONTRADICTED: ("contradicted", "yellow"),
    Evidence.NEEDS_A_LOOK: ("needs a look", "cyan"),
}
"""The label and the colour with which each kind of result is printed."""


def verify_lines(findings: Sequence[Finding]) -> Lines:
    """Yields terminal lines on which assumptions about the platform `verify` could confirm.

    The findings are grouped by result. A last line says whether any assumption that the sync
    depends on was contradicted.
    """
    for finding in sorted(findings, key=lambda finding: list(Evidence).index(finding.evidence)):
        label, colour = _LABELS[finding.evidence]
        observed = f": {finding.observed}" if finding.observed else ""
        style = "bold red" if finding.is_alarming else colour
        yield line((f"{label:<14}", style), f"{finding.assumption.statement}{observed}")
        if finding.evidence is not Evidence.CONFIRMED:
            steps = f"{finding.steps} If not: " if finding.steps else ""
            yield line(" " * 14, (steps + finding.assumption.if_wrong, "dim"))
    yield line()
    if alarming := sum(finding.is_alarming for finding in findings):
        yield line(
            (
                f"The sync depends on {alarming} of the assumptions that were contradicted.",
                "bold red",
            )
        )
    else:
        yield line(("Nothing that the sync depends on was contradicted.", "bold"))


def verify_document(url: str, findings: Sequence[Finding]) -> dict[str, object]:
    """Returns the document that `verify --json` prints for the platform at `url`.

    It lists each assumption about the platform, with whether testing confirmed it.
    """
    assumptions = [
        {
            "key": finding.assumption.key,
            "assumption": finding.assumption.statement,
            "result": finding.evidence,
            "depended_on": finding.assumption.vital,
            "observed": finding.observed,
            "steps": finding.steps,
            "if_wrong": finding.assumption.if_wrong,
        }
        for finding in findings
    ]
    return {"format": "roster-sync verify", "version": 1, "url": url, "assumptions": assumptions}
