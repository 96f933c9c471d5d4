"""A Gaussian process at given times, from the formulas of its mean and its covariance."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import vector
from ..covariance import EPSILON, covariance_factor
from ..errors import NotApplicable
from ..parameters import require
from ..source import Source
from ..structured import Origin
from ..types import Array, Formula, Values
from .base import BLOCK, Draw, Process, require_room

_TOLERANCE = 1e-9
_MATRIX_COPIES = 6  # that factoring holds at once
_LOG_RANGE = 100.0  # how far a product of slopes may stray from 1


class GaussianProcess(Process):
    """`markov` says that the covariance is known to have that property."""

    def __init__(
        self,
        origin: Origin,
        mean: Formula,
        covariance: Formula,
        parameters: tuple[Values, ...],
        times: Any,
        normal: Draw,
        method: str,
        markov: bool = False,
        support: tuple[Values, Values] = (-np.inf, np.inf),
    ) -> None:
        super().__init__(origin)
        times, (low, high) = vector("times", times), support
        require((low <= times) & (times <= high), f"{low:g} <= times <= {high:g}", times=times)
        self._order: Array | None = None
        if not (times[1:] > times[:-1]).all():
            times, self._order = np.unique(times, return_inverse=True)
        self._normal = normal
        kernel = Covariance(covariance, tuple(map(np.float64, parameters)))
        with np.errstate(all="ignore"):
            self._mean = np.broadcast_to(mean(times, *kernel.parameters), times.shape)
            require(np.isfinite(self._mean), "the mean is finite", time=times)
            self._map = _noise_map(kernel, times, method if markov else "cholesky")

    def _paths(self, count: int, source: Source) -> Array:
        length = self._mean.size if self._order is None else self._order.size
        require_room(8 * count * length, f"a path at {length:,} times", count)
        result, group = np.empty((count, length)), max(BLOCK // length, 64)
        for first in range(0, count, group):
            part = result[first : first + group]
            values = self._map(self._normal(size=(len(part), self._map.width), rng=source))
            values += self._mean
            part[:] = values if self._order is None else values[:, self._order]
        return result


class Covariance:
    def __init__(self, formula: Formula, parameters: tuple[Values, ...]) -> None:
        self.formula, self.parameters = formula, parameters

    def __call__(self, s: Array, t: Array) -> Array:
        values = np.empty(np.broadcast_shapes(s.shape, t.shape))
        values[:] = self.formula(s, t, *self.parameters)
        require(np.isfinite(values), "the covariance is finite", s=s, t=t)
        return values

    def variances(self, times: Array) -> Array:
        """A variance that is all rounding, as at the end of a bridge, is made exactly 0."""
        variances = self(times, times)
        small = (variances != 0) & (variances < _TOLERANCE * variances.max(initial=0.0))
        if small.any():
            from ..arithmetic.enclosure import enclose

            found = enclose(lambda t: self.formula(t, t, *self.parameters), *[times[small]] * 2)
            variances[np.flatnonzero(small)[(found.low <= 0) & (found.high >= 0)]] = 0
        rule = "the covariance is positive semidefinite, so no variance is negative"
        require(variances >= 0, rule, time=times, variance=variances)
        return variances


def _noise_map(covariance: Covariance, times: Array, method: str) -> Factor | Recursion:
    variances = covariance.variances(times)
    varying = np.flatnonzero(variances)
    # The past can reach beyond a value that is pinned, as it does for the covariance s*t.
    if method != "cholesky" and (not varying.size or np.ptp(varying) < varying.size):
        return Recursion(covariance, times, variances)
    if method == "markov":
        raise NotApplicable("method 'markov' needs a positive variance at all but the outer times")
    return Factor(covariance, times, variances)


class Factor:
    def __init__(self, covariance: Covariance, times: Array, variances: Array) -> None:
        request = f"the covariance matrix of {times.size:,} times"
        require_room(8 * _MATRIX_COPIES * times.size**2, request, 1)
        matrix = covariance(times[:, None], times)
        np.fill_diagonal(matrix, variances)
        self._factor = covariance_factor("covariance", matrix)
        self.width = self._factor.shape[1]

    def __call__(self, noise: Array) -> Array:
        return noise @ self._factor.T


class Recursion:
    """x[i] = slope[i] x[i-1] + deviation[i] z[i]: a running sum, but for the slopes."""

    def __init__(self, covariance: Covariance, times: Array, variances: Array) -> None:
        self.width = times.size
        spread, shared = np.sqrt(variances), covariance(times[:-1], times[1:])
        most = spread[:-1] * spread[1:]
        allowed = np.where(most > 0, most * (1 + _TOLERANCE), _TOLERANCE * variances.max())
        rule = "the covariance is positive semidefinite, so no correlation exceeds 1"
        require(np.abs(shared) <= allowed, rule, s=times[:-1], t=times[1:])
        correlation = np.where(most > 0, shared / most, 0.0)
        fresh = np.append(1.0, (1 - correlation) * (1 + correlation))
        slopes = np.append(0.0, np.where(most > 0, shared / variances[:-1], 0.0))
        # A run of the sum ends before its product of slopes could overflow or vanish.
        drift = np.cumsum(np.abs(np.log(np.abs(slopes))).clip(max=2 * _LOG_RANGE)) // _LOG_RANGE
        starts = np.flatnonzero(np.diff(drift, prepend=-1))
        self._runs = list(zip(starts, [*starts[1:], times.size], slopes[starts], strict=True))
        slopes[starts] = 1
        self._products = np.concatenate([np.cumprod(slopes[a:b]) for a, b, _ in self._runs])
        self._gains = spread * np.sqrt(np.where(fresh > 4 * EPSILON, fresh, 0)) / self._products

    def __call__(self, noise: Array) -> Array:
        noise *= self._gains
        for start, stop, slope in self._runs:
            run = noise[:, start:stop]
            if slope:
                run[:, 0] += slope * noise[:, start - 1]
            np.cumsum(run, axis=1, out=run)
            run *= self._products[start:stop]
        return noise
