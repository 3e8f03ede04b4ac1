"""The YAML config, validated."""

from sync.config.loading import load_config, salvage_notify
from sync.config.schema import Assignment, Config, Guards, Notify, Policy, RosterConfig
from sync.config.target import TargetConfig
from sync.config.values import Limit, Recheck, Template, is_loopback, parse_recheck

__all__ = [
    "Assignment",
    "Config",
    "Guards",
    "Limit",
    "Notify",
    "Policy",
    "Recheck",
    "RosterConfig",
    "TargetConfig",
    "Template",
    "is_loopback",
    "load_config",
    "parse_recheck",
    "salvage_notify",
]
