"""The set of laws against numpy's Generator and MKL, in each way that a user may call them."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial
from itertools import repeat
from statistics import geometric_mean
from typing import Any

import numpy as np

from .laws import THE_SET, Case
from .measure import BACKENDS, MILLION, Figure, Section, ours, race, speedups

Times = dict[str, dict[str, float]]

_TARGETS_OF_SINGLE_LAWS = {
    "gamma(2.5)": (2, 5),
    "weibull(1.5)": (2, 5),
    "poisson(4)": (5, 15),
    "binomial(100, 0.3)": (5, 15),
}


def frozen() -> Section:
    """10^6 draws from a frozen law."""
    mkl = _mkl()
    times = {}
    for case in THE_SET:
        contenders = _frozen_contenders(case, MILLION)
        if mkl:
            contenders["MKL"] = partial(case.rival(mkl), *case.parameters, size=MILLION)
        times[str(case)] = race(contenders, MILLION)
    figures = _summary(times, "numpy", (4, 10), slowest=(1, None))
    if mkl:
        figures += _summary(times, "MKL", (None, 2.5), slowest=(None, 1))
    for law, targets in _TARGETS_OF_SINGLE_LAWS.items():
        for backend, target in zip(BACKENDS, targets, strict=False):
            ratio = speedups(times, "numpy", backend)[law]
            figures.append(Figure(f"against numpy, {law}", ratio, target, backend))
    return Section("10⁶ draws from a frozen law", figures, times)


def small() -> Section:
    """1,000 draws from a frozen law."""
    times = {str(case): race(_frozen_contenders(case, 1000), 1000, calls=200) for case in THE_SET}
    return Section("1,000 draws from a frozen law", _summary(times, "numpy", (0.5, 1)), times)


def unfrozen() -> Section:
    """One call with new parameters, set-up included."""
    rng = np.random.default_rng(1)
    times = {}
    for case in THE_SET:
        fresh = iter([case.nudged(step) for step in range(1, 13)])
        contenders: dict[str, Callable[[], object]] = {
            "numpy": partial(case.rival(rng), *case.parameters, size=MILLION)
        }
        for backend in BACKENDS:
            contenders[ours(backend)] = partial(_call_afresh, case, fresh, rng, backend)
        times[str(case)] = race(contenders, MILLION, rounds=5)
    title = "10⁶ draws with new parameters, set-up included"
    return Section(title, _summary(times, "numpy", (1, 1.5)), times)


def varying() -> Section:
    """A different parameter for each draw."""
    rng = np.random.default_rng(1)
    spread = partial(rng.uniform, size=MILLION)
    cases = {
        "gamma(0.5 to 10)": ("gamma", spread(0.5, 10)),
        "beta(0.5 to 10, 0.5 to 10)": ("beta", spread(0.5, 10), spread(0.5, 10)),
        "poisson(1 to 100)": ("poisson", spread(1, 100)),
        "binomial(10 to 1000, 0.05 to 0.95)": (
            "binomial",
            rng.integers(10, 1001, MILLION),
            spread(0.05, 0.95),
        ),
    }
    times = {}
    for label, (name, *parameters) in cases.items():
        case = Case(str(name))
        contenders = {"numpy": partial(case.rival(rng), *parameters)}
        for backend in BACKENDS:
            draw = partial(case.module.sample, *parameters, rng=rng, backend=backend)
            contenders[ours(backend)] = draw
        times[label] = race(contenders, MILLION, rounds=5)
    figures = _summary(times, "numpy", (0.6, 1))
    return Section("10⁶ draws, each with its own parameters", figures, times)


def stream() -> Section:
    """`next(stream)` against numpy's scalar call."""
    rng, count = np.random.default_rng(1), 50_000
    times = {}
    for case in THE_SET:
        values = case.module.freeze(*case.parameters).stream(rng)
        contenders = {
            "numpy": _loop(case.rival(rng), case.parameters, count),
            ours("numpy"): _loop(next, (values,), count),
        }
        times[str(case)] = race(contenders, count, rounds=5)
    return Section("One scalar at a time", _summary(times, "numpy", (5,)), times)


def _loop(function: Any, arguments: tuple[Any, ...], count: int) -> Callable[[], None]:
    def run() -> None:
        for _ in repeat(None, count):
            function(*arguments)

    return run


def _call_afresh(case: Case, fresh: Any, rng: np.random.Generator, backend: str) -> object:
    return case.module.sample(**next(fresh), size=MILLION, rng=rng, backend=backend)


def _frozen_contenders(case: Case, size: int) -> dict[str, Callable[[], object]]:
    rng, law = np.random.default_rng(1), case.module.freeze(*case.parameters)
    return {
        "numpy": partial(case.rival(rng), *case.parameters, size=size),
        **{ours(b): partial(law.sample, size=size, rng=rng, backend=b) for b in BACKENDS},
    }


def _summary(
    times: Times,
    rival: str,
    targets: tuple[float | None, ...],
    slowest: tuple[float | None, ...] = (None, None),
) -> list[Figure]:
    """For each back end, the geometric mean of the ratios and the worst of them."""
    figures = []
    for backend, target, least in zip(BACKENDS, targets, slowest, strict=False):
        ratios = speedups(times, rival, backend)
        worst, mean = min(ratios, key=ratios.__getitem__), geometric_mean(ratios.values())
        figures += [
            Figure(f"against {rival}, geometric mean", mean, target, backend),
            Figure(f"against {rival}, worst case: {worst}", ratios[worst], least, backend),
        ]
    return figures


def _mkl() -> Any:
    os.environ["MKL_NUM_THREADS"] = "1"
    try:
        import mkl_random
    except ImportError:
        return None
    kind = getattr(mkl_random, "MKLRandomState", None) or mkl_random.RandomState
    return kind(1, brng="SFMT19937")
