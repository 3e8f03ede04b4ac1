"""Fetches the file that an export's `path` names, and refuses a file that is too old."""

import glob
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from importlib.util import find_spec
from pathlib import Path

from sync.config import Export, Network, Remote
from sync.delivery.extras import missing_extra
from sync.delivery.fetched import Fetched
from sync.delivery.newest import Match, newest
from sync.delivery.unpack import unpacked
from sync.errors import InputError
from sync.model.exports import Undated
from sync.runtime import Runtime
from sync.tables.file import stable_bytes
from sync.text import counted


@contextmanager
def fetch(
    export: Export, network: Network, key: str, runtime: Runtime | None = None
) -> Iterator[Fetched]:
    """Gives the export's file, decrypted and unpacked in memory.

    `key` is the export's config key, for messages. A local file is refused if it changes before the
    block ends. `runtime` has the clock on which a download waits before it tries again.
    """
    if isinstance(export.path, Remote):
        file = _download(export.path, export, network, key, runtime or Runtime())
        yield unpacked(file, export, key)
    else:
        path, others = _newest_file(export.path)
        with stable_bytes(path) as data:
            file = Fetched(
                name=str(path), data=data, changed_at=path.stat().st_mtime, other_matches=others
            )
            yield unpacked(file, export, key)


def refuse_if_stale(file: Fetched, export: Export, now: datetime, key: str) -> None:
    """Raises `InputError` if the file last changed longer ago than the export's `max_age`.

    A file of unknown age passes here, since only the state can tell when its content last changed.
    `key` is the export's key in the config, for the message.
    """
    if file.changed_at is None or not export.max_age:
        return
    age = now.timestamp() - file.changed_at
    if age > export.max_age.total_seconds():
        hours = round(age / 3600)
        old = counted(hours, "hour") if hours < 72 else counted(hours // 24, "day")
        raise InputError(
            f"{file.name}: the roster is stale: it is {old} old, which is more than {key}.max_age "
            "allows. Find out why the export has stopped arriving."
        )


def unchecked_age(file: Fetched, export: Export, key: str) -> Undated | None:
    """Returns the export's `max_age` if the file has no date to check it by, and otherwise `None`.

    `key` is the export's key in the config.
    """
    if file.changed_at is not None or not export.max_age:
        return None
    return Undated(address=file.name, max_age=export.max_age, setting=f"{key}.max_age")


def _download(
    remote: Remote, export: Export, network: Network, key: str, runtime: Runtime
) -> Fetched:
    scheme, _, _ = remote.origin
    if scheme != "sftp":
        from sync.delivery.web import download

        return download(remote, export.login, network, key, runtime)
    if not find_spec("paramiko"):
        raise missing_extra(str(remote), what="SFTP", extra="sftp")
    from sync.delivery import sftp

    return sftp.download(remote, export.login, network, key, runtime)


def _newest_file(pattern: Path) -> tuple[Path, tuple[str, ...]]:
    """Returns the local file that a path names, or the newest finished file that a glob matches.

    The second item has the name of each other match, with the reason why it was not chosen.
    """
    if pattern.exists() or not glob.has_magic(str(pattern)):
        return pattern, ()
    # A folder that exists is meant literally, even with brackets in its name.
    folder = next(parent for parent in pattern.parents if parent.is_dir())
    if any("**" in part and part != "**" for part in pattern.parts):
        raise InputError(f"{pattern}: ** stands for whole folders. In a name, write a single *.")
    matches = []
    for path in folder.glob(str(pattern.relative_to(folder))):
        with suppress(FileNotFoundError):  # A finished upload may have just been renamed.
            if path.is_file():
                info = path.stat()
                match = Match(
                    path=str(path), name=path.name, changed_at=info.st_mtime, size=info.st_size
                )
                matches.append(match)
    best, others = newest(str(pattern), matches)
    return Path(best.path), others
