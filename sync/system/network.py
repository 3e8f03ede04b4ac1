"""The way out of a company's network: which certificates are trusted, and which proxy is used."""

import ipaddress
import os
import ssl
import tempfile
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import certifi
import httpx
import socksio
import truststore

from sync.config import Network, is_loopback
from sync.config.values import parse_proxy
from sync.errors import InputError

NETWORK_ERRORS = httpx.HTTPError, httpx.InvalidURL, socksio.SOCKSError

_CA_FILE, _PROXY = "network.ca_file", "network.proxy"


def http_client(network: Network, url: str, **options: Any) -> httpx.Client:
    """For requests to that URL's origin."""
    proxy = proxy_for(network, url)
    # Loading certificates takes a while.
    trusted = _trusted(network) if "https" in (url[:5].lower(), proxy[:5]) else None
    through = (
        httpx.Proxy(proxy, ssl_context=trusted if proxy[:5] == "https" else None) if proxy else None
    )
    return httpx.Client(verify=trusted or False, proxy=through, trust_env=False, **options)


def proxy_for(network: Network, url: str) -> str:
    """Blank for none. Plain HTTP on loopback would show a proxy the credentials."""
    parts, configured = urlsplit(url), network.proxy.get_secret_value()
    if is_loopback(url):
        return "" if parts.scheme == "http" else configured
    found = urllib.request.getproxies()
    if any(_covers(each, parts.hostname or "") for each in found.get("no", "").split(",")):
        return ""
    if configured or parts.scheme == "sftp":
        return configured
    for scheme in parts.scheme, "all":
        if found.get(scheme):
            try:
                return parse_proxy(found[scheme])
            except ValueError as error:
                raise InputError(f"{scheme.upper()}_PROXY: {error} Or set {_PROXY}.") from None
    return ""


def is_untrusted(error: Exception) -> bool:
    cause: BaseException | None = error
    while cause and not isinstance(cause, ssl.SSLCertVerificationError):
        cause = cause.__cause__ or cause.__context__
    return cause is not None


def advice(error: Exception, network: Network, url: str) -> str:
    """For a connection that failed. Blank if these settings have no part in it."""
    if is_untrusted(error):
        return f"If a private authority issued its certificate, name that one's as {_CA_FILE}."
    if proxy_for(network, url):
        return f"That was through a proxy: check {_PROXY}, or else HTTPS_PROXY and ALL_PROXY."
    return ""


@contextmanager
def as_environment(network: Network) -> Iterator[None]:
    """For a library that takes these settings from nowhere else."""
    own = [*_ca_files(network).values(), *filter(None, [os.environ.get("REQUESTS_CA_BUNDLE")])]
    with tempfile.TemporaryDirectory() as folder:
        bundle = Path(folder, "trusted.pem")
        parts = [_usual_authorities()]
        for file in own:
            with suppress(OSError):  # The notification that says so should still go out.
                ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(file)
                parts.append(Path(file).read_bytes())
        bundle.write_bytes(b"\n".join(parts))
        changes = dict.fromkeys(("REQUESTS_CA_BUNDLE", "SSL_CERT_FILE"), str(bundle))
        direct = f"{os.environ.get('no_proxy') or os.environ.get('NO_PROXY', '')},localhost"
        if proxy := network.proxy.get_secret_value():
            changes |= {"https_proxy": proxy, "http_proxy": proxy, "no_proxy": direct}
        elif not direct.startswith("*,"):
            changes["no_proxy"] = f"{direct},127.0.0.1,::1"
        before = {name: os.environ.get(name) for name in changes}
        os.environ.update(changes)
        try:
            yield
        finally:
            for name, value in before.items():
                os.environ.pop(name)
                os.environ.update({} if value is None else {name: value})


@cache
def _usual_authorities() -> bytes:
    system = ssl.create_default_context().get_ca_certs(binary_form=True)
    pem = "".join(map(ssl.DER_cert_to_PEM_cert, system)).encode()
    return pem + Path(certifi.where()).read_bytes()


def _trusted(network: Network) -> ssl.SSLContext:
    """The operating system's authorities, the public ones, and any that are named."""
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.load_verify_locations(certifi.where())
    for key, file in _ca_files(network).items():
        try:
            context.load_verify_locations(file)
        except OSError as error:
            cause = (
                "it has no PEM certificate" if isinstance(error, ssl.SSLError) else error.strerror
            )
            raise InputError(
                f"{key}: {file} cannot be used ({cause}). Name your authority's file as {_CA_FILE}"
                + ("." if key == _CA_FILE else ", and correct or unset this variable.")
            ) from None
    return context


def _ca_files(network: Network) -> dict[str, str]:
    """By the key or variable that names each."""
    if network.ca_file:
        return {_CA_FILE: str(network.ca_file)}
    return {"SSL_CERT_FILE": file} if (file := os.environ.get("SSL_CERT_FILE")) else {}


def _covers(exception: str, host: str) -> bool:
    """Whether an entry of NO_PROXY, which is a domain, an address or a range, is for this host."""
    exception = exception.strip().lower().rpartition("://")[2]
    with suppress(ValueError):
        return ipaddress.ip_address(host) in ipaddress.ip_network(
            exception.strip("[]"), strict=False
        )
    domain = exception.partition(":")[0].lstrip("*.")
    return exception == "*" or bool(domain and f".{host}".endswith(f".{domain}"))
