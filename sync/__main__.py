"""The command's entry, which is small so that Ctrl-C is handled while the rest still loads."""

import os
import sys

from sync.system.garbage_collector import as_a_whole_process


def main() -> None:
    # Pydantic's plugins take time to look for, and would be shown the config with its secrets.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    try:
        with as_a_whole_process():
            from sync.cli import main as command

            command()
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
