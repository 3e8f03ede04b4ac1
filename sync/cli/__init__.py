"""The command line. Each command parses its flags, calls its job and prints the result.

A command imports its job only when it runs, so that `--help` doesn't wait for pandas and httpx.
"""

from sync.cli.app import app

__all__ = ["app", "main"]


def main() -> None:
    app(prog_name="roster-sync")
