"""docs/backups.md, followed before and after the state is damaged."""

from tests.manual.people import STAFF, employee, go_live
from tests.world import concerns, person, staff


def test_a_restored_backup_catches_up_with_accounts_and_completions(world, reader, academy):
    go_live(world)
    assert reader.follow("Make a backup") == [0]
    world.nights(1, *STAFF, employee(106, "Ed Moss", "Coach"))
    academy.complete(102)
    world.write("state.db", "damaged")
    world.clock.advance(3600)

    reader.follow("Restore a backup")
    world.write("past.csv", "Email,Course,Date\nann.lee@example.org,Abuse Basics,2026-06-16\n")
    assert reader.follow("Catch up with what the backup lacks") == [0, 0, 0]
    assert (len(world.accounts), world.statuses()["102"]) == (6, "complete")
    assert not concerns(world.nights(1))


def test_a_restored_mapping_finds_accounts_that_email_alone_could_not(world, reader):
    world.run(*staff(3))
    world.roster(person(1, email="first1@new.example.org"), person(2))
    assert reader.follow("Move the links to a new state", by_hand=world.lose_state) == [0] * 3
    assert sorted((each.id, each.active) for each in world.accounts) == [
        ("1", True),
        ("2", True),
        ("3", False),
    ]
