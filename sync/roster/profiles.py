"""Reads what each row of a roster says of its person: their name, email, id and job."""

from sync.model import CUSTOM, Catalog, Profile
from sync.roster import fields
from sync.roster.cells import Cells
from sync.roster.couples import hold_couples
from sync.roster.full_names import read_full_names
from sync.roster.placeholder_emails import read_emails

_EXTRAS = ("username", "manager", "short_name")


def read_profiles(cells: Cells, catalog: Catalog | None) -> list[Profile]:
    """Returns the profile of each row. A field whose cell can't be read is blank.

    The reason why it can't be read is added to the problems in `cells`.
    """
    settings = cells.settings
    read = cells.read
    first_names, last_names = _first_and_last_names(cells)
    hold_couples(cells, first_names, last_names)
    emails = read_emails(cells, first_names, last_names)
    ids = read("id", str, blank="")
    nowhere: tuple[str, ...] = ()
    locations = read("location", fields.LocationReader(settings, catalog), blank=nowhere)
    roles = read("role", fields.role_reader(settings, catalog), blank="")
    job_titles = read("position", fields.translator(settings.values.position), blank="")
    programs = read("program_type", fields.translator(settings.values.program_type), blank="")
    extras = _extras(cells)
    return [
        Profile(
            first_name=first_names[position],
            last_name=last_names[position],
            email=emails[position],
            external_id=ids[position],
            locations=locations[position],
            role=roles[position],
            position=job_titles[position],
            program_type=programs[position],
            extras=extras[position],
        )
        for position in range(len(ids))
    ]


def _first_and_last_names(cells: Cells) -> tuple[list[str], list[str]]:
    """Returns every row's first name and every row's last name, from one column or from two."""
    read = cells.read
    if not cells.settings.columns.full_name:
        return read("first_name", str, blank=""), read("last_name", str, blank="")
    names = read_full_names(cells)
    return [first for first, _ in names], [last for _, last in names]


def _extras(cells: Cells) -> list[tuple[tuple[str, str], ...]]:
    """Returns, for each row, the name and value of each field that only some platforms have.

    These are the username, the manager, the short name and custom fields. Blanks are left out.
    """
    extras: list[tuple[tuple[str, str], ...]] = [()] * len(cells.numbers)
    for name in sorted(cells.settings.columns.mapped):
        if name in _EXTRAS or name.startswith(CUSTOM):
            for position, value in enumerate(cells.read(name, str, blank="")):
                if value:
                    extra = (name, value)
                    extras[position] += (extra,)
    return extras
