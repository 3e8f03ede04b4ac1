"""Keeping Python's garbage collector out of the way of large rosters and of the rate limit.

What has been frozen is rarely looked at again, so nothing that holds a roster may refer to itself.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def as_a_whole_process() -> Iterator[None]:
    """Spares the collector the libraries, which it would rescan as they load and again at exit."""
    gc.set_threshold(50_000)
    try:
        yield
    finally:
        gc.freeze()


@contextmanager
def collector_paused() -> Iterator[None]:
    """While a large roster's values pile up, the cycle collector rescans them and frees none."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        # Straight to the oldest generation, or the next collection would scan them after all.
        gc.freeze()
        gc.unfreeze()
        if was_enabled:
            gc.enable()


@contextmanager
def heap_frozen() -> Iterator[None]:
    """A long collection between a request's turn and its sending bunches requests into a 429."""
    thresholds = gc.get_threshold()
    gc.freeze()
    gc.set_threshold(700)  # Often, and so briefly.
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
        gc.unfreeze()
