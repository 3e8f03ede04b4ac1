"""Writing files that hold personal data."""

from __future__ import annotations

import os
import tempfile
from pathlib import Path

from sync.errors import StorageError


def write_private(path: Path, data: bytes) -> None:
    """Replaces `path` whole or not at all, with a file that only its owner can read."""
    try:
        if path.exists() and not path.is_file():
            raise StorageError(f"{path}: this is not a regular file. Give a file's name.")
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
        try:
            with os.fdopen(descriptor, "wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            Path(draft).replace(path)
        finally:
            Path(draft).unlink(missing_ok=True)
    except OSError as error:
        raise StorageError(
            f"{path}: cannot be written ({error.strerror}). "
            "Check the disk's free space and the folder's permissions."
        ) from None
