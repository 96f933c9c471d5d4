"""Each method of one density and of one pmf: its set-up, and its time a draw."""

from __future__ import annotations

import time
from functools import partial
from itertools import count

import numpy as np

from .laws import Case
from .measure import Section, race

_DRAWS = 200_000


def methods() -> Section:
    """Every method of gamma(2.5) and poisson(30), with numpy alone."""
    rng, steps, times = np.random.default_rng(1), count(100), {}
    for case in (Case("gamma", (2.5,)), Case("poisson", (30,))):
        for method in case.module.METHODS:
            try:
                law = case.module.freeze(*case.parameters, method=method)
            except ValueError:  # a recipe for other parameters
                continue
            contenders = {
                "numpy": partial(case.rival(rng), *case.parameters, size=_DRAWS),
                "ours": partial(law.sample, size=_DRAWS, rng=rng, backend="numpy"),
            }
            row = race(contenders, _DRAWS, rounds=3)
            times[f"{case}, {method}"] = {
                "ns a draw": row["ours"],
                "times as fast as numpy": row["numpy"] / row["ours"],
                "set-up, ms": min(_set_up(case, method, next(steps)) for _ in range(3)),
            }
    return Section("Method by method", [], times, unit="law and method")


def _set_up(case: Case, method: str, step: int) -> float:
    """Milliseconds to the first draws at parameters that no cache has seen."""
    start = time.perf_counter()
    case.module.freeze(**case.nudged(step), method=method).sample(100, rng=1, backend="numpy")
    return 1e3 * (time.perf_counter() - start)
