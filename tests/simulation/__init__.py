"""Simulates years of nightly runs, and checks each against the truth about an organisation.

`python -m tests.simulation` runs many seeds.
"""
