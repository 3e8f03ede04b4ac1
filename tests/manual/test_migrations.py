"""Each recipe in docs/migrations.md, run as it is written there."""

import pytest

from tests.files import text
from tests.world import person, staff


def test_the_new_course_recipe_moves_everyone_and_nightly_removal_keeps_the_course(world, reader):
    world.run(*staff(7))
    world.configure(assignments=None, policy={"unassigned_content": "remove"})
    assert reader.follow("Move everyone to a new course") == [0, 0, 3, 0]
    assert not world.run().plan.changes
    assert [each.training for each in world.accounts] == [{"CAMP"}] * 7


def test_the_start_again_recipe_resets_a_path_and_its_courses_for_the_chosen_people(world, reader):
    world.run(person(1), person(2, program_type="Aquatics"))
    assert reader.follow("Have some people start again") == [0, 0]
    world.clock.advance(60)
    assert world.cli("apply", "again.json").exit_code == 0
    assert (world.account(1).resets, world.account(2).resets) == (0, 3)


def test_a_partial_file_deactivates_nobody(world, reader):
    world.run(*staff(3))
    world.roster(person(9), name="summer.csv")
    assert reader.follow("Load a file of just some people") == [0]
    assert [each.active for each in world.accounts] == [True] * 4


def renumbered(row):
    return row | {"id": str(int(row["id"]) + 100)}


def on_a_new_domain(row):
    return row | {"email": row["email"].replace("@", "@new.")}


def assert_all_moved(world, before, rows):
    accounts = {
        each.uuid: (each.id, each.email, each.active, each.training) for each in world.accounts
    }
    assert accounts == {
        before[n].uuid: (row["id"], row["email"], True, {"BASICS"}) for n, row in enumerate(rows)
    }
    assert not world.plan(*rows).changes


@pytest.mark.parametrize(("change", "exit_code"), [(renumbered, 0), (on_a_new_domain, 3)])
def test_new_ids_or_a_new_domain_keep_every_account(world, reader, change, exit_code):
    world.run(*staff(8))
    before, rows = [world.account(id) for id in range(1, 9)], [change(row) for row in staff(8)]
    world.roster(*rows, name="new.csv")
    assert reader.follow("A new HR system, or a new email domain") == [exit_code, 0]
    assert_all_moved(world, before, rows)


def test_new_ids_and_emails_at_once_keep_every_account_even_if_ids_are_reused(world, reader):
    world.run(*staff(8))
    before = [world.account(id) for id in range(1, 9)]
    rows = [on_a_new_domain(row) | {"id": str(int(row["id"]) + 1)} for row in staff(8)]
    world.roster(*rows, name="new.csv")
    world.write("ids.csv", text([["Old ID", "New ID"], *([id, id + 1] for id in range(1, 9))]))
    assert reader.follow("New ids and new emails at once") == [0, 3, 0]
    assert_all_moved(world, before, rows)
