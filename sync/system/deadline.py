"""A limit on the whole time of a call, which a socket's timeout does not give.

A socket's timeout starts again with every byte, so a very slow server never meets it.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

T = TypeVar("T")


def within(seconds: float, function: Callable[[], T]) -> T:
    """Returns what `function` returns, or raises `TimeoutError` if it takes longer than `seconds`.

    A function that takes too long is left running, on a thread that can't keep the process alive.
    """
    future: Future[T] = Future()

    def call() -> None:
        try:
            future.set_result(function())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=call, daemon=True).start()
    return future.result(timeout=seconds)
