"""Loads and validates the YAML config, and defines its sections."""

from sync.config.assignment import Assignment
from sync.config.digest import Digest
from sync.config.loading import load_config, salvage
from sync.config.notify import MailSettings, Notify
from sync.config.roster import Export, Join, RosterConfig
from sync.config.schema import Config, Guards, Network, Policy
from sync.config.target import TargetConfig
from sync.config.values import Limit, Recheck, Remote, Template, is_loopback, parse_recheck

__all__ = [
    "Assignment",
    "Config",
    "Digest",
    "Export",
    "Guards",
    "Join",
    "Limit",
    "MailSettings",
    "Network",
    "Notify",
    "Policy",
    "Recheck",
    "Remote",
    "RosterConfig",
    "TargetConfig",
    "Template",
    "is_loopback",
    "load_config",
    "parse_recheck",
    "salvage",
]
