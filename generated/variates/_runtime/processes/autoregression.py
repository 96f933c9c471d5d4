"""The recursion x[t] = a[1] x[t-1] + ... + a[p] x[t-p] + z[t], started in its stationary law."""

from __future__ import annotations

import decimal

import numpy as np

from ..types import Array

_UNIT_ROOT = 1e-13  # A partial autocorrelation this close to 1 is a unit root, rounded.
_SAFE_VARIANCE = 1e4  # Beyond this, float64 loses digits on the way down to the lower orders.
_LARGEST_VARIANCE = 1e26  # Beyond this, the values' last digits drown the noise.
_LONGEST_BLOCK = 128
_LARGEST_CARRY = 1e3  # the most by which a block may magnify the rounding of the one before


class NotStationary(ValueError):
    """The coefficients have an explosive root or a unit root."""


class Autoregression:
    """Turns unit normal noise into the series, in place."""

    def __init__(self, coefficients: Array) -> None:
        self.order = coefficients.size
        self._predictors = _stationary_predictors(coefficients)
        self._carry, self._response = _block_responses(coefficients)

    def apply(self, series: Array) -> None:
        """Each row is one path."""
        order, (paths, steps) = self.order, series.shape
        # Each early value given those before it: together, a factor of the stationary covariance.
        for step, (weights, deviation) in enumerate(self._predictors[:steps]):
            series[:, step] = deviation * series[:, step] + series[:, :step] @ weights[::-1]
        length = len(self._response)
        blocks = max(steps - order, 0) // length
        end = order + blocks * length
        if blocks:
            noise = series[:, order:end].reshape(-1, length)
            series[:, order:end] = (noise @ self._response).reshape(paths, -1)
        if end < steps:
            series[:, end:] = series[:, end:] @ self._response[: steps - end, : steps - end]
        for start in range(order, steps, length):
            block = series[:, start : start + length]
            block += series[:, start - order : start] @ self._carry[:, : block.shape[1]]


def _stationary_predictors(coefficients: Array) -> list[tuple[Array, float]]:
    """For 0 to p - 1 earlier values, the weights of the best prediction and its deviation."""
    with np.errstate(all="ignore"):
        found = _step_down(coefficients, _SAFE_VARIANCE)
    if found is None:
        with decimal.localcontext(decimal.Context(prec=80)):
            exact = np.array([decimal.Decimal(value) for value in coefficients.tolist()])
            found = _step_down(exact, _LARGEST_VARIANCE)
    if found is None:
        raise NotStationary
    return found


def _step_down(weights: Array, largest_variance: float) -> list[tuple[Array, float]] | None:
    """The Levinson recursion run backward, in the arithmetic of the weights."""
    predictors, variance = [], 1.0
    while weights.size:
        partial, weights = weights[-1], weights[:-1]
        unexplained = (1 - partial) * (1 + partial)
        if not float(unexplained) > _UNIT_ROOT:
            return None
        variance /= float(unexplained)
        if variance > largest_variance:
            return None
        weights = (weights + partial * weights[::-1]) / unexplained
        predictors.append((weights.astype(np.float64), variance**0.5))
    return predictors[::-1]


def _block_responses(coefficients: Array) -> tuple[Array, Array]:
    """What a block of the series takes from the p values before it, and from its own noise."""
    order = coefficients.size
    paths = np.eye(order, order + _LONGEST_BLOCK)
    for step in range(_LONGEST_BLOCK):
        paths[:, order + step] = paths[:, step : order + step] @ coefficients[::-1]
    tame = np.abs(paths[:, order:]).sum(axis=0) <= _LARGEST_CARRY
    length = max(int(np.cumprod(tame).sum()), 1)
    impulse = paths[-1, order - 1 :]
    lag = np.arange(length) - np.arange(length)[:, None]
    return paths[:, order : order + length].copy(), np.triu(impulse[np.abs(lag)])
