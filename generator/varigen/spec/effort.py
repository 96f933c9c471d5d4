"""Bound the work that sympy does merely to build an expression.

Its constructors simplify, and on some short inputs they take exponential time. Work is counted in
calls, not seconds, so that a slow or busy machine reads the same specs as a fast one.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager


class Exhausted(BaseException):
    """Not an `Exception`, so that no handler within sympy takes it for a failed attempt."""


@contextmanager
def at_most(steps: int) -> Iterator[None]:
    """Raise `Exhausted` in the block once it has made this many calls and returns."""

    def count(*_: object) -> None:
        nonlocal steps
        steps -= 1
        if steps < 0:
            raise Exhausted

    # The hook is taken under a profiler, or within an outer bound.
    if sys.getprofile() is not None:
        yield
        return
    sys.setprofile(count)
    try:
        yield
    finally:
        sys.setprofile(None)
