"""Unpacks zip, gzip and PGP files in memory. A file's content tells its format, not its name."""

import codecs
import gzip
import io
import lzma
import posixpath
import re
import zipfile
import zlib
from dataclasses import replace
from typing import IO

from sync.config import Export
from sync.delivery.fetched import Fetched
from sync.delivery.pgp import decrypted
from sync.delivery.pgp_forms import clearsigned_text, is_pgp
from sync.errors import InputError
from sync.tables import limits
from sync.tables.file import too_large
from sync.text import listed, quoted

MOST_LAYERS = 4

_WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "mimetype", "content.xml"}
_TABLE = re.compile(r".*\.(csv|tsv|xlsx?|ods|gz|gpg|pgp|asc)", re.IGNORECASE)
_ARCHIVE_ERRORS = (
    OSError,
    EOFError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    RuntimeError,
    ValueError,
)


def unpacked(file: Fetched, export: Export, key: str) -> Fetched:
    """Returns the file with every layer of encryption and compression removed.

    `key` is the export's config key, for messages. It is blank if there is no config yet.
    """
    for _ in range(MOST_LAYERS):
        # A Windows program may put a byte-order mark before a message's armour.
        message = file.data.removeprefix(codecs.BOM_UTF8)
        if is_pgp(message):
            file = replace(file, data=decrypted(replace(file, data=message), export.pgp, key))
        elif (text := clearsigned_text(message)) is not None:
            file = replace(file, data=text)
        elif (data := _decompressed(file, export, key)) is not None:
            file = replace(file, data=data)
        else:
            return file
    raise InputError(f"{file.name}: this is an archive of archives. Export the table itself.")


def _decompressed(file: Fetched, export: Export, key: str) -> bytes | None:
    """Returns the content of a gzip or zip file, or `None` for a workbook or any other file.

    `export.member` may name the file to read in a zip. `key` is the export's key in the config, for
    error messages.
    """
    stream = io.BytesIO(file.data)
    try:
        if file.data.startswith(b"\x1f\x8b"):
            return _read(gzip.GzipFile(fileobj=stream), file.name)
        # A damaged zip may be a workbook. It is left to the workbook reader, whose error fits both.
        if file.data.startswith(b"PK") and zipfile.is_zipfile(stream):
            with zipfile.ZipFile(stream) as archive:
                if _WORKBOOK_PARTS.isdisjoint(archive.namelist()):
                    member = _member(archive, file.name, export, key)
                    return _read(archive.open(member), file.name)
    except _ARCHIVE_ERRORS:
        raise InputError(
            f"{file.name}: the archive cannot be opened: it is damaged, cut off or behind a "
            "password. Export it again, with no password."
        ) from None
    return None


def _read(stream: IO[bytes] | gzip.GzipFile, name: str) -> bytes:
    """Reads and closes the stream, and refuses content that is over the size limit."""
    with stream:
        data = stream.read(limits.MOST_BYTES + 1)
    if len(data) > limits.MOST_BYTES:
        raise too_large(f"{name}, unpacked")
    return data


def _member(archive: zipfile.ZipFile, name: str, export: Export, key: str) -> str:
    """Returns the name of the file to read in a zip: `export.member`, or else the only table.

    It raises `InputError` unless exactly one file fits. For that message, `name` is the zip's own
    name and `key` is the export's key in the config.
    """
    names = [
        entry.filename
        for entry in archive.infolist()
        if not entry.is_dir() and not re.search(r"(^|/)(\.|__MACOSX)", entry.filename)
    ]
    if export.member:
        found = [path for path in names if export.member in (path, posixpath.basename(path))]
    else:
        tables = [path for path in names if _TABLE.fullmatch(path)]
        found = tables or names
    if len(found) != 1:
        setting = f"{key}.member" if key else "--member"
        raise InputError(
            f"{name}: the archive has {listed(map(quoted, names)) or 'no files'}. "
            f"Name the one to read as `{setting}`."
        )
    return found[0]
