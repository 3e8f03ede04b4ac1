"""docs/audits.md, followed after a summer in which someone trained late and then left."""

from tests.manual.people import ANN, BO, SUE, go_live
from tests.world import DAY


def test_both_answers_include_a_leaver(world, reader):
    go_live(world, SUE, ANN, BO)
    world.load_history((101, "BASICS", 40))
    world.clock.advance(35 * DAY)
    world.load_history((102, "BASICS", 0))
    world.nights(13, SUE, ANN | {"status": "Terminated", "end_date": "2026-08-01"}, BO)
    world.nights(30)
    assert reader.follow("Everyone who worked in a period") == [0]
    assert reader.follow("One person's whole record") == [0]
    for name in "audit.csv", "audit.html", "ann-lee.html":
        assert "Ann Lee" in (world.folder / name).read_text(encoding="utf-8")
