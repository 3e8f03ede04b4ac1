"""Reading a URL with Apprise, and sending through the service that it names.

Apprise is slow to import and most commands don't need it, so each function imports it late.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote

from sync.config import Network
from sync.model.refusal import Refusal
from sync.notify import refusals
from sync.notify.mime import AUTOMATIC, Attachment
from sync.system.deadline import within
from sync.system.network import as_environment

if TYPE_CHECKING:
    from apprise import NotifyBase
    from apprise.attachment.file import AttachFile
    from requests import PreparedRequest, Response, Session

MAIL_SCHEMES = (
    *("mailto", "mailtos", "azure", "o365", "acs", "brevo", "groundmail", "mailersend", "mailgun"),
    *("postmark", "resend", "sendgrid", "sendpulse", "ses", "smtp2go", "sparkpost"),
)
"""How the URLs of Apprise's mail services begin."""
UNKNOWN_URL = Refusal(words="it is not a URL that Apprise knows", lasting=True, of_everything=True)

_SHORTEST_SECRET = 6
"""A shorter part of a URL is taken for an ordinary word, unless it is the password."""


def is_mail_url(url: str) -> bool:
    return url.strip().partition("://")[0].lower() in MAIL_SCHEMES


def settings_in(url: str) -> dict[str, Any]:
    """Returns the settings that Apprise reads from a URL, which are none if it doesn't know it."""
    from apprise.plugins import url_to_dict

    try:
        return dict(url_to_dict(url) or {})
    except Exception:  # There are over a hundred plugins, each with its own parser.
        return {}


def service_of(url: str, **replaced: object) -> NotifyBase | None:
    """Returns Apprise's plugin for a URL, or `None` if Apprise can't use the URL.

    `replaced` has settings to use in place of the URL's, such as `targets`.
    """
    from apprise import Apprise, AppriseAsset

    settings = settings_in(url)
    if not settings:
        return None
    if is_mail_url(url):
        settings["headers"] = (settings.get("headers") or {}) | AUTOMATIC
    # Apprise's own time limit leaves a thread behind, which keeps the process from ending.
    asset = AppriseAsset(async_mode=False, service_timeout=0)
    # A message is already cut to size, and Apprise is not to split it or cut it again.
    return Apprise.instantiate(settings | {"overflow": "upstream"} | replaced, asset=asset)


def secrets_in(url: str) -> list[str]:
    """Returns each part of a URL that may be a secret, both as it is written and decoded."""
    parts = re.split(r"[/:@?&=,]", url.partition("://")[2])
    secrets = [part for part in parts if len(part) >= _SHORTEST_SECRET]
    secrets += re.findall(r"://[^/:@]*:([^/@]+)@", url)
    return [*secrets, *map(unquote, secrets)]


def send_through(
    service: NotifyBase,
    network: Network,
    *,
    title: str,
    body: str,
    body_format: str = "text",
    kind: str = "info",
    attachment: Attachment | None = None,
) -> Refusal | None:
    """Has Apprise send a message, and returns why it was not accepted, or `None` if it was.

    `kind` is Apprise's type of notification, such as "warning". The refusal may have secrets in it.
    """
    from apprise import Apprise

    sender = Apprise(asset=service.asset)
    sender.add(service)
    with (
        as_environment(network),
        _on_disk(attachment) as attach,
        _failed_requests(network) as failed,
    ):
        result = within(
            refusals.LONGEST_EXCHANGE,
            lambda: sender.notify(body, title, kind, body_format=body_format, attach=attach),
        )
    with result:
        if result:
            return None
        if failed:
            return failed[-1]
        # The service doesn't use HTTP, or it answered 200 and put its refusal in the body.
        warnings = " ".join(entry.message for entry in result.logs())
    return Refusal(
        words=warnings or "the service gave no reason", lasting=False, of_everything=True
    )


@contextmanager
def _on_disk(attachment: Attachment | None) -> Iterator[AttachFile | None]:
    """Yields the attachment as a temporary file, because some plugins can't send from memory."""
    from apprise.attachment.file import AttachFile

    if attachment is None:
        yield None
        return
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        file = Path(folder, "attachment")
        file.write_bytes(attachment.content)
        yield AttachFile(str(file), name=attachment.name)


@contextmanager
def _failed_requests(network: Network) -> Iterator[list[Refusal]]:
    """Yields a list that gains a refusal for each request of Apprise's that fails in the block.

    Apprise says only that sending failed, and has no hook for the reply. Its plugins all use
    `requests`, so the one method that every request passes through is wrapped for the while.
    """
    from requests import Session

    failed: list[Refusal] = []
    send = Session.send

    def send_and_note(session: Session, request: PreparedRequest, **options: Any) -> Response:
        try:
            reply = send(session, request, **options)
        except Exception as error:
            through_proxy = refusals.uses_proxy(network, request.url or "")
            failed.append(refusals.connection_refusal(error, through_proxy=through_proxy))
            raise
        if not reply.ok:
            failed.append(refusals.http_refusal(reply.status_code, reply.text))
        return reply

    Session.send = send_and_note  # type: ignore[method-assign, assignment]
    try:
        yield failed
    finally:
        Session.send = send  # type: ignore[method-assign]
