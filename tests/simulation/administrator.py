"""Plays the administrator, who knows the truth about people but acts only on what is said."""

import re

from tests.simulation.invisible import NIGHTS_TO_A_REMINDER
from tests.simulation.told import LATENESS


def is_ordinary(sim, concern):
    """Whether a concern says only, and truly, that a slow learner is late or that mail is refused.

    If slow learners are all who have anything to take, the lack of events comes to the same.
    """
    if "kind" not in concern:
        return False  # It is a hold that is left to HR.
    if concern["kind"] == "undelivered":
        return sim.digests.has_bounces()
    if concern["kind"] == "quiet_receiver":
        owing = [human for human, owed in sim.owed_at_the_run.items() if owed]
        return sim.site.camp and any(human.days_to_train for human in owing)
    human = sim.human_with_id(concern["person"])
    is_slow = human is not None and human.days_to_train > 0
    if concern["kind"] == "no_longer_late":
        return is_slow and _was_just_on_leave(sim, human)
    return concern["kind"] in LATENESS and is_slow and bool(sim.owed_at_the_run[human])


def _was_just_on_leave(sim, human):
    """Whether the human was on leave within a week. Lateness that a leave ends is to be told."""
    last_night = sim.last_on_leave.get(human)
    return last_night is not None and sim.night - last_night <= NIGHTS_TO_A_REMINDER


def follow_the_advice(sim):
    """Does what `status` advises, and acknowledges every concern that is not ordinary."""
    world = sim.world
    status = world.json("status")
    if sim.exit_code == 3:  # The export is sound again.
        world.cli("apply", max((world.folder / "runs").glob("*.json")), "--force")
    for hold in status["holds"]:
        link = re.search(r"`roster-sync (link (\S+) (\S+)[^`]*)`", hold["fix"])
        if link and (hold["cause"] == "changed_by_hand" or _is_theirs(sim, link[2], link[3])):
            world.cli(*link[1].split())
        elif link and hold["cause"] == "address_taken":
            _give_a_spare_email_if_closed(sim, link[3])
        elif "roster-sync done" in hold["fix"]:
            world.cli("done", hold["person"])
    concerns = [each for each in status["concerns"] if not is_ordinary(sim, each)]
    if any("events import" in concern["fix"] for concern in concerns):
        import_history(sim, sim.organisation.history(sim.today))
    for concern in concerns:
        if concern["fix"].startswith("Deactivate it on the platform."):
            world.edit_by_hand(concern["person"], status="inactive")
        world.cli("done", concern["person"] or concern["kind"])


def _is_theirs(sim, id, account):
    """Whether, after a generated damage, the account with this UUID is truly this id's."""
    owners = {_plain(uuid): human for uuid, human in sim.owners.items()}
    human = owners.get(_plain(account))
    return sim.generated and human is not None and human.has_id(id)


def _give_a_spare_email_if_closed(sim, uuid):
    """Frees the email of a closed account on the platform, so that its true owner can have it."""
    for account in sim.world.accounts:
        if _plain(account.uuid) == _plain(uuid) and not account.active:
            sim.world.edit_by_hand(account.uuid, email=f"spare.{account.email}")


def _plain(uuid):
    return uuid.replace("-", "").lower()


def import_history(sim, rows):
    """Imports completions. Each row is an id or an email, a content id and a day."""
    lines = ["person,content,date", *(",".join(map(str, row)) for row in rows), ""]
    result = sim.world.cli("events", "import", sim.world.write("past.csv", "\n".join(lines)))
    assert result.exit_code == 0, result.output
