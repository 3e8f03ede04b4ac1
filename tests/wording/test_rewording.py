"""A release that words its messages differently tells nobody anything again."""

import pytest

from sync.sandbox.academy.users import notice
from sync.wording.wording import WORDINGS, Wording
from tests.formats import messy
from tests.world import DAY, person

NEW_WORDS = "In other words"


@pytest.fixture
def reword(monkeypatch):
    """Returns a function that replaces the message and the fix of every class of problem."""

    def reworded(function):
        def word(problem):
            message = function(problem).message[::-1]
            return Wording(message=f"{NEW_WORDS}: {message}", fix="Try something else.")

        return word

    def replace_all():
        for problem_class, function in list(WORDINGS.items()):
            monkeypatch.setitem(WORDINGS, problem_class, reworded(function))

    return replace_all


def listed_by_status(world, *sections):
    status = world.json("status")
    return sorted(
        (section, item.get("cause") or item["kind"], item["person"], item["since"])
        for section in sections or ("holds", "concerns", "acknowledged")
        for item in status[section]
    )


@pytest.mark.parametrize(
    ("live", "kinds"),
    [
        (
            messy.live_through_messy_nights,
            {"changed_by_hand", "missing_value", "name_mismatch", "shared_address"}
            | {"unknown_status", "unknown_value", "doubtful_dates", "overdue", "expired"}
            | {"unused_rule", "no_rule"},
        ),
        (messy.live_through_manual_steps, {"manual_step"}),
    ],
)
def test_rewording_every_message_announces_nothing_again_and_keeps_acknowledgements(
    world, inbox, reword, live, kinds
):
    live(world)
    before = listed_by_status(world)
    assert ({kind for _, kind, _, _ in before}, bool(inbox.take())) == (kinds, True)
    reword()
    world.clock.advance(DAY)
    assert (world.cli("run", "-q").stderr, inbox.take()) == ("", [])
    assert listed_by_status(world) == before
    status = world.json("status")
    items = [*status["holds"], *status["concerns"], *status["acknowledged"]]
    assert all(item["message"].startswith(NEW_WORDS) for item in items)


def test_a_failure_keeps_its_age_and_brings_no_old_news_when_messages_are_reworded(
    world, inbox, reword
):
    messy.live_through_messy_nights(world)
    world.roster(*messy.MESSY.values(), person(50, "Sam New"))
    world.sandbox.script = lambda call: notice(400, "no") if world.academy.is_write(call) else None
    world.run()
    before = listed_by_status(world, "failures")
    assert before == [("failures", "change", "50", "2026-06-27")]
    inbox.take()
    reword()
    world.nights(1)
    assert listed_by_status(world, "failures") == before
    # A failure is notified on each night that it happens, but nothing else comes with it.
    said = inbox.read()
    assert ("Sam New" in said, "Di Oak" in said, "Ned Rue" in said) == (True, False, False)


def test_a_plan_saved_before_a_rewording_announces_nothing_again(world, inbox, reword):
    messy.live_through_messy_nights(world)
    world.cli("plan", "--out", file := world.folder / "plan.json")
    before = listed_by_status(world)
    inbox.take()
    reword()
    assert (world.cli("apply", file, "-q").stderr, world.cli("run", "-q").stderr) == ("", "")
    assert (inbox.take(), listed_by_status(world)) == ([], before)


def test_a_hold_that_becomes_worse_is_announced_although_messages_are_reworded(
    world, inbox, reword
):
    messy.live_through_messy_nights(world)
    inbox.take()
    reword()
    world.nights(1, *messy.edited(messy.MESSY, {"4": {"program_type": "Aquatics"}}).values())
    assert inbox.take() == ["1 new hold"]
