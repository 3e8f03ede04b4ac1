"""The process that decrypts. A message is compressed too, and may unpack to any size.

On stdin is a JSON line (key file, passphrase, most memory, most bytes) and then the message. On
stdout is what it held.
"""

import contextlib
import json
import sys

BAD_KEY, BAD_MESSAGE, TOO_LARGE = 3, 4, 5


def main() -> int:
    import pysequoia

    key_file, passphrase, memory, most_bytes = json.loads(sys.stdin.buffer.readline())
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # A core dump would hold the roster.
        with contextlib.suppress(ValueError, OSError):  # macOS refuses this limit.
            resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    try:
        key = pysequoia.Tsk.from_file(key_file).decryptor(passphrase or None) if key_file else None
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
