"""Checks the promises that stand beside the four fears, and that all is well after a damage."""

from tests.simulation.accounts import accounts, is_open, owner
from tests.simulation.administrator import is_ordinary
from tests.simulation.promises import require


def progress_on_the_platform(sim):
    return {
        (human, id): dict(progress)
        for human, record in accounts(sim).items()
        for id, progress in record["training"].items()
    }


def each_night(sim, before):
    _no_progress_was_wiped(sim, before)
    _nobody_is_wrongly_complete(sim)
    _no_leaver_was_let_in(sim)
    sim.fears.check(sim)
    sim.digests.check(sim)
    sim.decided.check(sim)
    require(sim, sim.exit_code == 0 or not sim.tonight.must_go_through, "the run was stopped")


def each_evening(sim):
    if sim.damage == "nothing" and sim.night % 9 == 0:
        sim.reports[sim.today] = _standings(_report(sim))


def the_past_is_as_it_was_reported(sim):
    for day, reported in sim.reports.items():
        past = _standings(sim.world.json("report", "--as-of", day)["people"])
        differing = {id for id in {*past, *reported} if past.get(id) != reported.get(id)}
        require(sim, not differing, f"--as-of {day} differs for {differing}")


def _standings(people):
    with_accounts = (each for each in people if each["status"] != "no_account")
    return {each["id"]: (each["status"], each["content"]) for each in with_accounts}


def _was_asked_for(sim, human):
    """Whether the job could not help doing this human a harm that it must otherwise never do.

    That is so if their rows are invisibly wrong. The job also has to obey a valid config, so a
    harm that an edited config asks for is excused once the administrator has been told.
    """
    return sim.is_hidden(human) or (sim.tonight.settings is not None and sim.told.of(human))


def _is_hidden_or_known(sim, human):
    """Whether a generated damage is in force, and either can't be seen or has been announced."""
    return sim.tonight.is_damaged and (sim.is_hidden(human) or sim.told.of(human))


def _nobody_who_trains_has_lapsed(sim, report):
    """Checks that everyone is complete, if the cycle renews early and there has been no damage.

    Slow learners are excused, as is anyone who was away or in another job in the last five days.
    """
    for human in sim.organisation.humans:
        if not human.is_working(sim.today) or sim.away.get(human, (0, ""))[1] != human.position:
            sim.away[human] = sim.today, human.position
    settled = {it for it, (day, _) in sim.away.items() if (sim.today - day).days > 5}
    prompt = {human.name for human in settled if not human.days_to_train}
    for entry in report if sim.cycle.notice and sim.damage == "nothing" else ():
        lapsed = entry["status"] != "complete" and entry["name"] in prompt
        require(sim, not lapsed, f"{entry['name']} trains when asked, and is {entry['status']}")


def _no_progress_was_wiped(sim, before):
    after = progress_on_the_platform(sim)
    for (human, id), progress in before.items():
        now = after.get((human, id))
        if _was_asked_for(sim, human):
            continue
        if now is None:
            require(sim, id not in human.required, f"{human.name} lost {id}")
        elif now["resets"] > progress["resets"]:
            due = progress["completed"] and not sim.has_valid(human, id, sim.cycle.notice)
            require(sim, due, f"{human.name} was reset in {id}, which was not due")


def _no_leaver_was_let_in(sim):
    now_open = {h for h, record in accounts(sim).items() if is_open(record)}
    for human in now_open - sim.open:
        may_come_in = not human.has_left(sim.today) or _is_hidden_or_known(sim, human)
        require(sim, may_come_in, f"{human.name} has left, and was let in")
    sim.open = now_open


def _report(sim):
    report = sim.ask("report")
    return report and report["people"]


def _nobody_is_wrongly_complete(sim):
    report = _report(sim)
    _nobody_who_trains_has_lapsed(sim, report or ())
    humans = {each.name: each for each in sim.organisation.humans}
    for entry in report or ():
        human = humans.get(entry["name"])
        if entry["status"] == "complete" and human and human.is_working(sim.today):
            lacking = sorted(sim.owed(human))
            is_right = not lacking or _is_hidden_or_known(sim, human)
            require(sim, is_right, f"{human.name} is called complete without {lacking}")
    # A report that leaves people out says 100% of the rest.
    listed = {entry["email"] for entry in report or ()} | {entry["id"] for entry in report or ()}
    for human, record in accounts(sim).items() if report and sim.exit_code >= 0 else ():
        if is_open(record) and human.is_working(sim.today):
            # A generated edit that hides a trained person from the report makes no fear true.
            is_harmless = sim.tonight.is_damaged and not sim.owed(human)
            is_excused = is_harmless or _is_hidden_or_known(sim, human)
            is_right = {human.email, human.id} & listed or is_excused
            require(sim, is_right, f"the report leaves out {human.name}")


def _out_of_the_ordinary(sim, status):
    """Returns the messages of all that `status` lists, but for what ordinary life brings."""
    standing = (*status["concerns"], *status["delegated"])
    concerns = [each for each in standing if not is_ordinary(sim, each)]
    items = (*status["holds"], *status["failures"], *concerns)
    return [f"{each.get('kind') or each.get('cause')}: {each.get('message')}" for each in items]


def everything_has_converged(sim):
    owners = [owner(sim, each) for each in sim.world.academy.accounts() if is_open(each)]
    require(sim, len(owners) == len(set(owners)), "someone still has two open accounts")
    for human, what in sim.fears.wrong.items():
        fault = f"{human.name} {what}"
        require(sim, fault in sim.warm_up_faults, f"it has not converged: {fault}")
    status = sim.world.json("status")
    left = _out_of_the_ordinary(sim, status)
    is_only_lateness = status["concerns"] and not left and not status["problems"]
    is_settled = not status["needs_attention"] or is_only_lateness
    require(sim, is_settled, f"status still says: {left or status['problems']}")
    humans = {each.name: each for each in sim.organisation.humans}
    for entry in _report(sim):
        require(sim, entry["name"] in humans, f"the report still has {entry['name']}")
        human = humans[entry["name"]]
        if not sim.owed(human):
            trained = entry["status"] in ("complete", "no_account") or human.on_leave
            require(sim, trained, f"{human.name} is trained, but is called {entry['status']}")


def _supervisors_spare_the_administrator(sim):
    """Checks that neither a message nor `status` asks for what a supervisor could be asked for."""
    listed = {sim.human_with_id(each["person"]) for each in sim.status["concerns"]}
    # Someone who is back from leave may be late again with only some of their courses, and then the
    # concern about their leave still stands.
    freed = [each for each in sim.status["concerns"] if each["kind"] == "no_longer_late"]
    back = {sim.human_with_id(each["person"]) for each in freed}
    for human in (listed | sim.told.tonight) & sim.told.late - back:
        supervisor = sim.digests.reachable_supervisor(sim, human)
        what = f"{human.name} has a supervisor, and was left to the administrator"
        require(sim, supervisor is None, what)


def nobody_was_told_anything(sim):
    """Checks that the night was silent, or spoke only of slow learners who are late.

    Where there are digests, it may speak only of those whom no supervisor can be told of, and of
    mail that is refused.
    """
    if sim.site.supervisors:
        _supervisors_spare_the_administrator(sim)
    if (sim.exit_code, sim.messages, sim.printed) == (0, [], ""):
        return
    status = sim.world.json("status")
    others = _out_of_the_ordinary(sim, status)
    has_bounces = sim.digests.has_bounces()
    # A concern that the night's reminder had may have ended by now.
    concerns = (sim.status or status)["concerns"] + status["concerns"]
    has_cause = concerns or has_bounces
    concerned = {sim.human_with_id(each["person"]) for each in concerns if is_ordinary(sim, each)}
    is_of_lateness = has_cause and not others and sim.told.tonight <= sim.told.late | concerned
    says_something = (
        sim.told.tonight or has_bounces or "No completion event has arrived" in str(sim.messages)
    )
    quiet = sim.exit_code == 0 and says_something and is_of_lateness
    said = others or " ".join(sim.printed.split())
    require(sim, quiet, f"an ordinary night was not silent: exit {sim.exit_code}, {said}")
