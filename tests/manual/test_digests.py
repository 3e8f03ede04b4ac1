"""docs/digests.md, followed at an organisation where three people are late."""

from tests.manual.people import ANN, BO, CY, DI, SUE, go_live
from tests.world import DAY


def test_each_reader_gets_their_list_and_the_administrator_gets_the_rest(world, reader, mailbox):
    notify = {"urls": [mailbox.url_to("admin@example.org")], "mail": {"url": mailbox.url}}
    others = (ANN, BO, CY, DI | {"email": ""})
    go_live(world, SUE, *others)
    world.load_history((101, "BASICS", 1), (104, "BASICS", 1))
    world.clock.advance(35 * DAY)
    world.configure(notify=notify)

    reader.copy_config("Set them up")
    assert reader.follow("Set them up") == [1, 0]
    world.run()
    assert {mail.to[0] for mail in mailbox.take()} == {"sue.north@example.org", "hr@example.org"}
    assert reader.follow("See who has been told") == [0]

    world.load_history((103, "BASICS", 1))
    world.clock.advance(7 * DAY)
    world.roster(SUE, ANN | {"Supervisor Email": ""}, *others[1:])
    assert reader.follow("What still comes to you") == [0]
    assert any(
        mail.to == ["admin@example.org"] and "Ann Lee" in mail.text for mail in mailbox.take()
    )
