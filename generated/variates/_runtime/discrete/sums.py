"""The weights of a cover, summed: the cdf, its inverse and the moments, within int64."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..errors import DensityError
from ..types import Array
from . import ranges
from .cover import Cover

if TYPE_CHECKING:
    from .panels import Panels


class Sums:
    """Cells in ascending order, each a single integer or a panel, and none of weight zero."""

    first: Array
    last: Array
    weights: Array
    panel_of: Array
    """The index of each cell's panel, or -1 for a single integer."""

    def __init__(self, cover: Cover) -> None:
        self.kernel, self.period = cover.kernel, 1
        self.panels: Panels | None = None
        self.first = self.last = cover.points
        self.weights = np.exp(cover.heights)
        self.panel_of = np.full(self.first.size, -1)
        if cover.first.size:
            self._add_panels(cover)
        self._keep(self.weights > 0)
        self.total = float(self.weights.sum())
        if not self.total < np.inf:
            place = float(self.first[np.argmax(self.weights)])
            raise DensityError("the weights have a peak that cannot be resolved", place)

    def _add_panels(self, cover: Cover) -> None:
        from . import panels

        found, points, self.period = panels.lay(cover)
        self.panels = found
        points = np.append(self.first, points)
        left_over = np.exp(self.kernel.heights(points[self.first.size :]))
        self.weights = np.concatenate([self.weights, left_over, found.weight])
        self.first, self.last = np.append(points, found.first), np.append(points, found.last)
        self.panel_of = np.append(np.full(points.size, -1), np.arange(found.first.size))
        self._keep(np.argsort(self.first, kind="stable"))
        if self.weights.any() or cover.unseen.any():
            panels.require_accuracy(cover, found, self.weights.sum())

    def _keep(self, index: Array) -> None:
        self.first, self.last = self.first[index], self.last[index]
        self.weights, self.panel_of = self.weights[index], self.panel_of[index]

    @cached_property
    def centre(self) -> int:
        """An integer near the median, about which moments do not cancel."""
        return int(self.first[np.searchsorted(np.cumsum(self.weights), self.total / 2)])

    def moment(self, order: int) -> float:
        """The sum of the weights times (k - centre)**order."""
        single = self.panel_of < 0
        total = (
            self.weights[single] * ranges.offsets(self.first[single], self.centre) ** order
        ).sum()
        if not single.all():
            from .panels import fit

            ends = self.first[~single], self.last[~single]
            total += fit(self.kernel, *ends, self.period, order, self.centre).weight.sum()
        return float(total)

    def split(self, cell: Array, k: Array) -> tuple[Array, Array]:
        """The weight up to k and that after it, within the panels of the given cells."""
        groups, extra = np.divmod(k - self.first[cell] + 1, self.period)
        place = 2.0 * groups / self._groups(cell) - 1
        value = _evaluate(self._series(cell), place)
        start, end = self._series_ends[:, self.panel_of[cell]]
        rest = np.zeros(k.size)
        for back in range(int(extra.max(initial=0))):
            chosen = np.flatnonzero(extra > back)
            rest[chosen] += np.exp(self.kernel.heights(k[chosen] - back))
        weight = self.weights[cell]
        return (value - start + rest).clip(0, weight), (end - value - rest).clip(0, weight)

    def locate(self, cell: Array, part: Array) -> Array:
        """About the integer of each cell's panel that has this part of its weight below it."""
        from numpy.polynomial.chebyshev import chebder

        series, place = self._series(cell), 2 * part - 1
        slope = chebder(series)
        target = self._series_ends[0, self.panel_of[cell]] + part * self.weights[cell]
        for _ in range(12):
            step = np.nan_to_num((_evaluate(series, place) - target) / _evaluate(slope, place))
            place = (place - step).clip(-1, 1)
            if np.abs(step).max() < 1e-8:
                break
        span = self.last[cell] - self.first[cell]
        return self.first[cell] + np.minimum(((place + 1) / 2 * (span + 1)).astype(np.int64), span)

    def _groups(self, cell: Array) -> Array:
        return (self.last[cell] - self.first[cell] + 1) // self.period

    def _series(self, cell: Array) -> Array:
        assert self.panels is not None
        return self.panels.series.take(self.panel_of[cell], axis=1)

    @cached_property
    def _series_ends(self) -> Array:
        assert self.panels is not None
        return np.array([_evaluate(self.panels.series, np.float64(end)) for end in (-1, 1)])


def _evaluate(series: Array, place: Array | np.float64) -> Array:
    """Clenshaw's recurrence, with a series of its own for each place."""
    twice, near, far = 2 * place, series[-1], 0.0
    for term in series[-2:0:-1]:
        near, far = term + twice * near - far, near
    return series[0] + place * near - far
