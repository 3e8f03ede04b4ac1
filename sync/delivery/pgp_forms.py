"""Tells from a file's first bytes whether it is a PGP message, and whether that is encrypted."""

import base64
import re

# A binary message begins with a packet's tag, and then mostly with its length and version.
_MARKER = rb"(?:[\xa8\xca]\x03PGP)?"
_SESSION_KEY = rb"(?:[\x84\x8c].|[\x85\x8d]..|[\xc1\xc3](?:[^\xc0-\xff]|..))[\x03-\x06]"
_COMPRESSED = rb"\xa3[\x01-\x03]"
_SIGNED = rb"[\x90\xc4]\x0d\x03"
_BINARY = re.compile(_MARKER + rb"(?:%s|%s|%s)" % (_SESSION_KEY, _COMPRESSED, _SIGNED), re.DOTALL)
_ARMOUR = re.compile(rb"\s*-----BEGIN PGP (?P<signed>SIGNED )?MESSAGE-----")
_FIRST_LINE_OF_BASE64 = re.compile(rb"^[A-Za-z0-9+/]{16}", re.MULTILINE)

_UNENCRYPTED_TAGS = (2, 4, 8, 11)
"""The tags of the packets for a signature, the start of signed data, compression and plain data."""


def is_pgp(data: bytes) -> bool:
    """Whether a file is a PGP message, in binary or in ASCII armour."""
    return bool(_ARMOUR.match(data) or _BINARY.match(data))


def is_unencrypted(message: bytes) -> bool:
    """Whether a PGP message is evidently not encrypted, as when it is only signed."""
    if armour := _ARMOUR.match(message):
        if armour["signed"]:
            return True
        line = _FIRST_LINE_OF_BASE64.search(message)
        if line is None:
            return False
        message = base64.b64decode(line[0])
    return _tag(message[0]) in _UNENCRYPTED_TAGS


def _tag(first_byte: int) -> int | None:
    """Returns the type of the packet that begins with this byte, or `None` if no packet does."""
    if first_byte >= 0xC0:
        return first_byte & 0x3F
    if first_byte >= 0x80:
        return (first_byte >> 2) & 0x0F  # This is the older form of a packet's header.
    return None
