"""Plans, outcomes and the history as JSON, for saved files and for what `--json` prints."""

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
from sync.model.codec import codec, indented_json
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
    concern_facts = []
    for concern in body["concerns"]:
        concern_facts.append(concern.pop("facts"))
    warning_facts = [
        text.facts if isinstance(text, WarningText) else None for text in plan.warnings
    ]
    body["findings"][_FACTS] = {
        "holds": [hold["facts"] for hold in body["holds"]],
        "concerns": concern_facts,
        "warnings": codec(list[WarningProblem | None]).dump_python(warning_facts, mode="json"),
    }
    body["holds"] = to_jsonable_python([hold.as_document() for hold in plan.holds])
    totals = asdict(plan.totals) | {"held": len(plan.holds)}
    document = {"format": FORMAT, "version": VERSION, "totals": totals, **body}
    if plan.origin.platform.is_rehearsal:
        document["rehearsal"] = True
    return document


def outcome_document(outcome: Outcome) -> dict[str, Any]:
    """Returns the JSON of a run's plan, with what became of the plan under `outcome`."""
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
    """Returns the JSON that `history --json` prints."""
    body = to_jsonable_python({"runs": runs, "changes": changes})
    return {"format": "roster-sync history", "version": 1, **body}


def save_plan(plan: Plan, path: str | Path) -> None:
    """Writes the plan to a file that only its owner can read."""
    _save(plan_document(plan), Path(path))


def save_outcome(outcome: Outcome, path: Path) -> None:
    """Writes a run's plan and outcome to a private file, which `load_plan` can still read."""
    _save(outcome_document(outcome), path)


def _save(document: dict[str, Any], path: Path) -> None:
    write_private(path, indented_json(document, ascii_only=False) + b"\n")


def load_plan(path: str | Path) -> Plan:
    """Reads a plan that this or an earlier release saved."""
    plan, _ = _load(path)
    return plan


def load_applied(path: Path) -> tuple[Plan, set[str]]:
    """Reads the plan that a past run saved, with the HR ids of the people whose changes it made.

    The plan that is returned lacks the changes that the run held back for a human to look at. If
    the file has no outcome, as after a killed run, the plan is whole and the set of HR ids is
    empty.
    """
    plan, document = _load(path)
    try:
        verdicts = {each["person"]: each["verdict"] for each in document["outcome"]["results"]}
    except (KeyError, TypeError):
        return plan, set()
    not_held = {person for person, verdict in verdicts.items() if verdict != Verdict.HELD}
    tried = tuple(change for change in plan.changes if change.person in not_held)
    done = {person for person, verdict in verdicts.items() if verdict == Verdict.DONE}
    return replace(plan, changes=tried), done


def _load(path: str | Path) -> tuple[Plan, dict[str, Any]]:
    """Returns a saved plan and its JSON, or raises `InputError` if the file can't be used."""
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
        plan = codec(Plan).validate_python(_with_names(document))
        plan = _with_facts(plan, document["findings"])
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
    """Returns a saved plan's JSON, with the arrays that release 0.2.0 wrote turned into objects.

    That release saved the record of each person, and each rule's renewal terms, without field
    names.
    """
    # A document of an unexpected shape is returned as it is, so that validation reports the fault.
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
    """The structured data from which a saved plan's messages were written.

    Each tuple is in the same order as the plan's own list of that name.
    """

    holds: tuple[Held | None, ...] = ()
    concerns: tuple[ConcernProblem | None, ...] = ()
    warnings: tuple[WarningProblem | None, ...] = ()


def _with_facts(plan: Plan, findings: dict[str, Any]) -> Plan:
    """Returns a loaded plan with each message joined to the data that it was written from.

    `findings` is the part of the plan's JSON that has this data. If a list of messages and its list
    of data differ in length, an earlier release saved the plan or someone has edited it. Those
    messages then keep only their text.
    """
    facts = codec(_Facts).validate_python(findings.get(_FACTS, {}))
    # A plan saved without facts may have each hold's unknown values here, by the hold's position.
    unknown = codec(dict[int, tuple[UnknownValue, ...]]).validate_python(
        findings.get("unknown", {})
    )
    holds = [replace(hold, unknown=unknown.get(n, ())) for n, hold in enumerate(plan.holds)]
    concerns = list(plan.concerns)
    warnings = list(plan.warnings)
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
