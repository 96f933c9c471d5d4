"""The last guard against a hang: a limit on the processor time of one stage of one spec."""

from __future__ import annotations

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from varigen.errors import Place, SpecError
from varigen.spec import limits


class _OutOfTime(BaseException):
    """Not an `Exception`, so that no handler within sympy or mpmath swallows it."""


@contextmanager
def limited(place: Place) -> Iterator[None]:
    """Refuse the spec if the block outlasts the limit. Only a Unix main thread has such a timer."""
    if not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        yield
        return
    seconds = _seconds()
    handler = signal.signal(signal.SIGVTALRM, _give_up)
    # It repeats, as an exception that is raised within a finaliser is lost.
    timer = signal.setitimer(signal.ITIMER_VIRTUAL, seconds, 1)
    try:
        yield
    except _OutOfTime:
        raise SpecError(
            place,
            f"the formula is too slow to work with: the limit is {seconds:g} s of processor time",
            "lower the orders of its special functions, or raise the limit with VARIGEN_SECONDS",
        ) from None
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, *timer)
        signal.signal(signal.SIGVTALRM, handler or signal.SIG_DFL)


def _give_up(*_: object) -> None:
    raise _OutOfTime


def _seconds() -> float:
    text = os.environ.get("VARIGEN_SECONDS") or str(limits.STAGE_SECONDS)
    if not (text.isdecimal() and len(text) < 9):
        cause = f"{text!r} is not a number of seconds"
        raise SpecError(Place("VARIGEN_SECONDS"), cause, "give a whole number, or 0 for no limit")
    return float(text)
