"""Other projects' sample files, through the commands and real HTTP."""

import json
from collections import Counter

import pytest
import yaml

from tests.world import FIELDS

CASES = {
    # 265 ids are on different people. Every row of 52 of them is a leaver's, which needs no hold.
    # Of the 170 other active people, 84 are on leave by the column OnLeave.
    "entra-1000-workers.csv": (86, {"shared_id": 213}, "{UserID}@example.org"),
    "sds-v21-users.csv": (8, {}, None),
    "midpoint-namesakes.csv": (5, {"missing_value": 1}, None),
    "midpoint-hris-statuses.csv": (43, {}, "{empnum}@example.org"),
    "baton-multisheet-users.xlsx": (2, {"missing_value": 2}, None),
}


def configure_as_init_does(world, file, email):
    world.config_file.unlink()
    result = world.cli("init", file)
    assert (result.exit_code, "email: MISSING" in result.stdout) == (
        (1, True) if email else (0, False)
    )
    guessed = yaml.safe_load(world.config_file.read_text(encoding="utf-8"))["roster"]
    columns = guessed["columns"] | {"location": None} | ({"email": email} if email else {})
    world.configure(
        roster=guessed
        | {"columns": dict.fromkeys(FIELDS) | columns, "defaults": {"location": "Lakeview"}},
        assignments=[{"name": "everyone", "content": "BASICS"}],
    )


@pytest.mark.parametrize("name", CASES)
def test_each_public_roster_syncs_as_expected_and_a_second_run_sends_no_write(
    world, public_rosters, name
):
    accounts, holds, email = CASES[name]
    configure_as_init_does(world, public_rosters / name, email)
    result = world.cli("run", "--json")
    assert (result.exit_code, len(world.accounts)) == (1 if holds else 0, accounts)
    assert Counter(hold["cause"] for hold in json.loads(result.stdout)["holds"]) == holds
    world.forget_requests()
    assert (world.cli("run").exit_code, world.writes) == (result.exit_code, [])


def test_check_counts_the_statuses_of_a_public_roster(world, public_rosters):
    configure_as_init_does(
        world, public_rosters / "midpoint-hris-statuses.csv", "{empnum}@example.org"
    )
    assert "43 active, 5 leave, 2 inactive" in world.cli("check", "--offline").stdout


def test_a_password_column_in_the_roster_is_neither_printed_nor_stored(world, public_rosters):
    configure_as_init_does(world, public_rosters / "sds-v21-users.csv", None)
    commands = (
        ["check", "--json"],
        ["plan", "--full", "--out", world.folder / "plan.json"],
        ["run", "--json"],
    )
    printed = "".join(world.cli(*arguments).output for arguments in commands)
    stored = b"".join(path.read_bytes() for path in world.folder.rglob("*") if path.is_file())
    assert "Craig" in printed
    assert b"P@ssword" not in printed.encode() + stored


def test_people_roles_and_organisations_in_three_files_are_joined_into_one_roster(
    world, public_rosters
):
    users, roles, orgs = (
        str(public_rosters / f"sds-v21-{name}.csv") for name in ("users", "roles", "orgs")
    )
    columns = {"id": "sourcedId", "email": ["email", "username"], "location": "name"}
    columns |= {"first_name": "givenName", "last_name": "familyName"}
    join = [
        {"path": roles, "key": "userSourcedId", "matches": "sourcedId"},
        {"path": orgs, "key": "sourcedId", "matches": "orgSourcedId"},
    ]
    world.configure(roster=None, target={"catalog": None})
    include = {"role": ["teacher", "professor"]}
    world.configure(roster={"path": users, "columns": columns, "join": join, "include": include})
    world.one_rule()
    plan = world.json("plan", "--sandbox")
    locations = (len(each["after"]["profile"]["locations"]) for each in plan["changes"])
    assert (sorted(locations), plan["holds"]) == ([1, 2], [])
