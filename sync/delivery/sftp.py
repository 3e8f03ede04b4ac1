"""Downloading an export over SFTP, from a server whose key is known."""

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

# Its thread logs a traceback for each failure, which the error then reports in words.
logging.getLogger("paramiko").addHandler(logging.NullHandler())


class _UnknownHostError(Exception):
    def __init__(self, host: str, key: paramiko.PKey) -> None:
        self.line, self.fingerprint = f"{host} {key.get_name()} {key.get_base64()}", key.fingerprint


class _Refuse(paramiko.MissingHostKeyPolicy):
    def missing_host_key(self, client: object, hostname: str, key: paramiko.PKey) -> None:
        raise _UnknownHostError(hostname, key)


def download(remote: Remote, login: Login, network: Network, key: str) -> Fetched:
    known_hosts = login.known_hosts or Path("~/.ssh/known_hosts").expanduser()
    try:
        with paramiko.SSHClient() as client:
            _connect(client, remote, login, known_hosts, proxy_for(network, remote.url), key)
            with client.open_sftp() as sftp:
                if channel := sftp.get_channel():
                    channel.settimeout(TIMEOUT_SECONDS)
                return _read(sftp, remote)
    except _UnknownHostError as unknown:
        problem = (
            f"the server's key is not known. If its owner confirms the fingerprint "
            f"{unknown.fingerprint}, run: echo {shlex.quote(unknown.line)} >> "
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
    (_, host, port), password = remote.origin, login.password.get_secret_value()
    client.set_missing_host_key_policy(_Refuse())
    try:
        if known_hosts.exists():
            client.load_system_host_keys(str(known_hosts))
    except (OSError, ValueError, paramiko.hostkeys.InvalidHostKey):
        raise InputError(
            f"{known_hosts}: cannot be read. Mend it, or set {key}.login.known_hosts."
        ) from None
    own_keys = not (password or login.key_file)
    client.connect(
        host,
        port,
        login.username or unquote(urlsplit(remote.url).username or "") or None,
        password=None if login.key_file else password or None,
        pkey=_private_key(login.key_file, password, key) if login.key_file else None,
        allow_agent=own_keys,
        look_for_keys=own_keys,
        sock=_through(proxy, host, port) if proxy else None,
        timeout=TIMEOUT_SECONDS,
        channel_timeout=TIMEOUT_SECONDS,
    )


def _through(proxy: str, host: str, port: int) -> socks.socksocket:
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


def _private_key(file: Path, password: str, key: str) -> paramiko.PKey:
    try:
        # It says that it takes text, and hands that to a library that wants bytes.
        return paramiko.PKey.from_path(file, password.encode() or None)  # type: ignore[arg-type]
    except (OSError, ValueError, TypeError, paramiko.SSHException, UnknownKeyType):
        raise InputError(
            f"{file}: cannot be read as a private key. Check {key}.login.key_file, and give its "
            "passphrase, if it has one, as `password`."
        ) from None


def _read(sftp: paramiko.SFTPClient, remote: Remote) -> Fetched:
    # Not by urlsplit, since ? is a wildcard here.
    scheme, _, server, path = [*remote.url.split("/", 3), ""][:4]
    path = unquote(path.removeprefix("~/") if path.startswith("~/") else f"/{path}")
    others: tuple[str, ...] = ()
    if glob.has_magic(posixpath.basename(path)):
        best, others = newest(str(remote), _matches(sftp, path))
        path = best.path
    name = f"{scheme}//{server}{path if path.startswith('/') else f'/~/{path}'}"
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
    return Fetched(name, data, before.st_mtime, others)


def _matches(sftp: paramiko.SFTPClient, path: str) -> Iterator[Match]:
    folder, pattern = posixpath.split(path)
    for each in sftp.listdir_attr(folder or "."):
        if fnmatch.fnmatchcase(each.filename, pattern) and not stat.S_ISDIR(each.st_mode or 0):
            file = posixpath.join(folder, each.filename)
            yield Match(file, each.filename, each.st_mtime or 0, each.st_size or 0)
