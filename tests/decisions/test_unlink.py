"""`unlink`, and what `link` says."""

import pytest

from sync.sandbox.conditions import Variant
from tests.decisions.looking import day, decide, night, statuses_on
from tests.world import DAY, held, person

ANN = person(1, "Ann Lee")
BO = person(2, "Bo Park")


@pytest.fixture
def wrong(world, academy):
    """Returns a site at which Ann has just been linked to the account of Bo, a trained leaver."""
    world.one_rule()
    world.run(BO, person(3))
    world.bos_account = world.account(2).uuid
    academy.complete(2)
    world.roster(ANN, person(3))
    world.link_said = world.cli("link", 1, BO["email"]).stdout
    return world


def test_link_says_whose_name_the_account_is_in_and_what_it_has_completed(wrong):
    assert 'the account of "Bo Park"' in wrong.link_said
    assert "It has completed Abuse Basics (BASICS) on 2026-06-15" in wrong.link_said


def test_an_unlinked_account_counts_for_nothing_is_not_written_to_and_is_not_forgotten(wrong):
    before = wrong.account(wrong.bos_account)
    assert "does not belong to Ann Lee (1)" in decide(wrong, "unlink", 1)
    assert "was unlinked from Ann Lee (1), and is open" in night(wrong)[1]
    assert wrong.account(wrong.bos_account) == before
    assert (wrong.account(1).name, wrong.statuses()["1"]) == ("Ann Lee", "pending")
    wrong.edit_by_hand(wrong.bos_account, status="inactive")
    assert not wrong.nights(1).concerns


def test_an_account_that_a_run_has_renamed_is_not_matched_again(wrong, academy):
    wrong.run()
    assert wrong.statuses()["1"] == "complete"
    wrong.nights(1)
    decide(wrong, "unlink", 1)
    wrong.forget_requests()
    assert held(wrong.nights(1)) == {"1": "address_taken"}
    academy.complete(wrong.bos_account, external_id="1", name="Ann Lee")
    wrong.nights(1)
    assert wrong.writes == []
    wrong.edit_by_hand(wrong.bos_account, email=BO["email"], client_external_id="2")
    assert wrong.nights(1).exit_code == 0
    assert wrong.statuses()["1"] == "pending"
    assert statuses_on(wrong, day(wrong, -4))["1"] == "complete"


def test_what_was_imported_under_their_own_id_stays_theirs(wrong):
    wrong.run()
    wrong.load_history((1, "BASICS", 30))
    decide(wrong, "unlink", 1)
    wrong.edit_by_hand(wrong.bos_account, email=BO["email"], client_external_id="2")
    wrong.nights(1)
    [ann] = [each for each in wrong.json("report")["people"] if each["id"] == "1"]
    assert ann["content"][0]["completed"] == "2026-05-16"


def test_a_plan_from_before_an_unlink_does_not_write_to_the_account(wrong):
    plan = wrong.plan()
    decide(wrong, "unlink", 1)
    assert held(wrong.apply(plan)) == {"1": "changed_since_review"}
    assert wrong.account(wrong.bos_account).name == "Bo Park"


def test_cancelling_restores_the_link(wrong):
    wrong.run()
    decide(wrong, "unlink", 1)
    wrong.nights(1)
    assert "linked to them again" in wrong.cli("decisions", "cancel", 1).stdout
    assert night(wrong) == (0, "")
    assert wrong.statuses()["1"] == "complete"


def test_cancelling_leaves_someone_with_the_account_that_they_have_been_given_since(wrong):
    decide(wrong, "unlink", 1)
    wrong.nights(1)
    assert "not restored" in wrong.cli("decisions", "cancel", 1).stdout
    assert wrong.statuses()["1"] == "pending"


def test_linking_the_same_account_again_cancels_the_decision(wrong):
    decide(wrong, "unlink", 1)
    wrong.cli("link", 1, BO["email"])
    assert wrong.json("decisions")["decisions"] == []
    assert wrong.nights(1).exit_code == 0
    assert wrong.statuses()["1"] == "complete"


def test_the_owner_of_an_unlinked_account_gets_it_back_with_its_completions(wrong):
    decide(wrong, "unlink", 1)
    assert not wrong.nights(1, ANN, BO, person(3)).concerns
    assert wrong.statuses() == {"1": "pending", "2": "complete", "3": "pending"}


def test_someone_without_an_account_cannot_be_unlinked(wrong):
    decide(wrong, "unlink", 1)
    assert "no account is linked to Ann Lee (1)" in wrong.cli("unlink", 1).stderr


@pytest.mark.parametrize("command", [("unlink", 1), ("link", 2, ANN["email"], "--move")])
def test_losing_an_account_leaves_what_earlier_days_show(world, command):
    world.one_rule(due_in="5 days")
    world.run(ANN, person(3))
    world.load_history((1, "BASICS", 30))
    world.nights(10)
    earlier = day(world, -1)
    before = world.json("report", "--as-of", earlier)["people"]
    assert statuses_on(world, earlier)["1"] == "complete"
    world.roster(ANN, BO, person(3))
    assert world.cli(*command).exit_code == 0
    assert world.json("report", "--as-of", earlier)["people"] == before
    world.edit_by_hand(ANN["email"], email=BO["email"], client_external_id="2")
    world.nights(1)
    assert world.json("report", "--as-of", earlier)["people"] == before
    today = statuses_on(world, day(world))
    assert [id for id in today if today[id] == "complete"] == ["1"]
    assert "overdue" not in world.cli("record", 1).stdout.lower()


def test_an_accounts_earlier_owner_keeps_nothing_of_the_person_who_was_wrongly_linked(world):
    world.one_rule()
    world.run(BO, person(3))
    bos_day = day(world)
    world.clock.advance(DAY)
    world.roster(ANN, person(3))
    world.cli("link", 1, BO["email"])
    world.run()
    world.load_history((1, "BASICS", 30))
    world.nights(1)
    decide(world, "unlink", 1)
    assert statuses_on(world, bos_day)["2"] == "pending"
    assert statuses_on(world, day(world, -1))["1"] == "complete"


@pytest.fixture
def undone(world, academy):
    """Returns a site at which a newcomer, Ann, had the account of Bo, a leaver, for two days."""
    world.one_rule(due_in="10 days")
    world.run(BO, person(3))
    world.load_history((2, "BASICS", 30), (3, "BASICS", 30))
    world.nights(40, BO | {"status": "Terminated"}, person(3))
    world.clock.advance(DAY)
    world.roster(ANN, BO | {"status": "Terminated"}, person(3))
    world.cli("link", 1, BO["email"])
    world.run()
    world.nights(2)
    academy.complete(1, "CAMP")
    decide(world, "unlink", 1)
    world.edit_by_hand(ANN["email"], email="old@example.org", client_external_id="")
    world.nights(1)
    return world


def test_an_unlinked_newcomer_does_not_keep_the_deadline_of_the_accounts_earlier_owner(undone):
    [ann] = [each for each in undone.json("report")["people"] if each["id"] == "1"]
    assert (ann["status"], ann["content"][0]["due"]) == ("pending", str(day(undone, 7)))


def test_the_earlier_owners_record_has_their_own_completions_after_an_unlink(undone):
    completions = undone.cli("record", 2).stdout.partition("\nCompletions\n")[2]
    assert ("2026-05-16" in completions, "Camp" in completions) == (True, False)


def test_an_unlinked_account_is_known_again_however_the_platform_spells_its_id(world, academy):
    world.conditions.variants = frozenset([Variant.HEX_IDS])
    world.one_rule(renew_every="365 days")
    world.run(person(1))
    academy.complete(1)
    world.cli("unlink", 1)
    assert held(world.nights(1)) == {"1": "address_taken"}
    world.cli("decisions", "cancel", 1)
    world.nights(370)
    world.nights(1)
    assert world.account(1).resets == 1
