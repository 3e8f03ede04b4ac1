"""Reads HR's files into rows, each with the problems that were found in it."""

from sync.roster.fields import check_fixed_values
from sync.roster.read import Files, read_roster

__all__ = ["Files", "check_fixed_values", "read_roster"]
