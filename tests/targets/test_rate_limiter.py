"""The limiter against three kinds of limiter, in simulated time."""

from collections import deque
from itertools import pairwise

import pytest

from sync.runtime import Runtime
from sync.targets.rate_limiter import RateLimiter

LIMIT = 40


class SteppedClock:
    moment = 1000.0

    def now(self):
        return self.moment

    def sleep_until(self, moment, wake):
        self.moment = max(self.moment, moment)


def sliding_window():
    admitted = deque([0.0] * LIMIT, maxlen=LIMIT)
    return lambda now: now - admitted[0] >= 1 and not admitted.append(now)


def fixed_window():
    admitted = deque([0] * LIMIT, maxlen=LIMIT)
    return lambda now: int(now) != admitted[0] and not admitted.append(int(now))


def token_bucket():
    full_at = 0.0

    def admit(now):
        nonlocal full_at
        if full_at - now > 1:
            return False
        full_at = max(full_at, now) + 1 / LIMIT
        return True

    return admit


def simulate(rate_limit, admit, seconds=120):
    clock = SteppedClock()
    limiter, end, answers = RateLimiter(rate_limit, Runtime(clock)), clock.moment + seconds, []
    while (sent_at := limiter.wait()) < end:
        answers.append(admit(sent_at))
        if not answers[-1]:
            limiter.refused(sent_at, retry_after=1)
    return answers.count(True) / (seconds * LIMIT), answers.count(False) / len(answers)


@pytest.mark.parametrize("limiter", [sliding_window, fixed_window, token_bucket])
def test_a_rate_limit_that_matches_the_platforms_is_nearly_used_up_and_never_exceeded(limiter):
    used, refused = simulate(LIMIT, limiter())
    assert (used > 0.95, refused) == (True, 0)


@pytest.mark.parametrize("limiter", [sliding_window, fixed_window, token_bucket])
def test_the_limiter_finds_the_real_rate_when_the_configured_limit_is_ten_times_too_high(limiter):
    used, refused = simulate(LIMIT * 10, limiter())
    assert used > 0.85
    assert refused < 0.01


def test_a_429_pauses_everyone_and_slows_the_pace_which_then_recovers():
    limiter = RateLimiter(10, Runtime(SteppedClock()))

    def request():
        limiter.answered(sent_at := limiter.wait())
        return sent_at

    before = [request() for _ in range(200)]
    limiter.refused(before[-1], retry_after=7)
    after = [request() for _ in range(1000)]
    usual, gaps = before[-1] - before[-2], [later - each for each, later in pairwise(after)]
    assert after[0] >= before[-1] + 7
    assert gaps[1] > usual == pytest.approx(gaps[-1])


def test_the_limiter_sends_no_burst_after_an_idle_spell():
    clock = SteppedClock()
    limiter = RateLimiter(10, Runtime(clock))
    limiter.wait()
    clock.moment += 60
    first, second = limiter.wait(), limiter.wait()
    assert second - first > 0.09
