"""A mail to one person, and the form in which it travels."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from email.encoders import encode_base64
from email.header import Header
from email.mime.base import MIMEBase
from email.mime.multipart import MIMEMultipart
from email.mime.text import MIMEText
from email.policy import compat32
from email.utils import formataddr, formatdate, make_msgid

AUTOMATIC = {"Auto-Submitted": "auto-generated", "X-Auto-Response-Suppress": "OOF, AutoReply"}
"""The headers that keep out-of-office replies away. Exchange heeds the second."""

_RECIPIENT_HEADERS = ("to", "cc", "bcc")
# Some servers read "%" and "!" as a route to another domain, and "=?" starts encoded text.
_ATOM = r"(?:(?!=\?)[A-Za-z0-9#$&'*+/=?^_`{|}~-])+"
_ADDRESS = re.compile(rf"{_ATOM}(?:\.{_ATOM})*@[A-Za-z0-9-]+(?:\.[A-Za-z0-9-]+)*")
_WIRE_FORMAT = compat32.clone(linesep="\r\n")


@dataclass(frozen=True)
class Attachment:
    """A file that goes with a mail. One whose name ends in `.csv` has to be in UTF-8."""

    name: str
    content: bytes


@dataclass(frozen=True)
class Mail:
    """A mail to one address. If `html` is blank, it is sent as plain text alone."""

    to: str
    subject: str
    text: str
    html: str
    attachment: Attachment | None = None


@dataclass(frozen=True)
class Sender:
    """What a mail URL says about every mail that is sent through it."""

    address: str
    """The address that mail comes from, or blank if the server fills it in."""
    name: str
    reply_to: tuple[str, ...]
    headers: Mapping[str, str]


def plain_address(text: str) -> str:
    """Returns an address with its domain in ASCII, or blank if the text is anything more."""
    local_part, _, domain = text.rpartition("@")
    try:
        address = f"{local_part}@{domain.encode('idna').decode()}"
    except UnicodeError:
        return ""
    return address if _ADDRESS.fullmatch(address) else ""


def names_recipients(header: str) -> bool:
    """Whether a mail header of this name says who the mail goes to."""
    return header.strip().lower() in _RECIPIENT_HEADERS


def as_mime(mail: Mail, sender: Sender) -> bytes:
    """Returns the mail as a MIME message. Its address has to be a result of `plain_address`."""
    # The newer `EmailMessage` takes several times as long, which shows over thousands of mails.
    message: MIMEBase = MIMEText(mail.text, "plain", "utf-8")
    if mail.html:
        page = MIMEText(mail.html, "html", "utf-8")
        message = MIMEMultipart("alternative", _subparts=[message, page])
    if mail.attachment:
        message = MIMEMultipart("mixed", _subparts=[message, _attached(mail.attachment)])
    if sender.address:
        message["From"] = formataddr((sender.name, sender.address))
    message["To"] = mail.to
    if sender.reply_to:
        message["Reply-To"] = ", ".join(sender.reply_to)
    message["Date"] = formatdate(localtime=True)
    message["Message-ID"] = make_msgid(domain=sender.address.partition("@")[2] or "roster-sync")
    for name, value in [("Subject", mail.subject), *AUTOMATIC.items(), *sender.headers.items()]:
        if name not in message and not names_recipients(name):
            message[name] = _one_line(value)
    return message.as_bytes(policy=_WIRE_FORMAT)


def _one_line(text: str) -> str:
    """Returns the text as a header's value, which a mail program shows as that text on one line."""
    line = " ".join(text.split())
    if line.isascii() and line.isprintable() and "=?" not in line:
        return line
    return Header(line, "utf-8", header_name="Subject").encode()


def _attached(attachment: Attachment) -> MIMEBase:
    """Returns the attachment as a part of a MIME message."""
    if attachment.name.lower().endswith(".csv"):
        part = MIMEBase("text", "csv", charset="utf-8")
    else:
        part = MIMEBase("application", "octet-stream")
    part.set_payload(attachment.content)
    encode_base64(part)
    part.add_header("Content-Disposition", "attachment", filename=" ".join(attachment.name.split()))
    return part
