"""Praesidium Academy. docs/academy.md lists what is assumed about it."""
