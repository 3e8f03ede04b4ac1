"""The command's entry, which is small so that Ctrl-C is handled while the rest still loads."""

import sys


def main() -> None:
    try:
        from sync.cli import main as command

        command()
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
