"""docs/messages.md, followed on each kind of morning."""

from tests.manual.people import ANN, BO, STAFF, SUE, employee, go_live
from tests.world import DAY

NAMES = ("Ed Moss", "Flo Ames", "Gus Reed", "Hal Bell")
NEWCOMERS = [employee(id, name, "Coach") for id, name in enumerate(NAMES, 106)]


def test_a_hold(world, reader):
    go_live(world)
    world.nights(1, *STAFF, NEWCOMERS[0] | {"email": "ed.moss@example"})
    assert reader.follow("Someone is held") == [1]


def test_a_concern(world, reader):
    go_live(world)
    world.load_history(*((row["id"], "BASICS", 1) for row in STAFF if row is not BO))
    world.nights(32)
    assert reader.follow("There is a concern") == [1]


def test_a_guard(world, reader):
    go_live(world, *STAFF, *NEWCOMERS)
    world.clock.advance(DAY)
    world.roster(SUE, ANN, BO)
    assert reader.follow("A guard stopped the run") == [3]


def test_an_error(world, reader):
    go_live(world)
    export = (world.folder / "roster.csv").read_text(encoding="utf-8")
    world.write("roster.csv", export.replace("email", "work_email", 1))
    assert reader.follow("The run ended in an error") == [2]


def test_a_job_that_has_stopped(world, reader):
    go_live(world)
    world.clock.advance(4 * DAY)
    assert reader.follow("No message came") == [1]
