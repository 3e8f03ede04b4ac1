"""Whole jobs, top to bottom. The commands and the Python API both call these."""
