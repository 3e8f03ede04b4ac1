"""Finding words that plainly mean someone has left, in places where they close no account."""

import re
from collections.abc import Iterable, Iterator, Mapping

from sync.model import Change, Profile
from sync.model.problems.concerns import rows

_HAS_LEFT = re.compile(
    r"\b(terminated|termed|resigned|deceased|dismissed|retired|separated|inactive|do not use)\b",
    re.IGNORECASE,
)
# These words say the same in a status, but may be part of a real name or position.
_IS_OVER = re.compile(r"\b(ended|left|quit|exited|former)\b", re.IGNORECASE)
_IS_STILL_HERE = re.compile(
    r"\b(leave|loa|rehired?|active|working|pending|volunteer)\b", re.IGNORECASE
)


def leavers_statuses(
    keeping_open: Mapping[str, Iterable[str]],
) -> Iterator[rows.LeaversStatusKeptOpen]:
    """Yields a concern for each status in the config that sounds like a leaver's and is not one.

    `keeping_open` has the status words that keep an account open, by their key in the config.
    """
    for key, words in keeping_open.items():
        for word in words:
            # Some HR systems call a leave "Inactive".
            is_leave = key.endswith(".leave") and "inactive" in word.lower()
            has_left = _HAS_LEFT.search(word) or _IS_OVER.search(word)
            if has_left and not (is_leave or _IS_STILL_HERE.search(word)):
                yield rows.LeaversStatusKeptOpen(word=word, key=key)


def marked_as_leavers(changes: Iterable[Change]) -> Iterator[rows.MarkedAsLeaver]:
    """Yields a concern for each open account whose name or position gains a word for a leaver."""
    for change in changes:
        if change.before is None or not change.after.active:
            continue
        word = _word_in(change.after.profile)
        if word and not _word_in(change.before.profile):
            yield rows.MarkedAsLeaver(who=change.who, word=word)


def _word_in(profile: Profile) -> str:
    """Returns the word for a leaver that a profile has in its name or position, or else a blank."""
    found = _HAS_LEFT.search(f"{profile.name} {profile.position}")
    return found[0] if found else ""
