"""The work of `notify test`: sending a test message through each notification and mail URL."""

from collections.abc import Iterator
from html import escape

from sync.config import Config
from sync.errors import InputError
from sync.model.refusal import Refusal
from sync.notify.channels import channels
from sync.notify.check import check_notify
from sync.notify.mail import Mail, Mailer
from sync.notify.message import trial_message
from sync.notify.mime import plain_address
from sync.runtime import Runtime
from sync.text import quoted


def send_test_messages(
    config: Config, address: str | None, runtime: Runtime
) -> Iterator[tuple[str, Refusal | None]]:
    """Sends a test message to each of `notify.urls`, and through `notify.mail` to any `address`.

    Yields where each message went, with its refusal, or with `None` if it was accepted. Raises an
    `InputError` before anything is sent if a URL can't be used, or if there is nothing to test.
    """
    settings = config.notify
    problems = config.unset_in("notify") or check_notify(config.path, settings)
    if problems:
        raise InputError(*problems)
    _require_something_to_test(config, address)
    message = trial_message(config.path)
    for channel in channels(settings, config.network, runtime.clock):
        runtime.check_stop()
        yield channel.label, channel.send(message)
    if address:
        text = "\n".join(message.opening)
        mail = Mail(to=address, subject=message.title, text=text, html=f"<p>{escape(text)}</p>")
        with Mailer(settings.mail, config.network, runtime.clock, runtime.stop) as mailer:
            yield f"{address} (through notify.mail)", mailer.send(mail)


def _require_something_to_test(config: Config, address: str | None) -> None:
    """Raises an `InputError` if no message would be sent, or if none can be sent to `address`."""
    has_mail = bool(config.notify.mail.url.get_secret_value())
    if address is None:
        if config.notify.urls:
            return
        if has_mail:
            raise InputError(
                f"{config.path} has notify.mail but no notify.urls, so the test needs an address. "
                "Add --to and your own address."
            )
        raise InputError(
            f"{config.path} has neither notify.urls nor notify.mail, so there is nothing to test. "
            "Add one of them."
        )
    if not has_mail:
        raise InputError(
            f"{config.path} has no notify.mail.url, so no mail can be sent to {quoted(address)}. "
            "Add that key, or leave the address out to test notify.urls alone."
        )
    if not plain_address(address):
        raise InputError(
            f"{quoted(address)} is not one mail address. Give one, such as ann.lee@example.org."
        )
