"""All that is known of a law down to some depth in its tails, and its cdf and quantiles."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..errors import DensityError
from ..types import Array
from .beyond import TOO_LARGE, beyond
from .cover import Cover
from .cumulative import Cumulative
from .kernel import Kernel
from .ranges import LARGEST, SMALLEST
from .sums import Sums

_NO_MASS = "the weights sum to zero: there is no mass"
_BATCH = 1 << 13


class Outline:
    """Raises a DensityError unless the weights have a finite, positive sum."""

    def __init__(self, kernel: Kernel, low: float, high: float, depth: float) -> None:
        if low > high:
            raise DensityError(_NO_MASS)
        if low > LARGEST or high < SMALLEST:
            raise OverflowError(TOO_LARGE)
        self.cover = Cover(kernel, int(max(low, SMALLEST)), int(min(high, LARGEST)), depth)
        self.sums = Sums(self.cover)
        self.outer = beyond(self.sums, min(low, -1)), beyond(self.sums, max(high, 1))
        self.outside = sum(part.weight for part in self.outer)
        self.total = self.outer[0].weight + self.sums.total + self.outer[1].weight
        if not self.total:
            raise DensityError(_NO_MASS)
        if not self.sums.total > 1e-20 * self.total:
            raise OverflowError(TOO_LARGE)

    @cached_property
    def cumulative(self) -> Cumulative:
        return Cumulative(self.sums.weights, self.outer[0].weight, self.outer[1].weight)

    def probability(self, k: Array, upper: bool) -> Array:
        """P(X <= k), or P(X > k) if `upper`, for a vector of int64."""
        cell = np.searchsorted(self.sums.last, k, side="right")
        values = self.cumulative.levels(upper)[cell]
        inside = np.flatnonzero(cell < self.sums.last.size)
        inside = inside[k[inside] >= self.sums.first[cell[inside]]]
        for start in range(0, inside.size, _BATCH):
            batch = inside[start : start + _BATCH]
            values[batch] = self._within(cell[batch], k[batch], upper)
        return values

    def _within(self, cell: Array, k: Array, upper: bool) -> Array:
        return self.cumulative.within(cell, *self.sums.split(cell, k), upper)

    def cell_at(self, level: Array, upper: bool) -> Array:
        """The cell in which the cdf, or the sf, reaches each level; -1 or the count if none."""
        return self.cumulative.cut_at(level, upper) - 1

    def quantile(self, cell: Array, level: Array, upper: bool) -> Array:
        """The least integer of each cell at which the cdf, or the sf, reaches its level."""
        k = self.sums.first[cell]
        if self.sums.panels is not None:
            wide = np.flatnonzero(self.sums.panel_of[cell] >= 0)
            for start in range(0, wide.size, _BATCH):
                batch = wide[start : start + _BATCH]
                k[batch] = self._search(cell[batch], level[batch], upper)
        return k

    def _search(self, cell: Array, level: Array, upper: bool) -> Array:
        """Bisection, whose first two cuts are on either side of a close guess."""
        levels = self.cumulative.levels(upper)
        part = np.nan_to_num((level - levels[cell]) / (levels[cell + 1] - levels[cell]))
        guess = self.sums.locate(cell, part.clip(0, 1))
        low, high = self.sums.first[cell], self.sums.last[cell]
        blur = (high - low) * np.spacing(level) / np.abs(levels[cell + 1] - levels[cell])
        margin = self.sums.period - 1 + np.fmin(2 * blur, 2.0**40).astype(np.int64)
        cuts = [
            guess - np.minimum(margin + 1, guess - low),
            guess + np.minimum(margin, high - guess),
        ]
        while (open_ := np.flatnonzero(low < high)).size:
            left, right = low[open_], high[open_]
            cut = cuts.pop()[open_].clip(left, right - 1) if cuts else left + (right - left) // 2
            value = self._within(cell[open_], cut, upper)
            reached = value <= level[open_] if upper else value >= level[open_]
            low[open_], high[open_] = (
                np.where(reached, left, cut + 1),
                np.where(reached, cut, right),
            )
        return low
