"""Downloads an export over SFTP, from a server whose host key is known."""

import fnmatch
import glob
import logging
import posixpath
import shlex
import stat
import time
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlsplit

import paramiko
import socks
from paramiko.pkey import UnknownKeyType

from sync.config import Network, Remote
from sync.config.roster import Login
from sync.delivery.fetched import TIMEOUT_SECONDS, Fetched
from sync.delivery.newest import Match, newest
from sync.errors import InputError
from sync.system.network import advice, proxy_for
from sync.tables.file import QUIET_SECONDS, changed_meanwhile, too_large
from sync.tables.limits import MOST_BYTES

# Paramiko logs a traceback for each failure. It is hidden, since `download` explains the failure.
logging.getLogger("paramiko").addHandler(logging.NullHandler())


class _UnknownHostError(Exception):
    def __init__(self, host: str, key: paramiko.PKey) -> None:
        self.known_hosts_line = f"{host} {key.get_name()} {key.get_base64()}"
        self.fingerprint = key.fingerprint


class _RefuseUnknownHosts(paramiko.MissingHostKeyPolicy):
    def missing_host_key(self, client: object, hostname: str, key: paramiko.PKey) -> None:
        raise _UnknownHostError(hostname, key)


def download(remote: Remote, login: Login, network: Network, key: str) -> Fetched:
    """Downloads a file over SFTP, or the newest matching file if the path has wildcards.

    `key` is the config key of this file's settings, such as `roster`, for error messages.
    """
    known_hosts = login.known_hosts or Path("~/.ssh/known_hosts").expanduser()
    try:
        with paramiko.SSHClient() as client:
            proxy = proxy_for(network, remote.url)
            _connect(client, remote, login, known_hosts=known_hosts, proxy=proxy, key=key)
            with client.open_sftp() as sftp:
                if channel := sftp.get_channel():
                    channel.settimeout(TIMEOUT_SECONDS)
                return _read(sftp, remote)
    except _UnknownHostError as unknown:
        problem = (
            f"the server's key is not known. If its owner confirms the fingerprint "
            f"{unknown.fingerprint}, run: echo {shlex.quote(unknown.known_hosts_line)} >> "
            f"{shlex.quote(str(known_hosts))}"
        )
    except paramiko.BadHostKeyException as error:
        problem = (
            f"the server's key has changed, to {error.key.fingerprint}, so it may be an impostor. "
            f"If its owner confirms that, remove its old line from {known_hosts}."
        )
    except paramiko.AuthenticationException:
        problem = f"the server refused the login. Check the user name and {key}.login."
    except (FileNotFoundError, PermissionError) as error:
        problem = f"cannot be read ({error.strerror}). Check the path, and that the export ran."
    except (paramiko.SSHException, paramiko.SFTPError, OSError, EOFError, UnicodeError) as error:
        cause = getattr(error, "strerror", "") or str(error) or type(error).__name__
        problem = f"could not be fetched ({cause}). "
        problem += advice(error, network, remote.url) or f"Check {key}.path and the network."
    raise InputError(f"{remote}: {problem}")


def _connect(
    client: paramiko.SSHClient,
    remote: Remote,
    login: Login,
    known_hosts: Path,
    proxy: str,
    key: str,
) -> None:
    """Connects the client and logs in. A server that is not in `known_hosts` is refused.

    `proxy` is a proxy's address, or blank for none. `key` is the config key of the file's settings,
    such as `roster`, for error messages.
    """
    _, host, port = remote.origin
    client.set_missing_host_key_policy(_RefuseUnknownHosts())
    try:
        if known_hosts.exists():
            client.load_system_host_keys(str(known_hosts))
    except (OSError, ValueError, paramiko.hostkeys.InvalidHostKey):
        raise InputError(
            f"{known_hosts}: cannot be read. Mend it, or set {key}.login.known_hosts."
        ) from None
    username = login.username or unquote(urlsplit(remote.url).username or "")
    secret = login.password.get_secret_value()
    if login.key_file:
        private_key = _private_key(login.key_file, passphrase=secret, key=key)
        password = None
    else:
        private_key = None
        password = secret or None
    use_default_keys = not (secret or login.key_file)
    client.connect(
        hostname=host,
        port=port,
        username=username or None,
        password=password,
        pkey=private_key,
        allow_agent=use_default_keys,
        look_for_keys=use_default_keys,
        sock=_socket_through(proxy, host, port) if proxy else None,
        timeout=TIMEOUT_SECONDS,
        channel_timeout=TIMEOUT_SECONDS,
    )


def _socket_through(proxy: str, host: str, port: int) -> socks.socksocket:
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


def _private_key(file: Path, passphrase: str, key: str) -> paramiko.PKey:
    try:
        # Paramiko's types ask for text, but it hands the passphrase to a library that needs bytes.
        return paramiko.PKey.from_path(file, passphrase.encode() or None)  # type: ignore[arg-type]
    except (OSError, ValueError, TypeError, paramiko.SSHException, UnknownKeyType):
        raise InputError(
            f"{file}: cannot be read as a private key. Check {key}.login.key_file, and give its "
            "passphrase, if it has one, as `password`."
        ) from None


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
