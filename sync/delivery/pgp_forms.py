"""Tells from a file's first bytes whether it is a PGP message, and reads clearsigned text."""

import codecs
import re

# A binary message begins with a packet's tag, and then mostly with its length and version.
_MARKER = rb"(?:[\xa8\xca]\x03PGP)?"
_SESSION_KEY = rb"(?:[\x84\x8c].|[\x85\x8d]..|[\xc1\xc3](?:[^\xc0-\xff]|..))[\x03-\x06]"
_COMPRESSED = rb"\xa3[\x01-\x03]"
_SIGNED = rb"[\x90\xc4]\x0d\x03"
_BINARY = re.compile(_MARKER + rb"(?:%s|%s|%s)" % (_SESSION_KEY, _COMPRESSED, _SIGNED), re.DOTALL)
_ARMOUR = re.compile(rb"\s*-----BEGIN PGP MESSAGE-----")
_CLEARSIGNED = re.compile(rb"\s*-----BEGIN PGP SIGNED MESSAGE-----.*?\n\r?\n", re.DOTALL)
_SIGNATURE = b"\n-----BEGIN PGP SIGNATURE-----"


def is_pgp(data: bytes) -> bool:
    """Whether a file is a PGP message, in binary or in ASCII armour."""
    return bool(_ARMOUR.match(data) or _BINARY.match(data))


def clearsigned_text(data: bytes) -> bytes | None:
    """Returns the text of a clearsigned file, or `None` for any other. No signature is checked.

    The lines before the text are left blank, so that each row keeps its number.
    """
    opening = _CLEARSIGNED.match(data)
    if opening is None:
        return None
    text, _, _ = data[opening.end() :].partition(_SIGNATURE)
    # The signer puts "- " before each line that begins with a dash.
    text = re.sub(rb"(?m)^- ", b"", text.removeprefix(codecs.BOM_UTF8))
    return b"\n" * opening[0].count(b"\n") + text + b"\n"
