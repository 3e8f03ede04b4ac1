import json

import pytest
from typer.testing import CliRunner

from sync.cli import app
from sync.runtime import Runtime
from sync.sandbox import Reply
from sync.sandbox.academy.users import notice
from sync.sandbox.conditions import Duplicates, Variant
from tests.world import SECRET, person

EMAIL = "throwaway@example.org"


@pytest.fixture(autouse=True)
def _synced(world):
    world.run(person(1))
    world.clock.advance(60)


def verify(world):
    result = world.cli("verify", "--email", EMAIL, "--yes", "--json")
    found = json.loads(result.stdout)["assumptions"]
    assert [each.active for each in world.accounts if each.id != "1"] in ([False], [False] * 2)
    return result.exit_code, {each["key"] for each in found if each["result"] == "contradicted"}


@pytest.mark.parametrize("duplicates", Duplicates)
def test_verify_reuses_one_account_and_touches_nothing_else(world, duplicates):
    world.conditions.duplicates = duplicates
    before = world.account(1), world.state_file.read_bytes()
    assert verify(world) == verify(world) == (0, set())
    assert (world.account(1), world.state_file.read_bytes(), len(world.accounts)) == (*before, 2)
    assert world.account(EMAIL).training >= {"BASICS", "PATH"}


@pytest.mark.parametrize(
    ("variant", "exit_code", "contradicted"),
    [
        (Variant.LOWER_CASE, 0, {"capitals"}),
        (Variant.CUT_SHORT, 0, {"long_values"}),
        (Variant.NO_ACCENTS, 0, {"accents"}),
        (Variant.HEX_IDS, 0, {"ids"}),
        (Variant.FORMS, 0, {"json_bodies"}),
        (Variant.FORM_LOGIN, 0, {"json_bodies"}),
        (Variant.PUT_MERGES, 0, {"put_replaces"}),
        (Variant.EXISTS_SKIPS_INACTIVE, 1, {"exists_inactive"}),
        (Variant.PUT_KEEPS_STATUS, 1, {"put_reactivates"}),
        (Variant.SHARED_EMAILS, 1, {"duplicate_email"}),
    ],
)
def test_verify_tells_each_variant_of_academy_from_the_others(
    world, variant, exit_code, contradicted
):
    world.conditions.variants = frozenset([variant])
    assert verify(world) == (exit_code, contradicted)


@pytest.mark.parametrize(
    ("conditions", "expected"),
    [
        ({"refresh_works": False}, (0, {"refresh"})),
        ({"duplicate_window": 0}, (0, {"duplicate_ignored"})),
        ({"duplicate_window": 45}, (1, {"duplicate_window"})),
    ],
    ids=str,
)
def test_verify_detects_a_broken_token_refresh_and_a_different_duplicate_window(
    world, conditions, expected
):
    vars(world.conditions).update(conditions)
    assert verify(world) == expected


def test_verify_detects_a_location_that_academy_adds(world, monkeypatch):
    save = world.academy.users.save

    def with_another(record):
        if record["principal"]["email"] == EMAIL:
            record["context"]["locations"] = ["loc-down", "loc-lake"]
        return save(record)

    monkeypatch.setattr(world.academy.users, "save", with_another)
    assert verify(world) == (1, {"locations"})


def test_verify_detects_a_content_call_that_academy_refuses(world):
    world.fail_once(notice(400, "No such call"), when=lambda call: "reEnroll" in call.path)
    assert verify(world) == (1, {"reenroll"})


def test_verify_closes_its_account_after_a_failure_halfway(world):
    world.sandbox.script = lambda call: Reply(500) if "Content" in call.path else None
    result = world.cli("verify", "--email", EMAIL, "--yes")
    assert (result.exit_code, world.account(EMAIL).active) == (4, False)


@pytest.mark.parametrize("whose", ["the roster's", "a leaver's", "hand-made", "another client's"])
def test_verify_refuses_an_email_that_belongs_to_somebody(world, whose):
    email = EMAIL
    if whose == "the roster's":
        world.roster(person(2, email=EMAIL.upper(), status="Terminated"))
    elif whose == "a leaver's":
        world.roster(person(2))
        email = world.account(1).email
    elif whose == "hand-made":
        world.hand_made("Ann Lee", EMAIL)
    else:
        world.academy.users.add_foreign(EMAIL)
    world.forget_requests()
    assert (world.cli("verify", "--email", email, "--yes").exit_code, world.writes) == (2, [])


@pytest.mark.parametrize(("answer", "exit_code"), [("", 2), ("n\n", 2), ("y\n", 0)])
def test_verify_names_the_host_and_asks_before_any_request(world, answer, exit_code):
    world.forget_requests()
    arguments = ["verify", "--email", EMAIL, "-c", str(world.config_file)]
    result = CliRunner().invoke(app, arguments, input=answer, obj=Runtime(world.clock))
    assert (result.exit_code, bool(world.sandbox.log)) == (exit_code, not exit_code)
    assert world.server.url in result.stderr
    assert exit_code or "do part of Abuse Basics" in result.stdout


def test_the_transcript_of_verify_has_no_secret(world):
    world.cli("verify", "--email", EMAIL, "--yes", "--transcript", file := world.folder / "t.txt")
    text = file.read_text(encoding="utf-8")
    found = [each in text for each in ("reEnrollContent", SECRET, "access.", "refresh.")]
    assert found == [True, False, False, False]
