"""The settings that have been guessed for a roster so far, with notes on what is in doubt."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from sync.roster.guessing.column import Column

FIELDS = (
    "id",
    "email",
    "first_name",
    "last_name",
    "full_name",
    "status",
    "start_date",
    "rehire_date",
    "end_date",
    "effective_date",
    "job_id",
    "location",
    "position",
    "program_type",
    "role",
)
"""The fields that are guessed, in the order in which a config lists them."""


@dataclass(frozen=True, kw_only=True)
class Note:
    """Something for the user to look at, which is shown on the terminal and in the config."""

    key: str
    """The field or the config key that the note is about."""
    text: str


@dataclass
class Guess:
    """The settings that the `init` command guesses for a roster, with notes on what is in doubt."""

    columns: dict[str, list[str]] = field(default_factory=dict)
    """The headers or templates that each field is read from, by field."""
    statuses: dict[str, list[str]] = field(default_factory=dict)
    """The roster's status words, by meaning: active, leave or inactive."""
    include: dict[str, list[str]] = field(default_factory=dict)
    """The values that a row must have in order to count, by header."""
    names: str = ""
    """The config's `names`, or blank if its default will do."""
    dates: str = ""
    """The config's `dates`, or blank if it is not needed or could not be guessed."""
    supervisor: str = ""
    """The header of the column with the email or the HR id of each person's supervisor, if any."""
    notes: list[Note] = field(default_factory=list)
    read: set[str] = field(default_factory=set)
    """The headers of the columns that the settings use."""

    @property
    def missing(self) -> list[str]:
        """The fields that every roster needs, and for which no column was found."""
        needed = ["id", "email"]
        if "full_name" not in self.columns:
            needed += ["first_name", "last_name"]
        return [name for name in needed if name not in self.columns]

    @property
    def says_who_left(self) -> bool:
        """Whether a status, an end date or a filter has been found."""
        return bool(self.include or {"status", "end_date"} & self.columns.keys())

    def header(self, name: str) -> str:
        """Returns the first header or template of the field `name`, or blank if it has none."""
        return self.columns.get(name, [""])[0]

    def map(self, name: str, *columns: Column) -> None:
        """Reads the field `name` from the first of these columns that is filled in each row."""
        self.columns[name] = [column.header for column in columns]
        self.read.update(column.header for column in columns)

    def map_joined(self, name: str, columns: Sequence[Column], between: str = " ") -> None:
        """Reads the field `name` from the cells of all these columns, put together."""
        self.map(name, *columns)
        if len(columns) > 1:
            self.columns[name] = [between.join(f"{{{column.header}}}" for column in columns)]

    def unread(self, columns: Iterable[Column]) -> list[Column]:
        """Returns those of the columns that no setting uses yet."""
        return [column for column in columns if column.header not in self.read]

    def notes_on(self, key: str) -> list[str]:
        """Returns the texts of the notes about the field or config key `key`."""
        return [note.text for note in self.notes if note.key == key]

    def unsure(self, key: str, evidence: str) -> None:
        """Notes a doubt about the field or config key `key`."""
        self.notes.append(Note(key=key, text=f"UNSURE. {evidence}"))

    def lacks(self, key: str, advice: str) -> None:
        """Notes that the user has to fill in the field or config key `key`."""
        self.notes.append(Note(key=key, text=f"MISSING. {advice}"))
