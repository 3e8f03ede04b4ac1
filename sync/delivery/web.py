"""Downloads an export over HTTPS."""

import base64
import time
from contextlib import suppress
from email.utils import parsedate_to_datetime

import httpx

from sync.config import Network, Remote
from sync.config.roster import Login
from sync.delivery.fetched import MOST_SECONDS, TIMEOUT_SECONDS, Fetched
from sync.errors import InputError
from sync.system.network import NETWORK_ERRORS, advice, http_client
from sync.tables.file import too_large
from sync.tables.limits import MOST_BYTES

MOST_REDIRECTS = 5


def download(remote: Remote, login: Login, network: Network, key: str) -> Fetched:
    """Downloads the file, following redirects. Only the original server gets the credentials.

    `key` is the export's config key, for messages.
    """
    url = remote
    try:
        for _ in range(MOST_REDIRECTS + 1):
            headers = _credentials(login) if url.origin == remote.origin else {}
            with (
                http_client(network, url.url, timeout=TIMEOUT_SECONDS) as client,
                client.stream("GET", url.url, headers=headers) as response,
            ):
                if not response.next_request:
                    return _body(response, remote, key)
                url = _redirected(remote, str(response.next_request.url))
    except NETWORK_ERRORS as error:
        # The text of any other error may show the address, whose query may be a secret.
        cause = str(error) if isinstance(error, httpx.ConnectError) else type(error).__name__
        fix = advice(error, network, url.url) or f"Check {key}.path and the network."
        raise _failure(remote, cause, fix) from None
    raise _failure(remote, "too many redirects", f"Check {key}.path.")


def _credentials(login: Login) -> dict[str, str]:
    """Returns the Authorization header for the login, or no headers if the login is blank."""
    if token := login.token.get_secret_value():
        return {"Authorization": f"Bearer {token}"}
    password = login.password.get_secret_value()
    if not (login.username or password):
        return {}
    encoded = base64.b64encode(f"{login.username}:{password}".encode()).decode()
    return {"Authorization": f"Basic {encoded}"}


def _redirected(remote: Remote, location: str) -> Remote:
    """Returns `location`, the address to which the download of `remote` is redirected.

    Raises `InputError` unless the new address uses https, or the same scheme as `remote` does.
    """
    first_scheme, _, _ = remote.origin
    with suppress(ValueError):
        url = Remote.parse(location)
        scheme, _, _ = url.origin
        if scheme in ("https", first_scheme):
            return url
    raise _failure(remote, "it redirects to an address that is not https", "Ask for a direct link.")


def _body(response: httpx.Response, remote: Remote, key: str) -> Fetched:
    """Reads the file from a response, and refuses an error status or a huge or slow download.

    `key` is the config key of the file's settings, such as `roster`, for error messages.
    """
    if response.status_code != httpx.codes.OK:
        status = response.status_code
        setting = "login" if status in (401, 403) else "path, and that the export ran"
        cause = f"HTTP {status} {httpx.codes.get_reason_phrase(status)}"
        raise _failure(remote, cause, f"Check {key}.{setting}.")
    data = bytearray()
    deadline = time.monotonic() + MOST_SECONDS
    for chunk in response.iter_bytes():
        data += chunk
        if len(data) > MOST_BYTES:
            raise too_large(remote)
        if time.monotonic() > deadline:
            raise _failure(remote, "it is too slow", "Check the server.")
    try:
        changed_at = parsedate_to_datetime(response.headers.get("Last-Modified", "")).timestamp()
    except (ValueError, OverflowError):
        changed_at = None
    return Fetched(name=str(remote), data=bytes(data), changed_at=changed_at)


def _failure(remote: Remote, cause: str, fix: str) -> InputError:
    return InputError(f"{remote}: could not be fetched ({cause}). {fix}")
