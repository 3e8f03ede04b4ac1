"""An open account that may be a leaver's is named until it is closed, and roles end with rows."""

import pytest

from tests.world import concerns, held, person

ANN = person(1, "Ann Lee")
BO = person(2, "Bo Park")
DIRECTOR = ANN | {"position": "Director", "role": "Administrator"}
LEFT = {"status": "Terminated"}


@pytest.fixture(autouse=True)
def _one_rule(world):
    world.one_rule()


def kinds(outcome):
    return [(each.kind, each.person) for each in outcome.concerns]


class TestOpenAccounts:
    @pytest.mark.parametrize("first", [{}, LEFT], ids=["at work", "a leaver"])
    def test_a_hand_made_account_is_named_until_closed_once_its_held_row_has_gone(
        self, world, inbox, first
    ):
        world.hand_made("Annabel Leigh", email=ANN["email"])
        assert held(world.run(ANN | first, BO)) == {"1": "name_mismatch"}
        inbox.take()
        assert kinds(world.nights(1, BO)) == [("leaver_open", "1")]
        assert "Ann Lee (1) is not at work, and the open account ann.lee@" in inbox.read()
        assert kinds(world.nights(40)) == [("leaver_open", "1")]
        world.edit_by_hand(ANN["email"], status="inactive")
        assert kinds(world.nights(1)) == []

    def test_a_held_person_who_gets_a_new_id_is_not_called_a_leaver_until_they_go(self, world):
        world.hand_made("Annabel Leigh", email=ANN["email"])
        world.run(ANN, BO)
        outcome = world.nights(1, ANN | {"id": "7"}, BO)
        assert (held(outcome), kinds(outcome)) == ({"7": "name_mismatch"}, [])
        assert kinds(world.nights(1, BO)) == [("leaver_open", "7")]

    def test_a_leavers_account_is_named_although_somebody_else_is_held_over_it(self, world):
        world.hand_made("Annabel Leigh", email=ANN["email"])
        world.run(ANN, BO)
        outcome = world.nights(1, person(7, "Cy Diaz", email=ANN["email"]), BO)
        assert (held(outcome), kinds(outcome)) == ({"7": "name_mismatch"}, [("leaver_open", "1")])

    def test_an_account_in_doubt_is_no_longer_named_once_its_real_owner_is_linked(self, world):
        world.hand_made("Annabel Leigh", email=ANN["email"])
        world.run(ANN, BO)
        world.nights(1, BO)
        owner = person(3, "Annabel Leigh", email=ANN["email"])
        assert kinds(world.nights(1, BO, owner)) == []

    def test_the_open_account_that_link_lets_go_of_is_named_until_it_is_closed(self, world):
        world.run(ANN, BO)
        former = world.account(1).uuid
        other = world.hand_made("Ann Lee", email="ann@example.org")
        assert world.cli("link", 1, other.uuid).exit_code == 0
        rows = ANN | {"email": "ann@example.org"}, BO
        assert kinds(world.nights(1, *rows)) == [("leaver_open", "1")]
        world.edit_by_hand(former, status="inactive")
        assert kinds(world.nights(1)) == []

    def test_an_ignored_person_who_leaves_is_named_until_their_account_is_closed(self, world):
        world.run(ANN, BO)
        world.configure(policy={"ignore": ["1"]})
        assert kinds(world.nights(1, ANN | LEFT, BO)) == [("leaver_open", "1")]
        world.edit_by_hand(1, status="inactive")
        assert [kinds(world.nights(1)), kinds(world.nights(1))] == [[], []]

    def test_an_account_that_a_long_grace_keeps_open_is_named_after_30_days(self, world):
        world.configure(policy={"absence_grace_days": 300})
        world.run(ANN, BO)
        world.nights(1, BO)
        assert [kinds(world.nights(30)), kinds(world.nights(1))] == [[], [("leaver_open", "1")]]

    @pytest.mark.parametrize("corrected", [False, True])
    def test_a_leaver_left_out_with_except_is_not_closed_without_a_word(
        self, world, inbox, corrected
    ):
        world.run(ANN, BO)
        outcome = world.apply(world.plan(ANN | LEFT, BO), excepting=["1"])
        assert kinds(outcome) == [("leaver_open", "1")]
        assert "The next run closes their account" in world.cli("status").stdout
        world.nights(1, ANN if corrected else ANN | LEFT, BO)
        said = inbox.read()
        assert ("Ann Lee (1) was left out of a plan" in said) is not corrected
        assert world.account(1).active is corrected


class TestRoles:
    @pytest.mark.parametrize("position", ["Volunteer", ""])
    @pytest.mark.parametrize("dismissed", [[DIRECTOR | LEFT], []], ids=["status", "no row"])
    def test_an_administrators_role_ends_with_its_row_although_another_job_goes_on(
        self, world, dismissed, position
    ):
        volunteer = ANN | {"position": position}
        world.run(DIRECTOR, volunteer, BO)
        assert world.account(1).role == "Administrator"
        assert kinds(world.nights(8, *dismissed, volunteer, BO)) == []
        assert (world.account(1).role, world.account(1).active) == ("Learner", True)
        assert world.nights(1).plan.changes == ()

    def test_an_administrators_role_ends_with_its_row_on_another_roster(self, world):
        world.add_volunteers()
        world.roster(ANN | {"id": "V1"}, name="volunteers.csv")
        world.run(DIRECTOR, BO)
        world.nights(1, DIRECTOR | LEFT, BO)
        account = world.account(ANN["email"])
        assert (account.role, account.active) == ("Learner", True)

    def test_a_former_administrator_who_is_rehired_without_a_role_is_a_learner(self, world):
        world.run(DIRECTOR, BO)
        world.nights(1, BO)
        world.nights(100, DIRECTOR | {"role": ""}, BO)
        assert world.account(1).role == "Learner"

    def test_a_partial_file_without_the_administrators_row_ends_no_role(self, world):
        volunteer = ANN | {"position": "Volunteer"}
        world.run(DIRECTOR, volunteer, BO)
        world.run(volunteer, partial=True)
        assert world.account(1).role == "Administrator"

    def test_a_role_cell_that_goes_blank_keeps_the_role_and_is_named_until_it_is_settled(
        self, world
    ):
        world.run(DIRECTOR, BO)
        assert kinds(world.nights(8, DIRECTOR | {"role": ""}, BO)) == [("role_kept", "1")]
        assert world.account(1).role == "Administrator"
        world.edit_by_hand(1, role="Learner")
        assert [kinds(world.nights(1)), kinds(world.nights(1))] == [[], []]

    def test_a_new_administrator_is_announced_once(self, world, inbox):
        world.run(ANN, BO)
        assert concerns(world.nights(1, DIRECTOR, BO)) == {"1": "new_administrator"}
        assert 'Ann Lee (1) gets the role "Administrator".' in inbox.read()
        for _ in range(8):
            world.nights(1)
        assert (inbox.read(), world.cli("status").exit_code) == ("", 0)

    def test_a_role_given_by_hand_is_announced_once_and_is_left_alone(self, world, inbox):
        world.run(ANN, BO)
        world.edit_by_hand(1, role="Administrator")
        world.nights(1)
        assert 'has been given the role "Administrator" on the platform' in inbox.read()
        world.nights(8, ANN | {"position": "Cook"}, BO)
        assert (inbox.read(), world.account(1).role) == ("", "Administrator")
