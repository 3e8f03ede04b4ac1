"""Keeps track of what the administrator has been told, as far as the checks need to know."""

import re

LATENESS = ("overdue", "expired", "untrained")
"""The kinds of concern that say no more than that someone is late with their training."""
_OF_A_READER = re.compile(r"(Nobody else is told, because|has not reached|notify test) .*")
"""Matches where a message names someone only as the reader of a digest."""


class Told:
    def __init__(self):
        self.tonight, self.tonight_besides_lateness = set(), set()
        """The humans whom tonight's messages name, and those named for more than being late."""
        self.late = set()
        """The humans whom `status` calls late."""
        self.acknowledged = set()
        """The humans whose lateness the administrator has acknowledged."""
        self.left_to_hr = set()
        """The humans who have a fault that `status` leaves to HR's digest."""
        self.parted = set()
        """The humans whose rows on two rosters were announced as having become two people."""
        self.stopped = False
        """Whether tonight's run was stopped or killed."""
        self.expect_damage(culprits=())

    def expect_damage(self, culprits):
        """Starts afresh for a damage. `culprits` are the words that name its rule, key or file."""
        self.culprits = culprits
        self.cause = False
        """Whether a message has named one of the culprits since the damage began."""
        self.since_the_damage = set()
        """The humans who have been named, for more than being late, since the damage began."""

    def listen(self, sim):
        """Takes in the messages of tonight's run, and what `status` says after it."""
        said = besides = " ".join(each["message"] for each in sim.messages)
        if sim.status is not None:
            standing = (
                *sim.status["concerns"],
                *sim.status["acknowledged"],
                *sim.status["delegated"],
            )
            late = [each for each in standing if each.get("kind") in LATENESS]
            self.late = _about(sim, late)
            self.acknowledged = _about(sim, [it for it in late if it in sim.status["acknowledged"]])
            faults = [each for each in sim.status["delegated"] if each not in late]
            self.left_to_hr = _named(sim, " ".join(map(_in_full, faults)))
            for concern in late:
                besides = besides.replace(concern["message"], "")
        self.tonight, self.tonight_besides_lateness = _named(sim, said), _named(sim, besides)
        self.parted |= _named(sim, " ".join(re.findall(r".* no longer shares an email", said)))
        self.since_the_damage |= self.tonight_besides_lateness
        self.cause |= any(culprit in besides for culprit in self.culprits)
        self.stopped = sim.exit_code not in (0, 1)

    def of(self, human):
        """Whether the administrator has heard of the current damage, or of this human since."""
        return self.stopped or self.cause or human in self.since_the_damage


def _about(sim, items):
    return {sim.human_with_id(each["person"]) for each in items} - {None}


def _in_full(item):
    return f"{item['name']} ({item['person']}): {item['message']}"


def _named(sim, text):
    text = _OF_A_READER.sub("", text)

    def names(human):
        # A generated edit may garble any one of these.
        return (human.last, f"({human.id})", human.email) if sim.generated else (human.name,)

    return {it for it in sim.organisation.humans if any(name in text for name in names(it))}
