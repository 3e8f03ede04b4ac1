"""Downloads an export over HTTPS."""

import base64
import time
from contextlib import closing, suppress
from email.utils import parsedate_to_datetime
from http.cookiejar import CookieJar, DefaultCookiePolicy

import httpx

from sync.config import Network, Remote
from sync.config.roster import Login
from sync.delivery.fetched import MOST_SECONDS, TIMEOUT_SECONDS, Fetched
from sync.delivery.retry import TransientFetchError, with_retries
from sync.errors import InputError
from sync.runtime import Clock, Runtime
from sync.system.network import NETWORK_ERRORS, advice, http_client, is_untrusted
from sync.system.reply_headers import retry_after
from sync.system.retry_limits import LONGEST_PAUSE
from sync.tables.file import too_large
from sync.tables.limits import MOST_BYTES

MOST_REDIRECTS = 20
"""How many redirects a download follows, which is as many as a browser does."""
_EVERY_BYTE = "latin-1"
"""The encoding in which any cookie goes back to a server just as it came."""


def download(remote: Remote, login: Login, network: Network, key: str, runtime: Runtime) -> Fetched:
    """Downloads the file, and tries again if the server is busy or the connection fails.

    Cookies are kept until the download ends. `key` is the export's config key, for messages.
    """
    # By default, Python would send a host's own cookies to its subdomains too.
    policy = DefaultCookiePolicy(
        strict_domain=True, strict_ns_domain=DefaultCookiePolicy.DomainStrictNonDomain
    )
    cookies = httpx.Cookies(CookieJar(policy))
    return with_retries(
        lambda: _attempt(remote, login, network, cookies=cookies, key=key, clock=runtime.clock),
        runtime,
    )


def _attempt(
    remote: Remote, login: Login, network: Network, cookies: httpx.Cookies, key: str, clock: Clock
) -> Fetched:
    """Asks for the file once, following redirects. Only the original server gets the credentials.

    Each server is sent those of the `cookies` that are for it, and may add to them.
    """
    url = remote
    try:
        for _ in range(MOST_REDIRECTS + 1):
            headers = _credentials(login) if url.origin == remote.origin else {}
            with (
                http_client(network, url.url, timeout=TIMEOUT_SECONDS) as client,
                closing(_get(client, url, headers, cookies)) as response,
            ):
                if not response.next_request:
                    _require_success(response, remote, key=key, clock=clock)
                    return _body(response, remote)
                url = _redirected(remote, str(response.next_request.url))
    except NETWORK_ERRORS as error:
        cause = _cause_of(error)
        fix = advice(error, network, url.url) or f"Check {key}.path and the network."
        if _is_transient(error):
            raise TransientFetchError(_problem(remote, cause, fix)) from None
        raise InputError(_problem(remote, cause, fix)) from None
    raise InputError(_problem(remote, "too many redirects", f"Check {key}.path."))


def _get(
    client: httpx.Client, url: Remote, headers: dict[str, str], cookies: httpx.Cookies
) -> httpx.Response:
    """Sends one request with the cookies that are for it, and adds the reply's to `cookies`.

    The reply's body is left unread.
    """
    # The client's own handling ignores a jar's policy, and fails on a cookie that is not ASCII.
    client.cookies.jar.set_policy(DefaultCookiePolicy(allowed_domains=[]))
    request = client.build_request("GET", url.url, headers=headers)
    request.headers.encoding = _EVERY_BYTE
    cookies.set_cookie_header(request)
    response = client.send(request, stream=True)
    response.headers.encoding = _EVERY_BYTE
    cookies.extract_cookies(response)
    return response


def _cause_of(error: Exception) -> str:
    """Returns a few words on what a network error means."""
    if isinstance(error, httpx.ConnectError):
        return str(error)
    if isinstance(error, httpx.NetworkError | httpx.RemoteProtocolError):
        return "the connection broke before a whole reply came"
    # The text of any other error may show the address, whose query may be a secret.
    return type(error).__name__


def _is_transient(error: Exception) -> bool:
    """Whether a network error may pass, which a bad certificate or a proxy's refusal will not."""
    if isinstance(error, httpx.ProxyError):
        return str(error).startswith("5")  # The text begins with the proxy's HTTP status.
    broken = httpx.TimeoutException | httpx.NetworkError | httpx.RemoteProtocolError
    return isinstance(error, broken) and not is_untrusted(error)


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
    cause = "it redirects to an address that is not https"
    raise InputError(_problem(remote, cause, "Ask for a direct link."))


def _require_success(response: httpx.Response, remote: Remote, key: str, clock: Clock) -> None:
    """Raises an error unless the status is 200. The error is transient for a 408, 429 or 5xx.

    `key` is the config key of the file's settings, such as `roster`, for error messages.
    """
    status = response.status_code
    if status == httpx.codes.OK:
        return
    cause = f"HTTP {status} {httpx.codes.get_reason_phrase(status)}"
    if status < 500 and status not in (408, 429):
        setting = "login" if status in (401, 403) else "path, and that the export ran"
        raise InputError(_problem(remote, cause, f"Check {key}.{setting}."))
    pause = retry_after(response, clock) or 0
    if pause > LONGEST_PAUSE:
        fix = (
            f"The server asks for a pause of {pause:,.0f} seconds (Retry-After), and a run waits "
            f"{LONGEST_PAUSE} at most. Run again later."
        )
        raise InputError(_problem(remote, cause, fix))
    fix = "It was tried several times. Check the server, and run again later."
    raise TransientFetchError(_problem(remote, cause, fix), pause=pause)


def _body(response: httpx.Response, remote: Remote) -> Fetched:
    """Reads the file from a response, and refuses a download that is huge or slow."""
    data = bytearray()
    deadline = time.monotonic() + MOST_SECONDS
    for chunk in response.iter_bytes():
        data += chunk
        if len(data) > MOST_BYTES:
            raise too_large(remote)
        if time.monotonic() > deadline:
            raise InputError(_problem(remote, "it is too slow", "Check the server."))
    try:
        changed_at = parsedate_to_datetime(response.headers.get("Last-Modified", "")).timestamp()
    except (ValueError, OverflowError):
        changed_at = None
    return Fetched(name=str(remote), data=bytes(data), changed_at=changed_at)


def _problem(remote: Remote, cause: str, fix: str) -> str:
    return f"{remote}: could not be fetched ({cause}). {fix}"
