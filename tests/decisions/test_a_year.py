"""Plays every kind of decision through a year of nights, with the day on which each one ends."""

import re
from collections import defaultdict

import pytest

from tests.decisions.looking import day, decide, night, statuses_on
from tests.world import person

NAMES = ("Ann Lee", "Bo Park", "Cy Ott", "Di Roy", "Ed Fox", "Flo Day")
PEOPLE = [person(id, name) for id, name in enumerate(NAMES, start=1)]
PEOPLE[0]["email"] = ""


@pytest.mark.long
def test_each_decision_holds_on_every_night_up_to_its_end_and_on_none_after(world):
    world.one_rule(due_in="10 days")
    world.run(*PEOPLE)
    world.load_history(*((id, "BASICS", 1) for id in (4, 6)), (PEOPLE[4]["email"], "BASICS", 1))
    decide(world, "exempt", 1, "BASICS", days=400)
    decide(world, "acknowledge", 1)
    decide(world, "exempt", 2, "BASICS")
    decide(world, "extend", 3, "BASICS", days=100)
    to_do = {
        31: lambda: decide(world, "acknowledge", "missing_value", days=369),
        50: lambda: decide(world, "events", "withdraw", 4, "BASICS"),
        60: lambda: world.cli("decisions", "cancel", 6),
        101: lambda: decide(world, "acknowledge", 3, days=200),
        150: lambda: decide(world, "unlink", 5),
        152: lambda: world.cli("decisions", "cancel", 8),
        302: lambda: world.load_history((3, "BASICS", 0)),
    }
    named, failed, changes, reported = defaultdict(list), [], defaultdict(list), {}
    for number in range(1, 380):
        if number == 200:  # The export is cut short for one night.
            world.write("roster.csv", "id,first_name\n")
        elif number == 201:
            world.roster(*PEOPLE)
        exit_code, output = night(world)
        failed += [number] if exit_code else []
        for name in {*re.findall("|".join(NAMES), output)}:
            named[name].append(number)
        if number in to_do:
            to_do[number]()
        if number != 200:
            reported[day(world)] = world.statuses()
            for id, status in reported[day(world)].items():
                if not changes[id] or changes[id][-1][1] != status:
                    changes[id].append((number, status))

    assert failed == [31, 151, 152, 200]
    assert named == {
        "Ann Lee": [31, 151, 152],  # A run that exits 1 prints every hold.
        "Bo Park": [377],
        "Cy Ott": [101, 302],
        "Di Roy": [51, 58],  # Lateness comes again with each weekly reminder.
        "Ed Fox": [151, 152],
    }
    assert changes == {
        "1": [(1, "exempt")],
        "2": [(1, "exempt"), (366, "pending"), (377, "overdue")],
        "3": [(1, "pending"), (101, "overdue"), (302, "complete")],
        "4": [(1, "complete"), (50, "overdue"), (60, "complete")],
        "5": [(1, "complete"), (150, "no_account"), (152, "complete")],
        "6": [(1, "complete")],
    }
    for date, statuses in reported.items():
        with_accounts = {
            id: each for id, each in statuses.items() if id != "1" and each != "no_account"
        }
        assert statuses_on(world, date) == with_accounts, date
