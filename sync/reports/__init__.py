"""Plans, outcomes and readings, rendered for people. A report decides nothing."""
