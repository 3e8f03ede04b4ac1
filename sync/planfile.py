"""A plan as JSON: the saved plan, and what `--json` prints."""

import json
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import to_jsonable_python

from sync.errors import InputError
from sync.model import Outcome, PastChange, Plan, Run, UnknownValue, Verdict
from sync.model.codec import codec
from sync.system.files import write_private

FORMAT = "roster-sync plan"
VERSION = 1
_Unknown = dict[int, tuple[UnknownValue, ...]]
"""By their hold's place in the plan."""


def plan_document(plan: Plan) -> dict[str, Any]:
    """The plan's fields, with the totals and each change's action and fields for scripts."""
    body = codec(Plan).dump_python(plan, mode="json")
    body["changes"] = [
        {"action": change.action, "fields": change.fields, **entry}
        for change, entry in zip(plan.changes, body["changes"], strict=True)
    ]
    body["holds"] = to_jsonable_python([hold.as_document() for hold in plan.holds])
    unknown = {place: hold.unknown for place, hold in enumerate(plan.holds) if hold.unknown}
    body["findings"]["unknown"] = to_jsonable_python(unknown)
    totals = asdict(plan.totals) | {"held": len(plan.holds)}
    return {"format": FORMAT, "version": VERSION, "totals": totals, **body} | (
        {"rehearsal": True} if plan.origin.platform.is_rehearsal else {}
    )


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
        plan = codec(Plan).validate_python(document)
        unknown = codec(_Unknown).validate_python(document["findings"].get("unknown", {}))
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        raise InputError(
            f"{path}: the plan is damaged at {place}: {first['msg']}. {again}"
        ) from None
    if len({change.person for change in plan.changes}) < len(plan.changes):
        raise InputError(f"{path}: the plan is damaged: it has someone twice. {again}")
    holds = (replace(hold, unknown=unknown.get(place, ())) for place, hold in enumerate(plan.holds))
    return replace(plan, holds=tuple(holds)), document
