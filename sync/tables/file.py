"""Reads a file from disk, and refuses a file that changes while it is being read."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from sync.errors import InputError
from sync.tables.limits import MOST_BYTES

QUIET_SECONDS = 0.3
"""How long a file must have been left unchanged before its upload counts as finished."""


@dataclass(frozen=True)
class Loaded:
    """A file that is in memory: fetched, decrypted or unpacked."""

    name: str
    data: bytes = field(repr=False)


def too_large(name: object) -> InputError:
    return InputError(
        f"{name}: larger than the limit of {MOST_BYTES // 1_000_000} MB. "
        "Export fewer columns or rows."
    )


def changed_meanwhile(name: object) -> InputError:
    return InputError(
        f"{name}: the file changed while it was being read. Run again once the export "
        "has finished, or have the export write elsewhere and then rename."
    )


@contextmanager
def stable_bytes(path: Path) -> Iterator[bytes]:
    """Gives the file's content, and raises an error after the block if the file has changed."""
    try:
        before = path.stat()
        if not path.is_file():
            raise InputError(f"{path}: this is not a file. Give the path of one.")
        if before.st_size > MOST_BYTES:
            raise too_large(path)
        data = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the path, and that it arrived.") from None
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Check its permissions, and close it "
            "in any other program."
        ) from None
    try:
        yield data
    finally:
        # A half-written file can look damaged or short, so this error replaces any other.
        if _changed(path, before):
            raise changed_meanwhile(path)


def _changed(path: Path, before: os.stat_result) -> bool:
    """Whether the file has gone, or its size or modification time differs from `before`.

    If the file was written only a moment ago, this waits briefly to see if the writing goes on.
    """
    # An upload arrives in bursts, so a file that was written just now is watched for a moment.
    age = time.time() - before.st_mtime
    if 0 <= age < QUIET_SECONDS:
        time.sleep(QUIET_SECONDS - age)
    try:
        after = path.stat()
    except OSError:
        return True
    return (after.st_size, after.st_mtime_ns) != (before.st_size, before.st_mtime_ns)
