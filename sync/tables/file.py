"""Finding a file, and refusing one that changes while it is read."""

import glob
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sync.errors import InputError
from sync.tables.limits import MOST_BYTES

QUIET_SECONDS = 0.3


def newest_match(pattern: Path) -> Path:
    """The file itself or, if the path is a glob, the match that was changed last."""
    if pattern.exists() or not glob.has_magic(str(pattern)):
        return pattern
    # A folder that exists is meant literally, even with brackets in its name.
    folder = next(parent for parent in pattern.parents if parent.is_dir())
    if any("**" in part and part != "**" for part in pattern.parts):
        raise InputError(f"{pattern}: ** stands for whole folders. In a name, write a single *.")
    matches = [
        path
        for path in folder.glob(str(pattern.relative_to(folder)))
        # Office programs leave lock files beside a file that is open.
        if path.is_file() and not path.name.startswith(("~$", "."))
    ]
    if not matches:
        raise InputError(f"{pattern}: no file matches. Check the path, and that the export ran.")
    return max(matches, key=lambda path: (path.stat().st_mtime_ns, path.name))


@contextmanager
def stable_bytes(path: Path) -> Iterator[bytes]:
    """The file's content, refused afterwards if the file has changed in the meantime."""
    try:
        before = path.stat()
        if not path.is_file():
            raise InputError(f"{path}: this is not a file. Give the path of one.")
        if before.st_size > MOST_BYTES:
            raise InputError(
                f"{path}: larger than the limit of {MOST_BYTES // 1_000_000} MB. "
                "Export fewer columns or rows."
            )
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
        # Half a file can read as damage or as fewer people. Either way this is the real cause.
        if _changed(path, before):
            raise InputError(
                f"{path}: the file changed while it was being read. Run again once the export "
                "has finished, or have the export write elsewhere and then rename."
            )


def _changed(path: Path, before: os.stat_result) -> bool:
    # An upload arrives in bursts, so a file that was written just now is watched for a moment.
    age = time.time() - before.st_mtime
    if 0 <= age < QUIET_SECONDS:
        time.sleep(QUIET_SECONDS - age)
    try:
        after = path.stat()
    except OSError:
        return True
    return (after.st_size, after.st_mtime_ns) != (before.st_size, before.st_mtime_ns)
