"""Bound the work that sympy does merely to build a spec's expressions.

Its constructors simplify, and on some short inputs they take exponential time. Work is counted in
calls, not seconds, so that a slow or busy machine reads the same specs as a fast one. Processor
time is limited too, for calls that are slow in themselves, on numbers of many digits.
"""

from __future__ import annotations

import inspect
import math
import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from types import FrameType

from varigen.spec import limits


class Exhausted(BaseException):
    """Not an `Exception`, so that no handler within sympy takes it for a failed attempt."""


@dataclass
class _Allowance:
    calls: int = limits.CALLS
    seconds: float = limits.SECONDS


_shared: ContextVar[_Allowance | None] = ContextVar("allowance", default=None)


@contextmanager
def one_allowance() -> Iterator[None]:
    """All counted work in the block adds up; otherwise each piece has an allowance of its own."""
    token = _shared.set(_Allowance())
    try:
        yield
    finally:
        _shared.reset(token)


def counted() -> AbstractContextManager[None]:
    """Raise `Exhausted` in the block once the spec's allowance is spent."""
    return _spending(_shared.get() or _Allowance())


def at_most(calls: int) -> AbstractContextManager[None]:
    """Raise `Exhausted` in the block once it has made this many calls."""
    return _spending(_Allowance(calls, math.inf))


@contextmanager
def _spending(allowance: _Allowance) -> Iterator[None]:
    deadline = time.thread_time() + allowance.seconds

    def count(frame: FrameType, *_: object) -> None:
        allowance.calls -= 1
        if not allowance.calls % 64 and time.thread_time() > deadline:
            allowance.calls = -1
        # A generator may be entered only to be discarded, and then an exception is lost.
        if allowance.calls < 0 and not frame.f_code.co_flags & inspect.CO_GENERATOR:
            raise Exhausted

    # A debugger or a coverage tool is off for the block.
    previous = sys.gettrace()
    sys.settrace(count)
    try:
        yield
    finally:
        sys.settrace(previous)
        allowance.seconds = deadline - time.thread_time()
