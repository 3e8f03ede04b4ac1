"""Logs in to an SFTP server with a key, a password, or both in the order that the server wants."""

import getpass
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote, urlsplit

import paramiko
from paramiko.pkey import UnknownKeyType

from sync.config import Remote
from sync.config.roster import Login
from sync.errors import InputError

_KEY = "publickey"
_PASSWORD = frozenset(["password", "keyboard-interactive"])
_USUAL_KEY_FILES = ("id_rsa", "id_ecdsa", "id_ed25519")
_KEY_ERRORS = (OSError, ValueError, TypeError, paramiko.SSHException, UnknownKeyType)


class LoginError(Exception):
    """The server did not let us in. The message has the cause and the fix."""


@dataclass(frozen=True, kw_only=True)
class Credentials:
    """What may be shown to a server to log in. A key's passphrase is never part of it."""

    username: str
    private_key: paramiko.PKey | None
    password: str = field(repr=False)


def credentials_of(remote: Remote, login: Login, key: str) -> Credentials:
    """Returns the user name, the unlocked private key and the password that the config gives.

    `key` is the export's key in the config, such as `roster`, for error messages.
    """
    username = login.username or unquote(urlsplit(remote.url).username or "") or getpass.getuser()
    password = login.password.get_secret_value()
    passphrase = login.passphrase.get_secret_value()
    private_key = None
    if login.key_file:
        private_key = _private_key(login.key_file, passphrase="")
        if private_key is None and passphrase:
            private_key = _private_key(login.key_file, passphrase=passphrase)
        elif private_key is None:
            # Here `password` is the key's passphrase, so the server must not be sent it.
            private_key = _private_key(login.key_file, passphrase=password)
            password = ""
        if private_key is None:
            raise InputError(
                f"{login.key_file}: cannot be read as a private key. Check {key}.login.key_file, "
                "and give its passphrase, if it has one, as `passphrase`."
            )
    return Credentials(username=username, private_key=private_key, password=password)


def log_in(transport: paramiko.Transport, credentials: Credentials, key: str) -> None:
    """Logs in, or raises `LoginError`. Nothing that the server has refused is offered again.

    With neither a key nor a password, the keys of the SSH agent and of `~/.ssh` are tried. `key` is
    the export's key in the config, for error messages.
    """
    try:
        if credentials.private_key or credentials.password:
            keys = [credentials.private_key] if credentials.private_key else []
            still_wanted = _offer(transport, credentials, keys)
        else:
            with closing(paramiko.Agent()) as agent:
                still_wanted = _offer(transport, credentials, [*agent.get_keys(), *_usual_keys()])
    except (paramiko.SSHException, OSError, EOFError):
        # Some servers refuse a login by hanging up, so this too is no reason to try again.
        raise LoginError(
            f"the server hung up during the login. Check the user name and {key}.login."
        ) from None
    if transport.is_authenticated():
        return
    if still_wanted & _PASSWORD and not credentials.password:
        raise LoginError(
            "the server accepted the key, and wants a password too. Give that as "
            f"{key}.login.password, and the key's passphrase, if it has one, as `passphrase`."
        )
    if _KEY in still_wanted and credentials.password and not credentials.private_key:
        raise LoginError(
            "the server accepted the password, and wants a key too. Give that as "
            f"{key}.login.key_file."
        )
    raise LoginError(f"the server refused the login. Check the user name and {key}.login.")


def _offer(
    transport: paramiko.Transport, credentials: Credentials, keys: list[paramiko.PKey]
) -> set[str]:
    """Offers the `keys` and the password as the server asks for them, until it lets us in.

    Returns the further methods that the server wanted after it had accepted one, if there are any.
    """
    untried_keys = list(keys)
    untried_password = credentials.password
    allowed = {_KEY, *_PASSWORD}
    still_wanted: set[str] = set()
    while not transport.is_authenticated():
        private_key = None
        try:
            if untried_keys and _KEY in allowed:
                private_key = untried_keys.pop(0)
                methods = transport.auth_publickey(credentials.username, private_key)
            elif untried_password and allowed & _PASSWORD:
                untried_password = ""
                methods = transport.auth_password(credentials.username, credentials.password)
            else:
                break
            allowed = still_wanted = set(methods)
        except paramiko.BadAuthenticationType as error:
            allowed = set(error.allowed_types)
            if private_key and _KEY not in allowed:
                # The server has not looked at the key, and may want it after the password.
                untried_keys.insert(0, private_key)
        except paramiko.AuthenticationException:
            if not transport.is_active():
                raise
    return still_wanted


def _usual_keys() -> Iterator[paramiko.PKey]:
    """Yields the private keys with no passphrase that are in the usual files of `~/.ssh`."""
    for folder in ".ssh", "ssh":
        for name in _USUAL_KEY_FILES:
            if private_key := _private_key(Path.home() / folder / name, passphrase=""):
                yield private_key


def _private_key(file: Path, passphrase: str) -> paramiko.PKey | None:
    """Returns the key in a file, or `None` if it can't be read with this passphrase or none."""
    with suppress(*_KEY_ERRORS):
        # Paramiko's types ask for text, but it hands the passphrase to a library that needs bytes.
        return paramiko.PKey.from_path(file, passphrase.encode() or None)  # type: ignore[arg-type]
    return None
