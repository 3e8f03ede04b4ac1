"""An HR file in; its rows, each with its problems, out."""

from sync.roster.fields import check_fixed_values
from sync.roster.rows import read_roster

__all__ = ["check_fixed_values", "read_roster"]
