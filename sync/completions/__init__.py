"""Takes in course completions, which Academy posts as events or a user imports from a table."""
