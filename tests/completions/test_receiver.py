import json
import re
import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import httpx
import pytest

from tests.world import person, staff


def report(world):
    return json.loads(world.cli("report", "--json").stdout)


def trained(world):
    return {each["id"] for each in report(world)["people"] if each["status"] == "complete"}


@pytest.fixture
def synced(world, academy):
    world.run(*staff(3))
    return academy


def test_healthz_needs_no_credentials(academy):
    assert academy.http.get("/healthz", auth=None).status_code == 200


@pytest.mark.parametrize(
    "options",
    [
        {"auth": ("academy", "wrong")},
        {"auth": None},
        *(
            {"auth": None, "headers": {"Authorization": text}}
            for text in ("Basic !!", "Bearer x", b"Basic \xff")
        ),
    ],
)
def test_an_event_with_wrong_credentials_gets_401(world, synced, options):
    response = synced.http.post("/events", json=synced.event(), **options)
    assert (response.status_code, "Basic" in response.headers["WWW-Authenticate"]) == (401, True)
    assert not trained(world)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda event: "not json",
        lambda event: "[" * 60_000,
        lambda event: "[]",
        lambda event: json.dumps(event | {"event_type": None}),
        lambda event: json.dumps(event | {"event_timestamp": "yesterday"}),
        lambda event: json.dumps(event | {"event_timestamp": "2026-02-30 00:00:00"}),
        lambda event: json.dumps(event | {"event_timestamp": 1781524800}),
        lambda event: json.dumps(event | {"event_type": "LEARNING_PATH_COMPLETED"}),
        lambda event: json.dumps(event | {"event_context": {"course": {"id": "BASICS"}}}),
        lambda event: json.dumps(event).replace("BASICS", "\\ud800"),
    ],
)
def test_a_malformed_event_gets_400(world, synced, spoil):
    assert synced.http.post("/events", content=spoil(synced.event())).status_code == 400
    assert report(world)["feed"]["last_event"] is None


@pytest.mark.parametrize("chunked", [False, True])
def test_an_event_larger_than_64_kb_gets_413(synced, chunked):
    body = json.dumps(synced.event()).encode()
    for size, status in ((65_536, 202), (65_537, 413)):
        padded = body.ljust(size)
        assert (
            synced.http.post("/events", content=iter([padded]) if chunked else padded).status_code
            == status
        )


def test_duplicate_events_count_once_and_their_order_does_not_matter(world, synced):
    newer, older = synced.event(days_ago=1), synced.event(days_ago=9)
    with_a_t = newer | {"event_timestamp": newer["event_timestamp"].replace(" ", "T")}
    bare = {key: value for key, value in newer.items() if key != "event_specific_detail"}
    for event in (newer, with_a_t, bare, older):
        assert synced.http.post("/events", json=event).status_code == 202
    document = report(world)
    assert document["feed"]["completions"] == 2
    assert document["people"][-1]["content"][0]["completed"] == "2026-06-14"


@pytest.mark.parametrize(
    ("identity", "whose"),
    [
        ({"who": 1, "external_id": "2", "user": person(3)["email"]}, "1"),
        ({"who": None, "uuid": "", "external_id": 2, "user": person(3)["email"]}, "2"),
        ({"who": None, "user": person(3)["email"].upper()}, "3"),
    ],
)
def test_an_event_is_attributed_by_uuid_then_external_id_then_email(world, synced, identity, whose):
    synced.complete(**identity)
    assert trained(world) == {whose}


def test_an_event_of_an_unknown_type_person_or_sku_is_kept_until_it_is_known(world, synced):
    odd = synced.event() | {"event_type": "BADGE_EARNED", "event_context": {}}
    assert synced.http.post("/events", json=odd).status_code == 202
    synced.complete(None, user=person(4)["email"])
    synced.complete(1, "NEW")
    assert (trained(world), report(world)["feed"]["unattributed"]) == (set(), 1)
    world.run(*staff(4))
    assert trained(world) == {"4"}
    world.write(
        "catalog.csv", (world.folder / "catalog.csv").read_text() + "con-new,New,course,NEW\n"
    )
    world.configure(assignments=[{"name": "new", "content": "NEW"}])
    assert trained(world) == {"1"}
    with closing(sqlite3.connect(world.state_file)) as db:
        assert db.execute("SELECT type FROM other_events").fetchall() == [("BADGE_EARNED",)]


def test_a_completion_does_not_follow_an_address_to_its_next_holder(world, synced):
    address = person(1)["email"]
    synced.complete(None, user=address)
    world.run(person(1, email="new@example.org"), person(2, email=address), person(3))
    assert trained(world) == {"1"}


@pytest.mark.parametrize(("first_name", "whose"), [("FIRST4", {"4"}), ("John", set())])
def test_an_event_is_not_attributed_by_email_alone_if_it_names_someone_else(
    world, synced, first_name, whose
):
    event = synced.event(None, user=person(4)["email"])
    synced.http.post(
        "/events",
        json=event | {"event_specific_detail": {"user_detail": {"first_name": first_name}}},
    )
    world.run(*staff(4))
    assert trained(world) == whose


def test_a_receiver_whose_state_was_replaced_stores_events_in_the_new_one(world, synced):
    world.cli("state", "backup", backup := world.folder / "backup.db")
    backup.replace(world.state_file)
    assert synced.http.post("/events", json=synced.event()).status_code == 202
    assert synced.http.get("/healthz").status_code == 200
    assert trained(world) == {"1"}


def test_the_receiver_accepts_events_while_a_sync_runs(world, synced):
    event, answers = synced.event(), []
    world.sandbox.script = lambda call: answers.append(
        synced.http.post("/events", json=event).status_code
    )
    assert world.run(*staff(10)).exit_code == 0
    assert set(answers) == {202}


def test_an_event_for_a_damaged_state_is_kept_for_the_restored_one(world, synced):
    world.cli("state", "backup", backup := world.folder / "backup.db")
    with closing(sqlite3.connect(world.state_file)) as db:
        db.execute("DROP TABLE completions")
    assert synced.http.post("/events", json=synced.event()).status_code == 202
    backup.replace(world.state_file)
    assert trained(world) == {"1"}


@pytest.mark.parametrize("events", [{}, {"username": "a", "password": "${NOT_SET_ANYWHERE}"}])
def test_the_receiver_does_not_start_without_credentials(world, events):
    world.configure(events=events)
    result = world.cli("events", "serve")
    assert (result.exit_code, "password" in result.stderr) == (2, True)
    assert world.run(person(1)).exit_code == 0


@pytest.mark.skipif(sys.platform == "win32", reason="uses SIGKILL")
def test_a_receiver_killed_under_load_has_lost_nothing_that_it_acknowledged(world, synced):
    acknowledged, template = [], synced.event()

    def post(worker):
        with (
            httpx.Client(auth=synced.http.auth, trust_env=False, verify=False) as http,
            suppress(httpx.TransportError),
        ):
            for number in range(500):
                sku = f"sku-{worker}-{number}"
                context = template["event_context"] | {"course": {"id": sku}}
                if http.post(url, json=template | {"event_context": context}).status_code == 202:
                    acknowledged.append(sku)
                if len(acknowledged) >= 150:
                    process.kill()

    with world.spawn("events", "serve", "--port", "0") as process:
        try:
            [url] = re.findall(r"http://127.0.0.1:\d+/events", process.stderr.readline())
            with ThreadPoolExecutor(8) as pool:
                list(pool.map(post, range(8)))
        finally:
            process.kill()
    with closing(sqlite3.connect(world.state_file)) as db:
        stored = {sku for (sku,) in db.execute("SELECT content FROM completions")}
    assert 150 <= len(acknowledged) < 4000
    assert stored >= set(acknowledged)
