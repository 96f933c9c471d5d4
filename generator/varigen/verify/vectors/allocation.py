"""Test counts against their stated probabilities, and against splitting in another order."""

from __future__ import annotations

from functools import partial
from types import ModuleType
from typing import Any

import numpy as np

from varigen.runtime.types import Array
from varigen.spec.model import Example
from varigen.spec.vectors.allocation import COUNT, REST, WEIGHT, AllocationSpec
from varigen.verify.fit import misfit
from varigen.verify.vectors import checks
from varigen.verify.vectors.arrays import drawn, value_at
from varigen.verify.verdict import Verdict

_MOST_OUTCOMES = 2_000


def verify(spec: AllocationSpec, module: ModuleType) -> Verdict:
    passed = "the counts follow the spec's construction" + " and pmf" * bool(spec.log_density)
    return checks.verdict(spec, module, partial(_fault, spec, module), passed)


def _fault(
    spec: AllocationSpec, module: ModuleType, law: Any, example: Example, rng: np.random.Generator
) -> str | None:
    total = int(value_at(spec.total.expr, example))
    draws = law.sample(checks.affordable(law) // 2, rng=rng)
    if draws.min() < 0 or (draws.sum(axis=1).astype(float) != total).any():
        return f"the counts are negative or do not add up to {total}"
    fault = checks.differ(draws, _one_by_one(spec, module, example, total, len(draws), rng))
    if fault:
        return f"{fault}: the law depends on the order in which the categories are split"
    return _off_mass(spec, law, example, draws) if spec.log_density else None


def _one_by_one(
    spec: AllocationSpec,
    module: ModuleType,
    example: Example,
    total: int,
    size: int,
    rng: np.random.Generator,
) -> Array:
    """Each category in turn against all the heavier ones."""
    weights = np.array(example[spec.weights.name], np.float64)
    order = [index for index in np.argsort(weights, kind="stable") if weights[index]]
    counts, left = np.zeros((size, weights.size), np.int64), np.full(size, total)
    for step, index in enumerate(order[:-1]):
        rows = np.flatnonzero(left)
        rest = weights[order[step + 1 :]].sum()
        values = {**example, COUNT.name: left[rows], WEIGHT.name: weights[index], REST.name: rest}
        counts[rows, index] = drawn(module, spec.split, values, rows.size, rng)
        left -= counts[:, index]
    counts[:, order[-1:]] = left[:, None]
    return counts


def _off_mass(spec: AllocationSpec, law: Any, example: Example, draws: Array) -> str | None:
    """The first draws name some outcomes, and the others are counted on them."""
    assert spec.log_density is not None
    pilot = min(_MOST_OUTCOMES, len(draws) // 2)
    mixers = np.random.PCG64(0).random_raw(draws.shape[1])
    codes = draws.view(np.uint64) @ mixers
    named, first = np.unique(codes[:pilot], return_index=True)
    outcomes = draws[first]
    logs = value_at(spec.log_density.expr, {**example, spec.point.name: outcomes}).ravel()
    chances = np.exp(np.broadcast_to(logs, named.shape))
    if not chances.sum() < 1 + 1e-6:
        return "the stated `logpmf` is undefined at a draw, or sums to more than 1"
    index = np.searchsorted(named, codes[pilot:]).clip(max=named.size - 1)
    counts = np.bincount(
        np.where(named[index] == codes[pilot:], index, named.size), None, named.size + 1
    )
    chances = np.append(chances, max(1 - chances.sum(), 0))
    places = [*(f"on {outcome}" for outcome in outcomes.tolist()), "on other outcomes"]
    return misfit(
        counts, chances, 1e-6 * chances + 1e-9, places.__getitem__
    ) or checks.disagreement("logpmf", law.logpmf(outcomes), np.log(chances[:-1]), 1e-6)
