"""Thinning under a staircase that interval arithmetic proves to lie above the rate."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..types import Array
from .clocks import Quadrature
from .rate import Rate, RateError, divide

if TYPE_CHECKING:
    from ..source import Source

_WASTE = 0.1  # the share of the staircase that may lie above the rate's lower bounds
_MOST_STAIRS = 8_192
_MOST_ROUNDS = 60
_LOOSEST = 20.0  # how far the staircase may exceed the area of the rate's values


class Staircase:
    """Where no stair bounds the rate well, as beside a pole, numerical inversion takes over."""

    def __init__(self, rate: Rate, start: float, end: float) -> None:
        self._rate = rate
        left, right, _, height = _stairs(rate, start, end)
        masses = height * (right - left)
        self._windows: dict[int, Quadrature] = {}
        for first, stop in _unbounded_runs(masses):
            self._windows[first] = window = Quadrature(rate, left[first], right[stop - 1])
            masses[first:stop] = 0.0
            masses[first] = window.total
        self._left, self._right, self._height = left, right, height
        self._edges = np.append(0.0, np.cumsum(masses))
        self.total = float(self._edges[-1])

    def times(self, levels: Array, source: Source) -> Array:
        stair = np.searchsorted(self._edges[1:-1], levels)
        height, depth = self._height[stair], levels - self._edges[stair]
        times = np.minimum(self._left[stair] + depth / height, self._right[stair])
        values = np.where(height < np.inf, self._rate.at(times), 0.0)
        self._check(times, values, height)
        times[~(source.uniform(times.size) * height < values)] = np.nan
        for first, window in self._windows.items():
            inside = np.flatnonzero(stair == first)
            times[inside] = window.times(depth[inside], source)
        return times

    def acceptance(self) -> float:
        """About the share of the candidates that are kept."""
        bounded = self._height < np.inf
        left, right = divide(self._left[bounded], self._right[bounded], 16)
        kept = np.nansum(self._rate.at(left / 2 + right / 2) * (right - left))
        kept += sum(window.total for window in self._windows.values())
        return min(float(kept) / self.total, 1.0) if self.total else 1.0

    def _check(self, times: Array, values: Array, height: Array) -> None:
        self._rate.check_at(times, values)
        if (wrong := ~(values <= height * (1 + 1e-9))).any():
            place = f"time {times[np.argmax(wrong)]:.6g}"
            raise RateError(f"the rate overflows or exceeds its bound at {place}")


def _stairs(rate: Rate, start: float, end: float) -> Array:
    """Rows of left ends, right ends, lower bounds and upper bounds, in the order of time."""
    stairs = _bounded(rate, *divide(np.array([start]), np.array([end]), 256))
    # No division bounds a pole, so its first stair is given up whole, with room on either side.
    unbounded = stairs[3] == np.inf
    unbounded = np.convolve(unbounded, [1, 1, 1], "same") > 0
    given_up, stairs = stairs[:, unbounded], stairs[:, ~unbounded]
    for _ in range(_MOST_ROUNDS):
        left, right, low, high = stairs
        slack = (high - low) * (right - left)
        if slack.sum() <= _WASTE * (high * (right - left)).sum() or left.size > _MOST_STAIRS:
            break
        chosen = (slack >= slack.mean()) & (right - left > 1e-14 * right)
        if not chosen.any():
            break
        parts = _bounded(rate, *divide(left[chosen], right[chosen], 8))
        stairs = np.append(stairs[:, ~chosen], parts, axis=1)
    left, right, _, high = stairs
    area = (rate.at(left + 0.382 * (right - left)) * (right - left)).sum()
    if (high * (right - left)).sum() > _LOOSEST * (area + 1):
        high[:] = np.inf
    given_up[3] = np.inf
    stairs = np.append(stairs, given_up, axis=1)
    return stairs[:, np.argsort(stairs[0], kind="stable")]


def _bounded(rate: Rate, left: Array, right: Array) -> Array:
    found = rate.enclose(left, right)
    # Slopes give the tighter bounds where the terms of the formula cancel.
    middle = left / 2 + right / 2
    centre = rate.enclose(middle, middle)
    reach = np.abs(found.slope).max(axis=0) * np.maximum(middle - left, right - middle)
    reach[found.maybe_undefined] = np.inf
    high = np.fmin(found.high, (centre.high + reach) * (1 + 1e-14)).clip(0)
    return np.array([left, right, np.fmax(found.low, centre.low - reach).clip(0, high), high])


def _unbounded_runs(masses: Array) -> list[tuple[int, int]]:
    changes = np.flatnonzero(np.diff(~(masses < np.inf), prepend=False, append=False)).tolist()
    return list(zip(changes[::2], changes[1::2], strict=True))
