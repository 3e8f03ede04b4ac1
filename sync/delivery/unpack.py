"""Unpacks zip, gzip and PGP files in memory. A file's content tells its format, not its name."""

import gzip
import io
import json
import lzma
import posixpath
import re
import subprocess
import sys
import zipfile
import zlib
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import IO

from sync.config import Export
from sync.delivery import pgp_process
from sync.delivery.fetched import Fetched, missing_extra
from sync.errors import InputError
from sync.tables import limits
from sync.tables.file import too_large
from sync.text import listed, quoted

MOST_LAYERS = 4

# A PGP message begins with an armour line, or with a session key packet's tag, length and version.
_PGP = re.compile(
    rb"\s*-----BEGIN PGP MESSAGE-----"
    rb"|([\x84\x8c].|[\x85\x8d]..|[\xc1\xc3]([^\xc0-\xff]|..))[\x03-\x06]",
    re.DOTALL,
)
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
        if _PGP.match(file.data):
            file = replace(file, data=_decrypted(file, export, key))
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


def _decrypted(file: Fetched, export: Export, key: str) -> bytes:
    """Returns the content of a PGP message, which a child process decrypts.

    The secret key or passphrase is in `export.pgp`. `key` is only the export's key in the config,
    for error messages.
    """
    pgp = export.pgp
    passphrase = pgp.passphrase.get_secret_value()
    if not (pgp.key_file or passphrase):
        raise InputError(
            f"{file.name}: the file is encrypted. Give its key as `{key or 'roster'}.pgp.key_file`."
        )
    if not find_spec("pysequoia"):
        raise missing_extra(file.name, what="PGP", extra="pgp")
    settings = [str(pgp.key_file or ""), passphrase, limits.MOST_WORKBOOK_MEMORY, limits.MOST_BYTES]
    try:
        child = subprocess.run(
            [sys.executable, "-P", str(Path(pgp_process.__file__))],
            input=json.dumps(settings).encode() + b"\n" + file.data,
            capture_output=True,
            timeout=limits.MOST_WORKBOOK_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise too_large(f"{file.name}, decrypted") from None
    match child.returncode:
        case 0:
            return child.stdout
        case pgp_process.BAD_KEY:
            raise InputError(
                f"{pgp.key_file}: cannot be used as a secret key. Check {key}.pgp.key_file and "
                "its passphrase. `gpg --export-secret-keys` writes such a file."
            )
        case pgp_process.BAD_MESSAGE:
            raise InputError(
                f"{file.name}: cannot be decrypted: it is damaged, cut off or for another key. "
                f"Check {key}.pgp, and have it exported again."
            )
    raise too_large(f"{file.name}, decrypted")
