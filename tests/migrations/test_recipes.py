"""Each recipe in docs/migrations.md, run as it is written there."""

import csv
import re
import shlex
from collections import Counter
from pathlib import Path

import pytest

from tests.files import text, xlsx
from tests.world import person, staff

PAGE = (Path(__file__).parents[2] / "docs" / "migrations.md").read_text(encoding="utf-8")
RECIPES = dict(re.findall(r"^## (.+)\n(?s:.*?)```sh\n((?s:.*?))```", PAGE, re.MULTILINE))


@pytest.fixture
def follow(world, monkeypatch):
    """Runs a recipe, with `by_hand` for its comment, and returns the commands' exit codes."""
    monkeypatch.chdir(world.folder)

    def follow(title, by_hand=None):
        exit_codes = []
        for step in RECIPES[title].splitlines():
            if step.startswith("#"):
                by_hand()
            else:
                exit_codes.append(world.cli(*shlex.split(step)[1:]).exit_code)
        return exit_codes

    return follow


def export_users(world):
    rows = [[*each.name.split(" ", 1), "12345", each.email] for each in world.accounts]
    world.write(
        "users.xlsx",
        xlsx(users=[["First Name", "Last Name", "System User ID", "Email Address"], *rows]),
    )


def test_every_recipe_in_the_migration_guide_has_a_test():
    assert RECIPES.keys() == set(re.findall(r'follow\("(.+?)"', Path(__file__).read_text()))


@pytest.mark.parametrize("size", [200, 2000])
def test_a_takeover_of_hand_made_accounts_ends_with_no_duplicate(world, follow, size):
    staying = size * 85 // 100
    nicknames = [
        ("Robert", "Bob"),
        ("Margaret", "Peggy"),
        ("William", "Bill"),
        ("Christopher", "Chris"),
    ]
    rows, truth = [], {}
    for id in range(size):
        formal, nickname = nicknames[id % 4]
        row = person(f"{id:05}", f"{formal} Family{id}")
        name = f"{nickname if id % 7 == 0 else formal} Family{id}"
        made = world.hand_made(name, f"home{id}@example.org" if id % 9 == 0 else row["email"])
        if id < staying:  # The rest left years ago.
            rows.append(row)
            truth[row["id"]] = made
    # A new hire who happens to share an old leaver's name, and one who is like nobody.
    world.roster(
        *rows,
        person("09000", f"Robert Family{size * 9 // 10}", email="new@example.org"),
        person("09001"),
    )
    world.configure(policy={"recheck": 0})
    export_users(world)

    def decide():
        with Path("adopt-doubtful.csv").open(encoding="utf-8-sig", newline="") as file:
            header, *pairs = csv.reader(file)
        assert len(pairs) == 1 + sum(id % 7 == 0 or id % 9 == 0 for id in range(staying))
        # Saved by a spreadsheet, which drops the ids' zeros.
        answers = [["No" if id == "09000" else "YES", int(id), *rest] for _, id, *rest in pairs]
        world.write("adopt-doubtful.csv", text([header, *answers], ";"))

    assert follow("Take over hand-made accounts", decide) == [1, 0, 0, 0]
    accounts = {each.id: each for each in world.accounts}
    assert len(world.accounts) == size + 2
    assert all(accounts[id].uuid == made.uuid for id, made in truth.items())
    assert all(accounts[row["id"]].email == row["email"] for row in rows)
    assert Counter((each.active, each.training) for each in world.accounts if not each.id) == {
        (True, frozenset()): size - staying
    }


def test_the_old_leavers_recipe_closes_accounts_that_a_rehire_can_get_back(world, follow):
    world.run(*staff(2))
    for id in range(10, 17):
        world.hand_made(f"First{id} Last{id}")
    boss = world.hand_made("The Boss", role="Administrator")
    world.configure(policy={"ignore": boss.email})
    export_users(world)
    assert follow("Close the accounts of old leavers") == [3, 0]
    assert {each.name for each in world.accounts if each.active} == {
        "First1 Last1",
        "First2 Last2",
        "The Boss",
    }
    assert world.run(*staff(2), person(10)).totals.reactivate == 1
    assert len(world.accounts) == 10


def test_the_new_course_recipe_moves_everyone_and_nightly_removal_keeps_the_course(world, follow):
    world.run(*staff(7))
    world.configure(assignments=None, policy={"unassigned_content": "remove"})
    assert follow("Move everyone to a new course") == [0, 0, 3, 0]
    assert not world.run().plan.changes
    assert [each.training for each in world.accounts] == [{"CAMP"}] * 7


def test_the_start_again_recipe_resets_a_path_and_its_courses_for_the_chosen_people(world, follow):
    world.run(person(1), person(2, program_type="Aquatics"))
    assert follow("Have some people start again") == [0, 0]
    world.clock.advance(60)
    assert world.cli("apply", "again.json").exit_code == 0
    assert (world.account(1).resets, world.account(2).resets) == (0, 3)


def test_the_undo_recipe_restores_the_accounts_after_a_bad_night(world, follow):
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
    assert follow("Undo a bad night") == [0, 0, 0]
    assert world.accounts[:5] == before
    assert not world.account(6).active
    assert not world.plan(
        person(1), person(2, program_type="Aquatics"), person(3), person(5)
    ).changes


def test_a_partial_file_deactivates_nobody(world, follow):
    world.run(*staff(3))
    world.roster(person(9), name="summer.csv")
    assert follow("Load a file of just some people") == [0]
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
def test_new_ids_or_a_new_domain_keep_every_account(world, follow, change, exit_code):
    world.run(*staff(8))
    before, rows = [world.account(id) for id in range(1, 9)], [change(row) for row in staff(8)]
    world.roster(*rows, name="new.csv")
    assert follow("A new HR system, or a new email domain") == [exit_code, 0]
    assert_all_moved(world, before, rows)


def test_new_ids_and_emails_at_once_keep_every_account_even_if_ids_are_reused(world, follow):
    world.run(*staff(8))
    before = [world.account(id) for id in range(1, 9)]
    rows = [on_a_new_domain(row) | {"id": str(int(row["id"]) + 1)} for row in staff(8)]
    world.roster(*rows, name="new.csv")
    world.write("ids.csv", text([["Old ID", "New ID"], *([id, id + 1] for id in range(1, 9))]))
    assert follow("New ids and new emails at once") == [0, 3, 0]
    assert_all_moved(world, before, rows)


def test_a_restored_mapping_finds_accounts_that_email_alone_could_not(world, follow):
    world.run(*staff(3))
    world.roster(on_a_new_domain(person(1)), person(2))
    assert follow("Back up and restore", world.lose_state) == [0] * 4
    assert sorted((each.id, each.active) for each in world.accounts) == [
        ("1", True),
        ("2", True),
        ("3", False),
    ]
    world.configure(state="backup.db")
    assert "3 done" in world.cli("history").stdout
