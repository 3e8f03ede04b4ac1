"""The benchmarks run, at sizes too small for their figures to mean anything, and are documented."""

import re
from pathlib import Path

import pytest

from benchmarks.__main__ import BENCHMARKS

PAGE = Path(__file__).parents[1] / "docs" / "performance.md"
SMALL = {
    "first-load": {"size": 10},
    "night": {"size": 100},
    "digests": {"sizes": (100, 200)},
    "planning": {"sizes": (100, 200), "repeats": 1},
    "planning-everything": {"sizes": (500, 1000), "repeats": 1},
    "start-up": {"repeats": 1},
    "year": {"nights": 2},
    "receiver": {"seconds": 1},
    "report": {"size": 100, "repeats": 1},
}


def without_numbers(label):
    return re.sub(r"\d[\d,]*", "N", label)


def rows_on_the_page(name):
    """Returns the first cell of each row of the table in a benchmark's section."""
    sections = PAGE.read_text(encoding="utf-8").split("\n## ")
    [section] = [each for each in sections if each.partition("\n")[0].endswith(f"(`{name}`)")]
    _header, *rows = re.findall(r"^\| (.+?) \|", section, flags=re.MULTILINE)
    return [without_numbers(row.replace("`", "")) for row in rows]


@pytest.mark.long
@pytest.mark.parametrize("name", BENCHMARKS)
def test_a_benchmark_prints_the_lines_that_its_table_has(name, tmp_path):
    figures = BENCHMARKS[name](tmp_path, **SMALL[name])
    assert [without_numbers(figure.label) for figure in figures] == rows_on_the_page(name)
