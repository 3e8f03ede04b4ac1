"""Reading Praesidium's catalog files: the client, its locations and its content."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from sync.errors import InputError, Problems
from sync.model import Catalog, Content, ContentKind
from sync.tables import is_lost, read_table
from sync.targets.academy.wire import ROLES
from sync.text import fold, id_key, listed, quoted, suggestion

_KINDS = {"course": ContentKind.COURSE, "learningpath": ContentKind.PATH}
_CLIENT, _LOCATION = "client", "location"


class _Entry(NamedTuple):
    id: str
    name: str
    kind: str
    sku: str


def read_catalog(paths: Sequence[Path], client_name: str, config: Path) -> Catalog:
    """Rows with a content type are content. The others are the client and its locations."""
    problems = Problems()
    entries: dict[str, _Entry] = {}
    for path in paths:
        with problems.gathered():
            _read_file(path, entries, problems)
    problems.raise_any()
    files = listed((path.name for path in paths), last="or")
    clients = {each.id: each.name for each in entries.values() if each.kind in ("", _CLIENT)}
    client = _client(client_name, clients, files, config)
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
        elif entries.setdefault(id_key(entry.id), entry)[1:] != entry[1:]:
            problems.add(
                f"{place}: UUID {quoted(entry.id)} is already that of "
                f"{quoted(entries[id_key(entry.id)].name)}. Remove the wrong row."
            )


def _client(wanted: str, names: Mapping[str, str], files: str, config: Path) -> str:
    found = [id for id, name in names.items() if fold(wanted) in (fold(id), fold(name))]
    if len(found) == 1:
        return found[0]
    cause = (
        f"is on {len(found)} rows of {files}. Give the client's UUID instead."
        if found
        else f"is not in {files}. "
        + suggestion(wanted, names.values(), "Add the client's row, with its UUID and name.")
    )
    raise InputError(f"{config}: target.client: {quoted(wanted)} {cause}")
