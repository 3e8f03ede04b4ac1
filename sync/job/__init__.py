"""The work of each command, in a module that has the command's name.

The Python API is `plan`, `apply` and `run`.
"""
