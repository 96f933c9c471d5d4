"""Sums over wide ranges of integers, from polynomials through a few of their weights.

Weights that follow a pattern, such as parity, are summed in groups of one period, whose totals
are smooth again. A panel is a range of whole groups.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ..errors import DensityError
from ..types import Array
from . import ranges
from .cover import Cover
from .kernel import Kernel
from .ranges import NARROW

_NODES = 16
_PLACES = (1 - np.cos(np.pi * np.arange(_NODES) / (_NODES - 1))) / 2
_TOLERANCE = 1e-11
_WORST_ERROR = 1e-7
_LONGEST_PERIOD = 512
_DWARFED = 50.0
_ROUND = 256
_MOST_READ = 1 << 21
_UNRESOLVED = "the weights are too irregular, over too many integers, to be summed"


class Panels(NamedTuple):
    """Panels run along the last axis."""

    first: Array
    last: Array
    series: Array
    """Chebyshev coefficients of the running sum, on [-1, 1] from the first group to the last."""
    error: Array

    @property
    def weight(self) -> Array:
        return 2 * self.series[1::2].sum(axis=0)

    def take(self, index: Array) -> Panels:
        return Panels(*(column[..., index] for column in self))

    def joined(self, other: Panels) -> Panels:
        return Panels(*(np.concatenate(pair, axis=-1) for pair in zip(self, other, strict=True)))


def lay(cover: Cover) -> tuple[Panels, Array, int]:
    """Panels on a cover's ranges, the integers that they leave over, and the period."""
    kernel, held = cover.kernel, cover.high > -np.inf
    first, last = cover.first[held], cover.last[held]
    period = _period(cover)
    if period > 1:
        first, last = _merged(first, last, cover.unsettled[held], period)
    whole = last - (last - first + 1) % period
    ragged = whole < last
    points = [ranges.members(whole[ragged] + 1, last[ragged])]

    def fitted(first: Array, last: Array) -> Panels:
        narrow = last - first < NARROW // 2 * period
        if (last - first)[narrow].sum() > 2 * _MOST_READ:
            raise DensityError(_UNRESOLVED, float(first[narrow][0]))
        points.append(ranges.members(first[narrow], last[narrow]))
        return fit(kernel, first[~narrow], last[~narrow], period)

    panels, read = fitted(first, whole), 0
    while read < _MOST_READ:
        rough = np.flatnonzero(panels.error > _TOLERANCE * panels.weight + 1e-320)
        if not rough.size:
            break
        worst = rough[np.argsort(-panels.error[rough], kind="stable")[: -(-_ROUND // period)]]
        parts = fitted(*ranges.divide(panels.first[worst], panels.last[worst], 4, period))
        panels = panels.take(np.delete(np.arange(panels.first.size), worst)).joined(parts)
        read += points[-1].size + parts.first.size * _NODES * period * 8
    return panels.take(np.argsort(panels.first)), np.concatenate(points), period


def require_accuracy(cover: Cover, panels: Panels, total: float) -> None:
    # The errors of rough panels are independent, as each has its own nodes.
    if not np.sqrt(np.square(panels.error / total).sum()) < _WORST_ERROR:
        raise DensityError(_UNRESOLVED, float(panels.first[np.argmax(panels.error)]))
    if not cover.unseen.sum() < _WORST_ERROR * total and _period(cover) == 1:
        raise DensityError(_UNRESOLVED, float(cover.first[np.argmax(cover.unseen)]))


def fit(
    kernel: Kernel, first: Array, last: Array, period: int, order: int = 0, centre: int = 0
) -> Panels:
    """Panels for the weights times (k - centre)**order."""
    groups = (last - first + 1) // period
    nodes = np.minimum(
        np.rint(_PLACES * (groups[:, None] - 1)).astype(np.int64), groups[:, None] - 1
    )
    k = (first[:, None] + period * nodes)[..., None] + np.arange(period)
    values = (np.exp(kernel.heights(k)) * ranges.offsets(k, centre) ** order).sum(axis=-1)
    basis = chebyshev.chebvander((2.0 * nodes + 1) / groups[:, None] - 1, _NODES - 1)
    terms = np.linalg.solve(basis, values[..., None])[..., 0].T
    error = np.abs(terms[-2:]).sum(axis=0)
    # Through irregular weights a polynomial may turn negative, and their mean says as much.
    irregular = error > 1e-4 * np.abs(terms[0])
    terms[:, irregular] = 0.0
    terms[0, irregular] = values[irregular].mean(axis=1)
    # The Euler-Maclaurin formula, in its midpoint form.
    step = 2 / groups
    series = chebyshev.chebint(terms) / step
    series[:-2] -= chebyshev.chebder(terms) * (step / 24)
    series[:-4] += chebyshev.chebder(terms, 3) * (7 * step**3 / 5760)
    return Panels(first, last, series, error * groups)


def _period(cover: Cover) -> int:
    """The least stride along which the heights are smooth, amid the unsettled ranges."""
    suspects = np.flatnonzero(cover.unsettled & (cover.high > -np.inf))
    if not suspects.size:
        return 1
    start = int(cover.first[suspects[suspects.size // 2]])
    count = min(8 * _LONGEST_PERIOD, int(cover.last[-1]) - start + 1)
    heights = cover.kernel.heights(start + np.arange(count))
    zero = ~(heights > heights.max() - _DWARFED)
    heights[zero] = 0.0
    for period in range(1, count // 8 + 1):
        if np.array_equal(zero[period:], zero[:-period]):
            rows = heights[: count // period * period].reshape(-1, period)
            if np.abs(np.diff(rows, 4, axis=0)).max() < 1e-8:
                return period
    return 1


def _merged(first: Array, last: Array, unsettled: Array, period: int) -> tuple[Array, Array]:
    """Join unsettled neighbours, a period of them at a time, as groups need wider panels."""
    joins = unsettled[1:] & unsettled[:-1] & (first[1:] - 1 == last[:-1])
    joins &= (np.arange(joins.size) % period != 0) & (first[1:] % (1 << 61) != 0)
    return first[np.append(True, ~joins)], last[np.append(~joins, True)]
