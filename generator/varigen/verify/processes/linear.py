"""Verify a linear series against the autocovariances that the Yule-Walker equations give."""

from __future__ import annotations

from collections.abc import Iterator
from types import ModuleType

import numpy as np

from varigen.runtime.types import Array
from varigen.spec.model import Example, Formula
from varigen.spec.processes.linear import LinearSpec
from varigen.verify import fit
from varigen.verify.evaluation import value_of
from varigen.verify.processes.checking import normal_faults, verdict
from varigen.verify.verdict import Verdict

_FIRST_PATHS = 100_000
_LONG_PATHS = 10_000


def verify(spec: LinearSpec, module: ModuleType) -> Verdict:
    def faults(example: Example, _: str) -> Iterator[str | None]:
        values, noise = (
            weights_at(spec.autoregressive, example),
            weights_at(spec.moving_average, example),
        )
        mean, sigma = (float(value_of(part.expr, example)) for part in (spec.mean, spec.sigma))
        late = (
            128 + values.size + np.arange(-3, 4)
        )  # where one block of the recursion meets the next
        lags = np.flatnonzero(values)[-3:] + 1, np.flatnonzero(noise)[-3:] + 1
        spread = np.unique([0, *late, *lags[0], *lags[1], late[-1] + 40])
        first_paths = _FIRST_PATHS // (1 + noise.size // 24)
        for paths, steps in ((first_paths, np.arange(8)), (_LONG_PATHS, spread)):
            law = module.freeze(**example, steps=steps[-1] + 1)
            draws = law.sample(paths, rng=fit.generator(paths), backend="numpy")[:, steps]
            covariances = sigma**2 * autocovariances(values, noise, steps[-1] + 1)
            matrix = covariances[np.abs(steps - steps[:, None])]
            yield from normal_faults(draws, np.full(steps.size, mean), matrix)

    return verdict(spec, module, faults, "the first values and later ones have the stationary law")


def weights_at(lags: Formula, example: Example) -> Array:
    if lags.expr.is_Symbol:
        return np.array(example[lags.expr.name], np.float64)
    return np.array([float(value_of(weight, example)) for weight in lags.expr])


def autocovariances(values: Array, noise: Array, count: int) -> Array:
    """Those of the first `count` lags, for noise of unit variance."""
    order, reach = values.size, noise.size
    equations = np.eye(order + 1)
    for lag, weight in enumerate(values, 1):
        equations[np.arange(order + 1), np.abs(np.arange(order + 1) - lag)] -= weight
    pure = np.linalg.solve(equations, np.eye(order + 1)[0]).tolist()
    while len(pure) < count + reach:
        pure.append(float(values @ pure[: -order - 1 : -1]))
    weights = np.append(1.0, noise)
    two_sided = np.array(pure)[np.abs(np.arange(-reach, count + reach))]
    return np.convolve(two_sided, np.correlate(weights, weights, "full"), "valid")
