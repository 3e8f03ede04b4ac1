"""Completions coming in: posted by Academy, or from a table."""
