"""Where an imitation keeps its accounts across restarts."""

import json
from pathlib import Path
from typing import Any

from sync.errors import StorageError
from sync.system.files import write_private

Record = dict[str, Any]


class Store:
    """Records by id. Each change is a line added to the file, and an id's last line counts."""

    def __init__(self, path: Path | None = None, *, dry_run: bool = False) -> None:
        """With `dry_run`, the file is read and never written."""
        self._path = None if dry_run else path
        self.records: dict[str, Record] = {}
        if path:
            self._load(path)
        if self._path:
            write_private(self._path, b"".join(_line(*item) for item in self.records.items()))

    def put(self, id: str, record: Record | None) -> None:
        """`None` deletes."""
        self._keep(id, record)
        if self._path:
            with self._path.open("ab") as file:
                file.write(_line(id, record))

    def _keep(self, id: str, record: Record | None) -> None:
        if record is None:
            self.records.pop(id, None)
        else:
            self.records[id] = record

    def _load(self, path: Path) -> None:
        try:
            # What follows the last line break is a line that a kill cut short.
            *lines, rest = path.read_bytes().split(b"\n") if path.exists() else [b""]
            if rest and not rest.startswith(b'{"account": '[: len(rest)]):
                raise ValueError(rest)
            for entry in map(json.loads, lines):
                self._keep(entry["account"], entry["record"])
        except (OSError, ValueError, TypeError, KeyError):
            raise StorageError(
                f"{path}: this is not a sandbox's file of accounts. Name another with --data, "
                "or move it away to start empty."
            ) from None


def _line(id: str, record: Record | None) -> bytes:
    return json.dumps({"account": id, "record": record}).encode() + b"\n"
