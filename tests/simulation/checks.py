"""Checks the job's promises against the organisation's truth and the platform's accounts."""

import json
from datetime import timedelta

from tests.simulation.cycles import REFRESHER


class PromiseBrokenError(AssertionError):
    pass


def _require(sim, condition, what):
    if not condition:
        said = "\n".join(each["message"] for each in sim.messages)
        raise PromiseBrokenError(f"night {sim.night}, after {sim.damage}: {what}\n{said}")


def owner(sim, record):
    """Returns the human for whom an account was made, whatever has been written on it since."""
    principal = record["principal"]
    if principal["UUID"] not in sim.owners:
        [human] = [each for each in sim.organisation.humans if each.email == principal["email"]]
        sim.owners[principal["UUID"]] = human
    return sim.owners[principal["UUID"]]


def _accounts(sim):
    accounts = {}
    for record in sim.world.academy.accounts():
        human = owner(sim, record)
        _require(sim, human not in accounts, f"{human.name} has two accounts")
        _require(
            sim, record["principal"]["first_name"] == human.first, f"{human.name}'s was given away"
        )
        accounts[human] = record
    return accounts


def progress_on_the_platform(sim):
    return {
        (human, id): dict(progress)
        for human, record in _accounts(sim).items()
        for id, progress in record["training"].items()
    }


def each_night(sim, before):
    _no_progress_was_wiped(sim, before)
    _nobody_is_wrongly_complete(sim)
    _no_leaver_was_let_in(sim)
    _whoever_is_wrong_was_named(sim)
    _require(sim, sim.exit_code == 0 or not sim.tonight.must_go_through, "the run was stopped")


def each_evening(sim):
    if sim.damage == "nothing" and sim.night % 9 == 0:
        sim.reports[sim.today] = _standings(_report(sim))


def the_past_is_as_it_was_reported(sim):
    for day, reported in sim.reports.items():
        past = _standings(sim.world.json("report", "--as-of", day)["people"])
        differing = {id for id in {*past, *reported} if past.get(id) != reported.get(id)}
        _require(sim, not differing, f"--as-of {day} differs for {differing}")


def _standings(people):
    with_accounts = (each for each in people if each["status"] != "no_account")
    return {each["id"]: (each["status"], each["content"]) for each in with_accounts}


def _has_valid(sim, human, id, for_days=0):
    day = human.completed.get("con-basics" if id == REFRESHER else id)
    return bool(day) and sim.today + timedelta(for_days) < sim.cycle.expiry(day)


def _nobody_who_trains_has_lapsed(sim, report):
    """Checks that everyone is complete, if the cycle renews early and there has been no damage.

    People who were away or in another job in the last five days are excused.
    """
    for human in sim.organisation.humans:
        if not human.is_working(sim.today) or sim.away.get(human, (0, ""))[1] != human.position:
            sim.away[human] = sim.today, human.position
    settled = {it.name for it, (day, _) in sim.away.items() if (sim.today - day).days > 5}
    for entry in report if sim.cycle.notice and sim.damage == "nothing" else ():
        lapsed = entry["status"] != "complete" and entry["name"] in settled
        _require(sim, not lapsed, f"{entry['name']} trains when asked, and is {entry['status']}")


def _no_progress_was_wiped(sim, before):
    after = progress_on_the_platform(sim)
    for (human, id), progress in before.items():
        now = after.get((human, id))
        if now is None:
            _require(sim, id not in human.required, f"{human.name} lost {id}")
        elif now["resets"] > progress["resets"]:
            due = progress["completed"] and not _has_valid(sim, human, id, sim.cycle.notice)
            _require(sim, due, f"{human.name} was reset in {id}, which was not due")


def _no_leaver_was_let_in(sim):
    now_open = {h for h, record in _accounts(sim).items() if record["system"]["status"] == "active"}
    for human in now_open - sim.open:
        _require(sim, not human.has_left(sim.today), f"{human.name} has left, and was let in")
    sim.open = now_open


def _report(sim):
    result = sim.world.cli("report", "--json")
    return None if result.exit_code else json.loads(result.stdout)["people"]


def _nobody_is_wrongly_complete(sim):
    report = _report(sim)
    _nobody_who_trains_has_lapsed(sim, report or ())
    humans = {each.name: each for each in sim.organisation.humans}
    for entry in report or ():
        human = humans.get(entry["name"])
        if entry["status"] == "complete" and human and human.is_working(sim.today):
            lacking = [id for id in human.required if not _has_valid(sim, human, id)]
            _require(sim, not lacking, f"{human.name} is called complete without {lacking}")
    # A report that leaves people out says 100% of the rest.
    listed = {entry["email"] for entry in report or ()} | {entry["id"] for entry in report or ()}
    for human, record in _accounts(sim).items() if report and sim.exit_code >= 0 else ():
        if record["system"]["status"] == "active" and human.is_working(sim.today):
            _require(sim, {human.email, human.id} & listed, f"the report leaves out {human.name}")


def _wrong(sim):
    """Returns what is wrong with each human's access or courses, for those with a fault."""
    accounts, wrong = _accounts(sim), {}
    for human in sim.organisation.humans:
        record = accounts.get(human)
        is_open = bool(record) and record["system"]["status"] == "active"
        if human.suspended or human.has_left(sim.today):
            if is_open:
                wrong[human] = "has access"
        elif human.is_working(sim.today):
            if not is_open:
                wrong[human] = "has no account"
            elif lacking := human.required - record["training"].keys():
                wrong[human] = f"lacks {lacking}"
    return wrong


def _whoever_is_wrong_was_named(sim):
    wrong, said = _wrong(sim), " ".join(each["message"] for each in sim.messages)
    sim.wrong = wrong
    amiss = (each for each in sim.organisation.humans if each in wrong or each.suspended)
    sim.named = {human for human in amiss if human in sim.named or human.name in said}
    if sim.exit_code in (2, 3, 4):
        _require(sim, said, "the run was stopped, and nobody was told")
    # A killed run can tell nobody. It sends no heartbeat, and the next run is checked instead.
    elif sim.exit_code >= 0 and not sim.tonight.undetectable:
        for human, what in wrong.items():
            _require(sim, human in sim.named, f"{human.name} {what}, and nobody was told")


def everything_has_converged(sim):
    wrong = {human.name: what for human, what in sim.wrong.items()}
    _require(sim, not wrong, f"it has not converged: {wrong}")
    status = sim.world.cli("status")
    _require(sim, status.exit_code == 0, f"status still says: {status.stdout}")
    humans = {each.name: each for each in sim.organisation.humans}
    for entry in _report(sim):
        human = humans[entry["name"]]
        if all(_has_valid(sim, human, id) for id in human.required):
            trained = entry["status"] in ("complete", "no_account") or human.on_leave
            _require(sim, trained, f"{human.name} is trained, but is called {entry['status']}")


def nobody_was_told_anything(sim):
    quiet = (sim.exit_code, sim.messages, sim.printed) == (0, [], "")
    _require(sim, quiet, f"an ordinary night was not silent: {sim.printed}")
