"""Sending mail through Microsoft Graph, which is what an `azure://` URL names.

Apprise reads the URL. Its own sending is not used, because it gives up at a 429, and posts JSON,
which has room for one body and for no header whose name lacks "X-". Graph takes MIME as well.
"""

from __future__ import annotations

from base64 import b64encode
from dataclasses import replace
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

import httpx

from sync.config import Network
from sync.model.refusal import Refusal
from sync.notify import refusals
from sync.notify.mime import Mail, Sender, as_mime
from sync.runtime import Runtime
from sync.system.deadline import within
from sync.system.network import NETWORK_ERRORS, http_client, notification_context
from sync.system.reply_headers import retry_after

if TYPE_CHECKING:
    from apprise.plugins.office365 import NotifyOffice365

MOST_TRIES = 5
"""How often one request is made while the reply is 429, which means too many requests."""
LONGEST_PAUSE = 120
"""How many seconds one request may spend in all on the pauses that 429s ask for."""
_USUAL_PAUSE = 10
"""How many seconds to wait after a 429 that has no `Retry-After`."""
_FAULTS_OF_ONE_MAIL = (400, 413)


class GraphTransport:
    """The Microsoft 365 mailbox that an `azure://` URL sends from."""

    def __init__(self, service: NotifyOffice365, network: Network, runtime: Runtime) -> None:
        self._service = service
        self._network = network
        self._runtime = runtime
        self._clients: dict[str, httpx.Client] = {}
        self._tls = notification_context(network, verify=service.verify_certificate)
        self._token = ""
        self._sender = Sender(
            address=service.from_email or "",
            name="",
            reply_to=tuple(sorted(service.reply_to)),
            headers={},
        )
        mailbox = "me" if self._is_personal else f"users/{quote(service.source, safe='@')}"
        self._send_url = f"{service.graph_url}/v1.0/{mailbox}/sendMail"

    @property
    def secrets(self) -> list[str]:
        """The secret in the URL, and the token that it was exchanged for."""
        return [self._service.secret or "", self._token]

    @property
    def _is_personal(self) -> bool:
        """Whether the mailbox is a private one, as at Outlook.com, and not an organisation's."""
        return bool(self._service.mode == "personal")

    def send(self, mail: Mail) -> Refusal | None:
        """Sends a mail, and returns why Graph did not accept it, or `None` if it did."""
        content = b64encode(as_mime(mail, self._sender))
        try:
            reply = self._post_mail(content) if self._token else None
            if reply is None or reply.status_code == 401:  # A token lasts for about an hour.
                if refusal := self._log_in():
                    return refusal
                reply = self._post_mail(content)
        except (*NETWORK_ERRORS, OSError) as error:
            through_proxy = refusals.uses_proxy(self._network, self._send_url)
            return refusals.connection_refusal(error, through_proxy=through_proxy)
        if reply.is_success:
            return None
        refusal = refusals.http_refusal(reply.status_code, _explanation(reply))
        return replace(refusal, of_everything=reply.status_code not in _FAULTS_OF_ONE_MAIL)

    def close(self) -> None:
        """Ends the connections, if there are any."""
        while self._clients:
            _, client = self._clients.popitem()
            client.close()

    def _log_in(self) -> Refusal | None:
        """Gets a new token, and returns why that failed, or `None` if it worked."""
        service = self._service
        if self._is_personal:
            url = service.personal_auth_url
            form = {
                "grant_type": "refresh_token",
                "refresh_token": service.secret,
                "scope": service.personal_scope,
            }
        else:
            url = service.auth_url.format(tenant=service.tenant)
            form = {
                "grant_type": "client_credentials",
                "client_secret": service.secret,
                "scope": f"{service.graph_url}/{service.scope}",
            }
        reply = self._post(url, data=form | {"client_id": service.client_id})
        self._token = str(_document(reply).get("access_token") or "")
        if self._token:
            return None
        refusal = refusals.http_refusal(reply.status_code, _explanation(reply))
        return replace(refusal, words=f"the login was refused: {refusal.words}")

    def _post_mail(self, content: bytes) -> httpx.Response:
        headers = {"Authorization": f"Bearer {self._token}", "Content-Type": "text/plain"}
        return self._post(self._send_url, content=content, headers=headers)

    def _post(self, url: str, **request: Any) -> httpx.Response:
        """Makes a request, and repeats it after the pause that a 429 asks for, up to a limit."""
        client = self._client_for(url)
        tries, paused = 0, 0.0
        while True:
            reply = within(refusals.LONGEST_EXCHANGE, lambda: client.post(url, **request))
            tries += 1
            if reply.status_code != 429 or tries == MOST_TRIES:
                return reply
            pause = retry_after(reply, self._runtime.clock) or _USUAL_PAUSE
            paused += pause
            if paused > LONGEST_PAUSE:
                return reply
            self._runtime.sleep(pause)

    def _client_for(self, url: str) -> httpx.Client:
        """Returns the client for a URL. The login and Graph may need different proxies."""
        if url not in self._clients:
            self._clients[url] = http_client(
                self._network, url, context=self._tls, timeout=refusals.LONGEST_EXCHANGE
            )
        return self._clients[url]


def _document(reply: httpx.Response) -> dict[str, Any]:
    """Returns the JSON object in a reply, or an empty one if the reply has none."""
    try:
        document = reply.json()
    except ValueError:
        return {}
    return document if isinstance(document, dict) else {}


def _explanation(reply: httpx.Response) -> str:
    """Returns Microsoft's words for an error, which Graph and the login give in different forms."""
    document = _document(reply)
    error = document.get("error")
    if isinstance(error, dict):
        return f"{error.get('code', '')}: {error.get('message', '')}"
    if description := document.get("error_description"):
        # The lines after the first are ids and times, for Microsoft's support.
        return str(description).splitlines()[0].partition(" Trace ID:")[0]
    return "" if reply.is_success else reply.text
