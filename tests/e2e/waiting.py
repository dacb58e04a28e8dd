"""Waiting for a condition. It needs no build, so the benchmarks use it too."""
import time
from collections.abc import Callable
from typing import TypeVar

TIMEOUT = 60
Value = TypeVar("Value")


def wait_until(condition: Callable[[], Value], what: str, pause: float = 0.01) -> Value:
    """Return the condition's first true value. `what` names it, should it never come."""
    deadline = time.monotonic() + TIMEOUT
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"waited {TIMEOUT} s for {what}")
        time.sleep(pause)
    return value
