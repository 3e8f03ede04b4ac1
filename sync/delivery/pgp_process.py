"""The child process that decrypts a PGP message with the Sequoia library.

It runs apart, under a memory limit, because a message is compressed and may unpack to any size. On
stdin is a JSON line (key file, passphrase, most memory, most bytes) and then the message. The
decrypted content goes to stdout.
"""

import contextlib
import json
import sys
from enum import IntEnum


class Failure(IntEnum):
    """The reasons why a PGP message was not decrypted. The process exits with one as its code."""

    TOO_LARGE = 10
    DAMAGED = 11
    UNPROTECTED = 12
    """The message has no integrity check, so a change to it could not be noticed."""
    NOT_ENCRYPTED = 13
    NOT_A_SECRET_KEY = 14
    OTHER_KEY = 15
    WRONG_PASSPHRASE = 16
    WRONG_PASSPHRASE_OR_DAMAGED = 17
    GPG_FAILED = 18
    # The remaining failures are files that GnuPG can read, but the library may not.
    OCB = 20
    OLD_CIPHER = 21
    UNKNOWN_CONTENT = 22
    NO_USABLE_SUBKEY = 23
    OTHER_KEY_OR_SUBKEY = 24
    LOCKED_KEY = 25
    UNREADABLE_KEY = 26


_LIBRARY_ERRORS = (RuntimeError, OSError, ValueError)
# The library has one class for all its errors, so only their words tell them apart.
_MESSAGE_FAILURES = {
    "memory": Failure.TOO_LARGE,
    "symmetric encryption algorithm": Failure.OLD_CIPHER,
    "Unsupported symmetric algorithm": Failure.OLD_CIPHER,
    "Malformed OpenPGP message": Failure.UNKNOWN_CONTENT,
    "No key to decrypt": Failure.OTHER_KEY_OR_SUBKEY,
}


def main() -> int:
    """Decrypts the message on stdin to stdout, and returns the process's exit code."""
    key_file, passphrase, memory, most_bytes = json.loads(sys.stdin.buffer.readline())
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # A core dump would hold the roster.
        with contextlib.suppress(ValueError, OSError):  # macOS refuses this limit.
            resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    message = sys.stdin.buffer.read()
    result = _decrypt(message, key_file, passphrase)
    if isinstance(result, Failure):
        return _unreadable_mode(message) or result
    if len(result) > most_bytes:
        return Failure.TOO_LARGE
    sys.stdout.buffer.write(result)
    return 0


def _decrypt(message: bytes, key_file: str, passphrase: str) -> bytes | Failure:
    """Returns the content of a message, or the first reason that the library finds against it."""
    import pysequoia

    key = None
    if key_file:
        try:
            secret_key = pysequoia.Tsk.from_file(key_file)
        except _LIBRARY_ERRORS:
            return Failure.UNREADABLE_KEY
        try:
            key = secret_key.decryptor(passphrase or None)
        except _LIBRARY_ERRORS as error:
            return Failure.NO_USABLE_SUBKEY if "No suitable" in str(error) else Failure.LOCKED_KEY
    try:
        passwords = [] if key_file else [passphrase]
        return pysequoia.decrypt(message, key, passwords=passwords).bytes or b""
    except _LIBRARY_ERRORS as error:
        return _failure_of(error)


def _unreadable_mode(message: bytes) -> Failure | None:
    """Returns why no key would let the library read a message, or `None` if some key might."""
    from pysequoia.packet import PacketPile, Tag

    with contextlib.suppress(*_LIBRARY_ERRORS):
        for packet in PacketPile.from_bytes(message):
            if packet.tag == Tag.SED:
                return Failure.UNPROTECTED
            if packet.tag == Tag.AED:
                return Failure.OCB
    return None


def _failure_of(error: Exception) -> Failure:
    """Returns the reason that the library's error gives for not decrypting a message."""
    text, _, _ = str(error).partition("Stack backtrace")
    for words, failure in _MESSAGE_FAILURES.items():
        if words in text:
            return failure
    return Failure.DAMAGED


if __name__ == "__main__":
    sys.exit(main())
