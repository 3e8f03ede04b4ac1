"""Carrying out a plan: the order of writes, the duplicate window, and unknown outcomes."""
