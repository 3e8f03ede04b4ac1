"""Of the rows that tell one job's history, the one that counts today."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date


def superseded(
    jobs: Sequence[tuple[str, str]], days: Sequence[date | None], today: date
) -> set[int]:
    """The positions of the rows that don't count. `jobs` has each row's HR id and job id.

    A job that is all in the future has its first row. Rows of one day all count, as two jobs do.
    """
    positions = defaultdict(list)
    for position, (job, day) in enumerate(zip(jobs, days, strict=True)):
        if day and job[0]:
            positions[job].append((day, position))
    left_out: set[int] = set()
    for rows in positions.values():
        current = max((day for day, _ in rows if day <= today), default=min(rows)[0])
        left_out.update(position for day, position in rows if day != current)
    return left_out
