"""Checking the URLs of the `notify` section. They are secrets, so no message shows one."""

from pathlib import Path

from sync.config import Notify
from sync.notify.mime import names_recipients
from sync.notify.services import is_mail_url, service_of, settings_in


def check_notify(config: Path, settings: Notify) -> list[str]:
    """Returns a message for each notification, mail or heartbeat URL that can't be used."""
    problems = [
        f"{config}: notify.urls: number {number} is not a URL that Apprise knows. "
        "Compare it with the recipes in docs/mail.md, or with Apprise's list of services. A URL's "
        "first option follows ?, and each further one follows &."
        for number, url in enumerate(settings.urls, 1)
        if service_of(url.get_secret_value()) is None
    ]
    mail_url = settings.mail.url.get_secret_value()
    if mail_url and (problem := _problem_with_mail_url(mail_url)):
        problems.append(f"{config}: notify.mail.url: {problem}")
    if settings.digests and not mail_url:
        problems.append(f"{config}: notify.mail.url: the digests need this. Give a mail URL.")
    heartbeat = settings.heartbeat.get_secret_value()
    if heartbeat and not heartbeat.startswith(("https://", "http://")):
        problems.append(
            f"{config}: notify.heartbeat: this is not a web address. Give an https one."
        )
    return problems


def _problem_with_mail_url(url: str) -> str:
    """Returns what is wrong with the URL of `notify.mail` and how to fix it, or else a blank."""
    if not is_mail_url(url):
        return (
            "this is not a mail URL. Give one that starts with mailtos://, mailto:// or azure://."
        )
    if service_of(url) is None:
        return (
            "Apprise can't use this URL. Check that it has a sender's address and every other part "
            "that its service needs, and that signs such as / and @ in a password are %-encoded."
        )
    settings = settings_in(url)
    has_recipients = any(settings.get(key) for key in ("targets", "cc", "bcc"))
    if has_recipients or any(map(names_recipients, settings.get("headers") or ())):
        return (
            "this URL has recipients of its own, but each mail goes to one person alone. "
            "Remove to=, cc=, bcc= and any address in its path."
        )
    return ""
