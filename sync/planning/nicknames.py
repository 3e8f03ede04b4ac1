"""Whether two first names may be one person's."""

from functools import cache

from nicknames import NickNamer

from sync.text import fold


def may_stand_for(one: str, other: str) -> bool:
    """Bob and Robert, Chris and Christopher, J. and Jane, Mary and Mary Ann."""
    short, long = sorted((fold(one), fold(other)), key=len)
    if not short:
        return False
    if long.startswith(short):
        return True
    names = _nicknames()
    return bool(({short} | names.canonicals_of(short)) & ({long} | names.canonicals_of(long)))


@cache
def _nicknames() -> NickNamer:
    return NickNamer()
