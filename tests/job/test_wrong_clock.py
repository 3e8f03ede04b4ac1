import time

import pytest

import sync
from sync.runtime import Runtime
from tests.platforms import TARGETS, move_to
from tests.world import DAY, LeapingClock, held, person, staff

TEN_YEARS = 3653 * DAY


@pytest.mark.parametrize("error", [TEN_YEARS, -2 * DAY])
@pytest.mark.parametrize("platform", TARGETS)
def test_a_wrong_clock_stops_a_run_and_an_apply_before_any_write(world, inbox, platform, error):
    move_to(world, platform).run(person(1))
    plan, files = world.plan(*staff(2)), set((world.folder / "runs").iterdir())
    world.forget_requests()
    world.clock = LeapingClock(world.clock.now() + error)
    result = world.cli("run")
    with pytest.raises(sync.RosterSyncError, match="Set this machine's clock"):
        world.apply(plan)
    assert (result.exit_code, world.writes, inbox.take()[-1]) == (4, [], "the run failed")
    assert "Set this machine's clock" in result.stderr
    assert set((world.folder / "runs").iterdir()) == files


def test_a_run_with_nothing_to_read_still_checks_the_clock_after_it_jumps(world):
    world.configure(policy={"recheck": 0})
    world.run(person(1))
    world.clock = LeapingClock(world.clock.now() + TEN_YEARS)
    assert world.cli("run").exit_code == 4


class TestANightIn2036ThatNothingStopped:
    """The platform's clock is as wrong as ours, which is like having no `Date` header."""

    @pytest.fixture
    def night_in_2036(self, world):
        def night(*rows):
            world.clock.advance(TEN_YEARS)
            world.run(*rows)
            world.clock._offset -= TEN_YEARS - DAY
            world.academy._recent.clear()

        return night

    def test_a_run_dated_ten_years_ahead_ends_nobodys_renewals(self, world, academy, night_in_2036):
        world.one_rule(renew_every="12 months")
        world.run(person(1))
        academy.complete()
        night_in_2036()
        assert (world.statuses(), world.account(1).resets) == ({"1": "pending"}, 1)
        academy.complete()
        assert world.statuses() == {"1": "complete"}
        assert world.nights(366).totals.reenroll == 1

    def test_a_run_dated_ten_years_ahead_keeps_no_absentees_account_open(
        self, world, night_in_2036
    ):
        world.configure(policy={"absence_grace_days": 2})
        world.run(*staff(2))
        night_in_2036(person(1))
        for _ in range(3):
            world.nights(1)
        assert not world.account(2).active

    def test_a_run_dated_ten_years_ahead_neither_outdates_later_plans_nor_stops_rechecks(
        self, world, night_in_2036
    ):
        world.run(*staff(3))
        night_in_2036(*staff(3, position="Coach"), person(4))
        assert not held(world.apply(world.plan(*staff(3, position="Aide"))))
        world.run(*staff(3, position="Aide"), person(5), recheck=0)
        world.forget_requests()
        for _ in range(5):
            world.run(recheck=1)
        assert len({request.path for request in world.requests}) == 5


def test_a_long_lived_process_follows_a_correction_of_the_time(monkeypatch):
    right = time.time()
    monkeypatch.setattr(time, "time", lambda: right + TEN_YEARS)
    runtime = Runtime()
    server_clock = runtime.wall_clock
    monkeypatch.setattr(time, "time", lambda: right)
    assert server_clock.now() == pytest.approx(runtime.now(None).timestamp()) == right


def test_a_receiver_whose_clock_is_years_behind_makes_no_completion_old(world, academy):
    world.one_rule(renew_every="12 months")
    world.run(person(1))
    event = academy.event()
    world.clock._offset -= TEN_YEARS
    academy.http.post("/events", json=event)
    world.clock.advance(TEN_YEARS + DAY)
    assert (world.run().totals.reenroll, world.statuses()) == (0, {"1": "complete"})
