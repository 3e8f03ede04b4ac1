"""An Academy that gives values back in its own form, or wants forms."""

import copy
import json
import uuid

import pytest

from sync.sandbox import Fault, Reply
from sync.sandbox.conditions import Variant
from tests.world import CATALOG, held, person, staff

ANN = person(1, "Zoë Lee", email="zoe@example.org", position="Camp Counselor")
OWN_FORM = [Variant.LOWER_CASE, Variant.CUT_SHORT, Variant.NO_ACCENTS, Variant.HEX_IDS]
IDS = {name: str(uuid.uuid5(uuid.NAMESPACE_DNS, name)) for name in ("loc-down", "con-basics")}


def catalog(spelt=str):
    text = CATALOG
    for name, id in IDS.items():
        text = text.replace(name, spelt(id))
    return text


def play(world, *variants):
    world.conditions.variants = frozenset(variants)
    world.write("catalog.csv", catalog())
    world.one_rule()
    world.restart_sandbox()


def record(world):
    [found] = world.academy.accounts()
    return found


def writes_in(world, *rows):
    world.forget_requests()
    outcome = world.nights(1, *rows)
    assert (outcome.exit_code, outcome.concerns) == (0, ())
    return len(world.writes)


@pytest.mark.parametrize(
    "variants", [[Variant.FORMS], *([each] for each in OWN_FORM), OWN_FORM], ids="+".join
)
def test_values_that_academy_reformats_cause_no_needless_write(world, variants):
    play(world, *variants)
    world.configure(policy={"manual_changes": "hold"})
    promoted = ANN | {"position": "Camp Counselor II"}
    married = promoted | {"last_name": "Muñoz"}
    nights = ANN, ANN, promoted, promoted, married, married | {"status": "Terminated"}, married
    assert [writes_in(world, row) for row in (*nights, married)] == [1, 0, 1, 0, 1, 1, 1, 0]


@pytest.mark.parametrize("fault", [Fault.DROP_AFTER, Fault.ERROR_AFTER])
def test_values_that_academy_reformats_cause_no_needless_write_after_a_lost_reply(world, fault):
    play(world, *OWN_FORM)
    # No read shows a create's content, so that is sent again.
    for row, writes in (ANN, 2), (ANN | {"position": "Head Of Aquatics"}, 1):
        world.fail_once(fault)
        assert (writes_in(world, row), writes_in(world)) == (writes, 0)


def test_concurrent_workers_succeed_when_only_academys_login_takes_a_form(world):
    play(world, Variant.FORM_LOGIN)
    outcome = world.run(*staff(20))
    assert (outcome.exit_code, outcome.totals.create) == (0, 20)


def test_an_ignored_update_is_not_taken_for_truncation_when_academy_keeps_longer_values(world):
    play(world)
    other = person(2, position="Director Of Aquatics")
    world.run(person(1, position="Lifeguard I"), other)
    stale = next(
        it for it in world.academy.accounts() if it["principal"]["client_external_id"] == "1"
    )
    world.sandbox.script = lambda call: Reply(200, stale) if call.method == "PUT" else None
    assert world.nights(1, person(1, position="Lifeguard II"), other).exit_code == 1
    world.sandbox.script = lambda call: None
    assert writes_in(world) == 1


def test_a_new_state_learns_again_how_academy_reformats_values(world):
    play(world, *OWN_FORM)
    world.run(ANN, *staff(25, start=2, position="Cook"))
    world.lose_state()
    assert world.nights(1).exit_code == 0
    world.cli("done", "lost_state")
    assert writes_in(world) == 0


def test_explain_shows_a_reformatted_value_and_an_edit_by_hand_is_still_detected(world):
    play(world, Variant.LOWER_CASE)
    world.run(ANN)
    assert '"camp counselor", its own form of "Camp Counselor"' in world.cli("explain", 1).stdout
    record(world)["attributes"]["position"] = "cook"
    assert world.plan().changes[0].by_hand == ("position",)


@pytest.mark.parametrize("variants", [[], [Variant.LOWER_CASE]], ids=str)
@pytest.mark.parametrize(
    "change",
    [{"position": "Cook"}, {"position": "Camp Counselor II"}, {"last_name": "LEE"}],
    ids=str,
)
def test_a_stale_reply_is_not_taken_for_success_and_the_write_is_sent_again(
    world, variants, change
):
    play(world, *variants)
    world.run(ANN)
    before = copy.deepcopy(record(world))
    world.fail_once(Reply(200, before))
    assert (writes_in(world, ANN | change), record(world) != before) == (2, True)


@pytest.mark.parametrize("position", ["Cook", "Camp Counselor II"])
def test_an_update_fails_when_every_reply_is_stale(world, position):
    play(world, Variant.LOWER_CASE)
    world.run(ANN)
    stale = Reply(200, record(world))
    world.sandbox.script = lambda call: stale if call.method == "PUT" else None
    assert world.nights(1, ANN | {"position": position}).results[0].verdict == "failed"


def test_a_reply_with_an_older_value_is_not_taken_for_success(world):
    world.run(ANN)
    older = record(world) | {"attributes": {"position": "Lifeguard", "program_type": ""}}
    world.fail_once(Reply(200, older))
    world.nights(1, ANN | {"position": "Cook"})
    assert world.account(1).position == "Cook"


def test_a_catalog_whose_uuids_change_case_and_hyphens_loses_no_training(world):
    play(world)
    world.run(ANN)
    world.load_history((1, "BASICS", 3))
    world.write("catalog.csv", catalog(lambda id: id.replace("-", "").upper()))
    assert (world.statuses(), writes_in(world), world.statuses()) == (
        {"1": "complete"},
        0,
        {"1": "complete"},
    )


def test_an_event_is_attributed_although_its_uuid_differs_in_case_and_hyphens(world, academy):
    world.one_rule()
    world.run(ANN)
    event = {
        "version": "1.0",
        "event_type": "COURSE_COMPLETED",
        "event_timestamp": "2026-06-15 12:00:00",
        "event_context": {
            "uuid": world.account(1).uuid.replace("-", "").upper(),
            "course": {"id": "BASICS", "name": "Reading, }"},
        },
    }
    # With a trailing comma, as in the document's examples.
    response = academy.http.post("/events", content=json.dumps(event)[:-2] + ",\n }\n}")
    assert (response.status_code, world.statuses()) == (202, {"1": "complete"})


def test_an_event_that_cannot_be_read_is_kept_and_is_a_concern(world, academy, inbox):
    world.one_rule()
    world.run(ANN)
    academy.http.post("/events", content="stranger", auth=("a", "b"))
    for body in "zoe finished \x1b[2J", "so did bo":
        assert academy.http.post("/events", content=body).status_code == 400
        assert [each.kind for each in world.nights(1).concerns] == ["unreadable_event"]
        assert "events unreadable" in inbox.read()
        world.cli("done", "unreadable_event")
    shown = world.cli("events", "unreadable").stdout
    assert [each in shown for each in ("zoe finished", "\x1b", "stranger")] == [True, False, False]
    assert not world.nights(1).concerns


def test_a_login_that_takes_a_form_costs_only_one_extra_write(world):
    play(world, Variant.FORM_LOGIN)
    world.configure(target={"concurrency": 1})
    assert (writes_in(world, *staff(5)), len(world.academy.accounts())) == (6, 5)


@pytest.mark.parametrize(("variants", "logins"), [([], 1), ([Variant.FORMS], 2)])
def test_wrong_credentials_are_not_tried_again_once_academy_has_refused_them(
    world, variants, logins
):
    play(world, *variants)
    world.configure(target={"client_secret": "wrong"})
    world.roster(ANN)
    assert (world.cli("run").exit_code, len(world.sandbox.log)) == (4, logins)


def test_a_dry_run_shows_the_hold_that_a_changed_email_would_meet(world):
    world.run(ANN)
    world.academy.users.add_foreign("taken@example.org")
    assert held(world.plan(ANN | {"email": "taken@example.org"})) == {"1": "other_client"}
