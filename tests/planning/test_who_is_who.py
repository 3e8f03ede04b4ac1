import pytest

from tests.world import actions, held, person, staff

ANN = person(1, "Ann Lee")


class TestRule1TheIdIsTheIdentity:
    def test_a_new_name_and_email_under_a_known_id_is_an_update(self, world):
        world.run(ANN)
        before = world.account(1)
        outcome = world.run(person(1, "Ann Marsh"))
        assert actions(outcome.plan) == {"1": "update"}
        [after] = world.accounts
        assert (after.uuid, after.name) == (before.uuid, "Ann Marsh")
        assert after.email == "ann.marsh@example.org"

    def test_emails_compare_without_case(self, world):
        world.run(ANN)
        assert not world.plan(ANN | {"email": "Ann.LEE@Example.org"}).changes

    def test_an_id_that_passes_to_a_stranger_is_held_until_someone_vouches(self, world):
        world.run(ANN)
        assert held(world.run(person(1, "Bo Park"))) == {"1": "name_mismatch"}
        assert world.account(1).name == "Ann Lee"
        world.cli("link", 1, ANN["email"])
        assert world.run().exit_code == 0
        assert world.account(1).name == "Bo Park"


class TestRule2AnUnmappedIdIsLookedUpByEmail:
    def test_a_person_whose_email_is_not_on_the_platform_gets_a_new_account(self, world):
        world.run(person(1, "Ann Lee", position="Coach", role="administrator"))
        account = world.account(1)
        assert (account.name, account.position, account.role) == (
            "Ann Lee",
            "Coach",
            "Administrator",
        )
        assert (account.locations, account.training) == ({"Downtown Branch"}, {"BASICS"})

    def test_a_person_whose_email_belongs_to_another_client_is_held(self, world):
        world.academy.users.add_foreign(ANN["email"])
        outcome = world.run(ANN, person(2))
        assert held(outcome) == {"1": "other_client"}
        assert [account.id for account in world.accounts] == ["2"]

    def test_an_account_with_the_persons_email_and_id_is_linked_whatever_its_name(self, world):
        made = world.hand_made("Annie Leigh", ANN["email"].upper(), id="1")
        assert actions(world.run(ANN).plan) == {"1": "link"}
        assert [(each.uuid, each.name) for each in world.accounts] == [(made.uuid, "Ann Lee")]

    def test_an_account_that_turns_up_under_its_owners_old_address_stays_theirs(self, world):
        made = world.hand_made("Ann Lee", "desk@example.org", id="1")
        outcome = world.run(ANN, person(2, email="desk@example.org"))
        assert outcome.exit_code == 0
        assert world.account(1).uuid == made.uuid != world.account("desk@example.org").uuid


class TestRule3AnUnownedAccountIsLinkedOnlyIfTheNamesAgree:
    @pytest.mark.parametrize("name", ["JOSE O NEIL", "jose oneil", "Jose\u0301 O’Neil"])
    def test_names_are_matched_without_case_accents_or_punctuation(self, world, name):
        made = world.hand_made(name, "jo@example.org")
        world.run(person(1, "José O'Neil", email="jo@example.org"))
        assert [(each.uuid, each.id) for each in world.accounts] == [(made.uuid, "1")]

    def test_names_that_differ_only_in_an_indic_vowel_do_not_agree(self, world):
        world.hand_made("राम शर्मा", "r@example.org")
        assert held(world.run(person(1, "रमा शर्मा", email="r@example.org"))) == {
            "1": "name_mismatch"
        }

    def test_a_recycled_address_does_not_inherit_certificates(self, world):
        world.run(person(1, "John Smith", email="jsmith@example.org"))
        outcome = world.run(person(2, "Jane Smith", email="jsmith@example.org"))
        assert held(outcome) == {"2": "name_mismatch"}
        [john] = world.accounts
        assert (john.name, john.id, john.active) == ("John Smith", "1", False)
        assert f"roster-sync link 2 {john.uuid}" in outcome.holds[0].fix

    @pytest.mark.parametrize("old_rows", [[], [person("00123", "Ann Lee", status="Terminated")]])
    def test_an_account_that_is_linked_anew_is_not_also_deactivated(self, world, old_rows):
        world.run(person("00123", "Ann Lee"))
        outcome = world.run(person(123, "Ann Lee"), *old_rows)
        assert actions(outcome.plan) == {"123": "link"}
        assert [(each.id, each.active) for each in world.accounts] == [("123", True)]
        assert not world.run().plan.changes

    def test_a_rehire_under_a_new_number_gets_the_old_account(self, world):
        world.run(ANN)
        world.run(ANN | {"status": "Terminated"})
        world.run(ANN | {"status": "Terminated"}, person(9, "Ann Lee"))
        assert [(each.id, each.active) for each in world.accounts] == [("9", True)]

    def test_an_active_person_keeps_the_account_with_their_id_from_a_namesake(self, world):
        world.hand_made("Ann Lee", id="1")
        outcome = world.run(person(2, "Ann Lee"), ANN)
        assert held(outcome) == {"2": "shared_address"}
        assert [each.id for each in world.accounts] == ["1"]

    def test_a_new_id_and_surname_at_once_keeps_the_account_open_while_held(self, world):
        world.run(ANN)
        outcome = world.run(person(2, "Ann Marsh", email=ANN["email"]))
        assert held(outcome) == {"2": "name_mismatch"}
        assert world.account(1).active

    def test_policy_match_email_links_an_account_whatever_its_name(self, world):
        world.configure(policy={"match": "email"})
        made = world.hand_made("Annie Leigh", ANN["email"])
        world.run(ANN)
        assert world.account(1).uuid == made.uuid


class TestRule4OneEmailOneAccount:
    def test_of_people_who_share_an_email_the_account_holder_keeps_it_and_the_rest_are_held(
        self, world
    ):
        world.run(ANN)
        outcome = world.run(person(0, "Bo Lee", email=ANN["email"]), ANN | {"position": "Coach"})
        assert held(outcome) == {"0": "shared_address"}
        assert [(each.id, each.position) for each in world.accounts] == [("1", "Coach")]

    def test_people_who_share_an_email_are_all_held_if_none_has_the_account(self, world):
        outcome = world.run(ANN, person(2, "Bo Lee", email=ANN["email"]))
        assert held(outcome) == {"1": "shared_address", "2": "shared_address"}
        assert not world.accounts

    def test_a_hand_made_account_with_a_shared_email_goes_to_the_person_whose_name_it_has(
        self, world
    ):
        made = world.hand_made("Bo Lee", ANN["email"])
        outcome = world.run(ANN, person(2, "Bo Lee", email=ANN["email"]))
        assert held(outcome) == {"1": "shared_address"}
        assert world.account(2).uuid == made.uuid

    def test_an_inactive_row_never_competes_for_an_address(self, world):
        outcome = world.run(person(2, "Bo Lee", email=ANN["email"], status="Terminated"), ANN)
        assert outcome.exit_code == 0
        assert [each.id for each in world.accounts] == ["1"]

    def test_an_inactive_row_never_competes_for_an_account(self, world):
        world.hand_made("Ann Lee", id="7")
        world.run(person(7, "Ann Lee", status="Terminated"), ANN)
        assert [(each.id, each.active) for each in world.accounts] == [("1", True)]

    def test_an_address_is_released_before_it_is_taken(self, world):
        world.run(*(person(id, email=f"desk{id}@example.org") for id in (2, 3)))
        outcome = world.run(*(person(id, email=f"desk{id + 1}@example.org") for id in (1, 2, 3)))
        assert outcome.exit_code == 0
        assert {each.id: each.email[:5] for each in world.accounts} == {
            "1": "desk2",
            "2": "desk3",
            "3": "desk4",
        }

    def test_an_address_that_a_held_person_has_yet_to_release_is_not_taken(self, world):
        world.run(ANN)
        moved = ANN | {"email": "new@example.org", "location": "Nowhere"}
        outcome = world.run(moved, person(2, email=ANN["email"]))
        assert held(outcome) == {"1": "unknown_value", "2": "address_taken"}

    def test_two_people_who_swap_emails_are_held(self, world):
        one, two = staff(2)
        world.run(one, two)
        before = world.accounts
        outcome = world.run(one | {"email": two["email"]}, two | {"email": one["email"]})
        assert held(outcome) == {"1": "address_swap", "2": "address_swap"}
        assert world.accounts == before

    def test_a_leavers_address_is_not_taken_by_an_update(self, world):
        one, two = staff(2)
        world.run(one, two)
        assert held(world.plan(one | {"email": two["email"]})) == {"1": "address_taken"}

    def test_an_address_that_was_refused_once_is_held_in_the_next_plan(self, world):
        world.run(ANN)
        world.academy.users.add_foreign("new@example.org")
        assert held(world.run(ANN | {"email": "new@example.org"})) == {"1": "other_client"}
        plan = world.plan()
        assert (held(plan), plan.changes) == ({"1": "other_client"}, ())


class TestRule5RowsOfOneIdMerge:
    JOBS = (
        ANN | {"position": "Coach", "program_type": "Sports"},
        ANN | {"position": "Guard", "program_type": "Aquatics", "location": "Lakeview"},
        ANN | {"position": "Aide", "location": "Camp Pine, North", "status": "Terminated"},
    )

    @pytest.mark.parametrize("order", [1, -1])
    def test_a_person_with_several_jobs_gets_the_locations_and_assignments_of_the_active_jobs(
        self, world, order
    ):
        world.run(*self.JOBS[::order])
        [account] = world.accounts
        assert account.locations == {"Downtown Branch", "Lakeview"}
        assert account.training == {"BASICS", "PATH", "WATER", "LOCKER"}
        assert (account.active, account.position, account.program_type) == (True, "Coach", "Sports")

    def test_a_rule_is_matched_by_one_job_and_not_by_a_mix_of_two(self, world):
        when = {"position": "Coach", "location": "Lakeview"}
        world.configure(assignments=[{"name": "mix", "when": when, "content": "CAMP"}])
        world.run(*self.JOBS)
        assert not world.account(1).training

    def test_one_id_on_different_people_is_held(self, world):
        world.run(ANN)
        outcome = world.run(ANN | {"status": "Terminated"}, person(1, "Bo Park"))
        assert held(outcome) == {"1": "shared_id"}
        assert outcome.holds[0].rows == (2, 3)
        assert [(each.name, each.active) for each in world.accounts] == [("Ann Lee", True)]

    def test_namesakes_on_one_id_are_held(self, world):
        assert held(world.plan(ANN, ANN | {"email": "other@example.org"})) == {"1": "shared_id"}

    def test_a_job_without_an_email_takes_the_email_of_the_persons_other_job(self, world):
        assert world.run(ANN | {"email": ""}, ANN).exit_code == 0
        assert world.account(1).email == ANN["email"]


class TestAHeldRowKeepsItsClaim:
    NAMESAKE = person(2, "Ann Lee")

    @pytest.mark.parametrize("damage", [{"id": "1.2E+11"}, {"id": "9", "location": "?"}])
    def test_a_held_row_keeps_its_account_from_a_namesake_with_the_same_email(self, world, damage):
        world.run(ANN)
        assert world.run(ANN | damage, self.NAMESAKE).totals.link == 0
        assert [(each.id, each.active) for each in world.accounts] == [("1", True)]

    def test_a_held_row_keeps_a_hand_made_account_from_a_namesake(self, world):
        made = world.hand_made("Ann Lee")
        assert held(world.run(ANN | {"location": "?"}, self.NAMESAKE))["2"] == "shared_address"
        assert world.accounts == [made]

    @pytest.mark.parametrize("hers", [{"location": "?"}, {"id": ""}, {"status": "Leave"}])
    def test_a_held_row_keeps_its_account_from_a_relative_under_policy_match_email(
        self, world, hers
    ):
        world.configure(policy={"match": "email"})
        made = world.hand_made("Ann Lee")
        world.run(ANN | hers, person(2, "Bo Lee", email=ANN["email"]))
        assert world.accounts == [made]

    @pytest.mark.parametrize(
        "rows",
        [
            [person(9, "Robert Lee", email="blee@example.org")],
            [person(7, "Rupert Leigh", email="#N/A")],
            [person("007", "Bob Lee", status="Terminated"), person(9, "Bob Lee", email="broken")],
        ],
        ids=["a nickname", "dropped zeros", "a rehire"],
    )
    def test_an_account_that_may_belong_to_a_held_row_is_not_deactivated(self, world, rows):
        world.run(person("007", "Bob Lee", email="blee@example.org"))
        outcome = world.run(*rows)
        assert world.account("007").active
        assert "(007) keeps an open account, because row" in outcome.plan.warnings[0]


class TestAnIdThatIsUsedAgain:
    TOM = person(1, "Tom Garcia", email="garcia@example.org")

    @pytest.mark.parametrize("state", ["kept", "lost"])
    def test_a_reused_id_with_a_relatives_email_reopens_no_account(self, world, state):
        row = self.TOM | {"first_name": "Ana"}
        world.run(self.TOM)
        world.run(self.TOM | {"status": "Terminated"})
        if state == "lost":
            world.lose_state()
        assert (held(world.run(row)), world.account(1).active) == ({"1": "name_mismatch"}, False)

    @pytest.mark.parametrize(
        ("row", "reopens"),
        [
            (person(1, "Ana Garcia"), False),
            (person(1, "Tomika Garcia"), False),
            (person(1, "Tom Smith"), False),
            (person(1, "Tom Garcia"), True),
            (person(1, "Thomas Garcia"), True),
            (person(1, "Tom Smith", email="garcia@example.org"), True),
        ],
        ids=lambda value: str(value)[:60],
    )
    def test_a_reused_id_reopens_an_account_only_if_the_first_name_and_surname_or_email_match(
        self, world, row, reopens
    ):
        world.run(self.TOM)
        world.run(self.TOM | {"status": "Terminated"})
        outcome = world.nights(200, row)
        assert (world.account(1).active, outcome.exit_code) == (reopens, 0 if reopens else 1)

    def test_a_reused_id_gives_no_open_account_to_a_relative(self, world):
        world.run(self.TOM)
        world.load_history((1, "BASICS", 1))
        assert held(world.run(person(1, "Ana Garcia"))) == {"1": "name_mismatch"}
        assert world.statuses() == {"1": "no_account"}
