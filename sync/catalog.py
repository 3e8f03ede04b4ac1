"""Praesidium's catalog files, and finding a location or some content in a catalog."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from sync.config import Config
from sync.errors import InputError, Problems
from sync.model import Catalog, Content, ContentKind
from sync.tables import is_lost, read_table
from sync.words import fold, listed, quoted, suggestion

ROLES = ("Learner", "Administrator", "Administrator - View Only")

_KINDS = {"course": ContentKind.COURSE, "learningpath": ContentKind.PATH}
_CLIENT, _LOCATION = "client", "location"


@dataclass(frozen=True)
class _Entry:
    id: str
    name: str
    kind: str
    sku: str


def read_catalog(config: Config) -> Catalog:
    """Rows with a content type are content. The others are the client and its locations."""
    problems = Problems()
    entries: dict[str, _Entry] = {}
    for path in config.target.catalog:
        with problems.gathered():
            _read_file(path, entries, problems)
    problems.raise_any()
    files = listed((path.name for path in config.target.catalog), last="or")
    clients = {each.id: each.name for each in entries.values() if each.kind in ("", _CLIENT)}
    client = _client(config, clients, files)
    return Catalog(
        files=files,
        client=client,
        locations={
            each.id: each.name
            for each in entries.values()
            if each.kind in ("", _LOCATION) and each.id != client
        },
        content=tuple(
            Content(each.id, _KINDS[each.kind], each.sku, each.name)
            for each in entries.values()
            if each.kind in _KINDS
        ),
        roles=ROLES,
    )


def _read_file(path: Path, entries: dict[str, _Entry], problems: Problems) -> None:
    table = read_table(path, ["UUID", "name"], ["content_type", "SKU"])
    for number, cells in table.records():
        place, kind = f"{path} row {number}", cells.get("content_type", "")
        name = cells["name"].replace("\n", " ")
        entry = _Entry(cells["UUID"], name, fold(kind), cells.get("SKU", ""))
        if not entry.id or not entry.name or is_lost(entry.id):
            problems.add(f"{place}: the UUID or the name is missing. Fill it in from Praesidium's.")
        elif entry.kind not in (*_KINDS, _CLIENT, _LOCATION, "") or (entry.sku and not kind):
            problems.add(
                f'{place}: content_type is {quoted(kind)}. Write "course" or "learning path".'
            )
        elif entries.setdefault(entry.id, entry) != entry:
            problems.add(
                f"{place}: UUID {quoted(entry.id)} is already that of "
                f"{quoted(entries[entry.id].name)}. Remove the wrong row."
            )


def _client(config: Config, names: Mapping[str, str], files: str) -> str:
    wanted = config.target.client
    found = [id for id, name in names.items() if fold(wanted) in (fold(id), fold(name))]
    if len(found) == 1:
        return found[0]
    cause = (
        f"is on {len(found)} rows of {files}. Give the client's UUID instead."
        if found
        else f"is not in {files}. "
        + suggestion(wanted, names.values(), "Add the client's row, with its UUID and name.")
    )
    raise InputError(f"{config.path}: target.client: {quoted(wanted)} {cause}")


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
    raise InputError(f"{quoted(word)} is not in {catalog.files}. {hint}")
