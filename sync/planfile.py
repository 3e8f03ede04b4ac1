"""A plan as JSON: the saved plan, and what `--json` prints."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import to_jsonable_python

from sync.errors import InputError
from sync.model import (
    ConcernProblem,
    Held,
    Outcome,
    PastChange,
    Plan,
    Run,
    UnknownValue,
    Verdict,
    WarningProblem,
    WarningText,
)
from sync.model.codec import codec
from sync.model.positional import person_by_name, with_cycles_by_name
from sync.system.files import write_private

FORMAT = "roster-sync plan"
VERSION = 1
_FACTS = "facts"
"""The key among a plan's findings under which the facts behind its messages are saved."""


def plan_document(plan: Plan) -> dict[str, Any]:
    """Returns a plan's JSON: its own fields, with totals and each change's action added."""
    body = codec(Plan).dump_python(plan, mode="json")
    body["changes"] = [
        {"action": change.action, "fields": change.fields, **entry}
        for change, entry in zip(plan.changes, body["changes"], strict=True)
    ]
    # The facts go among the findings, so that holds and concerns keep just their released fields.
    body["findings"][_FACTS] = {
        "holds": [hold["facts"] for hold in body["holds"]],
        "concerns": [concern.pop("facts") for concern in body["concerns"]],
        "warnings": codec(list[WarningProblem | None]).dump_python(
            [text.facts if isinstance(text, WarningText) else None for text in plan.warnings],
            mode="json",
        ),
    }
    body["holds"] = to_jsonable_python([hold.as_document() for hold in plan.holds])
    totals = asdict(plan.totals) | {"held": len(plan.holds)}
    document = {"format": FORMAT, "version": VERSION, "totals": totals, **body}
    if plan.origin.platform.is_rehearsal:
        document["rehearsal"] = True
    return document


def outcome_document(outcome: Outcome) -> dict[str, Any]:
    results = [
        {
            "person": result.change.person,
            "verdict": result.verdict,
            "hold": result.hold.as_document() if result.hold else None,
            "error": result.error,
        }
        for result in outcome.results
    ]
    return plan_document(outcome.plan) | {
        "outcome": {
            "run": outcome.run,
            "exit_code": outcome.exit_code,
            "stopped": outcome.stopped,
            "saved_plan": outcome.saved_plan,
            "report": outcome.report,
            "totals": asdict(outcome.totals) | {"held": len(outcome.holds)},
            "results": results,
        }
    }


def history_document(runs: Sequence[Run], changes: Sequence[PastChange]) -> dict[str, Any]:
    body = to_jsonable_python({"runs": runs, "changes": changes})
    return {"format": "roster-sync history", "version": 1, **body}


def save_plan(plan: Plan, path: str | Path) -> None:
    """Writes the plan to a file that only its owner can read."""
    _save(plan_document(plan), Path(path))


def save_outcome(outcome: Outcome, path: Path) -> None:
    """The file still loads as a plan."""
    _save(outcome_document(outcome), path)


def _save(document: dict[str, Any], path: Path) -> None:
    write_private(path, json.dumps(document, ensure_ascii=False, indent=1).encode() + b"\n")


def load_plan(path: str | Path) -> Plan:
    """Reads a plan that this or an earlier release saved."""
    return _load(path)[0]


def load_applied(path: Path) -> tuple[Plan, set[str]]:
    """A plan from the runs folder, and the people whose changes are known to have been made.

    It lacks the changes that its run is known not to have made.
    """
    plan, document = _load(path)
    try:
        verdicts = {each["person"]: each["verdict"] for each in document["outcome"]["results"]}
    except (KeyError, TypeError):
        return plan, set()
    tried = (it for it in plan.changes if verdicts.get(it.person, Verdict.HELD) != Verdict.HELD)
    done = {person for person, verdict in verdicts.items() if verdict == Verdict.DONE}
    return replace(plan, changes=tuple(tried)), done


def _load(path: str | Path) -> tuple[Plan, dict[str, Any]]:
    again = "Make a new one with `roster-sync plan --out FILE`."
    try:
        document = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). {again}") from None
    except (ValueError, RecursionError):
        raise InputError(f"{path}: not a plan, or cut short: it is not JSON. {again}") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f"{path}: not a roster-sync plan. {again}")
    version = document.get("version")
    if not isinstance(version, int) or version < 1:
        raise InputError(f"{path}: the plan is damaged: it has no version. {again}")
    if version > VERSION:
        raise InputError(
            f"{path}: a newer roster-sync saved this plan (format {version}; this one reads up to "
            f"{VERSION}). Upgrade roster-sync, or make the plan again."
        )
    try:
        plan = _with_facts(codec(Plan).validate_python(_with_names(document)), document["findings"])
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        raise InputError(
            f"{path}: the plan is damaged at {place}: {first['msg']}. {again}"
        ) from None
    if len({change.person for change in plan.changes}) < len(plan.changes):
        raise InputError(f"{path}: the plan is damaged: it has someone twice. {again}")
    return plan, document


def _with_names(document: dict[str, Any]) -> dict[str, Any]:
    """Returns a plan's JSON with field names for the baselines that 0.2.0 saved as arrays."""
    # Whatever has another shape than that release's is left for validation to name.
    with suppress(AttributeError, KeyError, TypeError, ValueError):
        findings = dict(document["findings"])
        if findings.get("baseline"):
            findings["baseline"] = with_cycles_by_name(findings["baseline"])
        findings["people"] = {
            id: person_by_name(baseline) if isinstance(baseline, list) else baseline
            for id, baseline in findings.get("people", {}).items()
        }
        return document | {"findings": findings}
    return document


@dataclass(frozen=True)
class _Facts:
    """The problems behind a plan's holds, concerns and warnings, each list in the same order."""

    holds: tuple[Held | None, ...] = ()
    concerns: tuple[ConcernProblem | None, ...] = ()
    warnings: tuple[WarningProblem | None, ...] = ()


def _with_facts(plan: Plan, findings: dict[str, Any]) -> Plan:
    """Returns a plan that has just been loaded with the saved facts behind each of its messages.

    A list that is not as long as its facts is an earlier release's, or has been edited by hand.
    It is left with its sentences.
    """
    facts = codec(_Facts).validate_python(findings.get(_FACTS, {}))
    unknown = codec(dict[int, tuple[UnknownValue, ...]]).validate_python(
        findings.get("unknown", {})
    )
    holds = [replace(hold, unknown=unknown.get(n, ())) for n, hold in enumerate(plan.holds)]
    concerns, warnings = list(plan.concerns), list(plan.warnings)
    if len(facts.holds) == len(holds):
        for n, held in enumerate(facts.holds):
            if held:
                holds[n] = replace(holds[n], facts=held, unknown=held.unknown_values)
    if len(facts.concerns) == len(concerns):
        for n, problem in enumerate(facts.concerns):
            concerns[n] = replace(concerns[n], facts=problem)
    if len(facts.warnings) == len(warnings):
        for n, warning in enumerate(facts.warnings):
            if warning:
                warnings[n] = WarningText.of(warnings[n], warning)
    return replace(plan, holds=tuple(holds), concerns=tuple(concerns), warnings=tuple(warnings))
