"""Sending notifications and the heartbeat. Their URLs are secrets, so no message shows one."""

from __future__ import annotations

import logging
from pathlib import Path
from typing import TYPE_CHECKING

import httpx

from sync.config import Notify, is_loopback

if TYPE_CHECKING:
    from apprise import Apprise

log = logging.getLogger(__name__)

HEARTBEAT_SECONDS = 10


def check_notify(config: Path, settings: Notify) -> list[str]:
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


def send(settings: Notify, title: str, body: str, *, trouble: bool) -> bool:
    """Says whether any service took it. A failure is logged, and never raised."""
    delivered = False
    for number, url in enumerate(settings.urls, 1):
        try:
            service = _service(url.get_secret_value())
            kind = "warning" if trouble else "success"
            sent = bool(service and service.notify(body, title, kind, body_format="text"))
        except Exception:  # There are over a hundred plugins, and none may spoil a finished run.
            sent = False
        if not sent:
            log.warning("The notification to notify.urls number %d failed. Check that URL.", number)
        delivered |= sent
    return delivered


def ping(settings: Notify) -> None:
    if url := settings.heartbeat.get_secret_value():
        try:
            proxies = not is_loopback(url)
            httpx.get(url, timeout=HEARTBEAT_SECONDS, trust_env=proxies).raise_for_status()
        except (httpx.HTTPError, httpx.InvalidURL, ValueError) as error:
            log.warning("The heartbeat failed (%s). Check notify.heartbeat.", type(error).__name__)


def _service(url: str) -> Apprise | None:
    from apprise import Apprise  # Slow to import, and most nights have nothing to say.

    service = Apprise()
    return service if url and service.add(url) else None
