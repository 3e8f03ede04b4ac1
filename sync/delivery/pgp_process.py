"""The child process that decrypts a PGP message.

It runs apart, under a memory limit, because a message is compressed and may unpack to any size. On
stdin is a JSON line (key file, passphrase, most memory, most bytes) and then the message. The
decrypted content goes to stdout.
"""

import contextlib
import json
import sys

# The process reports a failure through one of these exit codes.
BAD_KEY = 3
BAD_MESSAGE = 4
TOO_LARGE = 5


def main() -> int:
    """Decrypts the message on stdin to stdout, and returns the process's exit code."""
    import pysequoia

    key_file, passphrase, memory, most_bytes = json.loads(sys.stdin.buffer.readline())
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # A core dump would hold the roster.
        with contextlib.suppress(ValueError, OSError):  # macOS refuses this limit.
            resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    key = None
    if key_file:
        try:
            key = pysequoia.Tsk.from_file(key_file).decryptor(passphrase or None)
        except (RuntimeError, OSError, ValueError):
            return BAD_KEY
    try:
        passwords = [] if key_file else [passphrase]
        data = pysequoia.decrypt(sys.stdin.buffer.read(), key, passwords=passwords).bytes or b""
    except (RuntimeError, OSError, ValueError) as error:
        return TOO_LARGE if "memory" in str(error) else BAD_MESSAGE
    if len(data) > most_bytes:
        return TOO_LARGE
    sys.stdout.buffer.write(data)
    return 0


if __name__ == "__main__":
    sys.exit(main())
