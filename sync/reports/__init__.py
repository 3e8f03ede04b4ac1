"""Plans, outcomes and each command's result, rendered for people. A report decides nothing."""
