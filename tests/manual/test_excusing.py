"""docs/excusing.md, followed from top to bottom."""

from tests.manual.people import ANN, BO, CY, DI, SUE, go_live


def test_each_decision_has_its_effect_until_it_is_cancelled(world, reader):
    go_live(world, SUE, ANN, BO, CY, DI | {"email": ""})
    world.load_history((101, "BASICS", 1), (104, "BASICS", 1))
    assert world.nights(35).exit_code == 1

    assert reader.follow("Excuse someone from a course") == [0]
    assert reader.follow("Give someone more time") == [0]
    assert reader.follow("Live with a problem") == [0]
    assert (world.statuses()["102"], world.statuses()["103"]) == ("exempt", "pending")
    assert (world.nights(1).exit_code, world.cli("status").exit_code) == (0, 0)

    assert reader.follow("See what is in force, and take it back") == [0, 0]
    assert world.statuses()["103"] == "overdue"
