"""Decides from an OpenSSH `known_hosts` file whether an SFTP server is the one that it claims.

Paramiko's own reader knows neither `@cert-authority` and `@revoked` lines nor wildcards.
"""

import re
import shlex
import time
from base64 import b64encode
from dataclasses import dataclass
from pathlib import Path

import paramiko
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives.serialization import (
    Encoding,
    PublicFormat,
    SSHCertificate,
    SSHCertificateType,
    load_ssh_public_identity,
)

from sync.errors import InputError
from sync.text import listed, quoted

_SSH_PORT = 22
_AUTHORITY = "@cert-authority"
_REVOKED = "@revoked"


class UntrustedHostError(Exception):
    """The server could not prove who it is. The message has the cause and the fix."""


@dataclass(frozen=True, kw_only=True)
class _Line:
    """One entry of a `known_hosts` file."""

    marker: str
    hosts: str
    key_type: str
    key: str
    """The public key, in base64."""


@dataclass(frozen=True, kw_only=True)
class KnownHost:
    """What a `known_hosts` file says about one server. Each key is in base64."""

    file: Path
    host: str
    name: str
    """The server's name as the file writes it, which includes any unusual port."""
    keys: frozenset[str]
    key_types: frozenset[str]
    authorities: frozenset[str]
    """The keys that may sign a certificate for the server."""
    revoked: frozenset[str]

    def verify(self, key: paramiko.PKey) -> None:
        """Raises `UntrustedHostError` unless the server's key is listed or validly certified."""
        certificate = _certificate_of(key)
        authority = _authority_of(certificate) if certificate else ""
        if key.get_base64() in self.revoked or authority in self.revoked:
            raise UntrustedHostError(
                f"the server's key, or the authority that signed it, is marked {_REVOKED} in "
                f"{self.file}, so it may be an impostor. Ask the server's owner."
            )
        if key.get_base64() in self.keys:
            return
        if certificate and authority in self.authorities:
            if fault := _fault_of(certificate, self.host):
                raise UntrustedHostError(
                    f"the server's certificate {fault}. Check the address and this machine's "
                    "clock, or else ask the server's owner for a new certificate."
                )
            return
        if self.keys:
            raise UntrustedHostError(
                f"the server's key has changed, to {key.fingerprint}, so it may be an impostor. "
                f"If its owner confirms that, remove its old line from {self.file}."
            )
        cause = "the server's key is not known"
        if self.authorities:
            cause += f", and no {_AUTHORITY} for this server has signed it"
        line = f"{self.name} {key.get_name()} {key.get_base64()}"
        raise UntrustedHostError(
            f"{cause}. If its owner confirms the fingerprint {key.fingerprint}, run: "
            f"echo {shlex.quote(line)} >> {shlex.quote(str(self.file))}"
        )


def known_host(file: Path, host: str, port: int, key: str) -> KnownHost:
    """Returns what a `known_hosts` file says about a server. A missing file says nothing.

    `key` is the export's key in the config, such as `roster`, for error messages.
    """
    name = host if port == _SSH_PORT else f"[{host}]:{port}"
    lines = _read_lines(file, key)
    own = [line for line in lines if not line.marker and _covers(line.hosts, name)]
    # As in OpenSSH, an authority for `*.example.org` serves for those hosts on any port.
    authorities = [
        line
        for line in lines
        if line.marker == _AUTHORITY and (_covers(line.hosts, name) or _covers(line.hosts, host))
    ]
    return KnownHost(
        file=file,
        host=host,
        name=name,
        keys=frozenset(line.key for line in own),
        key_types=frozenset(line.key_type for line in own),
        authorities=frozenset(line.key for line in authorities),
        revoked=frozenset(line.key for line in lines if line.marker == _REVOKED),
    )


def _read_lines(file: Path, key: str) -> list[_Line]:
    """Returns the file's entries. Like OpenSSH, it passes over any line that is not an entry."""
    try:
        text = file.read_text(encoding="utf-8-sig", errors="replace")
    except FileNotFoundError:
        return []
    except OSError as error:
        raise InputError(
            f"{file}: cannot be read ({error.strerror}). Check its permissions, or set "
            f"{key}.login.known_hosts."
        ) from None
    lines = []
    for line in text.splitlines():
        words = line.split()
        marker = words.pop(0) if words and words[0].startswith("@") else ""
        if len(words) >= 3 and not words[0].startswith("#"):
            lines.append(_Line(marker=marker, hosts=words[0], key_type=words[1], key=words[2]))
    return lines


def _covers(hosts: str, name: str) -> bool:
    """Whether the first field of a `known_hosts` entry is for the server with this name.

    The field is a hashed name, or a list of patterns in which `!` marks an exception.
    """
    if hosts.startswith("|1|"):
        try:
            return paramiko.HostKeys.hash_host(name, hosts) == hosts
        except (ValueError, AssertionError):  # Paramiko asserts the length of the hash's salt.
            return False
    matching = [each for each in hosts.split(",") if _fits(each.removeprefix("!"), name)]
    return bool(matching) and not any(each.startswith("!") for each in matching)


def _fits(pattern: str, name: str) -> bool:
    """Whether a name fits a pattern in which only `*` and `?` are special. Case is ignored."""
    expression = re.escape(pattern).replace(r"\*", ".*").replace(r"\?", ".")
    return bool(re.fullmatch(expression, name, re.IGNORECASE))


def _certificate_of(key: paramiko.PKey) -> SSHCertificate | None:
    """Returns the certificate that came with a server's key, or `None` if no usable one did."""
    if key.public_blob is None:
        return None
    text = f"{key.public_blob.key_type} {b64encode(key.public_blob.key_blob).decode()}"
    try:
        identity = load_ssh_public_identity(text.encode())
    except (ValueError, UnsupportedAlgorithm):
        return None
    return identity if isinstance(identity, SSHCertificate) else None


def _authority_of(certificate: SSHCertificate) -> str:
    """Returns the key that signed a certificate, in base64, or blank if the signature is false."""
    try:
        certificate.verify_cert_signature()
    except (InvalidSignature, ValueError, UnsupportedAlgorithm):
        return ""
    line = certificate.signature_key().public_bytes(Encoding.OpenSSH, PublicFormat.OpenSSH)
    _, key = line.decode().split()
    return key


def _fault_of(certificate: SSHCertificate, host: str) -> str:
    """Returns why a certificate is not valid for the host, such as "has expired", or else blank."""
    names = [name.decode(errors="replace") for name in certificate.valid_principals]
    now = time.time()
    if certificate.type is not SSHCertificateType.HOST:
        return "is a user's, and not a host's"
    if certificate.critical_options:
        return "has restrictions that cannot be checked"
    if names and not any(_fits(name, host) for name in names):
        return f"is for {listed(map(quoted, names))}, and not for {quoted(host)}"
    if now < certificate.valid_after:
        return "is not valid yet"
    if now >= certificate.valid_before:
        return "has expired"
    return ""
