import getpass
import hashlib
import json

import pytest

from sync.sandbox.academy.users import notice
from tests.world import person, staff

ANN = person(1, "Ann Lee", program_type="Sports")


def said(world, *arguments):
    result = world.cli(*arguments)
    assert result.exit_code == 0
    return " ".join(result.stdout.split())


def test_explain_gives_the_row_the_account_the_rules_the_next_run_and_the_past(world):
    world.run(ANN | {"id": "old", "position": "Aide"})
    world.run(ANN | {"position": "Coach"})
    world.roster(ANN | {"position": "Director", "start_date": "2020-01-02"})
    before = world.state_file.read_bytes()
    text = said(world, "explain", "ANN.LEE@example.org")
    expected = [
        "As read from roster.csv row 2",
        "start 2020-01-02",
        f"Account {world.account(1).uuid} status active",
        "enrolled Abuse Basics (BASICS)",
        "yes everyone: Abuse Basics (BASICS)",
        'no aquatics: Aquatics Path (PATH) # program_type is "Sports", not "aquatics"',
        "The next run ~ update Ann Lee (1) # the roster differs from the account",
        'position "Coach" -> "Director"',
        "run 1, 2026-06-15 12:00 UTC: create Ann Lee (old): done",
        'position "Aide" -> "Coach"',
    ]
    positions = [text.index(each) for each in expected]
    assert positions == sorted(positions)
    assert world.state_file.read_bytes() == before


@pytest.mark.parametrize(
    ("row", "settings", "reason"),
    [
        ({"email": "theirs@example.org"}, {}, "an account of another organisation"),
        ({"status": "?"}, {}, "is not in roster.statuses"),
        ({"start_date": "2027-01-01"}, {}, "does not start until 2027-01-01"),
        ({}, {"policy": {"ignore": "1"}}, "they are in policy.ignore"),
        ({}, {"roster": {"include": {"program_type": ""}}}, "left out by roster.include"),
        (
            {},
            {"assignments": [{"name": "a", "content": "CAMP", "unless": {"program_type": "s*"}}]},
            'excepted, since program_type is "Sports"',
        ),
    ],
)
def test_explain_says_why_someone_lacks_an_account_or_a_course(world, row, settings, reason):
    world.academy.users.add_foreign("theirs@example.org")
    world.configure(**settings)
    world.roster(ANN | row, person(2))
    assert reason in said(world, "explain", 1)


def test_explain_covers_everyone_who_shares_an_email_and_people_who_have_gone(world):
    world.run(ANN, person(3))
    world.roster(ANN | {"location": "?"}, person(2, email=ANN["email"]))
    text = said(world, "explain", ANN["email"])
    assert (text.count("The next run"), world.account(1).uuid in text) == (2, True)
    assert "- deactivate First3 Last3 (3) # not on the roster" in said(world, "explain", 3)
    assert world.cli("explain", "nobody").exit_code == 2


def test_history_lists_the_runs_and_shows_the_details_of_a_chosen_run(world):
    assert said(world, "history") == "There have been no runs."
    world.run(*staff(8))
    stopped = world.run(person(1))
    world.fail_once(notice(403, "not allowed"))
    world.cli("apply", stopped.saved_plan, "--force")
    world.configure(target={"client_secret": None})

    listing = said(world, "history")
    assert "apply 1 6 done, 1 failed, guards overridden" in listing
    assert "run 3 7 skipped, stopped by a guard" in listing
    text = said(world, "history", "last")
    digest = hashlib.sha256((world.folder / "roster.csv").read_bytes()).hexdigest()
    for expected in (
        "2026-06-15 12:00 UTC",
        getpass.getuser(),
        digest,
        "overridden with --force",
        "failed # Academy refused",
    ):
        assert expected in text
    document = json.loads(world.cli("history", 1, "--json").stdout)
    assert (document["runs"][0]["verdicts"], len(document["changes"])) == ({"done": 8}, 8)
    assert [world.cli("history", word).exit_code for word in ("4", "x", "9" * 30)] == [2] * 3
