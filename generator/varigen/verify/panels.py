"""A stretch of a ray, on which a polynomial stands in for the formula or for its logarithm."""

from __future__ import annotations

import math
from typing import Any

import mpmath
import numpy as np
from numpy.polynomial import chebyshev, legendre

from varigen.verify.evaluation import Real
from varigen.verify.fit import Floats
from varigen.verify.rays import Ray

_NODES = np.sin(np.linspace(0, np.pi / 2, 21))[1:-1] ** 2
_GAUSS_NODES, _GAUSS_WEIGHTS = legendre.leggauss(48)
_WIDEST_RANGE = 50
"""Of the log height within a panel: the Gauss rule integrates that much to the last digit."""
_MOST_LISTED = 40
_MOST_SUMMED = 4_096
_TALLEST = 1e200


class Listed:
    """A few integers, each with its own weight."""

    relative_error = absolute_error = 0.0

    def __init__(self, ray: Ray, near: Real, far: Real, unit: Real) -> None:
        self.ray, self.near, self.far = ray, near, far
        distances = [near + step for step in range(int(far - near) + 1)]
        self._weights = [float(ray.height(distance) / distance / unit) for distance in distances]
        self.mass = math.fsum(self._weights)

    def between(self, near: Real, far: Real) -> float:
        return math.fsum(self._weights[int(near - self.near) : int(far - self.near) + 1])


class Fitted:
    """Distances from `near` to `far`, both included. Masses are in multiples of `unit`."""

    def __init__(self, ray: Ray, near: Real, far: Real, unit: Real, seen: list[Real]) -> None:
        """The fit must also agree with the heights at the distances `seen` by the scan."""
        self.ray, self.near, self.far = ray, near, far
        self._span = mpmath.log(far / near)
        inner = (ray.snapped(near * mpmath.exp(self._span * node)) for node in _NODES.tolist())
        nodes = list(dict.fromkeys([near, *inner, far]))
        distances = [*nodes, *(distance for distance in seen if near < distance < far)]
        top = max(map(ray.height, distances)) or mpmath.mpf(1)
        heights = np.array([float(ray.height(distance) / top) for distance in distances])
        places = np.array([self._place(distance) for distance in distances])
        self._top = float(min(top / unit, _TALLEST))

        self._logarithmic = False
        self._series, error = _interpolate(places, heights, len(nodes))
        self.relative_error, self.absolute_error = 0.0, 2 * error * self._top * float(self._span)
        if heights.min() > math.exp(-_WIDEST_RANGE):
            series, log_error = _interpolate(places, np.log(heights), len(nodes))
            if log_error < min(max(30 * error, 1e-12), 0.01):
                self._logarithmic, self._series = True, series
                self.relative_error, self.absolute_error = log_error, 0.0
        self.mass = self.between(near, far)

    def between(self, near: Real, far: Real) -> float:
        mass = self._sum(near, far) if self.ray.discrete else self._integral(near, far)
        return max(mass, 0.0)

    def _place(self, distance: Real) -> float:
        """From -1 at the near end to 1 at the far one."""
        return 2 * float(mpmath.log(distance / self.near) / self._span) - 1

    def _heights(self, places: Any) -> Floats:
        values = chebyshev.chebval(places, self._series)
        return self._top * (np.exp(values) if self._logarithmic else values)

    def _integral(self, near: Real, far: Real) -> float:
        span = mpmath.log(far / near)
        places = self._place(near) + float(span / self._span) * (_GAUSS_NODES + 1)
        return float(self._heights(places) @ _GAUSS_WEIGHTS) * float(span) / 2

    def _sum(self, first: Real, last: Real) -> float:
        if last - first < _MOST_SUMMED:
            return float(self._weights(first, int(last - first) + 1).sum())
        if first < _MOST_SUMMED / 2:
            head = mpmath.mpf(_MOST_SUMMED // 2)
            return self._sum(first, head - 1) + self._sum(head, last)
        # Euler and Maclaurin's midpoint rule, with differences for the two slopes.
        slopes = np.diff([self._weights(first - 1, 2), self._weights(last, 2)]).ravel()
        return self._integral(first - 0.5, last + 0.5) - float(slopes[1] - slopes[0]) / 24

    def _weights(self, first: Real, count: int) -> Floats:
        share = float(1 / first)
        growth = np.arange(count) * share
        places = self._place(first) + 2 * np.log1p(growth) / float(self._span)
        return self._heights(places) * share / (1 + growth)


Panel = Listed | Fitted


def panel(ray: Ray, near: Real, far: Real, unit: Real, seen: list[Real]) -> Panel:
    if ray.discrete and far - near < _MOST_LISTED:
        return Listed(ray, near, far, unit)
    return Fitted(ray, near, far, unit, seen)


def _interpolate(places: Floats, values: Floats, nodes: int) -> tuple[Floats, float]:
    """The Chebyshev series through the first values, and its error as the others show it too."""
    basis = chebyshev.chebvander(places, nodes - 1)
    series = np.linalg.lstsq(basis[:nodes], values[:nodes])[0].astype(np.float64)
    return series, float(max(np.abs(series[-3:]).sum(), np.abs(basis @ series - values).max()))
