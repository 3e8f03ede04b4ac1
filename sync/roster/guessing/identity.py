"""Guesses which columns have a person's own email and HR id, and which has their supervisor's.

A person's own email or id is different for each person. A supervisor's is repeated in several rows,
and is also found in the supervisor's own row.
"""

from collections.abc import Sequence

from sync.roster.full_names import shows_in
from sync.roster.guessing import hints
from sync.roster.guessing.column import SAMPLE, Column
from sync.roster.guessing.date_cells import has_dates
from sync.roster.guessing.guess import Guess
from sync.text import counted, listed


def guess_email(guess: Guess, columns: Sequence[Column], people: Sequence[str]) -> list[Column]:
    """Maps the columns of people's own addresses, work before home, and returns those columns.

    `people` has the name of the person in each row.
    """
    with_emails = [column for column in columns if column.has_emails]
    own = [column for column in with_emails if _has_own_emails(column, people)]
    if not own:
        # Families share addresses, so a header that names the email is trusted as a last resort.
        own = [column for column in with_emails if column.is_named(hints.EMAIL)]
    if not own:
        own = [column for column in with_emails if _is_one_each(column, people)][:1]
    # An empty column may be filled later.
    own += [column for column in columns if column.is_named(hints.EMAIL) and not column.values]
    ranks = {column: _email_rank(column, people) for column in own}
    own.sort(key=lambda column: ranks[column])

    chosen: list[Column] = []
    for column in own:
        is_named = column.is_named(hints.EMAIL)
        if _has_gaps(chosen) or (is_named and column.hint(hints.HOME)):
            chosen.append(column)
            if not is_named:
                shown = _share_with_name(column, people)
                guess.unsure(
                    "email",
                    f"{column} has email addresses, and {shown:.0%} of them contain the person's "
                    "name.",
                )
    if not chosen:
        guess.lacks(
            "email",
            "No column has people's own email addresses. Add one to the export, or write a "
            'template such as "{Username}@example.org".',
        )
        return []
    guess.map("email", *chosen)
    best, *rivals = own
    for rival in rivals:
        is_a_fallback = rival in chosen and ranks[rival] != ranks[best]
        if not is_a_fallback and rival.differs_from(best):
            guess.unsure("email", f"The email could also be {rival}.")
    return chosen


def _email_rank(column: Column, people: Sequence[str]) -> tuple[bool, ...]:
    """Returns a sort key that puts the likeliest column of work addresses first."""
    lacks_the_names = bool(column.values) and _share_with_name(column, people) <= 0.5
    return column.hint(hints.HOME) > 0, not column.is_named(hints.EMAIL), lacks_the_names


def _has_own_emails(column: Column, people: Sequence[str]) -> bool:
    """Whether a column of addresses has each person's own, going by its cells and its header."""
    if _share_with_name(column, people) > 0.5:
        return True
    says_so = column.is_named(hints.EMAIL) or column.is_named(hints.LOGIN)
    return says_so and _count_shared(column, people) < 0.3 * column.values.total()


def _share_with_name(column: Column, people: Sequence[str]) -> float:
    """Returns the share of a column's cells, from 0 to 1, that contain their own person's name."""
    rows = [row for row in zip(column.cells, people, strict=True) if row[0]][:SAMPLE]
    return sum(shows_in(name, address) for address, name in rows) / max(len(rows), 1)


def _has_gaps(columns: Sequence[Column]) -> bool:
    """Whether some row is blank in all the columns, or there are no columns at all."""
    rows = zip(*(column.cells for column in columns), strict=True)
    return not columns or not all(map(any, rows))


def guess_id(guess: Guess, columns: Sequence[Column], people: Sequence[str]) -> Column | None:
    """Maps the HR id, which is filled, short and different for each person, and returns its column.

    `people` has the name of the person in each row.
    """
    candidates = [column for column in columns if _may_be_the_id(column, people)]
    candidates.sort(key=lambda column: _id_rank(column, people), reverse=True)
    if not candidates:
        guess.lacks(
            "id",
            "No column has a different code for each person. Write the header of the column that "
            "has the HR id.",
        )
        return None
    best, *rivals = candidates
    guess.map("id", best)

    shared = _count_shared(best, people)
    if shared and (company := _company_column(best, columns, people)):
        guess.map_joined("id", [company, best], between="-")
        guess.unsure(
            "id", f"People in different companies share ids, so {company} is made part of the id."
        )
    elif shared > len(people) / 5:
        guess.unsure("id", f"In {counted(shared, 'row')}, the id is also another person's.")
    elif best.hint(hints.CHANGING_ID):
        guess.unsure(
            "id",
            f"{best} may change when someone changes jobs. If the export has an id that stays with "
            "the person, use that.",
        )
    elif _numbers_the_rows(best):
        guess.unsure("id", f"{best} may only number the rows. An id has to stay with its person.")
    elif not best.is_named(hints.ID):
        guess.unsure("id", f"{best} is filled, short, and different for each person.")
    if best.filled < 0.9:
        guess.unsure(
            "id", f"{best} is blank in {1 - best.filled:.0%} of the rows. Those rows are held."
        )
    if _names_a_persons_id(best):
        rivals = [column for column in rivals if column.is_named(hints.ID)]
    if rivals:
        guess.unsure("id", f"The id could also be {listed(rivals, most=4, last='or')}.")
    return best


def _may_be_the_id(column: Column, people: Sequence[str]) -> bool:
    """Whether the column's cells allow it to be the HR id.

    The more plainly its header names an id, the more people may share one by mistake.
    """
    if column.has_emails or column.filled <= 0.5:
        return False
    shared = _count_shared(column, people)
    if _names_a_persons_id(column) or (column.is_named(hints.ID) and not people):
        return shared <= len(people) * 0.7
    if not column.has_codes or column.hint(hints.PRIVATE_NUMBER):
        return False
    if column.hint(hints.ID) or column.hint(hints.LOGIN):
        return shared <= len(people) / 5
    is_a_code = _has_digits(column) or not column.has_names
    return is_a_code and not has_dates(column) and _is_one_each(column, people)


def _has_digits(column: Column) -> bool:
    """Whether most of the column's texts have a digit."""
    return column.share(lambda text: any(map(str.isdigit, text))) > 0.5


def _id_rank(column: Column, people: Sequence[str]) -> tuple[bool, ...]:
    """Returns a sort key that is greatest for the column that is most likely to be the id.

    A row's number ranks low because it changes with the export. So does a login that is made of a
    name, because it changes with the name.
    """
    fits = column.filled >= 0.9 and _count_shared(column, people) <= len(people) / 5
    is_lasting = not _numbers_the_rows(column) and _share_with_name(column, people) <= 0.5
    return (
        fits and _names_a_persons_id(column) and not column.hint(hints.CHANGING_ID),
        fits and is_lasting and column.hint(hints.ID) > 0,
        not column.hint(hints.CHANGING_ID),
        is_lasting and column.is_named(hints.ID),
        not _numbers_the_rows(column),
        is_lasting and not column.hint(hints.LOGIN),
        _has_digits(column),  # Initials change with a name.
        len(column.values) <= len(set(people)),  # Someone with two jobs has one id.
    )


def _names_a_persons_id(column: Column) -> bool:
    """Whether the header names an id and whose it is, as "Staff No" does and "No" does not."""
    return column.is_named(hints.ID) and not column.is_named(hints.BARE_ID)


def _numbers_the_rows(column: Column) -> bool:
    """Whether the cells count 1, 2, 3 down the file, under a header that doesn't call them ids."""
    if _names_a_persons_id(column) or "id" in column.header.lower():
        return False
    return all(cell == str(number) for number, cell in enumerate(column.cells, 1))


def _is_one_each(column: Column, people: Sequence[str]) -> bool:
    """Whether nearly every row is filled, and no two people have the same text in the column."""
    is_enough_to_tell = len(column.values) > 1
    return is_enough_to_tell and column.filled >= 0.9 and not _count_shared(column, people)


def _count_shared(column: Column, people: Sequence[str]) -> int:
    """Returns how many people have the same text in the column as an earlier, other person."""
    pairs = {(value, name) for value, name in zip(column.cells, people, strict=True) if value}
    return len(pairs) - len({value for value, _ in pairs})


def _company_column(ids: Column, columns: Sequence[Column], people: Sequence[str]) -> Column | None:
    """Returns a column of companies that tells apart the people who share an id, or `None`.

    Some HR systems number each company's people separately, so an id is unique only within one.
    """
    for column in columns:
        if column.is_named(hints.COMPANY):
            rows = zip(column.cells, ids.cells, strict=True)
            together = Column(header="", cells=[id and f"{company}-{id}" for company, id in rows])
            if not _count_shared(together, people):
                return column
    return None


def guess_supervisor(guess: Guess, columns: Sequence[Column], own: Sequence[Column]) -> None:
    """Finds the column that has the email, or else the HR id, of each person's supervisor.

    `own` has the columns of people's own emails and ids.
    """
    known = {text.lower() for column in own for text in column.values}
    candidates = []
    for column in guess.unread(columns):
        points_at_people = column.share(lambda text: text.lower() in known) >= 0.5
        if column.hint(hints.SUPERVISOR):
            fits = column.has_emails or points_at_people
        elif column.hint(hints.SOMEONE_ELSE):
            fits = False
        else:
            fits = column.has_emails and points_at_people and column.variety <= 0.5
        if fits:
            candidates.append(column)
    if candidates:
        best = max(candidates, key=lambda each: (each.hint(hints.SUPERVISOR) > 0, each.has_emails))
        guess.supervisor = best.header
