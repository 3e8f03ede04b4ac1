"""Finding content in a catalog by its id, SKU or name."""

from collections.abc import Sequence

from sync.errors import InputError
from sync.model import Catalog, Content, ContentKind
from sync.text import fold, listed, quoted, suggestion


class UnknownContentError(InputError):
    pass


def find_content(catalog: Catalog, word: str) -> Content:
    """The content with this id or SKU or, failing that, this name."""
    if catalog.open_ended:
        return Content(word, ContentKind.COURSE, word, word)
    key = fold(word)
    found: Sequence[Content] = [
        each for each in catalog.content if key in (fold(each.id), fold(each.sku))
    ] or [each for each in catalog.content if key == fold(each.name)]
    if key and len(found) == 1:
        return found[0]
    if key and found:
        choices = listed((each.sku or each.id for each in found), last="or")
        raise InputError(f"{quoted(word)} names more than one thing. Write {choices} instead.")
    known = (text for each in catalog.content for text in (each.sku, each.name) if text)
    hint = suggestion(word, known, "Use a name, a SKU or an id from there.")
    raise UnknownContentError(f"{quoted(word)} is not in {catalog.files}. {hint}")
