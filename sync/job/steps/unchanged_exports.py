"""Applying `max_age` to the files whose server doesn't say when they last changed."""

from collections.abc import Iterable
from datetime import date, timedelta

from sync.errors import Problems
from sync.model import ExportedFile
from sync.state import State

_ONE_DAY = timedelta(days=1)


def refuse_unchanged(files: Iterable[ExportedFile], state: State, today: date) -> None:
    """Raises `InputError` if a file with no date has had the same rows for over its `max_age`.

    The state has only the day of each change, so a change of yesterday is never too old.
    """
    problems = Problems()
    for file in files:
        if file.undated is None:
            continue
        changed_on = state.exports.last_changed(file.place)
        if changed_on is None or today - changed_on <= max(file.undated.max_age, _ONE_DAY):
            continue
        comparison = state.exports.compare(file)
        if comparison.is_comparable and not comparison.before:
            setting = file.undated.setting
            problems.add(
                f"{file.undated.address}: the roster is stale: its rows have been the same since "
                f"{changed_on}, for longer than {setting}, and its server gives no date "
                "(Last-Modified). Find out whether the export is still being made. If it is, and "
                f"simply has no changes, raise {setting} or set it to `off`."
            )
    problems.raise_any()
