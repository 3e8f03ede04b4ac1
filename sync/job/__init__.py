"""The work of each command, in a module that has the command's name.

A long command has further modules, such as `report_as_of`, and `exempt` and `extend` share `allow`.
The Python API is `plan`, `apply` and `run`.
"""
