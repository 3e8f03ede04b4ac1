"""Downloads an export over SFTP, from a server whose host key is known."""

import fnmatch
import glob
import logging
import posixpath
import socket
import stat
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote, urlsplit

import paramiko
import socks
from paramiko.ssh_exception import IncompatiblePeer

from sync.config import Network, Remote
from sync.config.roster import Login
from sync.delivery.fetched import TIMEOUT_SECONDS, Fetched
from sync.delivery.known_hosts import KnownHost, UntrustedHostError, known_host
from sync.delivery.newest import Match, newest
from sync.delivery.retry import TransientFetchError, with_retries
from sync.delivery.ssh_login import Credentials, LoginError, credentials_of, log_in
from sync.errors import InputError
from sync.runtime import Runtime
from sync.system.network import advice, proxy_for
from sync.tables.file import QUIET_SECONDS, changed_meanwhile, too_large
from sync.tables.limits import MOST_BYTES
from sync.text import listed, printable

# Paramiko logs a traceback for each failure. It is hidden, since `download` explains the failure.
logging.getLogger("paramiko").addHandler(logging.NullHandler())


_CERTIFICATE = "-cert-v01@openssh.com"
_SHA1_KEY_TYPES = frozenset(["ssh-rsa", "ssh-dss"])


class _Transport(paramiko.Transport):
    """An SSH connection that asks for a host key that we can check, and notes those on offer."""

    def __init__(self, connection: socket.socket, known: KnownHost) -> None:
        super().__init__(connection)
        self._known = known
        self.offered_key_types: list[str] = []

    @property
    def preferred_keys(self) -> list[str]:
        """The types of host key to ask for, beginning with those that `known_hosts` can confirm."""

        def rank(key_type: str) -> int:
            if key_type.endswith(_CERTIFICATE):
                return 0 if self._known.authorities else 3
            as_listed = "ssh-rsa" if key_type.startswith("rsa-") else key_type
            return 1 if as_listed in self._known.key_types else 2

        return sorted(super().preferred_keys, key=rank)

    def _parse_kex_init(self, message: paramiko.Message) -> None:
        # Paramiko's error about a server that it can't agree with doesn't say what was offered.
        offer = paramiko.Message(message.get_remainder())
        offer.get_bytes(16)  # A random cookie and the key exchanges come before the host keys.
        offer.get_list()
        self.offered_key_types = offer.get_list()
        super()._parse_kex_init(message)  # type: ignore[misc]


class _Client(paramiko.SFTPClient):
    """An SFTP session in which a lost connection is reported by the next read alone."""

    def _send_packet(self, kind: int, packet: paramiko.Message) -> None:
        # Paramiko asks ahead for a file's parts on a thread, which would die with a traceback.
        with suppress(OSError, EOFError):
            super()._send_packet(kind, packet)  # type: ignore[misc]


def download(remote: Remote, login: Login, network: Network, key: str, runtime: Runtime) -> Fetched:
    """Downloads a file over SFTP, or the newest matching file if the path has wildcards.

    It tries again if the connection fails, but never after a failed login. `key` is the config key
    of this file's settings, such as `roster`, for error messages.
    """
    _, host, port = remote.origin
    known_hosts = login.known_hosts or Path("~/.ssh/known_hosts").expanduser()
    known = known_host(known_hosts, host=host, port=port, key=key)
    credentials = credentials_of(remote, login, key)
    return with_retries(lambda: _attempt(remote, known, credentials, network, key), runtime)


def _attempt(
    remote: Remote, known: KnownHost, credentials: Credentials, network: Network, key: str
) -> Fetched:
    """Connects once, checks that the server is the `known` one, logs in and reads the file."""
    try:
        with _connect(remote, network) as connection, _Transport(connection, known) as transport:
            _agree_on_encryption(transport, remote)
            known.verify(transport.get_remote_server_key())
            log_in(transport, credentials, key)
            channel = transport.open_session(timeout=TIMEOUT_SECONDS)
            channel.settimeout(TIMEOUT_SECONDS)
            channel.invoke_subsystem("sftp")
            return _read(_Client(channel), remote)
    except (UntrustedHostError, LoginError) as error:
        problem = str(error)
    except (FileNotFoundError, PermissionError) as error:
        problem = f"cannot be read ({error.strerror}). Check the path, and that the export ran."
    except (paramiko.SSHException, paramiko.SFTPError, OSError, EOFError, UnicodeError) as error:
        cause = getattr(error, "strerror", "") or str(error).strip(": ") or type(error).__name__
        problem = f"could not be fetched ({printable(cause)}). "
        problem += advice(error, network, remote.url) or f"Check {key}.path and the network."
        if not _is_refusal_by_proxy(error):
            raise TransientFetchError(f"{remote}: {problem}") from None
    raise InputError(f"{remote}: {problem}")


def _agree_on_encryption(transport: _Transport, remote: Remote) -> None:
    """Starts the SSH session, or raises `InputError` if the server has only outdated algorithms."""
    try:
        transport.start_client(timeout=TIMEOUT_SECONDS)
    except IncompatiblePeer as error:
        offered = [each for each in transport.offered_key_types if not each.endswith(_CERTIFICATE)]
        if offered and _SHA1_KEY_TYPES.issuperset(offered):
            raise InputError(
                f"{remote}: the server offers only {listed(offered)} for its host key, which signs "
                "with SHA-1 and is no longer safe. Ask its owner to turn on rsa-sha2-256 or "
                "ssh-ed25519."
            ) from None
        raise InputError(
            f"{remote}: the server offers no encryption that is both safe and supported "
            f"({printable(str(error))}). Ask its owner to turn on current SSH algorithms."
        ) from None


def _is_refusal_by_proxy(error: Exception) -> bool:
    """Whether a proxy has turned the connection down, as it does if its password is wrong."""
    cause = getattr(error, "socket_err", None) or error
    if isinstance(cause, socks.HTTPError):
        return not str(cause).startswith("5")  # The text begins with the proxy's HTTP status.
    return isinstance(cause, socks.SOCKS5AuthError)


def _connect(remote: Remote, network: Network) -> socket.socket:
    """Returns a connection to the file's server, through the proxy if there is one for it."""
    _, host, port = remote.origin
    proxy = proxy_for(network, remote.url)
    if not proxy:
        return socket.create_connection((host, port), TIMEOUT_SECONDS)
    parts = urlsplit(proxy)
    return socks.create_connection(
        (host, port),
        TIMEOUT_SECONDS,
        proxy_type=socks.SOCKS5 if parts.scheme.startswith("socks") else socks.HTTP,
        proxy_addr=parts.hostname,
        proxy_port=parts.port,
        proxy_username=unquote(parts.username or "") or None,
        proxy_password=unquote(parts.password or "") or None,
    )


def _read(sftp: paramiko.SFTPClient, remote: Remote) -> Fetched:
    """Downloads the file that `remote` names, and refuses it if it is too large or changing."""
    server, path = _server_and_path(remote.url)
    others: tuple[str, ...] = ()
    if glob.has_magic(posixpath.basename(path)):
        best, others = newest(str(remote), _matches(sftp, path))
        path = best.path
    name = f"{server}{path}" if path.startswith("/") else f"{server}/~/{path}"
    before = sftp.stat(path)
    if (before.st_size or 0) > MOST_BYTES:
        raise too_large(name)
    with sftp.open(path, "rb") as file:
        file.prefetch(before.st_size, max_concurrent_requests=64)
        data = file.read(MOST_BYTES + 1)
    # An upload arrives in bursts, and the server gives whole seconds.
    if abs(time.time() - (before.st_mtime or 0)) < 2:
        time.sleep(1 + QUIET_SECONDS)
    after = sftp.stat(path)
    if (after.st_size, after.st_mtime) != (len(data), before.st_mtime):
        raise changed_meanwhile(name)
    return Fetched(name=name, data=data, changed_at=before.st_mtime, other_matches=others)


def _server_and_path(url: str) -> tuple[str, str]:
    """Splits a URL into `sftp://user@host` and a path, which is relative if it began with `~/`."""
    # urlsplit would take a ? for the start of a query, but here it is a wildcard.
    scheme, _, rest = url.partition("//")
    server, _, path = rest.partition("/")
    path = path.removeprefix("~/") if path.startswith("~/") else f"/{path}"
    return f"{scheme}//{server}", unquote(path)


def _matches(sftp: paramiko.SFTPClient, path: str) -> Iterator[Match]:
    """Yields the files on the server that match a path with wildcards in its last part."""
    folder, pattern = posixpath.split(path)
    for entry in sftp.listdir_attr(folder or "."):
        if fnmatch.fnmatchcase(entry.filename, pattern) and not stat.S_ISDIR(entry.st_mode or 0):
            yield Match(
                path=posixpath.join(folder, entry.filename),
                name=entry.filename,
                changed_at=entry.st_mtime or 0,
                size=entry.st_size or 0,
            )
