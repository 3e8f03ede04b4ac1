"""Finds the examples in the README and the manual."""

import re
import textwrap
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

_HEADING_OR_BLOCK = re.compile(
    r"^#+ (?P<heading>[^\n]+)|^(?P<indent> *)```(?P<language>\w*)\n(?P<text>.*?)^(?P=indent)```",
    re.MULTILINE | re.DOTALL,
)


@dataclass(frozen=True)
class Step:
    """A line that the reader types. `output` is what the page shows under it, if it shows any."""

    line: str
    output: str | None


@dataclass(frozen=True)
class Block:
    """A fenced block, with the page and the nearest heading that it is under."""

    page: str
    heading: str
    language: str
    text: str

    def __str__(self):
        return f"{self.page}: {self.heading}"

    @property
    def steps(self):
        """Returns the commands of a `sh`, `bat` or `console` block."""
        text = self.text.replace("\\\n", "")
        if self.language in ("sh", "bat"):
            return [Step(line, None) for line in text.splitlines() if line.strip()]
        if self.language == "console":
            parts = re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]
            return [Step(*part.split("\n", 1)) for part in parts]
        return []


def headings_and_blocks(page):
    """Returns a page's headings and its blocks. A comment in a block is not taken for a heading."""
    headings, blocks = [], []
    for match in _HEADING_OR_BLOCK.finditer(page.read_text(encoding="utf-8")):
        if match["heading"]:
            headings.append(match["heading"])
        else:
            text = textwrap.dedent(match["text"])
            blocks.append(Block(page.name, headings[-1], match["language"], text))
    return headings, blocks


BLOCKS = [block for page in PAGES for block in headings_and_blocks(page)[1]]
