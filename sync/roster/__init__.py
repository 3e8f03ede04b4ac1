"""Reads HR's files into rows, each with the problems that were found in it."""

from sync.roster.fields import check_fixed_values
from sync.roster.given_files import Files
from sync.roster.read import read_roster

__all__ = ["Files", "check_fixed_values", "read_roster"]
