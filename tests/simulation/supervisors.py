"""Plays who supervises whom, how well HR records it, and whose mailbox refuses mail."""

from datetime import timedelta

from tests.simulation import slips

COLUMN = "supervisor"
LEAD, HR = "lead@example.org", "hr@example.org"
"""The mailboxes of the safeguarding lead and of HR. Neither is on the roster."""
PEOPLE_PER_SUPERVISOR = 6
MOST_DAYS_TO_MEND = 20
"""How long HR may take to name another supervisor, or to correct a cell."""
MOST_DAYS_REFUSING = 10


class Supervisors:
    """Holds the truth about supervisors. A director supervises them, and has nobody above."""

    def __init__(self, organisation, today):
        self._organisation, self.random = organisation, organisation.random
        self._director = organisation.fixtures[0]
        count = max(2, organisation.size // PEOPLE_PER_SUPERVISOR)
        self._in_post = self.random.sample(organisation.staff(today), count)
        self._of = dict.fromkeys(self._in_post, self._director) | {self._director: None}
        self._replaced_on = {}
        """The day on which HR will replace each supervisor who has left or is on leave."""
        self._slips = {}
        """The text in each human's cell that is blank or mistyped, and the day it is corrected."""
        self._refusing_until = {}
        """The last day on which each address that has had trouble refuses mail."""

    def of(self, human):
        """Returns a human's supervisor, who may have left. A hire is given one at random."""
        if human not in self._of:
            self._of[human] = self.random.choice(self._in_post)
        return self._of[human]

    def cell(self, human):
        """Returns what HR's export has as this human's supervisor."""
        if human in self._slips:
            return self._slips[human][0]
        supervisor = self.of(human)
        return getattr(supervisor, self._organisation.site.supervisors) if supervisor else ""

    def findable(self, human, today):
        """Returns a human's supervisor if they are at work and the cell is right, or else None."""
        supervisor = self.of(human)
        if supervisor and supervisor.is_at_work(today) and human not in self._slips:
            return supervisor
        return None

    def refusing(self, today):
        """Returns the addresses whose mailboxes refuse mail today."""
        return {address for address, until in self._refusing_until.items() if today <= until}

    def live(self, today):
        """Plays one ordinary day. Supervisors leave as anyone does, in `Organisation.live`."""
        random, luck = self.random, self.random.random()
        self._slips = {human: slip for human, slip in self._slips.items() if today < slip[1]}
        at_work = [each for each in self._organisation.humans if each.is_at_work(today)]
        someone = random.choice([it for it in at_work if self.of(it) in self._in_post])
        if luck < 0.15:
            self._of[someone] = random.choice(self._in_post)
        elif luck < 0.25:
            self.spoil_cell(someone, self._some_days_after(today), blank=luck < 0.2)
        elif luck < 0.31:
            address = random.choice([LEAD, HR, *(each.email for each in self._in_post)])
            self._refusing_until[address] = today + timedelta(random.randrange(MOST_DAYS_REFUSING))
        elif luck < 0.33 and self._organisation.style != "end dates":
            random.choice(self._in_post).on_leave = True
        for supervisor in list(self._in_post):
            if supervisor.is_at_work(today):
                self._replaced_on.pop(supervisor, None)
            elif self._replaced_on.setdefault(supervisor, self._some_days_after(today)) <= today:
                self._replace(supervisor, today)

    def spoil_cell(self, human, until, blank=False):
        """Blanks or mistypes a human's cell until a given day."""
        self._slips.pop(human, None)
        text = right = self.cell(human)
        # A slip that makes another person's id can't be told from a transfer.
        while text == right or (text.isdigit() and len(text) == len(right)):
            text = slips.mistyped(self.random, right)
        self._slips[human] = "" if blank else text, until

    def _some_days_after(self, today):
        return today + timedelta(self.random.randint(1, MOST_DAYS_TO_MEND))

    def _replace(self, supervisor, today):
        """Promotes one of the staff, who takes over a supervisor's team."""
        staff = self._organisation.staff(today)
        successor = self.random.choice([each for each in staff if each not in self._in_post])
        self._in_post[self._in_post.index(supervisor)] = successor
        team = [human for human, theirs in self._of.items() if theirs is supervisor]
        self._of |= dict.fromkeys([*team, supervisor], successor) | {successor: self._director}
        del self._replaced_on[supervisor]


def two_late_people_lose_their_supervisors(sim):
    """Is a damage in which one supervisor leaves, another is mistyped, and HR mends neither.

    It ends before the two people are so late that the safeguarding lead hears of them.
    """
    supervisors = sim.organisation.supervisors
    one, other = hires = [sim.organisation.hire(sim.today, "Cook") for _ in range(2)]
    one.days_to_train = other.days_to_train = 46
    supervisors.of(one).end = sim.today + timedelta(20)
    supervisors.spoil_cell(other, until=sim.today + timedelta(50))
    while any(sim.owed(human) for human in hires):
        yield
