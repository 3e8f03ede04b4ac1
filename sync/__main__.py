"""The entry point of `roster-sync`. It is small so that Ctrl-C is handled while the rest loads."""

import gc
import os
import sys


def main() -> None:
    # Pydantic's plugins take time to look for, and would be shown the config with its secrets.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    collect_garbage_less_often()
    try:
        from sync.cli import main as command

        command()
    except KeyboardInterrupt:
        sys.exit(130)


def collect_garbage_less_often() -> None:
    """Makes Python's garbage collector wait for more new objects before each pass.

    By default it scans a large roster's objects again and again while they pile up, and frees
    none. This saves over a tenth of the time to plan 100,000 people.
    """
    gc.set_threshold(500_000)


if __name__ == "__main__":
    main()
