"""Kaspersky ASAP. docs/platforms.md lists what is assumed about it."""
