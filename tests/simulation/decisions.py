"""Has the administrator make and cancel decisions at random, and checks what each one promises."""

from dataclasses import dataclass
from datetime import date, timedelta

from tests.simulation import administrator
from tests.simulation.humans import NEVER, Human
from tests.simulation.invisible import NIGHTS_TO_A_REMINDER
from tests.simulation.promises import require
from tests.simulation.told import LATENESS

COURSE = "con-basics"
DAYS_TO_TRAIN = timedelta(30)
NIGHTS = 75


@dataclass
class Made:
    """A decision about a human's basic course, as the administrator remembers it."""

    number: int
    command: str
    human: Human
    until: date


class Decided:
    def __init__(self):
        self.made = []
        """The exemptions, extensions and acknowledgements that have not been cancelled."""
        self.first_deadlines = {}
        """The rule's own deadline for each human about whom decisions are being made."""
        self.heard_of = set()
        """The humans who were late and unacknowledged last night, and have been announced."""
        self._unheard_since = {}
        """The night since which each of the others who are late has waited for the reminder."""

    def in_force(self, human, today, *commands):
        theirs = (each for each in self.made if each.human is human and today <= each.until)
        return next((each for each in theirs if each.command in commands), None)

    def deadline(self, human):
        """Returns the last day on which a human who never trains is not late."""
        days = [self.first_deadlines[human]]
        for each in self.made:
            if each.human is human and each.command == "extend":
                days.append(each.until)
            elif each.human is human and each.command == "exempt":
                days.append(each.until + timedelta(1) + DAYS_TO_TRAIN)
        return max(days)

    def excuses(self, human, today):
        """Whether a decision is why this human is not late today."""
        first = self.first_deadlines.get(human)
        return first is not None and first < today <= self.deadline(human)

    def check(self, sim):
        """Checks each such human's status, and that they are named in a week, if late."""
        if not self.first_deadlines:
            return
        status = sim.ask("status")
        listed = {each["person"] for each in status["concerns"] if each["kind"] in LATENESS}
        reported = {each["id"]: each["content"][0] for each in sim.ask("report")["people"]}
        for human in self.first_deadlines:
            is_late = self.deadline(human) < sim.today
            expected = "overdue" if is_late else "pending"
            if self.in_force(human, sim.today, "exempt"):
                expected = "exempt"
            called = reported[human.id]["status"]
            require(sim, called == expected, f"{human.name} is {expected}, and is called {called}")
            is_to_be_told = is_late and not self.in_force(human, sim.today, "acknowledge")
            require(sim, (human.id in listed) == is_to_be_told, f"status is wrong of {human.name}")
            if not is_to_be_told:
                require(sim, human not in sim.told.tonight, f"{human.name} was named for nothing")
                self.heard_of.discard(human)
                self._unheard_since.pop(human, None)
            elif human.name in f"{sim.printed} {sim.messages}":
                self.heard_of.add(human)
            elif human not in self.heard_of:
                waited = sim.night - self._unheard_since.setdefault(human, sim.night)
                what = f"{human.name} is late, and nobody was told"
                require(sim, waited < NIGHTS_TO_A_REMINDER, what)


def the_administrator_decides(sim):
    """Hires three people who never train, and makes or cancels a decision on most nights."""
    decided = sim.decided
    hires = [sim.organisation.hire(sim.today) for _ in range(3)]
    for human in hires:
        human.days_to_train, human.takes_at_once = NEVER, "con-water"
        decided.first_deadlines[human] = sim.today + DAYS_TO_TRAIN
    unlinking = None
    for night in range(NIGHTS):
        yield
        if unlinking:
            _cancel(sim, unlinking)
            unlinking = None
        elif night % 20 == 10:
            trained = [each for each in sim.ask("report")["people"] if each["status"] == "complete"]
            unlinking = _decide(sim, "unlink", sim.random.choice(trained)["id"])
        elif night > 25:
            _decide_something(sim, sim.random.choice(hires))
    for each in decided.made:
        if sim.today <= each.until:
            _cancel(sim, each.number)
    for human in hires:
        human.days_to_train = 0
        sim.has_trained_unseen(human, COURSE, sim.today - timedelta(1))
    administrator.import_history(sim, [(it.id, COURSE, it.completed[COURSE]) for it in hires])
    sim.decided = Decided()


def _decide_something(sim, human):
    decided, today = sim.decided, sim.today
    in_force = decided.in_force(human, today, "exempt", "extend", "acknowledge")
    command = sim.random.choice(["acknowledge", "extend", "extend", "exempt", "withdraw"])
    if in_force and sim.random.random() < 0.3:
        _cancel(sim, in_force.number)
        decided.made.remove(in_force)
    elif command == "withdraw":
        mistake = [(human.id, COURSE, today - timedelta(2))]
        administrator.import_history(sim, mistake)
        _decide(sim, "events", "withdraw", human.id, COURSE)
        administrator.import_history(sim, mistake)
    elif human in decided.heard_of and not in_force:
        until = today + timedelta(sim.random.randrange(8))
        content = () if command == "acknowledge" else (COURSE,)
        number = _decide(sim, command, human.id, *content, "--until", until)
        decided.made.append(Made(number=number, command=command, human=human, until=until))


def _decide(sim, *arguments):
    """Runs a command that records a decision, and returns the decision's number."""
    result = sim.world.cli(*arguments, "--note", "Agreed with the director")
    assert result.exit_code == 0, result.output
    return sim.ask("decisions")["decisions"][-1]["number"]


def _cancel(sim, number):
    result = sim.world.cli("decisions", "cancel", number)
    assert result.exit_code == 0, result.output
