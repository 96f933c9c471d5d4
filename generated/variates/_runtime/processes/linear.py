"""Stationary series that are linear in normal noise: autoregressions, moving averages and both."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import number, shown, vector
from ..parameters import require
from ..source import Source
from ..structured import Origin
from ..types import Array
from .autoregression import Autoregression, NotStationary
from .base import BLOCK, Draw, Process, extent, require_room

_LONGEST_DIRECT = 512  # Longer moving averages go through the Fourier transform.


def lag_weights(name: str, value: Any, whole: bool = False) -> Array:
    """The coefficients of lags 1, 2, ...; there may be none, and a number is that of lag 1."""
    if isinstance(value, list | tuple) and not value or getattr(value, "shape", None) == (0,):
        return np.empty(0)
    return vector(name, [value] if np.isscalar(value) else value, whole)


def stationary_recursion(name: str, coefficients: Array) -> Autoregression | None:
    try:
        return Autoregression(coefficients) if coefficients.any() else None
    except NotStationary:
        raise ValueError(
            f"{name} = {shown(coefficients)} is explosive or has a unit root, so no series is "
            "stationary: every root of 1 - a1*z - ... - ap*z**p must lie outside the unit circle"
        ) from None


class LinearSeries(Process):
    """The two filters commute, so a moving average of a stationary autoregression is exact."""

    def __init__(
        self,
        origin: Origin,
        steps: Any,
        normal: Draw,
        autoregressive: Any = (),
        moving_average: Any = (),
        sigma: Any = 1.0,
        mean: Any = 0.0,
        name: str = "autoregressive",
    ) -> None:
        super().__init__(origin)
        self._steps, self._normal = extent("steps", steps, whole=True), normal
        self._mean, sigma = number("mean", mean), number("sigma", sigma)
        require(sigma >= 0, "sigma >= 0", sigma=sigma)
        self._weights = sigma * np.append(1.0, lag_weights("moving_average", moving_average))
        self._recursion = stationary_recursion(name, lag_weights(name, autoregressive))

    def _paths(self, count: int, source: Source) -> Array:
        steps, length = self._steps, self._steps + self._weights.size - 1
        require_room(8 * (count * steps + 3 * length), f"steps = {steps}", count)
        result = np.empty((count, steps))
        group = max(4 * BLOCK // max(length, 1), 1)
        for first in range(0, count if steps else 0, group):
            part = result[first : first + group]
            series = self._normal(size=(len(part), length), rng=source)
            if self._recursion:
                self._recursion.apply(series)
            np.add(self._averaged(series), self._mean, out=part)
            if not np.isfinite(part).all():
                raise OverflowError(f"{self} has values beyond the range of float64")
        return result

    def _averaged(self, series: Array) -> Array:
        weights, lags = self._weights, self._weights.size - 1
        if not lags:
            return np.multiply(series, weights[0], out=series)
        if lags > _LONGEST_DIRECT:
            size = 1 << (series.shape[1] - 1).bit_length()
            spectrum = np.fft.rfft(series, size) * np.fft.rfft(weights, size)
            return np.fft.irfft(spectrum, size)[:, lags : series.shape[1]]
        # The paths are filtered end to end, and the values that straddle two are dropped.
        return np.convolve(series.ravel(), weights)[: series.size].reshape(series.shape)[:, lags:]
