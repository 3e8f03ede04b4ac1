"""Decrypts a PGP file in memory: with the Sequoia library, or with GnuPG where that one can't."""

import json
import subprocess
import sys
from importlib.util import find_spec

from sync.config.roster import Pgp
from sync.delivery import gnupg, pgp_process
from sync.delivery.extras import missing_extra
from sync.delivery.fetched import Fetched
from sync.delivery.pgp_process import Failure
from sync.errors import InputError
from sync.tables import limits
from sync.tables.file import too_large

_FINAL = (Failure.TOO_LARGE, Failure.UNPROTECTED)
"""The library's reasons for refusing a file that would hold with GnuPG too."""
_INSTALL = "install GnuPG, so that `gpg` is on the job's PATH."
_REASONS = {
    Failure.DAMAGED: "it is damaged, cut off or tampered with. Have it exported again.",
    Failure.UNPROTECTED: "it has no integrity check (MDC), so tampering could not be noticed. "
    "Ask the sender to turn that on. In GnuPG, it is on unless --rfc2440 is given.",
    Failure.NOT_ENCRYPTED: "it is a PGP message, but not an encrypted one. "
    "Ask the sender to encrypt it.",
    Failure.NOT_A_SECRET_KEY: "{key_file} cannot be used as a secret key. Check "
    "{key}.pgp.key_file. `gpg --export-secret-keys` writes such a file.",
    Failure.OTHER_KEY: "it is for another key. Check {key}.pgp.key_file, and which public key the "
    "sender uses.",
    Failure.WRONG_PASSPHRASE: "{key_file} is locked, and its passphrase is wrong or missing. "
    "Check {key}.pgp.passphrase.",
    Failure.WRONG_PASSPHRASE_OR_DAMAGED: "its passphrase is wrong, or else it is damaged. "
    "Check {key}.pgp.passphrase.",
    Failure.GPG_FAILED: "it needs GnuPG, and the installed `gpg` failed to work. Check that it is "
    "version 2.2.21 or later, with gpg-agent, and that the temporary folder is writable.",
    Failure.OCB: "it is in the OCB mode of newer GnuPG. To read that, " + _INSTALL,
    Failure.OLD_CIPHER: "it uses an older cipher, such as CAST5. To read that, " + _INSTALL,
    Failure.UNKNOWN_CONTENT: "it is compressed with bzip2, or else damaged. To read bzip2, "
    + _INSTALL,
    Failure.NO_USABLE_SUBKEY: "{key_file} has expired or been revoked, or is only a public key. "
    "Check {key}.pgp.key_file. To use an expired key, " + _INSTALL,
    Failure.OTHER_KEY_OR_SUBKEY: "it is for another key or passphrase, or for another of the "
    "key's subkeys. Check {key}.pgp. To have every subkey tried, " + _INSTALL,
    Failure.LOCKED_KEY: "{key_file} could not be unlocked. Check its passphrase, "
    "{key}.pgp.passphrase. If that is right, " + _INSTALL,
    Failure.UNREADABLE_KEY: "{key_file} cannot be used as a secret key. Check {key}.pgp.key_file. "
    "`gpg --export-secret-keys` writes such a file. If it has several keys, " + _INSTALL,
}


def decrypted(file: Fetched, pgp: Pgp, key: str) -> bytes:
    """Returns the content of a PGP message, or raises `InputError` with the reason why it can't.

    The secret key or passphrase is in `pgp`. `key` is only the export's key in the config, for
    error messages.
    """
    passphrase = pgp.passphrase.get_secret_value()
    if not (pgp.key_file or passphrase):
        raise InputError(
            f"{file.name}: the file is encrypted or signed with PGP. "
            f"Give your secret key as `{key or 'roster'}.pgp.key_file`."
        )
    if not find_spec("pysequoia"):
        raise missing_extra(file.name, what="PGP", extra="pgp")
    result = _decrypt_with_library(file.data, pgp)
    gpg = gnupg.installed_gpg()
    if gpg and isinstance(result, Failure) and result not in _FINAL:
        result = gnupg.decrypt(gpg, file.data, key_file=pgp.key_file, passphrase=passphrase)
    if result is Failure.TOO_LARGE:
        raise too_large(f"{file.name}, decrypted")
    if isinstance(result, Failure):
        reason = _REASONS[result].format(key=key, key_file=pgp.key_file)
        raise InputError(f"{file.name}: cannot be decrypted: {reason}")
    return result


def _decrypt_with_library(message: bytes, pgp: Pgp) -> bytes | Failure:
    """Returns the content of a PGP message, or the reason why the library can't give it."""
    settings = [
        str(pgp.key_file or ""),
        pgp.passphrase.get_secret_value(),
        limits.MOST_WORKBOOK_MEMORY,
        limits.MOST_BYTES,
    ]
    try:
        child = subprocess.run(
            [sys.executable, "-P", pgp_process.__file__],
            input=json.dumps(settings).encode() + b"\n" + message,
            capture_output=True,
            timeout=limits.MOST_WORKBOOK_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return Failure.TOO_LARGE
    if child.returncode == 0:
        return child.stdout
    if child.returncode in list(Failure):
        return Failure(child.returncode)
    # Python exits 1 if the library panics, and the library aborts if it runs out of memory.
    return Failure.DAMAGED if child.returncode == 1 else Failure.TOO_LARGE
