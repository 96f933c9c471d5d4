"""The general samplers of a law on the integers."""

from __future__ import annotations

import numpy as np

from ..errors import DensityError
from ..source import Source
from ..tables.layout import LOOKUP_SLOTS
from ..types import Array, Sampler
from . import ranges
from .mass import Mass
from .outline import Outline
from .picking import BLOCK, picker

_LONGEST_HEAD = 1 << 18
_LOOSEST = 2_000.0  # the most by which the envelope may exceed the mass
_RESOLUTION = 2.0**-53
_ROUNDING = 1e-6
_TURN = 2.0**-12
_OVERFLOW = "a draw is too large for int64"


def prepare(name: str, mass: Mass) -> Sampler:
    """The sampler of a general method: a table for the head, and rejection for all the rest."""
    if name == "numerical_inversion":
        return Inversion(mass.full_outline)
    outline, cover = mass.outline, mass.outline.cover
    with np.errstate(all="ignore"):
        values, weights = cover.points, np.exp(cover.heights)
        if not (cover.first.size or outline.outside):
            return picker(name, values, weights, outline.total)
        heavy = np.exp(cover.high) * LOOKUP_SLOTS >= outline.total
        heavy &= (cover.last - cover.first)[heavy].sum(dtype=np.float64) < _LONGEST_HEAD
        more = ranges.members(cover.first[heavy], cover.last[heavy])
        weights = np.append(weights, np.exp(cover.kernel.heights(more)))
        tail = Steps(outline, ~heavy & (np.exp(cover.high) > 0))
        return picker(name, np.append(values, more), weights, outline.total, tail)


class Steps:
    """A flat envelope on each of a cover's ranges, and one part for what lies beyond int64."""

    def __init__(self, outline: Outline, chosen: Array) -> None:
        cover = outline.cover
        self._kernel, self._blocks = cover.kernel, cover.blocks.take(chosen)
        self._first, self._last = cover.first[chosen], cover.last[chosen]
        self._high = cover.high[chosen]
        self._squeeze = np.exp(cover.low[chosen] - self._high)
        self.weights = np.exp(self._high) * (self._last - self._first + 1)
        if not self.weights.sum() < _LOOSEST * outline.total:
            place = float(self._first[np.argmax(self.weights)])
            raise DensityError("the weights are too sparse or irregular to be drawn from", place)
        if outside := outline.outside:
            self.weights = np.append(self.weights, outside)

    def propose(self, source: Source, part: Array) -> tuple[Array, Array]:
        if part.max() == self._first.size:
            raise OverflowError(_OVERFLOW)
        k = source.integers(self._first[part], self._last[part], part.size)
        # Turned a little, so that the smallest word and the largest both give a low level.
        level = source.uniform(part.size) + _TURN
        level -= level > 1
        accepted = level <= self._squeeze[part]
        unsure = np.flatnonzero(~accepted)
        if unsure.size:
            with np.errstate(all="ignore"):
                accepted[unsure] = self._lies_under(part[unsure], k[unsure], level[unsure])
        return k, accepted

    def _lies_under(self, part: Array, k: Array, level: Array) -> Array:
        """Whether each level is under its weight, which is read only if no bound decides."""
        height = np.log(level) + self._high[part]
        low, high = self._blocks.bounds_at(self._kernel, part, k)
        under = height <= low
        unsure = np.flatnonzero(~under & ~(height > high))
        if unsure.size:
            exact = self._kernel.heights(k[unsure])
            excess = exact - self._high[part[unsure]]
            if excess.max() > _ROUNDING:
                place = float(k[unsure[np.argmax(excess)]])
                raise DensityError("a weight exceeds the bound that was estimated for it", place)
            under[unsure] = height[unsure] <= exact
        return under


class Inversion:
    """The least k at which the cdf reaches a uniform number."""

    def __init__(self, outline: Outline) -> None:
        self._outline = outline

    def fill(self, source: Source, out: Array) -> None:
        outline = self._outline
        for start in range(0, out.size, BLOCK):
            block = out[start : start + BLOCK]
            level = source.uniform(block.size)
            with np.errstate(all="ignore"):
                cell = outline.cell_at(level, upper=False)
                if cell.min() < 0 or cell.max() == outline.sums.first.size:
                    raise OverflowError(_OVERFLOW)
                block[:] = outline.quantile(cell, level, upper=False)
            if outline.sums.panels is not None:
                self._scatter(source, block, cell)

    def _scatter(self, source: Source, k: Array, cell: Array) -> None:
        """Where one uniform number stands for many integers, pick one of them."""
        sums = self._outline.sums
        groups = (sums.last[cell] - sums.first[cell] + 1) // sums.period
        gap = np.minimum(groups * (_RESOLUTION * self._outline.total) / sums.weights[cell], groups)
        coarse = np.flatnonzero(gap > 1)
        if coarse.size:
            room = (sums.last[cell[coarse]] - k[coarse]) // sums.period
            span = 2 * np.ceil(gap[coarse] / 2)  # even, so that parity is left to chance
            steps = (source.uniform(coarse.size) * span).astype(np.int64)
            k[coarse] += sums.period * np.minimum(steps, room)
