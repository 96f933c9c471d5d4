"""The mass below a point, as piecewise polynomials, and the point below which a mass lies.

Both are accurate relative to the lower tail. The mirror image serves the upper tail.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence

import numpy as np

from ..types import Array
from .caps import Cap
from .panels import DEGREE, Panels

RootFinder = Callable[[Array, Array], Array]
"""From coefficients and targets, the places in [0, 1] where the polynomials meet the targets."""

_BLOCK = 4_096


class Cumulative:
    """Masses are shares of the whole: `unit` is one panel unit, `log_unit` one unit of a cap."""

    def __init__(
        self, panels: Panels, caps: Sequence[Cap], unit: float, log_unit: float, mirrored: bool
    ) -> None:
        left, right, series = panels.left, panels.right, panels.series
        if mirrored:
            left, right = -right, -left
            series = series * (-1.0) ** np.arange(DEGREE + 1)[:, None]
            caps = [cap.mirrored() for cap in caps]
        with np.errstate(all="ignore"):
            masses = np.append(panels.mass * unit, [np.exp(c.log_mass + log_unit) for c in caps])
            powers = np.einsum("jk,kn->jn", _to_powers(), series) * unit
        left = np.append(left, [cap.left for cap in caps])
        order = np.argsort(left, kind="stable")
        order = order[masses[order] > 0]
        self.left = left[order]
        self.right = np.append(right, [cap.right for cap in caps])[order]
        self.mass = masses[order]
        self.through = np.cumsum(self.mass)
        self.before = np.append(0.0, self.through[:-1])
        self._powers = np.append(powers, np.zeros((DEGREE + 1, len(caps))), axis=1)[:, order]
        self._caps = [
            (int(row), caps[order[row] - panels.size])
            for row in np.flatnonzero(order >= panels.size)
        ]

    def below(self, x: Array) -> Array:
        """The mass below each of a vector of points."""
        return _in_blocks(self._below, x)

    def solve(self, levels: Array, find_root: RootFinder | None = None) -> Array:
        """The least points with these masses below them."""
        return _in_blocks(lambda block: self._solve(block, find_root or newton), levels)

    def row_of(self, levels: Array) -> Array:
        return np.searchsorted(self.through[:-1], levels)

    def _below(self, x: Array) -> Array:
        row = np.searchsorted(self.left[1:], x, side="right")
        left, mass = self.left[row], self.mass[row]
        place = np.clip((x - left) / (self.right[row] - left), 0, 1)
        part = np.where(place == 1, mass, _value(self._powers.take(row, axis=1), place))
        for index, cap in self._caps:
            if (inside := row == index).any():
                part[inside] = mass[inside] * cap.below(x[inside])
        return np.minimum(self.before[row] + np.clip(part, 0, mass), 1.0)

    def _solve(self, levels: Array, find_root: RootFinder) -> Array:
        row = self.row_of(levels)
        left, right, mass = self.left[row], self.right[row], self.mass[row]
        target = np.minimum(levels - self.before[row], mass)
        place = find_root(self._powers.take(row, axis=1) / mass, target / mass)
        x = np.minimum(left + place * (right - left), right)
        for index, cap in self._caps:
            if (inside := row == index).any():
                x[inside] = cap.quantile(target[inside] / mass[inside])
        return x


def newton(powers: Array, target: Array) -> Array:
    """Newton's method within a bracket, from the root for an exponential density."""
    growth = np.log(np.einsum("k,kn->n", np.arange(1.0, DEGREE + 2), powers) / powers[0])
    growth = np.where(np.abs(growth) > 1e-9, growth, 1e-9).clip(-30, 30)
    place = np.clip(np.log1p(target * np.expm1(growth)) / growth, 0, 1)
    roots, index = place.copy(), np.arange(place.size)
    low, high = np.zeros(place.size), np.ones(place.size)
    moving: Array = np.asarray(powers.any(axis=0))
    for _ in range(80):
        if 2 * np.count_nonzero(moving) <= moving.size:
            index, place, target, low, high = (a[moving] for a in (index, place, target, low, high))
            powers, moving = powers[:, moving], moving[moving]
            if not index.size:
                break
        value, slope = _value_and_slope(powers, place)
        low, high = np.where(value < target, place, low), np.where(value < target, high, place)
        step = (target - value) / slope
        inside = (place + step >= low) & (place + step <= high)
        place = np.where(moving, np.where(inside, place + step, (low + high) / 2), place)
        roots[index] = place
        moving &= ~(inside & (np.abs(step) <= 1e-9 * place)) & (high - low > 1e-16)
    return roots


def bisect(powers: Array, target: Array) -> Array:
    place = np.full(target.size, 0.5)
    for step in 0.5 ** np.arange(2, 52):
        place += np.copysign(step, target - _value(powers, place))
    return place


def _value(powers: Array, place: Array) -> Array:
    value = powers[-1] * place
    for coefficient in powers[-2::-1]:
        value += coefficient
        value *= place
    return value


def _value_and_slope(powers: Array, place: Array) -> tuple[Array, Array]:
    value, slope = powers[-1] * place, powers[-1].copy()
    for coefficient in powers[-2::-1]:
        value += coefficient
        slope *= place
        slope += value
        value *= place
    return value, slope


def _in_blocks(work: Callable[[Array], Array], values: Array) -> Array:
    results = np.empty(values.size)
    with np.errstate(all="ignore"):
        for start in range(0, values.size, _BLOCK):
            results[start : start + _BLOCK] = work(values[start : start + _BLOCK])
    return results


@functools.cache
def _to_powers() -> Array:
    """From a Chebyshev series on [0, 1] to the coefficients of s, s**2, ... in its integral."""
    table = np.zeros((DEGREE + 1, DEGREE + 1))
    table[0, 0], table[:2, 1] = 1, (-1, 2)
    for order in range(2, DEGREE + 1):
        last = table[:, order - 1]
        table[:, order] = 4 * np.roll(last, 1) - 2 * last - table[:, order - 2]
    return table / np.arange(1, DEGREE + 2)[:, None]
