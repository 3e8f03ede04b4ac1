"""`status`, `report` and `report --as-of` count the same people in the same way."""

from collections import Counter

import pytest

from tests.world import person, staff

TODAY = "2026-06-16"
ANN = person(1, "Ann Lee")
OTHERS = staff(10, start=10)

# Each case has the rows of the second night, and the policy of that night.
WITH_OPEN_ACCOUNTS = {
    "ignored by id": ([ANN], {"ignore": ["1"]}),
    "ignored by email": ([ANN], {"ignore": ["Ann.Lee@example.org"]}),
    "ignored by a new email": ([ANN | {"email": "a@example.org"}], {"ignore": ["a@example.org"]}),
    "ignored and off the roster": ([], {"ignore": ["ann.lee@example.org"]}),
    "ignored without an account": ([ANN, person(2)], {"ignore": ["2"]}),
    "starting soon": ([ANN, person(2, start_date="2026-06-22")], {}),
    "held": ([ANN | {"status": "Sabbatical"}], {}),
    "held with nothing to take": ([ANN, person(19, position="Cook", status="Sabbatical")], {}),
    "a recycled id": ([person(1, "Zoe Quill")], {}),
    "an id on two people": ([ANN, person(1, "Zoe Quill")], {}),
    "on leave": ([ANN | {"status": "Leave"}], {}),
}
WITHOUT_ACCOUNTS = {
    "starting soon": ([ANN, person(2, start_date="2026-06-22")], {"start_lead_days": 0}),
    "held": ([ANN, person(2, email="")], {}),
    "a row without an id": ([ANN, person("", "Rae Nut")], {}),
}


def cases(table):
    """Returns a decorator that runs a test on each case of a table."""
    return pytest.mark.parametrize(("rows", "policy"), table.values(), ids=table)


def two_nights(world, rows, policy):
    """Runs a night after which Ann is trained, and then a night with these rows and this policy."""
    world.one_rule(unless={"position": "Cook"})
    world.run(ANN, *OTHERS[:-1], OTHERS[-1] | {"position": "Cook"})
    world.load_history((1, "BASICS", 3), (10, "BASICS", 3))
    world.configure(policy=policy)
    world.nights(1, *rows, *OTHERS[:-1])


def totals_of_status(world):
    return {status: count for status, count in world.json("status")["training"].items() if count}


def totals_of_report(world, *flags):
    return dict(Counter(each["status"] for each in world.json("report", *flags)["people"]))


@cases(WITH_OPEN_ACCOUNTS)
def test_status_and_report_give_the_same_totals(world, rows, policy):
    two_nights(world, rows, policy)
    assert totals_of_status(world) == totals_of_report(world)


@cases(WITH_OPEN_ACCOUNTS)
def test_a_report_as_of_today_gives_the_same_totals_as_todays_report(world, rows, policy):
    two_nights(world, rows, policy)
    assert totals_of_report(world, "--as-of", TODAY) == totals_of_report(world)


@cases(WITHOUT_ACCOUNTS)
def test_status_and_report_both_count_someone_who_has_no_account(world, rows, policy):
    two_nights(world, rows, policy)
    expected = {"complete": 2, "pending": 8, "no_account": 1}
    assert (totals_of_status(world), totals_of_report(world)) == (expected, expected)


@cases(WITHOUT_ACCOUNTS)
def test_a_report_of_a_past_day_covers_only_the_people_who_had_an_account(world, rows, policy):
    two_nights(world, rows, policy)
    assert totals_of_report(world, "--as-of", TODAY) == {"complete": 2, "pending": 8}
