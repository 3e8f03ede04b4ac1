"""Rendering web pages that need no other file, so that they can be mailed and opened offline."""

import base64
import hashlib
import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import PurePath

from jinja2 import Environment, PackageLoader, StrictUndefined

from sync.model import Action, Outcome, Plan, Verdict
from sync.reports import phrasing
from sync.reports.unknown_values import unknown_values
from sync.text import counted, listed

PAGE_SIZE = 200
"""How many rows of a table are shown at first. The rest are in the page, and can be searched."""
MOST_BARS = 12
"""How many bars the chart of a plan's changes by location has at most."""

ACTIONS = {
    Action.DEACTIVATE: "Deactivate",
    Action.REACTIVATE: "Reactivate",
    Action.LINK: "Link",
    Action.UPDATE: "Update",
    Action.CONTENT: "Training",
    Action.CREATE: "Create",
}
"""The name of each action on a page, in the order of showing them."""
LABELS = {
    "external_id": "HR id",
    "program_type": "Program",
    "enroll": "Enrol in",
    "remove": "Remove from",
    "reenroll": "Re-enrol in",
}
"""The labels of those details of a change whose names can't simply be capitalised."""


@dataclass(frozen=True)
class Bar:
    """One bar of a chart. `parts` has the count for each of the bar's segments."""

    label: str
    parts: Mapping[str, int]

    @property
    def total(self) -> int:
        return sum(self.parts.values())


def plan_page(plan: Plan, rate_limit: float, outcome: Outcome | None = None) -> bytes:
    """Returns the page for reviewing a plan or, given its `outcome`, the record of its run.

    `rate_limit` is in requests a second, and is used to estimate how long the plan will take.
    """
    places = {
        change.person: sorted(plan.locations.get(id, id) for id in change.after.profile.locations)
        for change in plan.changes
    }
    by_place: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for change in plan.changes:
        for name in places[change.person]:
            by_place[name][change.action] += 1
    bars = [Bar(label=name, parts=counts) for name, counts in by_place.items()]
    bars.sort(key=lambda bar: (-bar.total, bar.label))
    planned_actions = {change.action for change in plan.changes}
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
        actions={action: name for action, name in ACTIONS.items() if action in planned_actions},
        places=places,
        place_names=sorted(by_place),
        bars=_limit_bars(bars),
        duration=_rough_duration(plan.requests / rate_limit),
        roster=PurePath(plan.origin.roster).name,
        files=phrasing.file_names(plan.origin.files or [plan.origin.roster]),
        rehearsal=plan.origin.platform.is_rehearsal,
    )


def render(template: str, **values: object) -> bytes:
    """Returns the page that a file in `templates` makes from these values, in UTF-8."""
    return _environment().get_template(template).render(values).encode()


@cache
def _environment() -> Environment:
    """Returns the Jinja environment, with the filters and globals that the templates use."""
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
        "listed": listed,
        "label": _label,
        # A filter's value is a location's position in the menu, since names have spaces.
        "numbered": enumerate,
        "positions_in": _positions_in,
    }
    environment.globals |= {
        "phrasing": phrasing,
        "page_size": PAGE_SIZE,
        # Many people's rows have the same cells. Rendering those once saves over a tenth of the
        # time that a large report's page takes.
        "cache": cache,
        "script": script,
        # The page may run this script and nothing else, and may load nothing.
        "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    }
    return environment


def _label(name: str) -> str:
    """Returns the words that a web page shows for an internal name: "HR id" for `external_id`."""
    return LABELS.get(name) or name.replace("_", " ").capitalize()


def _positions_in(names: Iterable[str], menu: Sequence[str]) -> str:
    """Returns the position of each name in a sorted menu, with spaces between the numbers."""
    return " ".join(str(bisect_left(menu, name)) for name in names)


def _limit_bars(bars: list[Bar]) -> list[Bar]:
    """Returns at most `MOST_BARS` bars. If there are more, the last bar adds up all the rest."""
    if len(bars) <= MOST_BARS:
        return bars
    kept = bars[: MOST_BARS - 1]
    rest = bars[MOST_BARS - 1 :]
    parts: Counter[str] = Counter()
    for bar in rest:
        parts.update(bar.parts)
    return [*kept, Bar(label=f"{len(rest):,} others", parts=parts)]


def _rough_duration(seconds: float) -> str:
    """Returns a length of time in seconds, minutes or hours, whichever reads best."""
    if seconds < 90:
        return counted(math.ceil(seconds), "second")
    if seconds < 90 * 60:
        return counted(round(seconds / 60), "minute")
    return f"{seconds / 3600:.1f} hours"
