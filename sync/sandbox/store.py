"""The file in which an imitation keeps its accounts across restarts."""

import json
from pathlib import Path
from typing import Any

from sync.errors import StorageError
from sync.system.files import write_private

Record = dict[str, Any]

_LINE_START = b'{"account": '


class Store:
    """An imitation's account records by id, optionally saved in a file.

    Each change adds a line to the file, and the last line for an id is the one that counts.
    """

    def __init__(self, path: Path | None = None, *, dry_run: bool = False) -> None:
        """Loads the records in the file at `path`, or keeps records in memory only if it is None.

        With `dry_run`, the file is read and never written.
        """
        self._path = None if dry_run else path
        self.records: dict[str, Record] = {}
        if path:
            self._load(path)
        if self._path:
            # Writing the file afresh drops the lines that later lines have replaced.
            lines = [_line(id, record) for id, record in self.records.items()]
            write_private(self._path, b"".join(lines))

    def put(self, id: str, record: Record | None) -> None:
        """Stores the record under this id, or deletes the id's record if `record` is None."""
        self._put_in_memory(id, record)
        if self._path:
            with self._path.open("ab") as file:
                file.write(_line(id, record))

    def _put_in_memory(self, id: str, record: Record | None) -> None:
        if record is None:
            self.records.pop(id, None)
        else:
            self.records[id] = record

    def _load(self, path: Path) -> None:
        try:
            if not path.exists():
                return
            *lines, unfinished = path.read_bytes().split(b"\n")
            # A killed process may leave a last line unfinished, but it still begins as ours do.
            if not _LINE_START.startswith(unfinished[: len(_LINE_START)]):
                raise ValueError(unfinished)
            for line in lines:
                entry = json.loads(line)
                self._put_in_memory(entry["account"], entry["record"])
        except (OSError, ValueError, TypeError, KeyError):
            raise StorageError(
                f"{path}: this is not a sandbox's file of accounts. Name another with --data, "
                "or move it away to start empty."
            ) from None


def _line(id: str, record: Record | None) -> bytes:
    return json.dumps({"account": id, "record": record}).encode() + b"\n"
