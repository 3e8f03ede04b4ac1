"""The wording, for HR, of what is wrong in a person's record and how to fix it.

These sentences are for someone who knows only the HR system. So they name no command, config key
or row number.
"""

from dataclasses import replace
from functools import singledispatch

from sync.model import Held, Problem
from sync.model.problems.concerns.rows import DateDoubt, DoubtfulDates
from sync.model.problems.concerns.rules import LeftOutByBlank, RuleMayBeMissed
from sync.model.problems.holds import rows
from sync.model.problems.holds.accounts import EmailShared
from sync.text import listed, long_date, quoted

_FIELDS = {"id": "employee id", "email": "email address", "program_type": "program"}
_DATE_DOUBTS = {
    DateDoubt.ACTIVE_BUT_ENDED: (
        "They are not listed as having left, but their end date ({end}) has passed. If they still "
        "work here, clear the end date. If not, change their status."
    ),
    DateDoubt.REHIRED_BUT_INACTIVE: (
        "They were rehired on {start}, but their status says that they have left. If they are "
        "back, change their status."
    ),
    DateDoubt.INACTIVE_EARLY_AND_OPEN: (
        "Their status says that they have left, but their end date is not until {end}. Correct "
        "whichever is wrong."
    ),
    DateDoubt.START_FAR_AHEAD: "Their start date, {start}, is a long way off. Check the year.",
    DateDoubt.INACTIVE_BUT_STARTING: (
        "They have a new start date ({start}), but their status says that they have left. If they "
        "are joining, change their status."
    ),
    DateDoubt.REHIRED_ON_END_DATE: (
        "Their end date and their rehire date are both {end}, so they count as having left. If "
        "they still work here, clear the end date."
    ),
}
_DATE_DOUBTS[DateDoubt.INACTIVE_EARLY_AND_CLOSED] = _DATE_DOUBTS[DateDoubt.INACTIVE_EARLY_AND_OPEN]


@singledispatch
def for_hr(problem: Problem) -> str:
    """Returns what is wrong in a person's record, and what HR should do about it.

    The problem has to be one that HR can fix.
    """
    raise TypeError(f"{type(problem).__name__} has no wording for HR.")


def _field(name: str) -> str:
    """Returns a field's name as HR would say it, such as "start date" for `start_date`."""
    return _FIELDS.get(name) or name.replace("_", " ")


def _blank(*names: str) -> str:
    if len(names) == 1:
        return f"The {_field(names[0])} is blank. Fill it in."
    return f"The {listed(map(_field, names))} are blank. Fill them in."


@for_hr.register
def _held(problem: Held) -> str:
    return " ".join(dict.fromkeys(map(for_hr, problem.reasons)))


@for_hr.register
def _vital_cell_blank(problem: rows.VitalCellBlank) -> str:
    return _blank(problem.field)


@for_hr.register
def _name_or_email_blank(problem: rows.NameOrEmailBlank) -> str:
    return _blank(*problem.fields)


@for_hr.register
def _location_blank(problem: rows.LocationBlank) -> str:
    return _blank("location")


@for_hr.register
def _effective_date_blank(problem: rows.EffectiveDateBlank) -> str:
    return "An entry in their job history has no effective date. Fill it in."


@for_hr.register
def _rule_may_be_missed(problem: RuleMayBeMissed) -> str:
    return f"{_blank(*problem.fields)} Until then, they may miss a course that their job needs."


@for_hr.register
def _left_out_by_blank(problem: LeftOutByBlank) -> str:
    return (
        "A field that nearly everyone else has, such as the type of worker or the department, is "
        "blank. Fill it in. Until then, they are given no training."
    )


@for_hr.register
def _not_an_email(problem: rows.NotAnEmail) -> str:
    return f"The email address, {quoted(problem.text)}, is not a valid one. Correct it."


@for_hr.register
def _placeholder_email(problem: rows.PlaceholderEmail) -> str:
    return (
        f"The email address, {quoted(problem.text)}, is only a placeholder. Enter one that "
        "reaches them."
    )


@for_hr.register
def _row_has_several_people(problem: rows.RowHasSeveralPeople) -> str:
    return (
        f"The name, {quoted(problem.name)}, seems to be that of more than one person. Give each "
        "person a record and an email address of their own. If one of them has taken the "
        "training, keep this record for that person."
    )


@for_hr.register
def _email_shared(problem: EmailShared) -> str:
    others = listed(replace(other, row=None) for other in problem.others)
    shared = f"The email address, {problem.email}, is also on the record of {others}."
    if problem.namesake:
        return f"{shared} If they are one person, keep one record. If not, give each an address."
    return f"{shared} Each person needs an address of their own."


@for_hr.register
def _name_not_split(problem: rows.NameNotSplit) -> str:
    form = "First Last" if problem.first_name_first else "Last, First"
    return f'The name, {quoted(problem.text)}, is not written as "{form}". Correct it.'


@for_hr.register
def _not_a_date(problem: rows.NotADate) -> str:
    return f"The {_field(problem.field)}, {quoted(problem.text)}, is not a valid date. Correct it."


@for_hr.register
def _century_unclear(problem: rows.CenturyUnclear) -> str:
    return (
        f"The year of the {_field(problem.field)}, {quoted(problem.text)}, is unclear. Write it "
        "with four digits, or clear the date if there is none."
    )


@for_hr.register
def _unknown_locations(problem: rows.UnknownLocations) -> str:
    return " ".join(
        f"The location {quoted(each.name)} is not a known one. If {quoted(each.guess)} is meant, "
        "correct it. If it is a new location, tell whoever manages the training accounts."
        for each in problem.locations
    )


@for_hr.register
def _id_has_several_names(problem: rows.IdHasSeveralNames) -> str:
    return (
        f"Their id is on records in different names: {listed(problem.names)}. If they are one "
        "person, make the names agree. If not, give each an id of their own."
    )


@for_hr.register
def _id_has_several_emails(problem: rows.IdHasSeveralEmails) -> str:
    return f"Their records have different email addresses: {listed(problem.emails)}. Keep one."


@for_hr.register
def _doubtful_dates(problem: DoubtfulDates) -> str:
    return _DATE_DOUBTS[problem.doubt].format(
        start=problem.start and long_date(problem.start), end=problem.end and long_date(problem.end)
    )
