"""Each exported file as checksums, and how it differs from the files that earlier runs accepted."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

Checksums = Mapping[str, int | None]
"""The checksum of the rows with each key. It is `None` where the file has no row with that key."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Undated:
    """The `max_age` of a file whose server did not say when it last changed."""

    address: str
    """The file's address, without any query."""
    max_age: timedelta
    setting: str
    """The config key that sets this file's limit, such as `roster.max_age`."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ExportedFile:
    """One of tonight's files: a roster's own, or one that is joined to it.

    A row's key is its HR id or, in a joined file, its value in the column that it is joined by.
    """

    place: str
    """The file's place in the config, which stays the same when its name has a date in it."""
    roster: str
    """The name of the file's roster. It is blank unless the config has `rosters`."""
    name: str
    columns: str
    """What was read from the file. Checksums can be compared only while this stays the same."""
    checksums: Mapping[str, int]
    """For each key, the checksum of the cells that were read from its rows."""
    joined_keys: Sequence[str] = ()
    """For a joined file, the key that each row of the roster looks for in it."""
    joined_ids: Sequence[str] = ()
    """For a joined file, the HR id on each row of the roster."""
    undated: Undated | None = None
    """The limit on the file's age, if only the last change of its rows can tell that age."""

    def ids_by_key(self, keys: Collection[str]) -> Mapping[str, Collection[str]]:
        """Returns, for each of these keys, the HR ids of the people whom its rows describe."""
        if not self.joined_keys:
            return {key: [key] for key in keys}
        ids = defaultdict(set)
        for key, id in zip(self.joined_keys, self.joined_ids, strict=True):
            if key in keys:
                ids[key].add(id)
        return {key: ids[key] for key in keys}


@dataclass(frozen=True, slots=True, kw_only=True)
class PastChangeOfFile:
    """A change to an exported file that an earlier run accepted."""

    day: date
    before: Checksums
    """The checksums that the changed rows had until that day."""


@dataclass(frozen=True, slots=True, kw_only=True)
class FileComparison:
    """One of tonight's files, compared with the version of it that was last accepted."""

    file: ExportedFile
    is_comparable: bool
    """Whether an earlier run has stored this file, and read the same columns from it."""
    before: Checksums
    """The stored checksums of the rows that differ tonight. It is empty if not `is_comparable`."""
    past: tuple[PastChangeOfFile, ...]
    """The file's latest changes, oldest first. They are loaded only if it differs tonight."""
    version: int
    """The state's number for the version that was last accepted, or 0 if there is none."""


@dataclass(frozen=True, slots=True, kw_only=True)
class FileUpdate:
    """What the state has to store about an exported file once tonight's version is accepted."""

    place: str
    """The file's place in the config."""
    columns: str
    """What was read from the file."""
    follows: int
    """The state's number for the version that tonight's file was compared with, or 0."""
    checksums: Checksums
    """The new checksums of the rows that have changed or, if `is_whole`, of all rows."""
    is_whole: bool = False
    forgets_past: bool = False
    """Whether to forget the file's past changes, because tonight's looks older than the last."""
