"""HR's files in; their rows, each with its problems, out."""

from sync.roster.fields import check_fixed_values
from sync.roster.read import Files, read_roster

__all__ = ["Files", "check_fixed_values", "read_roster"]
