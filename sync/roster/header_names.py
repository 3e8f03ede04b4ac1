"""Recognises the headers of unread columns that might show who has left.

A run doesn't read such a column's cells, so it has only the header to go by. The state remembers
which headers matched, so a pattern that is widened makes an old column look new.
"""

import re
from collections.abc import Collection, Iterable, Iterator

from sync.tables.header_row import header_key, without_remarks
from sync.text import quoted

# These are matched against the whole of a header, in lower case and without spaces.
_OF_THE_JOB = "(employment|employee|emp|job|work|service|role|assignment|position|volunteer)?"
_DATE = "(date|dt|day|on)"
END = re.compile(
    rf"(actual|final|last|latest|mostrecent)?({_DATE}(of)?)?{_OF_THE_JOB}"
    rf"(term|termination|terminated|exit|end|ended|leaving|left|separation"
    rf"|departure|resignation|inactive|deactivation){_OF_THE_JOB}(effective)?{_DATE}?"
    rf"|last(working|work)?da(y|te)(of|at)?(work|worked|employment|service)?"
)
EFFECTIVE = re.compile(
    rf"(job|status|record)?(eff|effective|asof|action|change)(start|from)?{_DATE}?|date"
)
BLOCKED = re.compile(
    r"(is|account|user)?(blocked|disabled|suspended|deactivated|inactive|terminated|archived|deleted)"
    r"(user|flag)?"
)
ENABLED = re.compile(r"(is|account|user)?(enabled|active)(user|flag)?")
# The next two patterns are looser, and catch the headers that the patterns above miss.
_MAY_BE_AN_END = re.compile(
    r"(?=.*(date|day|until))(?!.*(birth|attend|vendor|calendar)).*"
    r"(term|end|exit|leav|separat|retire|expir|resign|depart(?!ment)|until|lastday).*"
)
_MAY_BE_A_FLAG = re.compile(r".*(locked|suspend|disabled|deleted|deactivat).*")
STATUS = re.compile(r"(?!marital|tax|visa|veteran|flsa).*status(code|name|description)?")


def plain(header: str) -> str:
    """Returns a header's bare name for comparing, so "Profile: Email [Required]" gives "email"."""
    return header_key(without_remarks(header).rpartition(":")[2])


def looks_like(header: str, kind: re.Pattern[str]) -> bool:
    """Whether the header's bare name, without remarks, case or spaces, matches the pattern."""
    return bool(kind.fullmatch(plain(header)))


def may_show_leavers(header: str) -> bool:
    """Whether a header sounds like that of a status, an end date, or a flag that blocks people."""
    kinds = (STATUS, BLOCKED, ENABLED, _MAY_BE_A_FLAG, END, _MAY_BE_AN_END)
    return any(looks_like(header, kind) for kind in kinds)


def unread_notes(unread: Iterable[str], mapped: Collection[str]) -> Iterator[str]:
    """Yields a warning for each ignored column that might be needed to tell who has left.

    `unread` has the headers of the columns that no field is read from. `mapped` has the names of
    the fields that already have a column.
    """
    for header in unread:
        if any(looks_like(header, kind) for kind in (BLOCKED, ENABLED, _MAY_BE_A_FLAG)):
            what = "a flag that says who is blocked"
            field = "status"
        elif looks_like(header, END) or looks_like(header, _MAY_BE_AN_END):
            what = "an end date"
            field = "end_date"
        elif looks_like(header, EFFECTIVE) and "effective_date" not in mapped:
            what = "an effective date"
            field = "effective_date"
        else:
            continue
        fix = f"map it in `{field}`"
        if field == "status" and field in mapped:
            fix = f'write `status: "{{Status}} {{{header}}}"`, and list each pair in `statuses`'
        yield f"{quoted(header)} is not read, and looks like {what}. If it is, {fix}."
