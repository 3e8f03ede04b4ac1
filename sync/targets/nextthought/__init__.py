"""NextThought. docs/platforms.md lists what is assumed about it."""

from sync.targets.nextthought.client import NextThought

__all__ = ["NextThought"]
