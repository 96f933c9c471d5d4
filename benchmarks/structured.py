"""Laws that take data, random vectors and paths."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from scipy.stats.sampling import DiscreteAliasUrn

from .laws import Case
from .measure import BACKENDS, MILLION, Figure, Section, ours, race, speedups


def categorical() -> Section:
    """A frozen categorical of 1,000 weights against scipy's alias urn, and large set-ups."""
    rng, module = np.random.default_rng(1), Case("categorical").module
    weights = rng.random(1000)
    law = module.freeze(weights)
    contenders = {
        "DiscreteAliasUrn": partial(DiscreteAliasUrn(weights, random_state=rng).rvs, MILLION),
        **{ours(b): partial(law.sample, size=MILLION, rng=rng, backend=b) for b in BACKENDS},
    }
    times = {"1,000 weights": race(contenders, MILLION)}
    figures = [
        Figure("against DiscreteAliasUrn", ratio, 2, backend)
        for backend in BACKENDS
        for ratio in speedups(times, "DiscreteAliasUrn", backend).values()
    ]

    def set_up(weights: Any) -> None:
        module.freeze(weights).sample(size=1000, rng=rng)

    sizes = {"one": MILLION, "four": 4 * MILLION}
    seconds = race({name: partial(set_up, rng.random(n)) for name, n in sizes.items()}, 1e9, 3)
    growth = seconds["four"] / seconds["one"] / 4
    figures += [
        Figure("set-up for 10⁶ weights", seconds["one"], 1, unit=" s", bound="at most"),
        Figure("set-up a weight, at 4·10⁶ over that at 10⁶ (1 is linear)", growth),
    ]
    return Section("10⁶ draws from a frozen categorical", figures, times)


def ordered() -> Section:
    """Order statistics against numpy's draws, sorted."""
    rng = np.random.default_rng(1)

    def sort(case: Case) -> None:
        case.rival(rng)(*case.parameters, size=MILLION).sort()

    times = {}
    for case in (Case("uniform"), Case("exponential"), Case("normal"), Case("gamma", (2.5,))):
        law = case.module.freeze(*case.parameters)
        contenders = {
            "numpy": partial(sort, case),
            ours("numpy"): partial(law.order_statistics, MILLION, rng=rng),
        }
        times[str(case)] = race(contenders, MILLION)
    figures = [
        Figure(f"against drawing and sorting, {case}", ratio, 1, "numpy")
        for case, ratio in speedups(times, "numpy", "numpy").items()
    ]
    return Section("Order statistics of 10⁶", figures, times)


def vectors() -> Section:
    """Multivariate normals and a Markov path."""
    rng = np.random.default_rng(1)
    normals, path = _normals(rng), _markov_path(rng)
    rivals = (
        ("multivariate_normal, 10⁵ in 10 dimensions", "numpy's Cholesky route", normals, (1, 1)),
        ("Markov path of 10⁶ steps on 10 states", "a loop over choice", path, (10, 100)),
    )
    figures = [
        Figure(f"{case}, against {rival}", row["numpy"] / row[ours(backend)], target, backend)
        for case, rival, row, targets in rivals
        for backend, target in zip(BACKENDS, targets, strict=False)
    ]
    times = {case: row for case, _, row, _ in rivals}
    return Section("Vectors and processes", figures, times, "ns a number")


def _normals(rng: np.random.Generator) -> dict[str, float]:
    mean, factor = rng.random(10), rng.random((10, 10))
    cov, size = factor @ factor.T + np.eye(10), MILLION // 10
    draw = partial(Case("multivariate_normal").module.sample, mean, cov, size=size, rng=rng)
    contenders = {
        "numpy": partial(rng.multivariate_normal, mean, cov, size, method="cholesky"),
        **{ours(backend): partial(draw, backend=backend) for backend in BACKENDS},
    }
    return race(contenders, MILLION)


def _markov_path(rng: np.random.Generator) -> dict[str, float]:
    transition, looped = rng.dirichlet(np.ones(10), 10), MILLION // 50

    def loop() -> None:
        state = 0
        for _ in range(looped):
            state = rng.choice(10, p=transition[state])

    draw = partial(Case("markov_chain").module.sample, transition, 0, MILLION, rng=rng)
    times = race(
        {"numpy": loop, **{ours(b): partial(draw, backend=b) for b in BACKENDS}}, MILLION, 3
    )
    times["numpy"] *= MILLION / looped  # the loop's cost a step does not depend on its length
    return times
