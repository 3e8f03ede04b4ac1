"""The wording of the reasons for a hold that lie in the roster's own rows."""

from sync.model.problems.holds import rows
from sync.text import did_you_mean, listed, quoted
from sync.wording.commands import link
from sync.wording.wording import Wording, words

_FILL_IT_IN = "Have HR fill it in."
_CORRECT_IT = "Correct it in HR."


@words(rows.VitalCellBlank)
def _vital_cell_blank(problem: rows.VitalCellBlank) -> Wording:
    return Wording(message=f"{problem.field} is blank.", fix=_FILL_IT_IN)


@words(rows.ValueDestroyed)
def _value_destroyed(problem: rows.ValueDestroyed) -> Wording:
    return Wording(
        message=f"{problem.field} is {quoted(problem.text)}: a spreadsheet or a conversion has "
        "destroyed its value.",
        fix="Export the file again with that column as text, and don't save it from a spreadsheet.",
    )


@words(rows.NotAnEmail)
def _not_an_email(problem: rows.NotAnEmail) -> Wording:
    return Wording(
        message=f"email {quoted(problem.text)} is not an address ({problem.fault}).",
        fix=_CORRECT_IT,
    )


@words(rows.PlaceholderEmail)
def _placeholder_email(problem: rows.PlaceholderEmail) -> Wording:
    return Wording(
        message=f"they have no email: {quoted(problem.text)} is only a placeholder.",
        fix="Have HR enter an address that reaches them. If this one does, add it to "
        f"{problem.section}.as_written.",
    )


@words(rows.RowHasSeveralPeople)
def _row_has_several_people(problem: rows.RowHasSeveralPeople) -> Wording:
    return Wording(
        message=f"the name {quoted(problem.name)} seems to be that of more than one person, and a "
        "shared certificate can't show who trained.",
        fix="Have HR give each person a row, an id and an email of their own. If the row has an "
        "account already, keep its id and email for the person who took the training. If it is "
        f"one person's name after all, add it to {problem.section}.as_written.",
    )


@words(rows.NameNotSplit)
def _name_not_split(problem: rows.NameNotSplit) -> Wording:
    name = quoted(problem.text)
    if problem.by_email:
        return Wording(
            message=f"the email does not show where the first name starts in full_name {name}.",
            fix="In HR, put a comma after the last name, or export the two names in a column each.",
        )
    if problem.first_name_first:
        return Wording(message=f'full_name {name} is not written as "First Last".', fix=_CORRECT_IT)
    return Wording(
        message=f'full_name {name} is not written as "Last, First".',
        fix=f'Correct it in HR or, for "First Last", set `{problem.section}.names: first-last`.',
    )


@words(rows.NotADate)
def _not_a_date(problem: rows.NotADate) -> Wording:
    expected = f"{problem.order} date" if problem.order else "date"
    return Wording(
        message=f"{problem.field} {quoted(problem.text)} is not a {expected}.", fix=_CORRECT_IT
    )


@words(rows.CenturyUnclear)
def _century_unclear(problem: rows.CenturyUnclear) -> Wording:
    return Wording(
        message=f"{problem.field} {quoted(problem.text)} is unclear: the year could be 1999, or "
        '9999 for "no date".',
        fix="Export the dates with four-digit years.",
    )


@words(rows.UnknownStatus)
def _unknown_status(problem: rows.UnknownStatus) -> Wording:
    return Wording(
        message=f"status {quoted(problem.text)} is not in {problem.section}.statuses.",
        fix="List it there as active, leave or inactive.",
    )


@words(rows.UnknownRole)
def _unknown_role(problem: rows.UnknownRole) -> Wording:
    roles = listed(map(quoted, problem.roles), last="or")
    return Wording(
        message=f"role {quoted(problem.text)} is not {roles}.",
        fix=f"Correct it in HR, or translate it under {problem.section}.values.role.",
    )


@words(rows.UnknownLocations)
def _unknown_locations(problem: rows.UnknownLocations) -> Wording:
    key, catalog = f"{problem.section}.values.location", problem.catalog
    fixes_by_message = {}
    for location in problem.locations:
        name = quoted(location.name)
        if location.matches:
            message = f"location {name} is on {location.matches} rows of {catalog}."
            fixes_by_message[message] = f"Translate it to the right UUID under {key}."
        else:
            message = f"location {name} is not in {catalog}. {did_you_mean(location.guess)}".strip()
            fixes_by_message[message] = f"Correct it in HR, or translate it under {key}."
    messages = sorted(fixes_by_message)
    fixes = dict.fromkeys(fixes_by_message[message] for message in messages)
    return Wording(message=" ".join(messages), fix=" ".join(fixes))


@words(rows.RowMisaligned)
def _row_misaligned(problem: rows.RowMisaligned) -> Wording:
    return Wording(
        message=f"the row cannot be read: {problem.fault}.",
        fix="Put quotes around any cell that has a separator in it, and double a quote inside one.",
    )


@words(rows.EffectiveDateBlank)
def _effective_date_blank(problem: rows.EffectiveDateBlank) -> Wording:
    return Wording(
        message="effective_date is blank, so the job's rows can't be put in order.", fix=_FILL_IT_IN
    )


@words(rows.NoJoinedRow)
def _no_joined_row(problem: rows.NoJoinedRow) -> Wording:
    return Wording(
        message=f"{problem.file} has no row for them.",
        fix="Check that the file is complete. If they have no job, take them off the roster.",
    )


@words(rows.JobsNotInFile)
def _jobs_not_in_file(problem: rows.JobsNotInFile) -> Wording:
    return Wording(
        message=f"this partial file lacks some of their {problem.jobs} jobs, so they may still "
        "work here.",
        fix="If they have left, give the file a row for each job, or run the whole roster.",
    )


@words(rows.JoinedRowsLost)
def _joined_rows_lost(problem: rows.JoinedRowsLost) -> Wording:
    return Wording(
        message="a joined file has fewer rows for them than before, which would close or reopen "
        "their account.",
        fix=(
            "Check that the file is complete. If the change is right, run ",
            link(problem.person, problem.account),
            ".",
        ),
    )


@words(rows.NameOrEmailBlank)
def _name_or_email_blank(problem: rows.NameOrEmailBlank) -> Wording:
    fields = problem.fields
    verb, fix = ("is", _FILL_IT_IN) if len(fields) == 1 else ("are", "Have HR fill them in.")
    if ("first_name" in fields) != ("last_name" in fields):
        fix += " If they have only one name, add their id to policy.single_name."
    return Wording(message=f"{listed(fields)} {verb} blank.", fix=fix)


@words(rows.LocationBlank)
def _location_blank(problem: rows.LocationBlank) -> Wording:
    return Wording(
        message="location is blank, and a new account needs one.",
        fix="Have HR fill it in, or set roster.defaults.location.",
    )


@words(rows.NoGroup)
def _no_group(problem: rows.NoGroup) -> Wording:
    return Wording(
        message="no assignment rule matches them, and an account has to be in a group.",
        fix="Add a last rule without `when`, which matches everyone.",
    )


@words(rows.IdHasSeveralNames)
def _id_has_several_names(problem: rows.IdHasSeveralNames) -> Wording:
    names = listed(sorted(map(quoted, problem.names)), most=5)
    fix = (
        "If they are different people, have HR give each their own id. If this is one person, "
        "have HR use one name."
    )
    if problem.on_several_rosters:
        fix = (
            "If this is one person, have both rosters use one name. If the rosters each number "
            'their own people, give the later one\'s ids a prefix: `id: "V{Number}"`.'
        )
    return Wording(
        message=f"id {quoted(problem.id)} is used for different people: {names}.", fix=fix
    )


@words(rows.IdHasSeveralEmails)
def _id_has_several_emails(problem: rows.IdHasSeveralEmails) -> Wording:
    emails = listed(map(quoted, problem.emails), most=5)
    return Wording(
        message=f"id {quoted(problem.id)} has different emails: {emails}.",
        fix="If this is one person, have HR use one address. If they are namesakes, have HR give "
        "each their own id, and leave this one with whoever has had it longest.",
    )
