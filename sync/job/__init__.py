"""What each command does, under its name. The Python API is `plan`, `apply` and `run`."""
