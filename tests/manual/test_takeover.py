"""docs/takeover.md, followed with the page's own people and with many more."""

import csv
from collections import Counter
from pathlib import Path

import pytest

from tests.files import text, xlsx
from tests.manual.people import STAFF
from tests.world import person, staff


def export_users(world):
    rows = [[*each.name.split(" ", 1), "12345", each.email] for each in world.accounts]
    world.write(
        "users.xlsx",
        xlsx(users=[["First Name", "Last Name", "System User ID", "Email Address"], *rows]),
    )


def test_the_page_shows_what_each_step_prints(world, reader):
    world.one_rule()
    world.roster(*STAFF)
    for name in "Sue North", "Ann Lee", "Al Roy", "IT Office":
        world.hand_made(name)
    world.hand_made("Bo Park", "bo@home.example.org")
    export_users(world)
    assert reader.follow("1. Compare the accounts with the roster") == [1]

    header, pair = Path("adopt-doubtful.csv").read_text(encoding="utf-8-sig").splitlines()
    world.write("adopt-doubtful.csv", f"{header}\nyes{pair}\n")
    assert reader.follow("2. Decide the doubtful pairs") == [0]
    assert reader.follow("3. Apply the plan") == [0]

    export_users(world)
    reader.copy_config("4. Close the accounts of old leavers")
    assert reader.follow("4. Close the accounts of old leavers") == [0, 0]
    assert [each.name for each in world.accounts if not each.active] == ["Al Roy"]


@pytest.mark.parametrize("size", [200, pytest.param(2000, marks=pytest.mark.long)])
def test_a_takeover_of_hand_made_accounts_ends_with_no_duplicate(world, reader, size):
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

    assert reader.follow("1. Compare the accounts with the roster", compare=False) == [1]
    with Path("adopt-doubtful.csv").open(encoding="utf-8-sig", newline="") as file:
        header, *pairs = csv.reader(file)
    assert len(pairs) == 1 + sum(id % 7 == 0 or id % 9 == 0 for id in range(staying))
    # Saved by a spreadsheet, which drops the ids' zeros.
    answers = [["No" if id == "09000" else "YES", int(id), *rest] for _, id, *rest in pairs]
    world.write("adopt-doubtful.csv", text([header, *answers], ";"))

    assert reader.follow("2. Decide the doubtful pairs", compare=False) == [0]
    assert reader.follow("3. Apply the plan", compare=False) == [0]
    assert world.run().exit_code == 0
    accounts = {each.id: each for each in world.accounts}
    assert len(world.accounts) == size + 2
    assert all(accounts[id].uuid == made.uuid for id, made in truth.items())
    assert all(accounts[row["id"]].email == row["email"] for row in rows)
    assert Counter((each.active, each.training) for each in world.accounts if not each.id) == {
        (True, frozenset()): size - staying
    }


def test_the_old_leavers_recipe_closes_accounts_that_a_rehire_can_get_back(world, reader):
    world.run(*staff(2))
    for id in range(10, 17):
        world.hand_made(f"First{id} Last{id}")
    boss = world.hand_made("The Boss", role="Administrator")
    world.configure(policy={"ignore": boss.email})
    export_users(world)
    assert reader.follow("4. Close the accounts of old leavers", compare=False) == [3, 0]
    assert {each.name for each in world.accounts if each.active} == {
        "First1 Last1",
        "First2 Last2",
        "The Boss",
    }
    assert world.run(*staff(2), person(10)).totals.reactivate == 1
    assert len(world.accounts) == 10
