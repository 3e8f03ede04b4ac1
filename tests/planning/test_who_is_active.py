import pytest

from tests.world import DAY, actions, held, person

ANN, BO = person(1, "Ann Lee"), person(2, "Bo Park")


@pytest.fixture
def synced(world):
    world.run(ANN, BO)
    return world


def test_someone_inactive_by_status_is_deactivated(synced):
    synced.run(ANN | {"status": "TERMINATED"}, BO)
    assert not synced.account(1).active


def test_someone_absent_from_a_full_roster_is_deactivated(synced):
    [change] = synced.run(BO).plan.changes
    assert (change.why, synced.account(1).active) == ("not on the roster", False)


def test_absence_from_a_partial_roster_deactivates_nobody(synced):
    assert actions(synced.run(person(3), partial=True).plan) == {"3": "create"}
    assert synced.account(1).active


def test_a_partial_roster_does_not_hand_an_open_account_to_a_namesake(synced):
    assert held(synced.run(person(9, "Ann Lee"), partial=True)) == {"9": "address_taken"}


def test_someone_whom_include_leaves_out_is_a_leaver_and_the_plan_says_why(synced):
    synced.configure(roster={"include": {"Type": ["employee"]}})
    plan = synced.plan(ANN | {"Type": "Contractor"}, BO | {"Type": "Employee"})
    assert [change.why for change in plan.changes] == ["left out by roster.include"]


@pytest.mark.parametrize("status", ["Suspended", ""])
def test_a_status_that_is_not_listed_is_held_never_guessed(synced, status):
    assert held(synced.run(ANN | {"status": status}, BO)) == {"1": "unknown_status"}
    assert synced.account(1).active


@pytest.mark.parametrize(
    "damage",
    [
        {"email": "not an address"},
        {"last_name": ""},
        {"location": "Nowhere"},
        {"role": "Boss"},
        {"end_date": "soon"},
        {"id": ""},
        {"id": "1.23E+11"},
        {"id": "#N/A", "first_name": "", "last_name": ""},
        {"id": "", "email": "#REF!"},
        {"id": "", "email": "", "first_name": "", "last_name": ""},
        {"id": "77", "location": "Nowhere"},
    ],
    ids=str,
)
def test_a_row_that_cannot_be_read_is_held_and_is_never_an_absence(synced, damage):
    before = synced.account(1)
    outcome = synced.run(ANN | {"position": "Coach"} | damage, BO | {"position": "Aide"})
    assert [hold.rows for hold in outcome.holds] == [(2,)]
    assert synced.account(1) == before
    assert synced.account(2).position == "Aide"


def test_a_held_row_does_not_keep_other_leavers_accounts_open(synced):
    synced.run(ANN | {"id": ""}, person(3))
    assert (synced.account(1).active, synced.account(2).active) == (True, False)


def test_a_leaver_is_deactivated_though_hr_has_wiped_their_email_and_location(synced):
    outcome = synced.run(
        ANN | {"status": "Terminated", "email": "", "location": "Closed", "end_date": "?"}, BO
    )
    assert (outcome.exit_code, synced.account(1).active) == (0, False)


def test_only_accounts_that_the_roster_or_the_mapping_names_are_touched(world):
    stranger = world.hand_made("Cy Unlisted", id="99")
    world.run(ANN)
    assert world.account(99) == stranger


def test_a_returning_person_gets_the_old_account_back(synced):
    before = synced.account(1)
    synced.run(BO)
    assert actions(synced.run(ANN, BO).plan) == {"1": "reactivate"}
    assert synced.account(1) == before


def test_an_inactive_person_without_an_account_gets_none_and_is_not_looked_up_nightly(world):
    world.run(ANN | {"status": "Terminated"})
    world.run()
    assert (len(world.requests), world.accounts) == (1, [])
    world.run(ANN)
    assert world.account(1).active


def test_a_leaver_with_a_hand_made_account_loses_access(world):
    world.hand_made("Ann Lee")
    world.run(ANN | {"status": "Terminated"})
    assert not world.account(ANN["email"]).active


def test_an_open_account_that_may_be_a_leavers_is_held(world):
    world.hand_made("Annie Lee", ANN["email"])
    assert held(world.run(ANN | {"status": "Terminated"})) == {"1": "name_mismatch"}


@pytest.mark.parametrize(
    ("dates", "active"),
    [
        ({"end_date": "2026-06-15"}, True),
        ({"end_date": "2026-06-14"}, False),
        ({"end_date": "2026-01-31", "start_date": "2020-01-01"}, False),
        ({"end_date": "2026-01-31", "start_date": "2026-01-31"}, False),
        ({"end_date": "2026-01-31", "start_date": "2026-05-01"}, True),
        ({"end_date": "2026-01-31", "start_date": "2020-01-01", "rehire_date": "2026-05-01"}, True),
        ({"end_date": "2026-01-31", "rehire_date": "2025-05-01"}, False),
        ({"end_date": "2026-01-31", "rehire_date": "2026-05-01", "status": "Terminated"}, False),
        ({"start_date": "2027-01-01"}, True),
    ],
    ids=str,
)
def test_the_end_date_is_the_last_day_unless_a_start_or_rehire_is_later(synced, dates, active):
    synced.run(ANN | dates, BO)
    assert synced.account(1).active is active


def test_accounts_open_start_lead_days_before_the_first_day(world):
    world.run(ANN | {"start_date": "2026-06-29"}, BO | {"start_date": "2026-06-30"})
    assert [account.id for account in world.accounts] == ["1"]
    world.clock.advance(DAY)
    world.run()
    assert world.account(2).active


def test_today_is_the_date_in_the_rosters_timezone(synced):
    synced.roster(ANN | {"end_date": "2026-06-15"}, BO)
    synced.configure(roster={"timezone": "Pacific/Kiritimati"})
    assert actions(synced.plan()) == {"1": "deactivate"}


@pytest.mark.parametrize(("policy", "active"), [("keep", True), ("deactivate", False)])
def test_leave_follows_the_policy_and_opens_no_account(synced, policy, active):
    synced.configure(policy={"on_leave": policy})
    synced.run(ANN | {"status": "Leave"}, BO, person(3, status="Leave"))
    assert {each.id: each.active for each in synced.accounts} == {"1": active, "2": True}


def test_an_absence_counts_only_after_the_grace_days_and_a_return_resets_them(synced):
    synced.configure(policy={"absence_grace_days": 2})
    history = []
    for rows in ([BO], [BO], [ANN, BO], [BO], [BO], [BO]):
        synced.run(*rows)
        history.append(synced.account(1).active)
        synced.clock.advance(DAY)
    assert history == [True] * 5 + [False]


@pytest.mark.parametrize("word", ["1", "ANN.LEE@example.org"])
def test_ignored_people_are_never_touched(synced, word):
    synced.configure(policy={"ignore": [word]})
    before = synced.account(1)
    for rows in ([ANN | {"position": "Coach"}], [ANN | {"status": "?"}], []):
        assert synced.run(BO, *rows).exit_code == 0
    assert held(synced.run(BO, person(9, "Ann Lee"))).keys() <= {"9"}
    assert synced.account(1) == before


def test_the_only_flag_limits_the_plan_to_the_named_people(synced):
    plan = synced.plan(
        ANN | {"position": "Coach"}, person(3), person(4), only=["1", person(3)["email"]]
    )
    assert actions(plan) == {"1": "update", "3": "create"}


def test_the_only_flag_does_not_deactivate_an_account_that_is_passing_to_a_new_id(synced):
    assert not synced.plan(person(9, "Ann Lee"), BO, only=["1"]).changes


def test_nights_with_an_unreadable_row_do_not_use_up_the_grace_days(synced):
    synced.configure(policy={"absence_grace_days": 2})
    for rows in [[ANN | {"id": ""}, BO]] * 3 + [[BO]]:
        synced.run(*rows)
        synced.clock.advance(DAY)
    assert synced.account(1).active


def test_a_leavers_account_that_was_given_to_someone_else_by_hand_is_held(synced):
    synced.run(BO)
    synced.edit_by_hand(1, status="active", first_name="Jane", client_external_id=None)
    assert held(synced.run()) == {"1": "changed_by_hand"}
    assert synced.account(ANN["email"]).active


def test_the_only_flag_warns_when_the_named_person_is_ignored(synced):
    synced.configure(policy={"ignore": "1"})
    assert synced.plan(only=["1"]).warnings == (
        "These people are left alone, because they are in policy.ignore: Ann Lee (1).",
    )


def test_a_relative_who_is_given_a_leavers_email_does_not_keep_the_leavers_account_open(synced):
    synced.run(ANN | {"status": "Terminated"}, BO, person(3, "Annabel Lee", email=ANN["email"]))
    assert not synced.account(1).active


@pytest.mark.parametrize(("future_end", "days"), [(None, 0), ("keep", 8)])
def test_policy_future_end_decides_when_a_leaver_with_a_future_last_day_is_closed(
    world, future_end, days
):
    world.configure(policy={"future_end": future_end} if future_end else {})
    world.run(person(1), person(2))
    leaving = person(1, status="Terminated", end_date="2026-06-22")
    if days:
        assert not world.nights(days - 1, leaving, person(2)).totals.deactivate
    assert world.nights(1, leaving, person(2)).totals.deactivate == 1


def test_someone_with_a_single_name_is_held_until_policy_single_name_lists_them(world):
    [hold] = world.run(person(1, "Teller X", last_name="")).holds
    assert "policy.single_name" in hold.fix
    world.configure(policy={"single_name": ["1"]})
    assert (world.run().exit_code, world.account(1).name) == (0, "Teller Teller")
