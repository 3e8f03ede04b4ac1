"""The wording of holds. A hold's message follows the person's name, so it starts in lower case."""

from sync.wording.holds import accounts, held, rows

__all__ = ["accounts", "held", "rows"]
