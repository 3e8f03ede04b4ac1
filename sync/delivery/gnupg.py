"""Decrypts a PGP message with the installed GnuPG, in a temporary keyring of its own.

The passphrase, the message and the plain text pass through pipes alone.
"""

import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from sync.delivery.pgp_process import Failure
from sync.tables import limits

_Status = dict[str, list[list[str]]]
"""The arguments of each of gpg's status lines, by the line's keyword."""

_STATUS_FILE = "status"
_HIDDEN_RECIPIENT = "0000000000000000"
_MDC = "2"
_AGENT_SETTINGS = "disable-scdaemon\ns2k-count 65011712\n"
"""The agent protects its copy of a key with the highest count, and so need not time the machine."""
_MOST_SECONDS_TO_STOP = 10
_LONGEST_TEMPORARY_FOLDER = 60
"""The agent's socket is in the keyring's folder, and a socket's path may have 103 bytes at most."""

# These are libgpg-error's numbers, which are the low 16 bits of a code in a status line.
_BAD_PASSPHRASE = 11
_NO_PASSPHRASE = 177


def installed_gpg() -> str | None:
    """Returns the path of the `gpg` program, or `None` if it is not on the PATH."""
    return shutil.which("gpg") or shutil.which("gpg2")


def decrypt(gpg: str, message: bytes, key_file: Path | None, passphrase: str) -> bytes | Failure:
    """Returns the content of a PGP message, or the reason why the program `gpg` can't give it.

    `passphrase` unlocks the secret key in `key_file` or, without one, the message itself. Content
    is returned only if it passes the message's own integrity check.
    """
    try:
        with _temporary_keyring(gpg) as home:
            if key_file and (failure := _import_key(gpg, home, key_file)):
                return failure
            # gpg reads the passphrase from the first line of its input, and then the message.
            first_line, _, _ = passphrase.partition("\n")
            arguments = ["--pinentry-mode", "loopback", "--passphrase-fd", "0", "--skip-verify"]
            arguments += ["--output", "-", "--decrypt"]
            content, exit_code = _run(gpg, home, arguments, f"{first_line}\n".encode() + message)
            if content is None:
                return Failure.TOO_LARGE
            status = _status(home)
    except OSError:
        return Failure.GPG_FAILED
    # gpg writes the plain text as it goes, and says only at the end whether it can be trusted.
    if _is_intact(status, exit_code):
        return content
    return _failure_of(status)


def _is_intact(status: _Status, exit_code: int) -> bool:
    """Whether gpg's status lines and exit code show one whole message that passed its check."""
    if "DECRYPTION_OKAY" not in status or "GOODMDC" not in status:
        return False
    if exit_code == 0:
        return True
    # For a hidden recipient, GnuPG 2.2 tries each subkey, and exits 2 if the first one is wrong.
    # In the MDC mode, the checksum vouches for the whole message even so.
    is_hidden = any(recipient[0] == _HIDDEN_RECIPIENT for recipient in status.get("ENC_TO", []))
    uses_mdc = [arguments[0] for arguments in status.get("DECRYPTION_INFO", [])] == [_MDC]
    has_faults = bool(status.keys() & {"ERROR", "BADMDC", "DECRYPTION_FAILED", "NODATA"})
    return exit_code == 2 and is_hidden and uses_mdc and not has_faults


def _import_key(gpg: str, home: Path, key_file: Path) -> Failure | None:
    """Adds a file's secret keys to the keyring in `home`, and returns the reason if it can't."""
    try:
        keys = key_file.read_bytes()
    except OSError:
        return Failure.NOT_A_SECRET_KEY
    _run(gpg, home, ["--import"], keys)
    status = _status(home)
    if "IMPORT_RES" not in status:
        return Failure.GPG_FAILED
    secret_keys_read, secret_keys_imported = status["IMPORT_RES"][-1][9:11]
    if secret_keys_read == "0":
        return Failure.NOT_A_SECRET_KEY
    if secret_keys_imported == "0":
        return Failure.GPG_FAILED
    return None


def _failure_of(status: _Status) -> Failure:
    """Returns why a decryption failed, going by gpg's status lines."""
    errors = status.get("ERROR", [])
    codes = {_number_in(arguments[1]) & 0xFFFF for arguments in errors if len(arguments) > 1}
    if not status:
        return Failure.GPG_FAILED
    if "PLAINTEXT" in status and "BEGIN_DECRYPTION" not in status:
        return Failure.NOT_ENCRYPTED
    if "NEED_PASSPHRASE_SYM" in status:
        return Failure.DAMAGED if "PLAINTEXT" in status else Failure.WRONG_PASSPHRASE_OR_DAMAGED
    if codes & {_BAD_PASSPHRASE, _NO_PASSPHRASE} or "MISSING_PASSPHRASE" in status:
        return Failure.WRONG_PASSPHRASE
    if "ENC_TO" in status and len(status["ENC_TO"]) == len(status.get("NO_SECKEY", [])):
        return Failure.OTHER_KEY
    return Failure.DAMAGED


def _number_in(code: str) -> int:
    """Returns the number of an error code such as `11_BAD_PASSPHRASE`, or 0 if it has none."""
    digits, _, _ = code.partition("_")
    return int(digits) if digits.isdigit() else 0


@contextmanager
def _temporary_keyring(gpg: str) -> Iterator[Path]:
    """Gives a private folder for gpg's keyring, and afterwards stops its agent and deletes it."""
    parent = tempfile.gettempdir()
    if sys.platform != "win32" and len(parent.encode()) > _LONGEST_TEMPORARY_FOLDER:
        parent = "/tmp"
    with tempfile.TemporaryDirectory(dir=parent, ignore_cleanup_errors=True) as folder:
        home = Path(folder)
        (home / "gpg-agent.conf").write_text(_AGENT_SETTINGS, encoding="ascii")
        try:
            yield home
        finally:
            _stop_agent(gpg, home)


def _stop_agent(gpg: str, home: Path) -> None:
    """Stops the agent that gpg has started for the keyring in `home`, and removes its sockets."""
    gpgconf = shutil.which("gpgconf", path=Path(gpg).resolve().parent) or "gpgconf"
    for action in ["--kill", "gpg-agent"], ["--remove-socketdir"]:
        # If this fails, the agent still stops by itself once it sees that its folder has gone.
        with suppress(OSError, subprocess.TimeoutExpired):
            subprocess.run(
                [gpgconf, "--homedir", home, *action],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=_MOST_SECONDS_TO_STOP,
                check=False,
            )


def _run(gpg: str, home: Path, arguments: list[str], data: bytes) -> tuple[bytes | None, int]:
    """Runs gpg on `data` with the keyring in `home`, and returns its output and its exit code.

    The output is `None` if gpg was stopped for passing the limit on size or on time.
    """
    command = [gpg, "--homedir", str(home), "--no-options", "--batch", "--no-tty"]
    command += ["--status-file", str(home / _STATUS_FILE), *arguments]
    (home / _STATUS_FILE).write_bytes(b"")
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        assert process.stdout is not None
        is_too_slow = threading.Event()

        def give_up() -> None:
            is_too_slow.set()
            process.kill()

        writer = threading.Thread(target=_write_and_close, args=(process.stdin, data))
        timer = threading.Timer(limits.MOST_WORKBOOK_SECONDS, give_up)
        writer.start()
        timer.start()
        try:
            output = process.stdout.read(limits.MOST_BYTES + 1)
            if len(output) <= limits.MOST_BYTES:
                process.wait()
        finally:
            timer.cancel()
            process.kill()
            writer.join()
    if is_too_slow.is_set() or len(output) > limits.MOST_BYTES:
        return None, process.returncode
    return output, process.returncode


def _write_and_close(pipe: IO[bytes], data: bytes) -> None:
    # gpg stops reading as soon as it finds a fault, and reports that in its status lines.
    with suppress(OSError), pipe:
        pipe.write(data)


def _status(home: Path) -> _Status:
    """Returns the status lines of gpg's last run with the keyring in `home`."""
    status: _Status = {}
    for line in (home / _STATUS_FILE).read_bytes().splitlines():
        words = line.decode(errors="replace").split()
        if len(words) > 1:
            status.setdefault(words[1], []).append(words[2:])
    return status
