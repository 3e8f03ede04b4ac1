"""The names that HR systems give their columns, and patterns that recognise such names."""

import re
from collections.abc import Collection, Iterable, Iterator

from sync.tables.header_row import header_key, without_remarks
from sync.text import quoted

# A person's id comes before a position's id or a payroll file number, which change with the job.
HEADERS = {
    "id": [
        "associate id",
        "employee id",
        "employee number",
        "employee code",
        "employee no",
        "emp id",
        "emp no",
        "empnum",
        "emp number",
        "worker id",
        "person id",
        "person number",
        "personnel number",
        "staff id",
        "staff number",
        "volunteer id",
        "volunteer number",
        "volunteer no",
        "member id",
        "member number",
        "external id",
        "sourced id",
        "ident",
        "id",
        "user id",
        "employee #",
        "number",
        "file number",
        "badge number",
        "position id",
    ],
    "email": [
        "work email",
        "work contact work email",
        "work email address",
        "business email",
        "company email",
        "primary email",
        "email",
        "email address",
        "employee email",
        "mail",
    ],
    "first_name": [
        "legal first name",
        "first name",
        "given name",
        "forename",
        "employee first name",
        "first",
        "fname",
        "preferred first name",
    ],
    "last_name": [
        "legal last name",
        "last name",
        "family name",
        "surname",
        "employee last name",
        "last",
    ],
    "full_name": [
        "legal name",
        "payroll name",
        "employee name",
        "full name",
        "worker",
        "employee",
        "display name",
        "name",
    ],
    "status": [
        "employee status",
        "employment status",
        "worker status",
        "position status",
        "status",
        "employee status code",
        "status code",
        "emp status",
        "active",
        "is active",
        "active status",
        "assignment status",
    ],
    "start_date": [
        "hire date",
        "start date",
        "date of hire",
        "date hired",
        "last hire date",
        "hire rehire date",
        "original hire date",
    ],
    "rehire_date": ["rehire date", "last hire date", "hire rehire date", "most recent hire date"],
    "end_date": [
        "termination date",
        "date of termination",
        "term date",
        "end date",
        "last day worked",
        "last day of work",
        "separation date",
    ],
    "effective_date": ["effective date", "effective start date", "effective from", "as of date"],
    "job_id": ["position id", "job id", "assignment id", "assignment number", "job number"],
    "location": [
        "location description",
        "location desc",
        "location name",
        "location",
        "work location",
        "primary work location",
        "primary work location code",
        "branch",
        "site",
        "campus",
        "location code",
        "locality",
    ],
    "position": [
        "job title description",
        "job title",
        "business title",
        "position title",
        "position",
        "job description",
        "title",
        "job",
        "volunteer role",
    ],
    "program_type": ["program type", "program", "programme"],
    "role": ["academy role"],
}
"""The headers that each of a roster's fields usually has, best first."""
SPARE_EMAILS = ["home email", "personal email", "personal email address"]
"""The headers of home email addresses, which are used where a work address is blank."""

# These are matched against the whole of a header, in lower case and without spaces.
_OF_THE_JOB = "(employment|employee|emp|job|work|service|role|assignment|position|volunteer)?"
_DATE = "(date|dt|day|on)"
END = re.compile(
    rf"(actual|final|last|latest|mostrecent)?({_DATE}(of)?)?{_OF_THE_JOB}"
    rf"(term|termination|terminated|exit|end|ended|leaving|left|separation"
    rf"|departure|resignation|inactive|deactivation){_OF_THE_JOB}(effective)?{_DATE}?"
    rf"|last(working|work)?da(y|te)(of|at)?(work|worked|employment|service)?"
)
START = re.compile(
    rf"({_DATE}(of)?)?{_OF_THE_JOB}(start|started|hire|hired|join|joined|joining|entry|begin)"
    rf"{_OF_THE_JOB}{_DATE}?"
)
EFFECTIVE = re.compile(
    rf"(job|status|record)?(eff|effective|asof|action|change)(start|from)?{_DATE}?|date"
)
BLOCKED = re.compile(
    r"(is|account|user)?(blocked|disabled|suspended|deactivated|inactive|terminated|archived|deleted)"
    r"(user|flag)?"
)
ENABLED = re.compile(r"(is|account|user)?(enabled|active)(user|flag)?")
# A header that matches one of the next two patterns is worth a note, but is too doubtful to map.
_MAY_BE_AN_END = re.compile(
    r"(?=.*(date|day|until))(?!.*(birth|attend|vendor|calendar)).*"
    r"(term|end|exit|leav|separat|retire|expir|resign|depart(?!ment)|until|lastday).*"
)
_MAY_BE_A_FLAG = re.compile(r".*(locked|suspend|disabled|deleted|deactivat).*")
STATUS = re.compile(r"(?!marital|tax|visa|veteran|flsa).*status(code|name|description)?")
OWN_EMAIL = re.compile(
    r"(ad|work|business|company|corporate|office|primary|home|personal|private|other|alternate"
    r"|secondary|contact|user|staff|employee|volunteer|preferred|e?mail|address|addr|\d)*"
)
SOMEONE_ELSES = re.compile(
    "manager|mgr|supervisor|report(s|ing)|approver|emergency|spouse|parent|guardian|password"
)
"""Finds a header that is never mapped: one about another person, or a password."""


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
