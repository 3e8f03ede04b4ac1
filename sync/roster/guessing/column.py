"""One column of an export, with what its cells show about it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from sync.roster.columns import NOTHING
from sync.roster.guessing import hints
from sync.roster.guessing.hints import Hint, Topic
from sync.tables import Table
from sync.text import quoted

MOST_VALUES = 30
"""A column with more different values than this is not a status."""
SAMPLE = 300
"""How many rows or values are enough to tell what kind of text a column has."""

_NAME = re.compile(r"[^\W\d_]([^\W\d_]|[ .,'’()-])*")
_DATE_SHAPE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}\b.*")
_ID = re.compile(r"[\w'#][\w./-]{0,39}")


@dataclass(frozen=True, eq=False)
class Column:
    """A header and the cells under it. A cell such as "n/a" is blank here."""

    header: str
    cells: Sequence[str]

    def __str__(self) -> str:
        return quoted(self.header)

    def hint(self, topic: Topic) -> Hint:
        """Returns how strongly the header suggests the topic."""
        return topic.hint(self.header)

    def is_named(self, topic: Topic) -> bool:
        """Whether the header says the topic and nothing else."""
        return self.hint(topic) is Hint.NAMES

    @cached_property
    def values(self) -> Counter[str]:
        """How many rows have each text, in the order of the file. Blanks are left out."""
        return Counter(cell for cell in self.cells if cell)

    @property
    def filled(self) -> float:
        """The share of the rows, from 0 to 1, whose cell is not blank. Without rows, it is 1."""
        return self.values.total() / len(self.cells) if self.cells else 1

    @property
    def variety(self) -> float:
        """The share of the filled cells, from 0 to 1, that repeat no earlier cell."""
        return len(self.values) / max(self.values.total(), 1)

    def share(self, test: Callable[[str], object]) -> float:
        """Returns the share of the column's different texts, from 0 to 1, that pass the test."""
        texts = list(self.values)[:SAMPLE]
        return sum(1 for text in texts if test(text)) / max(len(texts), 1)

    def differs_from(self, other: "Column") -> bool:
        """Whether some row is filled in both columns, with texts that differ in more than case."""
        rows = zip(self.cells, other.cells, strict=True)
        return any(left and right and left.lower() != right.lower() for left, right in rows)

    @cached_property
    def has_emails(self) -> bool:
        """Whether most of the filled cells look like email addresses."""
        return self.share(lambda text: "@" in text) > 0.5

    @cached_property
    def has_names(self) -> bool:
        """Whether most rows have what could be a name: letters, with a capital among them."""
        share = self.share(lambda text: _NAME.fullmatch(text) and not text.islower())
        return self.filled > 0.5 and share >= 0.8

    @cached_property
    def has_codes(self) -> bool:
        """Whether most of the cells are short codes, as ids are, and not phrases or dates."""
        return self.share(lambda text: _ID.fullmatch(text) and not _DATE_SHAPE.match(text)) >= 0.8


def columns_of(table: Table) -> list[Column]:
    """Returns the table's columns, without damaged rows and without any column of passwords."""
    frame = table.frame.drop(list(table.misaligned))
    return [
        Column(header=header, cells=["" if cell in NOTHING else cell for cell in frame[header]])
        for header in frame.columns
        if not hints.SECRET.hint(header)
    ]
