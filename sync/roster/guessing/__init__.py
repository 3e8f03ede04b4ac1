"""Guesses a first config from the exports that `init` is given.

A column's cells decide what it can be, and its header is a hint that chooses among the columns that
could be the same thing. `mapping.guess_mapping` shows the steps in order.
"""
