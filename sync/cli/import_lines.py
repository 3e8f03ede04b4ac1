"""What `events import` prints about the completions that it has loaded, or would load."""

from collections.abc import Iterator

from sync.job.events import Loaded
from sync.job.import_preview import ContentByPerson, Preview
from sync.model.problems.concerns.training import CompletionsUnmatched
from sync.text import counted, listed, quoted
from sync.wording.wording import named

MOST_NAMED = 20
"""How many people a real import names in one sentence. A dry run lists everyone."""


def import_lines(loaded: Loaded) -> Iterator[str]:
    """Yields the lines that say what an import has done or, for a dry run, what it would do."""
    verb = "Would load" if loaded.preview else "Loaded"
    known = loaded.given - loaded.new
    yield f"{verb} {counted(loaded.new, 'completion')}; {known:,} already on record."
    columns = loaded.history.columns
    if columns and (columns.status or columns.ignored or not columns.lists_only_completions):
        yield f"The columns were {columns}."
    if skipped := loaded.history.not_completed:
        yield f"Skipped {counted(skipped, 'row')} without a completion."
    for word, rows in loaded.history.unknown.most_common():
        yield f"Skipped {counted(rows, 'row')} of {quoted(word)}, which is not in the catalog."
    unmatched = [_unmatched(each) for each in loaded.unmatched]
    when = (
        "once renewals stop waiting for missing completions"
        if loaded.resets_wait
        else "by the next run"
    )
    if loaded.preview:
        yield from _preview_lines(loaded.preview, unmatched, when)
        return
    if loaded.now_due:
        yield (
            f"By these dates, training has run out for {named(loaded.now_due, most=MOST_NAMED)}. "
            f"Their progress will be reset {when}. If they have trained since, load the later "
            "dates first."
        )
    if unmatched:
        yield f"Nobody matches {listed(unmatched, most=MOST_NAMED)}."


def _preview_lines(preview: Preview, unmatched: list[str], when: str) -> Iterator[str]:
    """Yields a dry run's lists of people.

    `unmatched` describes those whose rows match nobody, and `when` says when any reset is made.
    """
    lists = {
        "Would become trained": _with_content(preview.trained),
        "Would complete a course, and still have more to take": _with_content(
            preview.partly_trained
        ),
        f"Would be reset {when}, because these dates have run out": _with_content(preview.reset),
        "Would be credited once they have an account": [
            str(who) for who in preview.without_account
        ],
        "Rows that match nobody": unmatched,
    }
    for heading, entries in lists.items():
        if entries:
            yield ""
            yield f"{heading} ({len(entries):,})"
            for entry in entries:
                yield f"  {entry}"
    yield ""
    if not (preview.trained or preview.partly_trained or preview.reset):
        yield "No status in today's report would change, and nobody would be reset."
    yield "Nothing was stored. To load the completions, leave out --dry-run."


def _with_content(people: ContentByPerson) -> list[str]:
    return [f"{who}: {listed(content)}" for who, content in people.items()]


def _unmatched(rows: CompletionsUnmatched) -> str:
    """Returns the email or id of some completions that match nobody, with their name and count."""
    count = counted(len(rows.numbers), "completion")
    return f"{rows.subject} ({rows.name}, {count})" if rows.name else f"{rows.subject} ({count})"
