"""Reads each night's digests, and checks by the truth who was named to whom, and how often."""

from tests.simulation.promises import require
from tests.simulation.supervisors import HR, LEAD

EVERY = 7
"""The nights between one recipient's digests, and between the administrator's reminders."""
NIGHTS_OF_RETRIES = 3
"""On how many nights a mail may be refused before its people have to go to the administrator."""
UPCOMING = "Due in the next two weeks"


class Digests:
    def __init__(self):
        self.late_tonight = set()
        """The humans whom tonight's mails call late, to someone other than themselves."""
        self._last_mailed = {}
        """The night of the last mail to each address. No address gets more than one digest."""
        self._bounces = {}
        """The nights on which mail to each address has been refused, since it last took one."""
        self._waiting_for_hr = {}
        """The night since which each fault that is left to HR has not been in a mail to HR."""
        self._unnamed = {}
        """The night since which each late human has not been named, and who could act then."""

    def read(self, sim):
        """Takes in tonight's mails, and checks that each went to the right person."""
        self.late_tonight = set()
        if not sim.site.supervisors:
            return
        for address in sim.mailbox.take_refusals():
            self._bounces.setdefault(address, []).append(sim.night)
        for mail in sim.mailbox.take():
            [address] = mail.to
            is_too_soon = sim.night - self._last_mailed.get(address, -EVERY) < EVERY
            require(sim, not is_too_soon, f"{address} got two digests within a week")
            self._last_mailed[address] = sim.night
            if address == HR:
                self._read_for_hr(sim, mail.text)
                continue
            late = _named(sim, mail.text.partition(UPCOMING)[0])
            self.late_tonight |= {human for human in late if human.email != address}
            if address != LEAD:
                _only_their_own_people(sim, address, _named(sim, mail.text))
        # The job can't know that a mailbox is mended until it has tried it again.
        self._bounces = {
            address: nights
            for address, nights in self._bounces.items()
            if nights[-1] >= sim.night - 1
        }

    def _read_for_hr(self, sim, text):
        for human in sim.organisation.humans:
            if human.last in text or f"id {human.id}" in text:
                self._waiting_for_hr.pop(human, None)

    def has_bounces(self):
        """Whether any mail was refused tonight or last night."""
        return bool(self._bounces)

    def reachable_supervisor(self, sim, human):
        """Returns a human's supervisor if mail can get to them tonight, or else None."""
        supervisor = _findable_supervisor(sim, human)
        return supervisor if supervisor and supervisor.email not in self._bounces else None

    def check(self, sim):
        if sim.status is not None:
            self._whoever_is_late_was_named_this_week(sim)
            self._what_is_left_to_hr_reaches_hr(sim)

    def _whoever_is_late_was_named_this_week(self, sim):
        """Checks that a supervisor, the lead or the administrator hears weekly of each late human.

        The week starts again when the matter passes to someone else, whose last mail may have gone
        only yesterday. So it does while a refused mail is still being retried.
        """
        told, earlier, self._unnamed = sim.told, self._unnamed, {}
        for human in sim.fears.late:
            supervisor = _findable_supervisor(sim, human)
            bounces = self._bounces.get(supervisor.email, ()) if supervisor else ()
            who_can_act = supervisor, min(len(bounces), NIGHTS_OF_RETRIES), sim.tonight.is_damaged
            since, who_could = earlier.get(human, (sim.night, who_can_act))
            is_named = human in self.late_tonight or human in told.tonight
            is_known = human in told.acknowledged or told.stopped or told.cause
            if is_named or is_known or who_could != who_can_act:
                since = sim.night
            self._unnamed[human] = since, who_can_act
            what = f"{human.name} is late, and for a week nobody who can act was told"
            require(sim, sim.night - since < EVERY, what)

    def _what_is_left_to_hr_reaches_hr(self, sim):
        waiting = self._waiting_for_hr
        self._waiting_for_hr = {it: waiting.get(it, sim.night) for it in sim.told.left_to_hr}
        for human, since in () if sim.told.stopped else self._waiting_for_hr.items():
            nights = EVERY + NIGHTS_OF_RETRIES * (HR in self._bounces)
            require(sim, sim.night - since < nights, f"HR was never told of {human.name}")


def _findable_supervisor(sim, human):
    supervisors = sim.organisation.supervisors
    return supervisors and supervisors.findable(human, sim.today)


def _named(sim, text):
    return {human for human in sim.organisation.humans if human.last in text}


def _only_their_own_people(sim, address, named):
    """Checks that a supervisor's mail went to someone at work, and names only their team.

    The job can't do better than its export, so a damaged row excuses a mail that follows it.
    """
    reader = next((each for each in sim.organisation.humans if each.email == address), None)
    if reader is None:
        require(sim, sim.deliveries.has_wrongly(address), f"{address} is a stranger, and got mail")
    elif not _is_misdescribed(sim, reader):
        require(sim, reader.is_at_work(sim.today), f"{reader.name} is not at work, and got mail")
        for human in named:
            is_theirs = sim.organisation.supervisors.of(human) is reader
            what = f"{human.name} was named to {reader.name}, who is not their supervisor"
            require(sim, is_theirs or _is_misdescribed(sim, human), what)


def _is_misdescribed(sim, human):
    """Whether a generated damage has changed this human's rows, or how the config reads them."""
    is_read_wrongly = (
        sim.tonight.settings and sim.tonight.settings.get("roster") != sim.world.settings["roster"]
    )
    return is_read_wrongly or any(human.has_id(id) for id in sim.deliveries.wrong)
