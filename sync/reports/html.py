"""Self-contained web pages, to be mailed and opened offline."""

import base64
import hashlib
import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import PurePath

from jinja2 import Environment, PackageLoader, StrictUndefined

from sync.model import Action, Outcome, Plan, Verdict
from sync.reports import phrasing
from sync.reports.unknown_values import unknown_values
from sync.text import counted

PAGE_SIZE = 200
"""Rows shown at first. The rest are in the page, and a search covers them all."""
MOST_BARS = 12

ACTIONS = {
    Action.DEACTIVATE: "Deactivate",
    Action.REACTIVATE: "Reactivate",
    Action.LINK: "Link",
    Action.UPDATE: "Update",
    Action.CONTENT: "Training",
    Action.CREATE: "Create",
}
LABELS = {
    "external_id": "HR id",
    "program_type": "Program",
    "enroll": "Enrol in",
    "remove": "Remove from",
    "reenroll": "Re-enrol in",
}


@dataclass(frozen=True)
class Bar:
    label: str
    parts: Mapping[str, int]

    @property
    def total(self) -> int:
        return sum(self.parts.values())


def plan_page(plan: Plan, rate_limit: float, outcome: Outcome | None = None) -> bytes:
    """The plan for review or, with its `outcome`, as the record of a run."""
    places = {
        change.person: sorted(plan.locations.get(id, id) for id in change.after.profile.locations)
        for change in plan.changes
    }
    by_place: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for change in plan.changes:
        for name in places[change.person]:
            by_place[name][change.action] += 1
    bars = sorted(
        (Bar(*each) for each in by_place.items()), key=lambda bar: (-bar.total, bar.label)
    )
    holds = outcome.holds if outcome else plan.holds
    return render(
        "plan.html",
        plan=plan,
        outcome=outcome,
        totals=outcome.totals if outcome and outcome.results else plan.totals,
        results={result.change.person: result for result in outcome.results} if outcome else {},
        failed=len(outcome.having(Verdict.FAILED)) if outcome else 0,
        held=len(holds),
        holds=list(phrasing.by_cause(holds)),
        unknown_values=list(unknown_values(holds)),
        flagged=Counter(flag for change in plan.changes for flag in phrasing.flags(change)),
        actions={
            key: name for key, name in ACTIONS.items() if any(c.action is key for c in plan.changes)
        },
        places=places,
        place_names=sorted(by_place),
        bars=_with_the_rest_as_one(bars),
        duration=_about(plan.requests / rate_limit),
        roster=PurePath(plan.origin.roster).name,
        files=phrasing.file_names(plan.origin.files or [plan.origin.roster]),
        rehearsal=plan.origin.platform.is_rehearsal,
    )


def render(template: str, **values: object) -> bytes:
    return _environment().get_template(template).render(values).encode()


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("sync.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    script = (files("sync.reports") / "templates" / "page.js").read_text(encoding="utf-8")
    environment.filters |= {
        "n": "{:,}".format,
        "counted": counted,
        "label": _label,
        # A filter's value is a location's position in the menu, since names have spaces.
        "numbered": enumerate,
        "positions_in": lambda names, menu: " ".join(str(bisect_left(menu, n)) for n in names),
    }
    environment.globals |= {
        "phrasing": phrasing,
        "page_size": PAGE_SIZE,
        "cache": cache,
        "script": script,
        # The page may run this script and nothing else, and may load nothing.
        "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    }
    return environment


def _label(name: str) -> str:
    return LABELS.get(name) or name.replace("_", " ").capitalize()


def _with_the_rest_as_one(bars: Iterable[Bar]) -> list[Bar]:
    bars = list(bars)
    if len(bars) <= MOST_BARS:
        return bars
    rest = bars[MOST_BARS - 1 :]
    parts = sum((Counter(bar.parts) for bar in rest), Counter[str]())
    return [*bars[: MOST_BARS - 1], Bar(f"{len(rest):,} others", parts)]


def _about(seconds: float) -> str:
    if seconds < 90:
        return counted(math.ceil(seconds), "second")
    return (
        counted(round(seconds / 60), "minute") if seconds < 5400 else f"{seconds / 3600:.1f} hours"
    )
