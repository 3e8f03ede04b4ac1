"""Finds the emails that someone typed only because a form demanded one, such as none@none.com."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache

from sync.model.problems.holds.rows import PlaceholderEmail
from sync.roster.cells import Cells
from sync.roster.columns import field_texts
from sync.roster.fields import CellError, read_email
from sync.text import fold

_NO_EMAIL = re.compile(
    r"(?<![a-z])(no|not|none|has[._-]?no|needs?|missing|sin|sans|pas[._-]?de?|keine?|ohne)[._-]*"
    r"(e[._-]?mail|mail|address|reply|correo|courriel|adresse)(address|adresse)?(?![a-z])"
)
"""Matches "no email" in English, Spanish, French or German, as whole words within an address."""
_NO_DOMAIN = frozenset(
    {"none", "null", "unknown", "nowhere", "invalid", "fake", "dummy", "placeholder", "donotreply"}
)
"""The words that make an address a placeholder on either side of the @."""
_NO_MAILBOX = _NO_DOMAIN | {
    *("no", "na", "nil", "tbd", "tba", "xxx", "xxxx", "blank", "empty", "missing", "pending"),
    *("nobody", "noone", "nothing", "declined", "refused", "donotuse", "donotemail"),
    *("notavailable", "notapplicable", "notprovided", "notgiven", "notknown", "unavailable"),
    *("fakeemail", "dummyemail", "noemailprovided", "noemailonfile", "noneprovided"),
    *("notanemail", "donothave", "donthave", "doesnothave", "doesnothaveemail", "donothaveemail"),
    *("changeme", "example", "sample"),
    *("ninguno", "notiene", "desconocido", "aucun", "aucune", "inconnu", "keine", "unbekannt"),
}
"""The words that make an address a placeholder if they are all that is before the @."""
_FILLERS = frozenset({"test", "email", "mail", "abc", "asdf", "xx", "x", "a"})
"""The words that make an address a placeholder only on both sides of the @, as in x@x.com."""
_DIGITS_AND_SEPARATORS = str.maketrans("", "", "0123456789._-/")


def read_emails(cells: Cells, first_names: Sequence[str], last_names: Sequence[str]) -> list[str]:
    """Returns each row's email, in which a placeholder counts as a blank.

    So if the config maps several columns to the email, the next one is used. A row that is left
    without an email gets a problem in `cells`. The names are those of the rows, in the same order.
    """
    emails = cells.read("email", read_email, blank="")

    def reaches_nobody(email: str, position: int) -> bool:
        if not is_placeholder(email, first_names[position], last_names[position]):
            return False
        return not cells.settings.takes_as_written(email)

    placeholders = [
        position for position, email in enumerate(emails) if reaches_nobody(email, position)
    ]
    if not placeholders:
        return emails
    sources = cells.settings.columns.mapped.get("email", ())
    columns = [field_texts(cells.table.frame, "email", [source]) for source in sources]
    for position in placeholders:
        candidates = _valid_emails(column[position] for column in columns)
        real = next((email for email in candidates if not reaches_nobody(email, position)), "")
        if not real:
            cells.add_problem(PlaceholderEmail(text=emails[position]), "email", position)
        emails[position] = real
    return emails


def is_placeholder(email: str, first_name: str, last_name: str) -> bool:
    """Whether a valid address says that the person with this name has none, as noemail@ does.

    An address that is made of the person's own name is real, such as null@ for Ann Null.
    """
    mailbox, _, domain = email.lower().partition("@")
    word = mailbox.partition("+")[0].translate(_DIGITS_AND_SEPARATORS)
    if word in _FILLERS and domain.partition(".")[0] in _FILLERS:
        return True
    if word_in_domain := _word_for_none_in(domain):
        return word in _NO_MAILBOX or word_in_domain != fold(last_name)
    if word in _NO_MAILBOX or _NO_EMAIL.search(mailbox):
        return not _is_made_of_name(word, fold(first_name), fold(last_name))
    return False


@cache
def _word_for_none_in(domain: str) -> str:
    """Returns the part of a domain that says that there is no email, or a blank if none does."""
    for label in domain.split("."):
        if label in _NO_DOMAIN or _NO_EMAIL.fullmatch(label):
            return label
    return ""


def _is_made_of_name(word: str, first: str, last: str) -> bool:
    """Whether a word is made of a person's first and last name, each whole or as an initial."""
    for given in (first, first[:1], ""):
        for family in (last, last[:1], ""):
            if word in (given + family, family + given):
                return True
    has_a_middle_initial = len(word) == 3
    return has_a_middle_initial and (word[0], word[2]) == (first[:1], last[:1])


def _valid_emails(texts: Iterable[str]) -> Iterator[str]:
    """Yields the email in each of the texts that has a valid one."""
    for text in texts:
        with suppress(CellError):
            yield read_email(text)
