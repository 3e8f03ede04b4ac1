"""Sending notifications and the heartbeat. Their URLs are secrets, so no message shows one."""

from __future__ import annotations

import logging
from pathlib import Path
from typing import TYPE_CHECKING

from sync.config import Network, Notify
from sync.errors import InputError
from sync.system.network import NETWORK_ERRORS, as_environment, http_client

if TYPE_CHECKING:
    from apprise import Apprise

log = logging.getLogger(__name__)

HEARTBEAT_SECONDS = 10
"""How long to wait for a reply from the heartbeat's URL."""
_ADVICE = "Check that URL, and whether it needs network.ca_file or network.proxy."


def check_notify(config: Path, settings: Notify) -> list[str]:
    """Returns a message for each notification or heartbeat URL that can't be used."""
    problems = [
        f"{config}: notify.urls: number {number} is not a URL that Apprise knows. "
        "See its list of services."
        for number, url in enumerate(settings.urls, 1)
        if not _service(url.get_secret_value())
    ]
    heartbeat = settings.heartbeat.get_secret_value()
    if heartbeat and not heartbeat.startswith(("https://", "http://")):
        problems.append(
            f"{config}: notify.heartbeat: this is not a web address. Give an https one."
        )
    return problems


def send(settings: Notify, network: Network, title: str, body: str, *, trouble: bool) -> bool:
    """Sends a notification to every URL, and returns whether any service accepted it.

    `trouble` marks the notification as a warning. A failure is logged, and never raised.
    """
    delivered = False
    for number, url in enumerate(settings.urls, 1):
        try:
            service = _service(url.get_secret_value())
            kind = "warning" if trouble else "success"
            with as_environment(network):
                sent = bool(service and service.notify(body, title, kind, body_format="text"))
        except Exception:  # There are over a hundred plugins, and none may spoil a finished run.
            sent = False
        if sent:
            delivered = True
        else:
            log.warning("The notification to notify.urls number %d failed. %s", number, _ADVICE)
    return delivered


def ping(settings: Notify, network: Network) -> None:
    """Requests the heartbeat URL, if one is set, to tell a monitor that the job has run.

    A failure is logged, and never raised.
    """
    if url := settings.heartbeat.get_secret_value():
        try:
            with http_client(network, url, timeout=HEARTBEAT_SECONDS) as client:
                client.get(url).raise_for_status()
        except (*NETWORK_ERRORS, InputError, ValueError) as error:
            cause = type(error).__name__
            log.warning("The heartbeat failed (%s) at notify.heartbeat. %s", cause, _ADVICE)


def _service(url: str) -> Apprise | None:
    """Returns an Apprise that sends to this URL, or `None` if Apprise does not know the URL."""
    # Apprise is slow to import, and on most nights nothing is sent.
    from apprise import Apprise

    service = Apprise()
    return service if url and service.add(url) else None
