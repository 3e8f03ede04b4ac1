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
_CLIENT = "client"
_LOCATION = "location"


class _Entry(NamedTuple):
    """One row of a catalog file."""

    id: str
    name: str
    kind: str
    """The row's folded content type. A row with a blank type is the client or a location."""
    sku: str

    def agrees_with(self, other: "_Entry") -> bool:
        """Whether the two rows have the same name, content type and SKU."""
        return self.name == other.name and self.kind == other.kind and self.sku == other.sku


def read_catalog(paths: Sequence[Path], client_name: str, config: Path) -> Catalog:
    """Reads the vendor's files of ids at `paths` into one catalog of courses and locations.

    Each row is a course, a learning path, a location or a client, which is a customer organisation.
    `client_name` is the name or id of ours. `config` is the config file's path, for messages.
    """
    problems = Problems()
    entries: dict[str, _Entry] = {}
    for path in paths:
        with problems.gathered():
            _read_file(path, entries, problems)
    problems.raise_any()
    files = listed((path.name for path in paths), last="or")
    clients = {entry.id: entry.name for entry in entries.values() if entry.kind in ("", _CLIENT)}
    client = _client_id(client_name, names=clients, files=files, config=config)
    return Catalog(
        files=files,
        client=client,
        locations={
            entry.id: entry.name
            for entry in entries.values()
            if entry.kind in ("", _LOCATION) and entry.id != client
        },
        content=tuple(
            Content(id=entry.id, kind=_KINDS[entry.kind], sku=entry.sku, name=entry.name)
            for entry in entries.values()
            if entry.kind in _KINDS
        ),
        roles=ROLES,
    )


def _read_file(path: Path, entries: dict[str, _Entry], problems: Problems) -> None:
    """Adds a catalog file's rows to `entries`, by id, and reports bad rows to `problems`."""
    table = read_table(path, ["UUID", "name"], ["content_type", "SKU"])
    for number, cells in table.records():
        place = f"{path} row {number}"
        kind = cells.get("content_type", "")
        entry = _Entry(
            id=cells["UUID"],
            name=cells["name"].replace("\n", " "),
            kind=fold(kind),
            sku=cells.get("SKU", ""),
        )
        if not entry.id or not entry.name or is_lost(entry.id):
            problems.add(f"{place}: the UUID or the name is missing. Fill it in from Praesidium's.")
        elif entry.kind not in (*_KINDS, _CLIENT, _LOCATION, "") or (entry.sku and not kind):
            problems.add(
                f'{place}: content_type is {quoted(kind)}. Write "course" or "learning path".'
            )
        else:
            first_with_id = entries.setdefault(id_key(entry.id), entry)
            if not first_with_id.agrees_with(entry):
                problems.add(
                    f"{place}: UUID {quoted(entry.id)} is already that of "
                    f"{quoted(first_with_id.name)}. Remove the wrong row."
                )


def _client_id(wanted: str, names: Mapping[str, str], files: str, config: Path) -> str:
    """Returns the id of the customer organisation whose name or id is `wanted`.

    `names` has the candidates' names by id. Raises `InputError` unless exactly one matches. `files`
    names the catalog files and `config` is the config's path, both for that error.
    """
    found = [id for id, name in names.items() if fold(wanted) in (fold(id), fold(name))]
    if len(found) == 1:
        return found[0]
    if found:
        cause = f"is on {len(found)} rows of {files}. Give the client's UUID instead."
    else:
        advice = suggestion(wanted, names.values(), "Add the client's row, with its UUID and name.")
        cause = f"is not in {files}. {advice}"
    raise InputError(f"{config}: target.client: {quoted(wanted)} {cause}")
