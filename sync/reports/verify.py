"""What `verify` prints."""

from collections.abc import Sequence

from sync.model import Evidence, Finding
from sync.reports.terminal import Lines, line

_LABELS = {
    Evidence.CONFIRMED: ("confirmed", "green"),
    Evidence.CONTRADICTED: ("contradicted", "yellow"),
    Evidence.NEEDS_A_LOOK: ("needs a look", "cyan"),
}


def verify_lines(findings: Sequence[Finding]) -> Lines:
    for each in sorted(findings, key=lambda each: list(Evidence).index(each.evidence)):
        label, colour = _LABELS[each.evidence]
        observed = f": {each.observed}" if each.observed else ""
        style = "bold red" if each.is_alarming else colour
        yield line((f"{label:<14}", style), f"{each.assumption.statement}{observed}")
        if each.evidence is not Evidence.CONFIRMED:
            steps = f"{each.steps} If not: " if each.steps else ""
            yield line(" " * 14, (steps + each.assumption.if_wrong, "dim"))
    yield line()
    if alarming := sum(each.is_alarming for each in findings):
        yield line((f"The sync depends on {alarming} of those that are contradicted.", "bold red"))
    else:
        yield line(("Nothing that the sync depends on was contradicted.", "bold"))


def verify_document(url: str, findings: Sequence[Finding]) -> dict[str, object]:
    assumptions = [
        {
            "key": each.assumption.key,
            "assumption": each.assumption.statement,
            "result": each.evidence,
            "depended_on": each.assumption.vital,
            "observed": each.observed,
            "steps": each.steps,
            "if_wrong": each.assumption.if_wrong,
        }
        for each in findings
    ]
    return {"format": "roster-sync verify", "version": 1, "url": url, "assumptions": assumptions}
