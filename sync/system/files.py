"""Writes files that hold personal data, so that only their owner can read them."""

import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from tenacity import Retrying, retry_if_exception_type, stop_after_attempt, wait_fixed

from sync.errors import StorageError

T = TypeVar("T")


def write_private(path: Path, data: bytes) -> None:
    """Writes a file that only its owner can read. A failure leaves any old file as it was."""
    with replacing(path) as draft:
        draft.write_bytes(data)


def retry_while_in_use(operation: Callable[[], T]) -> T:
    """Returns the result of an operation on a file, and tries for half a second if it is denied.

    Windows denies access to a file while another process deletes or replaces it, and refuses to
    replace a file that another process is reading. The receiver and a run do that to each other.
    """
    retrying = Retrying(
        retry=retry_if_exception_type(PermissionError),
        stop=stop_after_attempt(25),
        wait=wait_fixed(0.02),
        reraise=True,
    )
    return retrying(operation)


def flush_folder(folder: Path) -> None:
    """Makes the names of a folder's new files outlast a power cut, where the system allows that."""
    if sys.platform != "win32":
        with suppress(OSError):
            descriptor = os.open(folder, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a temporary file to write, which replaces `path` if the block ends without an error.

    Only the file's owner can read it.
    """
    try:
        if path.exists() and not path.is_file():
            raise StorageError(f"{path}: this is not a regular file. Give a file's name.")
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
        draft = Path(name)
        try:
            try:
                yield draft
                os.fsync(descriptor)
            finally:
                os.close(descriptor)
            retry_while_in_use(lambda: draft.replace(path))
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise StorageError(
            f"{path}: cannot be written ({error.strerror}). "
            "Check the disk's free space and the folder's permissions."
        ) from None


def delete_files(paths: list[Path]) -> None:
    """Deletes those of the files that exist, and raises `StorageError` if one can't be deleted."""
    for path in paths:
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise StorageError(
                f"{path}: cannot be deleted ({error.strerror}). Delete it."
            ) from None
