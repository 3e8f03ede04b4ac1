"""Decides whose damaged rows no program could notice.

There is one principle. Damage is invisible while the export is one that an ordinary night could
truthfully have produced, given the export of the night before. Nothing is promised about the
people whom such an export misdescribes, and everything is still promised about the rest.
"""

import re
from datetime import date, timedelta
from itertools import pairwise

from tests.simulation.exports import JOBS, rows_by_id
from tests.simulation.organisation import LOCATIONS, POSITIONS

MOST_SURPRISES = 2
"""An ordinary night has at most this many people who unexpectedly leave or change."""
MOST_LEAVERS = 5
"""Where leavers lose their rows, this many may go on one night, as at the end of a month."""
FROZEN_AFTER = 14
"""A file that changes on most nights is never truthfully the same for more nights than this."""
NIGHTS_TO_A_REMINDER = 7
IDENTITY = ("first_name", "last_name", "email")


class Deliveries:
    """Keeps each night's true and delivered export, and knows who is invisibly misdescribed."""

    def __init__(self, style):
        self.style = style
        self.true, self.delivered = [], []
        self.wrong = set()
        """The ids whose rows are not the true ones tonight."""
        self.invisible = set()
        """The ids whose rows are wrong tonight, in a way that could have been the truth."""
        self._evident = set()
        """The ids whose rows have been wrong ever since a night when that could be seen."""
        self._deleted_on = {}
        """The night on which each row went that a roster which keeps its leavers should have.

        HR does delete a record now and then, so that passes for ordinary until the next reminder.
        """

    def add(self, true, delivered, today, edits=1):
        """Records tonight's export as it should have been, and as it was delivered.

        `edits` is the number of unrelated edits that have damaged it. Two edits that could each
        pass for ordinary do not give each other away.
        """
        self.true.append(true)
        self.delivered.append(delivered)
        if delivered == true or len(self.true) == 1:
            self.invisible, self._evident, self._deleted_on = set(), set(), {}
            self.wrong = set()
            return
        truth, now, before = map(self._as_read, (true, delivered, self.delivered[-2]))
        wrong = {id for id in truth.keys() | now.keys() if truth.get(id) != now.get(id)}
        surprises = {id for id in wrong if now.get(id) != before.get(id)}
        ordinary = {id for id in surprises if self._is_ordinary(id, before, now, today)}
        deleted = {id for id in surprises - ordinary if id not in now}
        ordinary |= deleted
        are_all_leavers = self.style == "dropped rows" and ordinary.isdisjoint(now)
        if len(ordinary) > (MOST_LEAVERS if are_all_leavers else MOST_SURPRISES * edits):
            ordinary = set()
        night = len(self.true)
        self._deleted_on |= dict.fromkeys(deleted, night)
        self._evident |= {
            id for id, then in self._deleted_on.items() if night - then >= NIGHTS_TO_A_REMINDER
        }
        self._evident = wrong & (self._evident | (surprises - ordinary) | self._frozen_ids())
        # If a leaver's row is gone, their return shows no more than a hire who never gets a row.
        for id in self._rehired() - now.keys():
            self._evident.discard(id)
            self._deleted_on.pop(id, None)
        self.wrong, self.invisible = wrong, wrong - self._evident

    def has_wrongly(self, address):
        """Whether one of tonight's wrong rows gives its person this email address."""
        rows = rows_by_id(self.delivered[-1]) if self.wrong else {}
        return any(row.get("email") == address for id in self.wrong for row in rows.get(id, ()))

    def hides(self, human):
        return any(human.has_id(id) for id in self.invisible)

    def _as_read(self, files):
        """Returns each id's rows, without the status at a site whose config doesn't read it."""
        unread = {"status": "Active"} if self.style == "end dates" else {}
        return {id: [row | unread for row in rows] for id, rows in rows_by_id(files).items()}

    def _rehired(self):
        """Returns the ids of those who were truly leavers last night, and are not tonight."""
        before, now = (
            {id for id, rows in rows_by_id(files).items() if rows[0]["status"] == "Terminated"}
            for files in self.true[-2:]
        )
        return before - now

    def _frozen_ids(self):
        """Returns the ids in any file that used to change on most nights, and has long stopped."""
        ids = set()
        for name, table in self.delivered[-1].items():
            versions = [export.get(name) for export in self.delivered]
            changes = [old != new for old, new in pairwise(versions)]
            earlier, lately = changes[: -FROZEN_AFTER - 1], changes[-FROZEN_AFTER - 1 :]
            if not any(lately) and sum(earlier) > max(len(earlier), FROZEN_AFTER) / 2:
                ids |= {row.get("id") for row in (*table.records, *self.true[-1][name].records)}
        return ids

    def _is_ordinary(self, id, before, now, today):
        """Whether a hire, a leaver, a change or a correction could explain this id's new rows."""
        old, new = before.get(id, []), now.get(id, [])
        if not new:
            # The volunteers' system drops the rows of staff who stop volunteering at any site.
            staff_rows = now.get(str(id).removeprefix("V"), ())
            on_the_staff = any(row.get("end_date") == "" for row in staff_rows)
            return self.style == "dropped rows" or on_the_staff
        others = [
            row for other, rows in (*before.items(), *now.items()) for row in rows if other != id
        ]
        if not all(self._could_be_true(row, today) for row in new) or not _is_one_person(new):
            return False
        changed = [name for name in IDENTITY if not old or old[0].get(name) != new[0][name]]
        borrowed = any(
            row.get(name) == new[0][name]
            for name in changed
            if name != "first_name"
            for row in others
        )
        return not borrowed and (not old or len(changed) <= 1)

    def _could_be_true(self, row, today):
        """Whether each cell is one that this site's HR could write, and the cells agree."""
        try:
            start = date.fromisoformat(row["rehire_date"] or row["start_date"])
            end = date.fromisoformat(row["end_date"]) if row["end_date"] else None
            date.fromisoformat(row["start_date"])
            has_left = row["status"] == "Terminated"
            # A jobs file lists no job for a leaver.
            is_jobless = has_left and JOBS in self.true[-1]
            cells_are_usual = (
                row["status"] in ("Active", "Leave", "Terminated")
                and (is_jobless or (row["position"] in POSITIONS and row["location"] in LOCATIONS))
                and row["role"] in ("", "Learner")  # A new administrator is always to be announced.
                and re.fullmatch(r"V?\d+", row["id"])
                and re.fullmatch(r"[\w.]+@\w+\.\w+", row["email"])
                and all(re.fullmatch(r"[A-Za-z]\w*", row[name]) for name in IDENTITY[:2])
            )
        except (KeyError, ValueError):
            return False
        has_ended = end is not None and end < today
        if has_left:
            dates_agree = start <= today and (end is None or has_ended)
        else:
            # HR often enters a last day some weeks before it gets round to the status.
            status_lags = has_ended and (today - end).days <= 31
            dates_agree = self.style == "end dates" or not has_ended or status_lags
        is_in_order = start <= today + timedelta(31) and (end is None or start <= end)
        return bool(cells_are_usual) and dates_agree and is_in_order


def _is_one_person(rows):
    """Whether the rows are different jobs of one person."""
    people = {tuple(row[name] for name in (*IDENTITY, "status")) for row in rows}
    return len(people) == 1 and len({row.get("position") for row in rows}) == len(rows)
