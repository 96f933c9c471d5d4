"""Threads, long runs, memory, and the time to start."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import tracemalloc
from functools import partial
from typing import Any

import numpy as np

from .laws import Case
from .measure import BACKENDS, Figure, Section, ours, race

_CASES = (Case("gamma", (2.5,)), Case("poisson", (4,)))

_IMPORT = """
import sys, time, numpy
sys.pycache_prefix, sys.dont_write_bytecode = sys.argv[1], sys.argv[2] == "False"
start = time.perf_counter()
import variates.gamma
print(time.perf_counter() - start)
"""
_JOB = """
import sys, numpy
from variates import gamma
law, rng, drawn = gamma.freeze(2.5), numpy.random.default_rng(1), 0
while "numba" not in sys.modules and drawn < 2000:
    law.sample(size=10**6, rng=rng)
    drawn += 1
print(drawn)
"""


def scaling() -> Section:
    """Two threads against one, 10^8 draws against 10^7, and memory beyond the output."""
    figures, times = [], {}
    for case in _CASES:
        law, rng = case.module.freeze(*case.parameters), np.random.default_rng(1)
        for backend in BACKENDS:
            draw = partial(law.sample, rng=rng, backend=backend)
            contenders = {"10⁷": partial(draw, size=10**7), "10⁸": partial(draw, size=10**8)}
            row = race(contenders, 10**7, rounds=3)
            row["10⁸"] /= 10
            growth = row["10⁸"] / row["10⁷"]
            name = f"{case}, time a draw at 10⁸ over that at 10⁷"
            figures.append(Figure(name, growth, 1.3, backend, bound="at most"))
            for size, label in ((10**7, "10⁷"), (10**8, "10⁸")):
                name, spare = f"{case}, memory beyond {label} draws", _megabytes_beyond(draw, size)
                figures.append(Figure(name, spare, 32, backend, " MB", "at most"))
            if backend == "numba":
                pair = race(
                    {str(n): partial(draw, size=10**7, threads=n) for n in (1, 2)}, 10**7, 15
                )
                row["10⁷, two threads"] = pair["2"]
                name = f"{case}, two threads against one at 10⁷"
                figures.append(Figure(name, pair["1"] / pair["2"], 1.6, backend))
            times[f"{case}, {ours(backend)}"] = row
    return Section("Threads, long runs and memory", figures, times)


def start() -> Section:
    """The time to import a law, and the point at which `auto` loads numba."""
    figures = []
    for cached, state in ((True, "with its bytecode cached"), (False, "from source alone")):
        name, target = f"import of a law after numpy, {state}", 30 if cached else None
        figures.append(Figure(name, _import_milliseconds(cached), target, "", " ms", "at most"))
    if "numba" in BACKENDS:
        name = 'draws before backend="auto" loads numba'
        figures.append(Figure(name, _number_printed_by(_JOB), unit=" million"))
    return Section("Starting up", figures)


def _import_milliseconds(cached: bool) -> float:
    with tempfile.TemporaryDirectory() as folder:
        return 1e3 * min(_number_printed_by(_IMPORT, folder, str(cached)) for _ in range(7))


def _megabytes_beyond(draw: Any, size: int) -> float:
    """numpy and numba both report their allocations to tracemalloc."""
    tracemalloc.start()
    try:
        output = draw(size=size).nbytes
        return float(tracemalloc.get_traced_memory()[1] - output) / 1e6
    finally:
        tracemalloc.stop()


def _number_printed_by(script: str, *arguments: str) -> float:
    return float(subprocess.check_output([sys.executable, "-c", script, *arguments], text=True))
