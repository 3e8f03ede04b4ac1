"""docs/undoing.md, followed after each kind of mistake."""

from tests.manual.people import ANN, BO, CY, DI, SUE, go_live
from tests.world import person


def test_undoing_a_night_reopens_someone_whom_the_export_left_out(world, reader):
    go_live(world)
    world.nights(1, SUE, ANN, BO | {"position": "Cook"}, CY)
    assert reader.follow("Undo a bad night") == [0, 0, 0]
    assert (world.account(105).active, world.account(103).position) == (True, "Coach")


def test_the_undo_recipe_restores_the_accounts_after_a_bad_night(world, reader):
    world.configure(policy={"unassigned_content": "remove"})
    world.run(
        person(1),
        person(2, program_type="Aquatics"),
        person(3, program_type="Sports"),
        person(4),
        person(5),
    )
    world.run(
        person(1), person(2, program_type="Aquatics"), person(3, program_type="Sports"), person(5)
    )
    before = world.accounts
    world.run(
        person(2, "First2 Wrong", program_type="Sports", role="Administrator"),
        person(3, program_type="Aquatics", position="Was blank"),
        person(4, position="Back by mistake"),
        person(5) | {"id": "55"},
        person(6),
    )
    (world.folder / "roster.csv").unlink()
    assert reader.follow("Undo a bad night", compare=False) == [0, 0, 0]
    assert world.accounts[:5] == before
    assert not world.account(6).active
    assert not world.plan(
        person(1), person(2, program_type="Aquatics"), person(3), person(5)
    ).changes


def test_after_unlinking_the_person_gets_an_account_of_their_own(world, reader):
    fathers = world.hand_made("Bo Park", "bo.park.senior@example.org")
    go_live(world, SUE, ANN, CY, DI)
    world.roster(SUE, ANN, BO, CY, DI)
    assert world.cli("link", 103, fathers.email).exit_code == 0
    world.run()
    assert reader.follow("Undo a wrong link") == [0]
    world.edit_by_hand(fathers.uuid, email=fathers.email, client_external_id=None)
    world.nights(1)
    assert world.account(103).uuid != fathers.uuid


def test_a_withdrawn_completion_no_longer_counts(world, reader):
    go_live(world)
    world.load_history((104, "BASICS", 20))
    assert reader.follow("Withdraw a completion") == [0, 0, 0]
    assert (world.statuses()["104"], world.account(104).resets) == ("pending", 1)
