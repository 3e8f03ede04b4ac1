"""From a roster, the state's memory and live reads to a plan. No network, disk or clock."""

from sync.planning.census import Census, Scope, take_census
from sync.planning.planner import make_plan
from sync.planning.rules import Rule, Rules
from sync.planning.survey import accounts_to_read, addresses_to_look_up

__all__ = [
    "Census",
    "Rule",
    "Rules",
    "Scope",
    "accounts_to_read",
    "addresses_to_look_up",
    "make_plan",
    "take_census",
]
