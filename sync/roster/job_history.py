"""Of the rows that tell one job's history, the one that counts today."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date


def superseded(
    jobs: Sequence[tuple[str, str]], days: Sequence[date | None], cells: Sequence[str], today: date
) -> set[int]:
    """The positions of the rows that don't count. `jobs` has each row's HR id and job id.

    A job that is all in the future has its first row. Rows of one moment all count, like two jobs.
    """
    positions = defaultdict(list)
    for position, (job, day) in enumerate(zip(jobs, days, strict=True)):
        if day and job[0]:
            positions[job].append(((day, _time_in(cells[position])), position))
    left_out: set[int] = set()
    for rows in positions.values():
        current = max((at for at, _ in rows if at[0] <= today), default=min(rows)[0])
        left_out.update(position for at, position in rows if at != current)
    return left_out


def _time_in(cell: str) -> tuple[int, int, int]:
    if not (found := re.search(r"(\d\d?):(\d\d)(?::(\d\d))?\s*(?:([ap])m)?", cell.lower())):
        return 0, 0, 0
    hour = int(found[1]) % 12 + 12 * (found[4] == "p") if found[4] else int(found[1])
    return hour, int(found[2]), int(found[3] or 0)
