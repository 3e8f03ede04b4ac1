"""Checks each human against the four fears, by the organisation's truth and the real accounts.

Whoever a fear is true of must have been named to the administrator. It is also enough that the
run was stopped, or that a message has named the rule or the file that is damaged. Lateness may be
named to a supervisor instead, and a fault in a record to HR, unless it leaves a leaver with access.
"""

from tests.simulation.accounts import accounts, is_open
from tests.simulation.invisible import NIGHTS_TO_A_REMINDER
from tests.simulation.promises import require

MOST_DAYS_UNTRAINED = 31
"""This is 30 days, and one more because a first day may or may not be counted."""
SEVERAL = 3
NOT_FOR_HR = HAS_ACCESS, HAS_RIGHTS = "has access", "has an administrator's rights"


class Fears:
    def __init__(self):
        self.wrong = {}
        """What is wrong tonight with each human's account, for those with a fault."""
        self.named = set()
        """The humans who have been named since their account went wrong."""
        self.late = set()
        """The humans at work who have truly gone too long without a course, with no excuse."""
        self._named_untrained = set()
        self._last_gone = {}
        """The last night on which each human was a leaver, for those who have been."""
        self.forget_lateness()

    def forget_lateness(self):
        self._days_untrained = {}
        """The days that each human has worked without each course, by human and content id."""
        self._late = {}
        """The courses that were owed by each human whom the job called late last night."""
        self._freed = {}
        """The night on which each human's lateness ended for no reason, and what they owed."""

    def check(self, sim):
        if sim.exit_code in (2, 3, 4):
            require(sim, sim.messages, "the run was stopped, and nobody was told")
        self._nobody_works_untrained(sim)
        self._everyone_has_the_right_access(sim)
        self._nobody_stops_being_late(sim)

    def _nobody_works_untrained(self, sim):
        told, counted = sim.told, self._days_untrained
        owed = {(human, id) for human in sim.organisation.humans for id in sim.owed(human)}
        self._days_untrained = counted = {key: counted[key] for key in counted if key in owed}
        self.late = set()
        leavers = (human for human in sim.organisation.humans if human.has_left(sim.today))
        self._last_gone |= dict.fromkeys(leavers, sim.night)
        heard_of = told.tonight | sim.decided.heard_of
        self._named_untrained = {
            (human, id)
            for human, id in owed
            if not human.has_left(sim.today)
            and ((human, id) in self._named_untrained or human in heard_of)
        }
        for key in sorted(owed, key=lambda key: (key[0].id, key[1])):
            human, id = key
            if not human.is_at_work(sim.today) or _is_hidden(sim, human):
                continue
            if sim.decided.excuses(human, sim.today):
                continue
            days = counted.get(key, 0)
            if days > MOST_DAYS_UNTRAINED:
                self.late.add(human)
            # Lateness waits for a weekly mail. Where that may be a supervisor's, `Digests` checks.
            has_waited = days >= MOST_DAYS_UNTRAINED + NIGHTS_TO_A_REMINDER
            if human in self._last_gone:  # A rehire may be late from the night of their return.
                has_waited &= sim.night - self._last_gone[human] > NIGHTS_TO_A_REMINDER
            if has_waited and not (told.stopped or sim.site.supervisors):
                what = f"{human.name} has worked {days} days without {id}, and nobody was told"
                require(sim, told.cause or key in self._named_untrained, what)
                self._named_untrained.add(key)
            # The count doesn't start while the administrator knows that the job is misinformed.
            if days or not (told.stopped or told.cause):
                counted[key] = days + 1

    def _everyone_has_the_right_access(self, sim):
        """Checks two fears: working without an account, and access or rights without a place."""
        self.wrong, told = _wrong(sim), sim.told
        amiss = (each for each in sim.organisation.humans if each in self.wrong or each.suspended)
        heard = self.named | told.tonight_besides_lateness
        self.named = {human for human in amiss if human in heard or told.cause}
        # A killed run can tell nobody. It sends no heartbeat, and the next run is checked instead.
        for human, what in () if told.stopped else self.wrong.items():
            # A generated edit may be announced before it does its harm.
            is_known = human in self.named or (sim.generated and told.of(human))
            is_known |= human in told.left_to_hr and what not in NOT_FOR_HR
            fault = f"{human.name} {what}"
            is_excused = is_known or _is_hidden(sim, human) or fault in sim.warm_up_faults
            require(sim, is_excused, f"{fault}, and nobody was told")

    def _nobody_stops_being_late(self, sim):
        told = sim.told
        if told.stopped:
            return
        ended = {human: (sim.night, owed) for human, owed in self._late.items()}
        self._freed = {
            human: (night, owed)
            for human, (night, owed) in (self._freed | ended).items()
            if human not in told.late
            and human.is_at_work(sim.today)
            and owed <= sim.owed(human)
            and not sim.decided.excuses(human, sim.today)
            and not (human in told.tonight or told.cause or _is_hidden(sim, human))
        }
        tonight = [human for human, (night, _) in self._freed.items() if night == sim.night]
        for human, (night, _) in self._freed.items():
            can_wait = len(tonight) < SEVERAL and sim.night - night <= NIGHTS_TO_A_REMINDER
            what = f"{human.name} stopped being late without a reason, and nobody was told"
            require(sim, can_wait, what)
        late = (human for human in sim.organisation.humans if human in told.late)
        self._late = {human: sim.owed(human) for human in late if sim.owed(human)}


def _is_hidden(sim, human):
    return sim.tonight.undetectable or sim.is_hidden(human)


def _wrong(sim):
    """Returns what is wrong with each human's access, rights or courses, for those with a fault.

    Until a generated damage ends, only the fears themselves count. A course that is missing is
    then judged by the days worked without it, and an account is not needed before the first day.
    """
    records, wrong = accounts(sim), {}
    for human in sim.organisation.humans:
        record = records.get(human)
        is_damaged = sim.generated and sim.tonight.is_damaged
        if human.suspended or human.has_left(sim.today):
            if is_open(record):
                wrong[human] = HAS_ACCESS
        elif is_open(record) and record["system"]["role"] != "Learner" and not human.administrator:
            wrong[human] = HAS_RIGHTS
        elif human.is_at_work(sim.today) if is_damaged else human.is_working(sim.today):
            if not is_open(record):
                wrong[human] = "has no account"
            elif not is_damaged and (lacking := human.required - record["training"].keys()):
                wrong[human] = f"lacks {lacking}"
    return wrong
