"""Whoever works for over 30 days without required training is named, whatever the rules say."""

from datetime import date, timedelta

import pytest

from tests.world import concerns, person

FIRST_NIGHT = date(2026, 6, 15)
ANN = person(1, "Ann Lee")
BO = person(2, "Bo Park")


def day(number):
    return str(FIRST_NIGHT + timedelta(number))


def due_day(world, id):
    [entry] = [each for each in world.json("report")["people"] if each["id"] == id]
    return entry["content"][0]["due"]


def begin(world, *rows, **terms):
    """Runs the first night, at a site where Bo's completion shows that completions do arrive."""
    world.one_rule(**terms)
    world.run(BO, *rows)
    world.load_history((2, "BASICS", 0))


@pytest.mark.parametrize("terms", [{}, {"due_in": "12 months"}, {"renew_every": "12 months"}])
def test_someone_untrained_after_30_days_is_named_once_whatever_the_deadline(world, inbox, terms):
    begin(world, ANN, **terms)
    assert (concerns(world.nights(30)), inbox.read()) == ({}, "")
    assert concerns(world.nights(1)) == {"1": "untrained"}
    assert "Ann Lee (1) has worked for more than 30 days without Abuse Basics" in inbox.read()
    assert (concerns(world.nights(1)), inbox.read()) == ({"1": "untrained"}, "")
    world.load_history((1, "BASICS", 0))
    assert concerns(world.nights(1)) == {}


def test_nobody_is_called_untrained_at_a_site_with_no_source_of_completions(world):
    world.one_rule()
    world.run(ANN, BO)
    assert concerns(world.nights(90)) == {}


def test_a_receiver_that_has_had_no_event_counts_as_a_source_of_completions(world):
    world.one_rule()
    world.configure(events={"username": "academy", "password": "made-up-password"})
    world.run(ANN)
    assert concerns(world.nights(31))["1"] == "untrained"


def test_someone_who_is_overdue_is_not_also_called_untrained(world):
    begin(world, ANN, due_in="10 days")
    assert [each.kind for each in world.nights(40).concerns] == ["overdue"]


def test_the_days_before_the_start_and_days_on_leave_are_not_days_worked(world):
    ann = ANN | {"start_date": day(10)}
    begin(world, ann)
    world.nights(30, ann | {"status": "Leave"}, BO)
    assert concerns(world.nights(100, ann, BO)) == {}
    assert concerns(world.nights(10)) == {}
    assert concerns(world.nights(1)) == {"1": "untrained"}


@pytest.mark.parametrize("terms", [{}, {"due_in": "30 days"}])
@pytest.mark.parametrize("away", [{"status": "Terminated"}, None], ids=["status", "no row"])
def test_days_worked_add_up_across_two_week_spells(world, terms, away):
    without_ann = [BO, ANN | away] if away else [BO]
    begin(world, ANN, **terms)
    for _ in range(2):
        assert concerns(world.nights(14, *without_ann)) == {}
        assert concerns(world.nights(56, ANN, BO)) == {}
    assert concerns(world.nights(2)) == {}
    assert concerns(world.nights(1)) == {"1": "untrained"}


def test_days_worked_follow_a_rehire_to_a_new_id(world):
    begin(world, ANN)
    world.nights(20, BO)
    world.nights(60, ANN | {"id": "7"}, BO)
    assert concerns(world.nights(11)) == {"7": "untrained"}


def test_training_that_expired_while_someone_was_away_counts_from_their_return(world):
    begin(world, ANN, renew_every="12 months", due_in="90 days")
    world.load_history((1, "BASICS", 300))
    world.nights(50, BO)
    world.nights(100, ANN, BO)
    assert concerns(world.nights(30)) == {}
    assert concerns(world.nights(1)) == {"1": "untrained"}


@pytest.mark.parametrize("noticed_on", [2, 12], ids=["before the start", "after the start"])
def test_a_postponed_start_moves_the_deadline_with_it(world, noticed_on):
    begin(world, ANN | {"start_date": day(10)}, due_in="30 days")
    assert due_day(world, "1") == day(30)
    world.nights(noticed_on, ANN | {"start_date": day(60)}, BO)
    assert concerns(world.nights(80 - noticed_on)) == {}
    assert due_day(world, "1") == day(80)
    assert concerns(world.nights(1)) == {"1": "overdue"}


def test_correcting_a_mistyped_start_brings_the_deadline_back(world):
    ann = ANN | {"start_date": day(10)}
    begin(world, ann, due_in="30 days")
    world.nights(1, ANN | {"start_date": "2062-06-25"}, BO)
    world.nights(1, ann, BO)
    assert due_day(world, "1") == day(30)


def test_a_new_start_date_for_someone_long_at_work_moves_no_deadline(world):
    begin(world, ANN | {"start_date": day(-100)}, due_in="30 days")
    world.nights(40)
    assert concerns(world.nights(1, ANN | {"start_date": day(41)}, BO)) == {"1": "overdue"}


def test_a_rehire_who_is_listed_months_ahead_is_not_overdue_on_arrival(world):
    begin(world, ANN, due_in="30 days")
    world.nights(5, BO)
    world.nights(100, ANN | {"rehire_date": day(195)}, BO)
    assert concerns(world.nights(90)) == {}
    assert due_day(world, "1") == day(211)


def test_a_quiet_receiver_is_no_concern_until_somebody_has_had_a_week_to_train(world):
    world.configure(events={"username": "academy", "password": "made-up-password"})
    begin(world)
    assert not any(world.nights(1).concerns for _ in range(20))
    assert concerns(world.nights(1, ANN, BO)) == {}
    assert concerns(world.nights(6)) == {}
    assert concerns(world.nights(1)) == {"": "quiet_receiver"}
