"""The sandbox against the vendor's document, with a bare HTTP client."""

import copy

import httpx
import pytest

from sync.job.sandbox import sandbox_for
from sync.sandbox import Duplicates
from tests.world import SECRET

LOGIN = {
    "grant_type": "client_credentials",
    "client_id": "riverside",
    "client_secret": SECRET,
    "scope": ["prae.client.api.user"],
}
USERS = "/portal/lms_api/v2/user"
PATH = {"content": [{"uuid": "con-path", "type": "learning path"}]}
USER = {
    "principal": {
        "first_name": "Ann",
        "last_name": "Lee",
        "email": "ann@example.org",
        "client_external_id": "1",
    },
    "system": {"status": "active", "role": "Learner"},
    "person": {},
    "context": {"client": "client-1", "locations": ["loc-down"], **PATH},
    "attributes": {"position": "coach", "program_type": "aquatics"},
}


def changed(part, **values):
    user = copy.deepcopy(USER)
    user[part].update(values)
    return user


def log_in(http, **changes):
    return http.post("/portal/authenticate/login_api", json=LOGIN | changes)


@pytest.fixture
def http(world):
    with httpx.Client(base_url=world.server.url, trust_env=False, verify=False) as client:
        client.headers["Authorization"] = f"Bearer {log_in(client).json()['access_token']}"
        yield client


@pytest.fixture
def ann(http):
    return f"{USERS}/{http.post(USERS, json=USER).json()['principal']['UUID']}"


@pytest.mark.parametrize(
    ("change", "status", "error"),
    [
        ({"client_secret": "no"}, 401, "invalid_client"),
        ({"grant_type": "password"}, 400, "invalid_request"),
        ({"scope": ["all"]}, 400, "invalid_client"),
    ],
)
def test_the_sandbox_answers_a_bad_login_with_the_documented_error(http, change, status, error):
    response = log_in(http, **change)
    assert (response.status_code, response.json()["error"]) == (status, error)


def test_a_sandbox_token_expires_after_900_seconds(world, http, ann):
    world.clock.advance(880)
    assert http.get(ann).status_code == 200
    world.clock.advance(21)
    assert http.get(ann).status_code == 401


def test_the_sandbox_refreshes_a_session_only_with_a_refresh_token(http):
    refresh = {"Authorization": f"Bearer {log_in(http).json()['refresh_token']}"}
    assert http.get("/portal/session/refresh_jwt").status_code == 401
    assert "access_token" in http.get("/portal/session/refresh_jwt", headers=refresh).json()


@pytest.mark.parametrize(
    "user",
    [
        changed("principal", email="nonsense"),
        changed("principal", last_name=" "),
        changed("principal", nickname="Annie"),
        changed("system", role="learner"),
        changed("system", status="gone"),
        changed("context", client="client-2"),
        changed("context", locations=[]),
        changed("context", locations=["loc-nowhere"]),
        changed("context", content=[{"uuid": "con-path", "type": "course"}]),
        {"principal": USER["principal"]},
    ],
)
def test_the_sandbox_refuses_an_invalid_user(world, http, user):
    assert (http.post(USERS, json=user).status_code, world.accounts) == (400, [])


def test_the_sandbox_refuses_a_duplicate_email_and_names_only_the_clients_own_user(
    world, http, ann
):
    world.academy.users.add_foreign("theirs@example.org")
    ours = http.post(USERS, json=changed("principal", email="ANN@example.org"))
    theirs = http.put(ann, json=changed("principal", email="theirs@example.org"))
    assert (ours.status_code, theirs.status_code) == (400, 400)
    assert world.account(1).uuid in ours.json()["technicalMessage"]
    assert theirs.json()["technicalMessage"] == "This email is already in use."


def test_the_sandbox_refuses_to_change_another_clients_user(world, http):
    world.academy.users.add_foreign("theirs@example.org")
    id = world.academy.users.by_email("theirs@example.org")["principal"]["UUID"]
    assert http.put(f"{USERS}/{id}/deactivate").status_code == 403


def test_no_sandbox_reply_shows_enrolments(http, ann):
    for response in (http.get(ann), http.put(f"{ann}/enrollContent", json=PATH)):
        assert (response.status_code, "con-" in response.text) == (200, False)


def test_the_sandbox_leaves_a_paths_courses_alone_when_the_path_is_removed_or_reset(
    world, http, ann
):
    http.put(f"{ann}/reEnrollContent", json=PATH)
    assert world.account(1).resets == 1
    http.put(f"{ann}/removeContent", json=PATH)
    assert world.account(1).training == {"WATER", "LOCKER"}


@pytest.mark.parametrize(
    ("answer", "says_inactive"), [(Duplicates.STALE, True), (Duplicates.EMPTY, False)]
)
def test_the_sandbox_ignores_a_repeated_write_for_30_seconds(
    world, http, ann, answer, says_inactive
):
    world.conditions.duplicates = answer
    http.put(f"{ann}/deactivate")
    http.put(ann, json=USER)
    repeat = http.put(f"{ann}/deactivate")
    assert (repeat.status_code, "inactive" in repeat.text) == (200, says_inactive)
    assert world.account(1).active
    world.clock.advance(30)
    http.put(f"{ann}/deactivate")
    assert not world.account(1).active


@pytest.mark.parametrize("opens", [True, False])
def test_the_sandbox_can_let_a_refused_write_open_the_duplicate_window(world, http, ann, opens):
    world.conditions.refusals_open_window = opens
    assert http.put(f"{ann}/deactivate", headers={"Authorization": ""}).status_code == 401
    http.put(f"{ann}/deactivate")
    assert world.account(1).active is opens


def test_the_sandbox_answers_429_with_retry_after_above_its_rate_limit(world, http):
    world.conditions.rate_limit = 1
    answers = [http.get(f"{USERS}/a@example.org/exists") for _ in range(5)]
    assert {each.headers["Retry-After"] for each in answers if each.status_code == 429} == {"1"}


def test_sandbox_accounts_outlast_a_restart_and_a_torn_last_line(world):
    def start():
        world.sandbox = sandbox_for(world.config, world.conditions, world.clock, file)

    file = world.folder / "accounts.jsonl"
    start()
    made = world.hand_made("Ann Lee")
    file.write_bytes(file.read_bytes() + b'{"account": "cut sh')
    start()
    assert world.accounts == [made]
