"""Finding content in a catalog by its id, SKU or name."""

from collections.abc import Iterable

from sync.errors import InputError
from sync.model import Catalog, Content, ContentKind, Equivalents, Required
from sync.text import fold, listed, quoted, suggestion


class UnknownContentError(InputError):
    """The catalog has no content with the given id, SKU or name."""


def find_content(catalog: Catalog, word: str) -> Content:
    """Returns the content that has `word` as its id or SKU or, failing that, as its name.

    It raises an `InputError` unless exactly one course or learning path fits.
    """
    if catalog.open_ended:
        return Content(id=word, kind=ContentKind.COURSE, sku=word, name=word)
    found = _content_called(word, catalog)
    if len(found) == 1:
        return found[0]
    if found:
        choices = listed((each.sku or each.id for each in found), last="or")
        raise InputError(f"{quoted(word)} names more than one thing. Write {choices} instead.")
    known = (text for each in catalog.content for text in (each.sku, each.name) if text)
    hint = suggestion(word, known, "Use a name, a SKU or an id from there.")
    raise UnknownContentError(f"{quoted(word)} is not in {catalog.files}. {hint}")


def ids_without_catalog(required: Iterable[Required], equivalents: Equivalents) -> dict[str, str]:
    """Returns the ids of all content that can meet these requirements, by their lower-case forms.

    Where the platform lists no content, a completion is stored only under that form of its id.
    """
    ids = {id for item in required for id in item.with_refreshers}.union(*equivalents)
    return {id.lower(): id for id in sorted(ids)}


def _content_called(word: str, catalog: Catalog) -> list[Content]:
    """Returns all the content with this id or SKU or, if there is none, all with this name."""
    key = fold(word)
    if not key:
        return []
    by_id_or_sku = [each for each in catalog.content if key in (fold(each.id), fold(each.sku))]
    if by_id_or_sku:
        return by_id_or_sku
    return [each for each in catalog.content if key == fold(each.name)]
