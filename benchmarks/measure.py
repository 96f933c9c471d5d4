"""How times are taken, and what a section reports."""

from __future__ import annotations

import importlib.util
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

BACKENDS = ("numpy", "numba") if importlib.util.find_spec("numba") else ("numpy",)
MILLION = 10**6


@dataclass(frozen=True)
class Figure:
    """One measured number, and the target that it should reach or stay under."""

    name: str
    value: float
    target: float | None = None
    backend: str = ""
    unit: str = "x"
    bound: Literal["at least", "at most"] = "at least"

    @property
    def met(self) -> bool:
        if self.target is None:
            return True
        return self.value >= self.target if self.bound == "at least" else self.value <= self.target


@dataclass(frozen=True)
class Section:
    """Figures, and the times behind them by case and contender."""

    title: str
    figures: list[Figure]
    times: dict[str, dict[str, float]] = field(default_factory=dict)
    unit: str = "ns a draw"


def race(
    contenders: Mapping[str, Callable[[], object]], per: float, rounds: int = 9, calls: int = 1
) -> dict[str, float]:
    """The best nanoseconds a call of each contender, divided by `per`.

    Contenders take turns, so that a slow spell of the machine falls on all. An untimed round comes
    first, in which tables are set up and kernels are loaded.
    """
    best = dict.fromkeys(contenders, float("inf"))
    for timed in (False, *[True] * rounds):
        for name, contender in contenders.items():
            start = time.perf_counter_ns()
            for _ in range(calls):
                contender()
            if timed:
                best[name] = min(best[name], (time.perf_counter_ns() - start) / calls / per)
    return best


def ours(backend: str) -> str:
    """The name under which a back end competes."""
    return "ours, numpy alone" if backend == "numpy" else "ours, numba"


def speedups(
    times: Mapping[str, Mapping[str, float]], rival: str, backend: str
) -> dict[str, float]:
    """How many times as fast as `rival` a back end is, case by case."""
    return {case: row[rival] / row[ours(backend)] for case, row in times.items()}
