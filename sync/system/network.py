"""Decides which certificates are trusted, and which proxy is used, for outgoing connections."""

import ipaddress
import os
import ssl
import tempfile
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager, suppress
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

_CA_FILE = "network.ca_file"
_PROXY = "network.proxy"


def http_client(
    network: Network, url: str, *, context: ssl.SSLContext | None = None, **options: Any
) -> httpx.Client:
    """Returns an HTTP client with the proxy and the certificates to use for the URL's server.

    `context`, if given, decides which certificates are trusted.
    """
    proxy_url = proxy_for(network, url)
    proxy_uses_tls = proxy_url.startswith("https")
    # Plain HTTP needs no certificates, so a certificate file that can't be used doesn't stop it.
    if context is None and (url.lower().startswith("https") or proxy_uses_tls):
        context = _ssl_context(network)
    proxy = None
    if proxy_url:
        proxy = httpx.Proxy(proxy_url, ssl_context=context if proxy_uses_tls else None)
    return httpx.Client(verify=context or False, proxy=proxy, trust_env=False, **options)


def proxy_for(network: Network, url: str) -> str:
    """Returns the address of the proxy through which to reach the URL, or blank for no proxy."""
    parts = urlsplit(url)
    configured = network.proxy.get_secret_value()
    if is_loopback(url):
        # A proxy could read the credentials in a plain HTTP request.
        return "" if parts.scheme == "http" else configured
    from_environment = urllib.request.getproxies()
    exceptions = from_environment.get("no", "").split(",")
    if any(_covers(exception, parts.hostname or "") for exception in exceptions):
        return ""
    if configured or parts.scheme == "sftp":
        return configured
    for scheme in parts.scheme, "all":
        if from_environment.get(scheme):
            try:
                return parse_proxy(from_environment[scheme])
            except ValueError as error:
                raise InputError(f"{scheme.upper()}_PROXY: {error} Or set {_PROXY}.") from None
    return ""


def is_untrusted(error: Exception) -> bool:
    """Whether the error was caused by a server certificate that could not be verified."""
    cause: BaseException | None = error
    while cause and not isinstance(cause, ssl.SSLCertVerificationError):
        cause = cause.__cause__ or cause.__context__
    return cause is not None


def advice(error: Exception, network: Network, url: str) -> str:
    """Returns a sentence on which certificate or proxy setting to check after a failed connection.

    Returns blank if neither setting had a part in the failure.
    """
    if is_untrusted(error):
        return f"If a private authority issued its certificate, name that one's as {_CA_FILE}."
    if proxy_for(network, url):
        return f"That was through a proxy: check {_PROXY}, or else HTTPS_PROXY and ALL_PROXY."
    return ""


def notification_context(network: Network, *, verify: bool) -> ssl.SSLContext:
    """Returns a TLS context for sending mail, which accepts any certificate unless `verify` is set.

    It trusts the same authorities as `as_environment`, and so leaves out a file that is unusable.
    """
    context = ssl.create_default_context()
    for file in certifi.where(), *_own_ca_files(network):
        with suppress(OSError):
            context.load_verify_locations(file)
    if not verify:
        context.check_hostname = False
        context.verify_mode = ssl.CERT_NONE
    return context


@contextmanager
def as_environment(network: Network) -> Iterator[None]:
    """Puts the certificate and proxy settings into environment variables until the block ends.

    This is for a library that takes these settings only from the environment.
    """
    with tempfile.TemporaryDirectory() as folder:
        bundle = Path(folder, "trusted.pem")
        bundle.write_bytes(_certificate_bundle(network))
        variables = {"REQUESTS_CA_BUNDLE": str(bundle), "SSL_CERT_FILE": str(bundle)}
        with _variables_set(variables | _proxy_variables(network)):
            yield


def _certificate_bundle(network: Network) -> bytes:
    """Returns the certificates of every trusted authority as PEM, leaving out unusable files."""
    parts = [_usual_authorities()]
    for file in _own_ca_files(network):
        # A bad file must not stop the notification that reports the bad file.
        with suppress(OSError):
            ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(file)
            parts.append(Path(file).read_bytes())
    return b"\n".join(parts)


def _own_ca_files(network: Network) -> list[str]:
    """Returns the user's own files of authorities that a notification trusts."""
    files = list(_ca_files(network).values())
    if requests_bundle := os.environ.get("REQUESTS_CA_BUNDLE"):
        files.append(requests_bundle)
    return files


def _proxy_variables(network: Network) -> dict[str, str]:
    """Returns the environment variables that set the config's proxy, and exempt localhost."""
    exceptions = os.environ.get("no_proxy") or os.environ.get("NO_PROXY", "")
    no_proxy = f"{exceptions},localhost"
    if proxy := network.proxy.get_secret_value():
        return {"https_proxy": proxy, "http_proxy": proxy, "no_proxy": no_proxy}
    if no_proxy.startswith("*,"):  # Every host is exempt already.
        return {}
    return {"no_proxy": f"{no_proxy},127.0.0.1,::1"}


@contextmanager
def _variables_set(variables: dict[str, str]) -> Iterator[None]:
    """Sets environment variables until the block ends, and then restores their old values."""
    before = {name: os.environ.get(name) for name in variables}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value


def _usual_authorities() -> bytes:
    """Returns the certificates of the system's authorities and the public authorities, as PEM."""
    system = ssl.create_default_context().get_ca_certs(binary_form=True)
    pem = "".join(map(ssl.DER_cert_to_PEM_cert, system)).encode()
    return pem + Path(certifi.where()).read_bytes()


def _ssl_context(network: Network) -> ssl.SSLContext:
    """Returns a TLS context that trusts the system's, the public and the user's authorities."""
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.load_verify_locations(certifi.where())
    for key, file in _ca_files(network).items():
        try:
            context.load_verify_locations(file)
        except OSError as error:
            has_no_certificate = isinstance(error, ssl.SSLError)
            cause = "it has no PEM certificate" if has_no_certificate else error.strerror
            remedy = f"Name your authority's file as {_CA_FILE}"
            if key != _CA_FILE:
                remedy += ", and correct or unset this variable"
            raise InputError(f"{key}: {file} cannot be used ({cause}). {remedy}.") from None
    return context


def _ca_files(network: Network) -> dict[str, str]:
    """Returns the path of the user's own file of certificate authorities, if there is one.

    The path is keyed by the setting that names it: `network.ca_file`, or else `SSL_CERT_FILE`.
    """
    if network.ca_file:
        return {_CA_FILE: str(network.ca_file)}
    if file := os.environ.get("SSL_CERT_FILE"):
        return {"SSL_CERT_FILE": file}
    return {}


def _covers(exception: str, host: str) -> bool:
    """Whether an entry of NO_PROXY, which is a domain, an address or a range, is for this host."""
    exception = exception.strip().lower().rpartition("://")[2]
    with suppress(ValueError):
        addresses = ipaddress.ip_network(exception.strip("[]"), strict=False)
        return ipaddress.ip_address(host) in addresses
    if exception == "*":
        return True
    domain = exception.partition(":")[0].lstrip("*.")
    return domain != "" and (host == domain or host.endswith(f".{domain}"))
