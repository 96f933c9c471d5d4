"""Time each method that passed verification."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from varigen.build.loading import load_module
from varigen.report.chapter import Chapter
from varigen.report.subject import SEED, frozen
from varigen.spec.model import Example

_LONG_ENOUGH = 0.008
"""Seconds for one call."""
_MOST_VALUES = 1 << 20
_REPEATS = 3
_TABLE_KINDS = ("continuous", "discrete", "table")


@dataclass(frozen=True)
class Speed:
    example: Example
    with_numpy: float
    """Nanoseconds for each number drawn."""
    with_numba: float | None = None


def by_method(chapter: Chapter, package: Path) -> dict[str, Speed]:
    """Each method at the first example that it serves, unless it failed at any."""
    module, speeds = load_module(package, chapter.name), {}
    for name in (method.name for method in chapter.methods):
        own = [check for check in chapter.verdict.checks if check.subject == name]
        passed = [check.example for check in own if check.outcome == "passed"]
        if not passed or any(check.outcome == "failed" for check in own):
            continue
        sample = frozen(module, {**passed[0], **chapter.extent}, name).sample
        # The table's kernels serve every law; any other would be compiled for this page alone.
        is_table = name in ("auto", "table") and chapter.kind in _TABLE_KINDS
        backends = ("numpy", "numba") if is_table and has_numba() else ("numpy",)
        rng = np.random.default_rng(SEED)
        with suppress(OverflowError):  # Verification allows it, of a law with mass out of range.
            times = [_nanoseconds(partial(sample, rng=rng, backend=b)) for b in backends]
            speeds[name] = Speed(passed[0], *times)
    return speeds


def has_numba() -> bool:
    return find_spec("numba") is not None


def of_a_uniform() -> float:
    return _nanoseconds(np.random.default_rng(SEED).random)


def _nanoseconds(sample: Callable[[int], Any]) -> float:
    """The best of a few calls, of a size at which a call's own cost no longer counts."""

    def timed(size: int) -> tuple[float, int]:
        start = time.perf_counter()
        draws = sample(size)
        return time.perf_counter() - start, max(_count(draws), 1)

    size = 1
    while True:
        seconds, values = min(timed(size) for _ in range(_REPEATS))
        if max(values, size) >= _MOST_VALUES or seconds >= _LONG_ENOUGH and values >= 1024:
            return 1e9 * seconds / values
        if seconds > 12 * _LONG_ENOUGH:
            return 1e9 * seconds / values
        size *= 4


def _count(draws: Any) -> int:
    if isinstance(draws, tuple):  # the times and the states of one path
        return len(draws[0])
    return sum(map(_count, draws)) if isinstance(draws, list) else int(np.size(draws))
