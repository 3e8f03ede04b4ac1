"""What each service makes of a text: how much it takes, and which signs it would act on."""

from __future__ import annotations

import json
import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from apprise import NotifyBase

_TEAMS = "NotifyWorkflows"
_MATTERMOST = "NotifyMattermost"
_ALWAYS_MARKDOWN = ("NotifyDiscord", "NotifyGuilded", "NotifyFluxer", _MATTERMOST)
"""The services that show even plain text as Markdown, which Apprise does not allow for."""
_READ_BY_PROGRAMS = ("NotifyJSON", "NotifyXML", "NotifyForm")

_TEAMS_BYTES = 25_000
"""Teams takes about 28 KB, including the card around the text. Apprise's own figure is 1,000."""
_TITLE_MARKUP = 16
"""How many characters Apprise may add when it joins a title to a text."""

_ZERO_WIDTH_SPACE = "\u200b"
# An "@" after a letter is part of a mail address, but Discord finds its two mentions anywhere.
_MENTION = re.compile(r"(?<![A-Za-z0-9])@|@(?=everyone|here)")
_MARKDOWN_SIGN = re.compile(r"[\\*_~|`\[\]<>]|&(?=#?\w+;)")


def as_plain_text(service: NotifyBase, text: str) -> str:
    """Returns the text in a form that the service shows as it is, with no mention or hidden link.

    Apprise escapes the markup of the services that it knows to have one. This does the rest.
    """
    from apprise import NotifyFormat

    name = type(service).__name__
    if name in _READ_BY_PROGRAMS:
        return text
    text = _MENTION.sub(f"@{_ZERO_WIDTH_SPACE}", text)
    text = text.replace("](", f"]{_ZERO_WIDTH_SPACE}(")
    if name in _ALWAYS_MARKDOWN and service.resolve_format(NotifyFormat.TEXT) == NotifyFormat.TEXT:
        text = _MARKDOWN_SIGN.sub(r"\\\g<0>", text)
    if name == _MATTERMOST:
        # It turns Slack's <!channel> and <url|text> into its own forms before it reads any escape.
        text = text.replace("\\<", "&lt;")
    if name == _TEAMS:
        text = text.replace("\n", "\n\n")  # A chat card ignores single line breaks.
    return text


def fits(service: NotifyBase, title: str, text: str) -> bool:
    """Whether the service takes the title and the text as one message, once they are escaped."""
    from apprise import NotifyFormat
    from apprise.conversion import convert_between

    markup = service.resolve_format(NotifyFormat.TEXT)
    body = convert_between(NotifyFormat.TEXT, markup, as_plain_text(service, text))
    body = service.dialect_convert(body, markup)
    if type(service).__name__ == _TEAMS:
        return len(json.dumps([title, body])) <= _TEAMS_BYTES
    lines = body.count("\n") + 1
    length = _length(body)
    if service.title_maxlen <= 0 or service.overflow_amalgamate_title:
        lines += 1
        length += _length(title) + _TITLE_MARKUP
    if 0 < service.body_max_line_count < lines:
        return False
    return bool(length <= service.body_maxlen)


def _length(text: str) -> int:
    """Returns the length of a text as the strictest services count it, with an emoji as two."""
    return len(text.encode("utf-16-le")) // 2
