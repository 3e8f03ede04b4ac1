"""Says whose each of the sandbox's accounts really is, and fails if one was given to another."""

from collections import Counter

from tests.simulation.promises import require


def owner(sim, record):
    """Returns the human for whom an account was made, whatever has been written on it since."""
    principal = record["principal"]
    if principal["UUID"] not in sim.owners:
        if sim.generated:
            human = _described(sim, principal)
            require(sim, human, f"an account was made for nobody: {principal}")
        else:
            [human] = [it for it in sim.organisation.humans if it.email == principal["email"]]
        sim.owners[principal["UUID"]] = human
    return sim.owners[principal["UUID"]]


def _described(sim, principal, usual=None):
    """Returns the human whom most of an account's id, email and names fit, or `usual` in a tie."""
    votes = Counter()
    for human in sim.organisation.humans:
        votes[human] += human.has_id(principal["client_external_id"])
        votes[human] += principal["email"].removeprefix("new.") == human.email.removeprefix("new.")
        votes[human] += principal["last_name"] == human.last
        votes[human] += (principal["first_name"] == human.first) / 2
    [(best, most)] = votes.most_common(1)
    if most < 1.5 or votes[usual] == most:
        return usual or (best if most >= 1 else None)
    return best


def accounts(sim):
    """Returns the sandbox's record of each human's account, for those who have one.

    Someone on two rosters may have a second account if the administrator was told that their rows
    have parted. The first one that is open then counts.
    """
    found = {}
    for record in sim.world.academy.accounts():
        human, principal = owner(sim, record), record["principal"]
        is_duplicate = human in found and human not in sim.told.parted
        require(sim, not is_duplicate, f"{human.name} has two accounts")
        is_theirs = principal["first_name"] in (human.first, human.former_first)
        if sim.generated and (not is_theirs or principal["last_name"] != human.last):
            # A generated edit may garble a name, which gives the account to nobody else.
            is_theirs = _described(sim, principal, usual=human) is human
        require(sim, is_theirs, f"{human.name}'s was given away")
        if not is_open(found.get(human)):
            found[human] = record
    return found


def is_open(record):
    return bool(record) and record["system"]["status"] == "active"
