import socket
from contextlib import closing

import pytest

from sync.errors import PlatformError
from sync.model import Account, OtherClient, Profile, Verb, Write
from sync.runtime import Runtime
from sync.sandbox import Reply
from sync.sandbox.academy.users import notice
from sync.targets.protocol import AddressTakenError, RefusedError, TransientError, connect
from tests.world import SECRET, held, person

NEW = Account("", True, Profile("Ann", "Lee", "ann.lee@example.org", "1", ("loc-down",)))
MISSING = "00000000-0000-0000-0000-000000000000"


@pytest.fixture
def academy(world):
    with closing(connect(world.config, "client-1", Runtime(world.clock))) as target:
        yield target


def test_an_academy_lookup_tells_our_account_from_another_clients_and_from_none(world, academy):
    ours = world.hand_made("Ann Lee")
    world.academy.users.add_foreign("theirs@example.org")
    assert academy.find(ours.email).id == ours.uuid
    assert academy.find("theirs@example.org") == OtherClient()
    assert academy.find("nobody@example.org") is None


@pytest.mark.parametrize("local", ["a#b", "a?b", "a/b", "a%2Fb", "a+b", "o'neil", "a/../b", "josé"])
def test_an_email_is_escaped_in_the_path_of_an_academy_request(world, academy, local):
    made = world.hand_made("Ann Lee", f"{local}@example.org")
    assert academy.find(made.email).id == made.uuid


def test_a_404_that_is_not_academys_does_not_mean_no_such_user(world, academy):
    academy.check()
    world.sandbox.script = lambda call: Reply(404, "<html>Not Found</html>")
    for ask in (academy.find, academy.read):
        with pytest.raises(TransientError):
            ask("ann@example.org")


def test_a_create_that_meets_an_account_recovers_its_id_from_the_400(world, academy):
    made = world.hand_made("Ann Lee")
    with pytest.raises(AddressTakenError) as raised:
        academy.send(Write(Verb.CREATE, NEW))
    assert raised.value.holder.id == made.uuid
    assert world.requests[-1].path.endswith(made.uuid)


@pytest.mark.parametrize("wording", ["", "duplicate", f"trace {MISSING}"])
def test_the_id_of_a_conflicting_account_is_found_however_academys_400_is_worded(
    world, academy, wording
):
    made = world.hand_made("Ann Lee")
    world.fail_once(notice(400, wording))
    with pytest.raises(AddressTakenError) as raised:
        academy.send(Write(Verb.CREATE, NEW))
    assert raised.value.holder.id == made.uuid


@pytest.mark.parametrize(("name", "holds"), [("Ann Lee", {}), ("Bo Park", {"1": "address_taken"})])
def test_an_account_that_the_lookup_missed_is_linked_only_if_the_name_matches(world, name, holds):
    world.hand_made(name, "ann.lee@example.org", active=False)
    world.fail_once(notice(404, "User not found"), when=lambda call: "exists" in call.path)
    assert held(world.run(person(1, "Ann Lee"))) == holds
    [account] = world.accounts
    assert (account.active, account.training) == ((False, set()) if holds else (True, {"BASICS"}))


@pytest.mark.parametrize("status", [400, 403, 404])
def test_academys_documented_refusals_are_not_retried(world, academy, status):
    account = academy.send(Write(Verb.CREATE, NEW))
    world.fail_once(notice(status, "line one\nline two \x1b[2J"))
    with pytest.raises(RefusedError, match=rf"HTTP {status}.*line one line two \\x1b"):
        academy.send(Write(Verb.DEACTIVATE, account))


@pytest.mark.parametrize(
    ("status", "error"),
    [(401, "invalid_client"), (400, "invalid_request"), (400, "invalid_client")],
)
def test_each_login_error_ends_the_run_without_echoing_the_secret(world, academy, status, error):
    world.sandbox.script = lambda call: Reply(
        status, {"error": error, "error_description": f"bad {SECRET}"}
    )
    with pytest.raises(PlatformError, match=rf"{error}, bad \[hidden\]"):
        academy.check()
    assert len(world.sandbox.log) == (2 if error == "invalid_request" else 1)  # Then as a form.


def test_an_academy_record_with_missing_fields_is_read(world, academy):
    academy.check()
    principal = {
        "UUID": "35F5C5A9",
        "email": "a@example.org",
        "client_external_id": 12,
        "first_name": None,
    }
    world.sandbox.script = lambda call: Reply(
        200, {"principal": principal, "system": {"status": "Active"}, "attributes": []}
    )
    assert academy.read("35F5C5A9") == Account(
        "35F5C5A9", True, Profile(email="a@example.org", external_id="12")
    )


def test_a_run_exits_4_when_the_platforms_port_is_closed(world):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        world.configure(target={"url": f"http://127.0.0.1:{unused.getsockname()[1]}"})
        world.roster(person(1))
        result = world.cli("run")
    assert (result.exit_code, "no connection" in result.stderr) == (4, True)
