"""Plays an organisation's ordinary life, in which people are hired, change jobs and leave."""

from datetime import timedelta

from tests.simulation.humans import NEVER, Human
from tests.simulation.supervisors import COLUMN, Supervisors

MOST_LEAVERS = 5
"""The most people who leave in an ordinary week. More would rightly raise `many_absences`."""
FIRST_NAMES = ("Ada", "Ben", "Cleo", "Dev", "Eve", "Fitz", "Gwen", "Hugo", "Ivy", "Jude")
NICKNAMES = {"Robert": "Bob", "Elizabeth": "Liz", "Alexander": "Alex", "Katherine": "Kate"}
POSITIONS = ("Lifeguard", "Assistant Coach", "Cook")
SMALL_SITE = "Camp Pine, North"
LOCATIONS = ("Downtown Branch", "Lakeview", SMALL_SITE)
WINTER = (11, 12, 1, 2, 3)

STYLES = ("statuses", "end dates", "dropped rows")
"""The ways in which HR's export can show that someone has left."""


class Organisation:
    def __init__(self, random, today, style, site):
        self.random, self.style, self.site, self.size = random, style, site, site.size
        self.humans, self.holiday_staff, self._last_hire = [], [], today
        long_ago = today - timedelta(900)
        # These people stay, so that no rule and no site runs out of people in the ordinary way.
        self.fixtures = [self.hire(long_ago, "Lifeguard", SMALL_SITE) for _ in range(3)]
        for _ in range(self.size - 3):
            self.hire(long_ago)
        for _ in range(8):
            self.hire(long_ago).end = today - timedelta(200)
        self.also_volunteering = self.fixtures[:2] if site.volunteers else []
        if site.varied:
            self._add_variety(long_ago)
        if today.month == 7:
            self._take_on_for_the_summer(today.replace(month=6, day=1))
        self.supervisors = Supervisors(self, today) if site.supervisors else None

    def _add_variety(self, long_ago):
        """Adds three lifeguards who never take their course, administrators and holiday staff."""
        for human in self.fixtures:
            human.days_to_train = 0
        for _ in range(3):
            self.fixtures.append(human := self.hire(long_ago, "Lifeguard"))
            human.days_to_train, human.takes_at_once = NEVER, "con-basics"
        for _ in range(2):
            self.fixtures.append(human := self.hire(long_ago, "Assistant Coach", staff=True))
            human.administrator, human.days_to_train = True, 0
        if self.site.volunteers:
            self.also_volunteering.append(self.fixtures[-1])
        for days_to_train in () if self.site.camp else (NEVER, 0, NEVER):
            self.holiday_staff.append(human := self.hire(long_ago))
            human.days_to_train, human.end = days_to_train, long_ago + timedelta(800)

    def hire(self, start, position=None, location=None, staff=False):
        number, choose = len(self.humans) + 1, self.random.choice
        position = position or choose(POSITIONS)
        location = location or choose(LOCATIONS[:2])
        is_volunteer = self.site.volunteers and number % 4 == 0 and not staff
        id = f"V{number}" if is_volunteer else f"{number:04}"
        first = choose((*FIRST_NAMES, *NICKNAMES) if self.site.varied else FIRST_NAMES)
        human = Human(id, first, f"No{number}x", position, location, start)
        if self.site.varied and self.random.random() < 0.15:
            human.days_to_train = choose((36, 50, NEVER))
        if self.site.jobs_file and number % 4 == 0:
            human.second_position = choose([each for each in POSITIONS if each != position])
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
        return [each for each in gone if not (each.gone_for_good or each in self.holiday_staff)]

    def live(self, today):
        """Plays one ordinary day, on which people may be hired, leave, return or change."""
        random, staff = self.random, self.staff(today)
        if self.site.camp and (today.month in WINTER or today.day % 4 != 1):
            return
        if (today - self._last_hire).days >= self.site.days_between_hires:
            self._last_hire = today
            self.hire(today + timedelta(random.randrange(1, 16)))
        if (today.month, today.day) == (6, 1):
            self._take_on_for_the_summer(today)
        someone, luck = random.choice(staff), random.random()
        if luck < 0.25 and len(staff) > self.size and self._left_this_week(today) < MOST_LEAVERS:
            someone.end = today
        elif luck > 0.96:
            someone.position = random.choice(
                [it for it in POSITIONS if it != someone.second_position]
            )
        elif luck > 0.95:
            someone.email = f"new.{someone.email}"
        elif luck > 0.94 and self.style != "end dates":
            someone.on_leave = True
        elif luck > 0.92 and (gone := [it for it in self.leavers(today) if not it.seasonal]):
            self._bring_back(random.choice(gone), today + timedelta(3))
        for each in self.humans:
            each.on_leave &= random.random() > 0.04
        if self.site.varied:
            self._live_with_variety(today)
        if self.supervisors:
            self.supervisors.live(today)

    def _live_with_variety(self, today):
        """Plays the holiday staff's spells, rehires under a nickname, and one dismissal."""
        day = (today - self.site.first_day).days
        for number, human in enumerate(self.holiday_staff):
            if day % 70 == 18 * number:  # Each of them works for two weeks in every ten.
                self._bring_back(human, today + timedelta(3))
                human.end = today + timedelta(16)
        gone = [it for it in self.leavers(today, 7) if it.first in NICKNAMES and not it.seasonal]
        if gone and day % 16 == 15:
            self._bring_back(max(gone, key=lambda each: each.end), today + timedelta(3))
        if self.site.volunteers and day == 20:
            dismissed = self.also_volunteering[-1]
            dismissed.administrator, dismissed.left_the_staff = False, today - timedelta(1)

    def _left_this_week(self, today):
        ends = (each.end for each in self.humans if each.end and not each.seasonal)
        return sum(0 <= (today - end).days < 7 for end in ends)

    def _take_on_for_the_summer(self, today):
        """Hires twice the usual staff for the summer, starting with last year's summer staff.

        They all have the same last day, which is in the export from the day that they are hired.
        """
        returning = [each for each in self.leavers(today) if each.seasonal][: self.size]
        new = [self.hire(today + timedelta(7)) for _ in range(2 * self.size - len(returning))]
        for human in returning:
            self._bring_back(human, today + timedelta(7))
        for human in returning + new:
            human.seasonal, human.end = True, today + timedelta(70)

    @staticmethod
    def _bring_back(human, day):
        human.rehired, human.end = day, None
        if human.first in NICKNAMES:
            human.former_first, human.first = human.first, NICKNAMES[human.first]

    def export(self, today):
        listed = (
            each
            for each in self.humans
            if self.style != "dropped rows"
            or not each.has_left(today - timedelta(3 * each.seasonal))
        )
        rows = [self.row(each, today) for each in listed]
        if self.site.volunteers:
            # Two of the staff volunteer as well, and one of them is now and then only that.
            phase = (today - self.site.first_day).days // 9 % 4
            helping = [it for it in self.also_volunteering if phase != 1 or it != self.fixtures[1]]
            rows += [self._volunteers_row(each, today) for each in helping]
            rows = [row for row in rows if phase != 3 or row["id"] != self.fixtures[1].id]
        for human in self.humans:
            if human.second_position and not human.has_left(today):
                rows.append(self.row(human, today) | {"position": human.second_position})
        return rows

    def _volunteers_row(self, human, today):
        still_here = {"status": "Active", "end_date": ""} if human.left_the_staff else {}
        return self.row(human, today) | {"id": f"V{human.id}", "role": ""} | still_here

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
        role = "Administrator" if human.administrator or human.left_the_staff else "Learner"
        return {
            "id": human.id,
            "first_name": human.first,
            "last_name": human.last,
            "email": human.email,
            "status": "Terminated" if human.left_the_staff else status,
            "start_date": human.start,
            "rehire_date": human.rehired or "",
            "end_date": human.left_the_staff or human.end or "",
            "location": human.location,
            "position": human.position,
            "role": role if self.site.varied and not human.id.startswith("V") else "",
            **({COLUMN: self.supervisors.cell(human)} if self.supervisors else {}),
        }
