"""Holds the simulation's truth: who works here, in which job, and what they have completed."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import count

LEAD = timedelta(14)
MOST_LEAVERS = 5
"""The most people who leave in an ordinary week. More would rightly raise `many_absences`."""
FIRST_NAMES = ("Ada", "Ben", "Cleo", "Dev", "Eve", "Fitz", "Gwen", "Hugo", "Ivy", "Jude")
SMALL_SITE = "Camp Pine, North"

STYLES = ("statuses", "end dates", "dropped rows")
"""The ways in which HR's export can show that someone has left."""


@dataclass(eq=False)
class Human:
    id: str
    first: str
    last: str
    position: str
    location: str
    start: date
    rehired: date | None = None
    end: date | None = None
    seasonal: bool = False
    on_leave: bool = False
    suspended: bool = False
    gone_for_good: bool = False
    email: str = ""
    completed: dict = field(default_factory=dict)
    """The day on which this human last completed each course, by content id."""

    def __post_init__(self):
        self.email = self.email or f"{self.first}.{self.last}@example.org".lower()

    @property
    def name(self):
        return f"{self.first} {self.last}"

    @property
    def required(self):
        return {"con-basics", "con-water"} if self.position == "Lifeguard" else {"con-basics"}

    def has_left(self, today):
        return bool(self.end and self.end < today)

    def is_working(self, today):
        started = (self.rehired or self.start) - today <= LEAD
        return started and not (self.has_left(today) or self.on_leave)


class Organisation:
    def __init__(self, random, today, style, size, volunteers):
        self.random, self.style, self.size, self.volunteers = random, style, size, volunteers
        self.humans, self._numbers, self._last_hire = [], count(1), today
        self._first_day, long_ago = today, today - timedelta(900)
        # These people stay, so that no rule and no site runs out of people in the ordinary way.
        self.fixtures = [self.hire(long_ago, "Lifeguard", SMALL_SITE) for _ in range(3)]
        for _ in range(size - 3):
            self.hire(long_ago)
        for _ in range(8):
            self.hire(long_ago).end = today - timedelta(200)

    def hire(self, start, position=None, location=None):
        number, choose = next(self._numbers), self.random.choice
        position = position or choose(("Lifeguard", "Assistant Coach", "Cook"))
        location = location or choose(("Downtown Branch", "Lakeview"))
        id = f"V{number}" if self.volunteers and number % 4 == 0 else f"{number:04}"
        human = Human(id, choose(FIRST_NAMES), f"No{number}x", position, location, start)
        self.humans.append(human)
        return human

    def staff(self, today):
        """Returns the people at work whom an event or a damage may pick.

        Fixtures, suspended people, and people with an end date or yet to start are left out.
        """
        return [
            each
            for each in self.humans
            if each.is_working(today)
            and not (each.end or each.suspended or each in self.fixtures)
            and (each.rehired or each.start) < today
        ]

    def leavers(self, today, days=45):
        """Returns the people who left more than `days` days ago and may be rehired."""
        gone = (each for each in self.humans if each.has_left(today - timedelta(days)))
        return [each for each in gone if not each.gone_for_good]

    def live(self, today):
        """Plays one ordinary day, on which people may be hired, leave, return or change."""
        random, staff = self.random, self.staff(today)
        if (today - self._last_hire).days >= 5:  # Hires keep the receiver from going quiet.
            self._last_hire = today
            self.hire(today + timedelta(random.randrange(1, 16)))
        if (today.month, today.day) == (6, 1):
            self._take_on_for_the_summer(today)
        someone, luck = random.choice(staff), random.random()
        if luck < 0.25 and len(staff) > self.size and self._left_this_week(today) < MOST_LEAVERS:
            someone.end = today
        elif luck > 0.96:
            someone.position = random.choice(("Lifeguard", "Assistant Coach", "Cook"))
        elif luck > 0.95:
            someone.email = f"new.{someone.email}"
        elif luck > 0.94 and self.style != "end dates":
            someone.on_leave = True
        elif luck > 0.92 and (gone := [it for it in self.leavers(today) if not it.seasonal]):
            self._bring_back(random.choice(gone), today + timedelta(3))
        for each in self.humans:
            each.on_leave &= random.random() > 0.04

    def _left_this_week(self, today):
        ends = (each.end for each in self.humans if each.end and not each.seasonal)
        return sum(0 <= (today - end).days < 7 for end in ends)

    def _take_on_for_the_summer(self, today):
        """Hires twice the usual staff for the summer, starting with last year's summer staff.

        The summer staff leave at a rate of four a day.
        """
        returning = [each for each in self.leavers(today) if each.seasonal][: self.size]
        new = [self.hire(today + timedelta(7)) for _ in range(2 * self.size - len(returning))]
        for human in returning:
            self._bring_back(human, today + timedelta(7))
        for number, human in enumerate(returning + new):
            human.seasonal, human.end = True, today + timedelta(70 + number // 4)

    @staticmethod
    def _bring_back(human, day):
        human.rehired, human.end = day, None

    def export(self, today):
        listed = (
            each
            for each in self.humans
            if self.style != "dropped rows"
            or not each.has_left(today - timedelta(3 * each.seasonal))
        )
        rows = [self.row(each, today) for each in listed]
        if self.volunteers:
            # Two of the staff volunteer as well, and one of them is now and then only that.
            phase = (today - self._first_day).days // 9 % 4
            helping = self.fixtures[: 1 if phase == 1 else 2]
            rows += [self.row(each, today) | {"id": f"V{each.id}"} for each in helping]
            rows = [row for row in rows if phase != 3 or row["id"] != self.fixtures[1].id]
        return rows

    def history(self, today):
        """Returns every completion, under the first id that the day's export has for its person."""
        ids = {row["email"]: row["id"] for row in reversed(self.export(today))}
        return [
            (ids.get(human.email, human.id), *completion)
            for human in self.humans
            for completion in human.completed.items()
        ]

    def row(self, human, today):
        status = "Terminated" if human.has_left(today) else "Leave" if human.on_leave else "Active"
        return {
            "id": human.id,
            "first_name": human.first,
            "last_name": human.last,
            "email": human.email,
            "status": status,
            "start_date": human.start,
            "rehire_date": human.rehired or "",
            "end_date": human.end or "",
            "location": human.location,
            "position": human.position,
        }
