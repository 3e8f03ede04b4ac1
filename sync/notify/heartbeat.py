"""Telling a monitor that the job has run. The monitor's URL is a secret, so no message shows it."""

import logging

from sync.config import Network, Notify
from sync.errors import InputError
from sync.notify import refusals
from sync.system.deadline import within
from sync.system.network import NETWORK_ERRORS, http_client

log = logging.getLogger(__name__)

HEARTBEAT_SECONDS = 10
"""How long to wait for a reply from the heartbeat's URL."""


def ping(settings: Notify, network: Network) -> None:
    """Requests the heartbeat URL, if one is set. A failure is logged, and never raised."""
    url = settings.heartbeat.get_secret_value()
    if url and (cause := _why_it_fails(url, network)):
        log.warning("The heartbeat failed at notify.heartbeat: %s.", cause.rstrip("."))


def _why_it_fails(url: str, network: Network) -> str:
    """Requests the URL, and returns why that failed, or blank if it worked."""
    try:
        with http_client(network, url, timeout=HEARTBEAT_SECONDS) as client:
            reply = within(HEARTBEAT_SECONDS, lambda: client.get(url))
    except InputError as error:
        return str(error)
    except ValueError:
        return "it is not a web address"
    except (*NETWORK_ERRORS, OSError) as error:
        through_proxy = refusals.uses_proxy(network, url)
        return refusals.connection_refusal(error, through_proxy=through_proxy).words
    if reply.is_success:
        return ""
    return refusals.http_refusal(reply.status_code, explanation="").words
