"""Praesidium Academy's user API. docs/academy.md lists what is assumed about it."""

from sync.targets.academy.client import Academy

__all__ = ["Academy"]
