"""The commands: parse, call, print.

Each imports what it calls when it runs, so that `--help` doesn't wait for pandas and httpx.
"""

from sync.cli.app import app

__all__ = ["app", "main"]


def main() -> None:
    app(prog_name="roster-sync")
