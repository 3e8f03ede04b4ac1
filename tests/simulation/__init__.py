"""Years of nights, checked against the truth. `python -m tests.simulation` runs many seeds."""
