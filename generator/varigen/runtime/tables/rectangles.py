"""Any density with fixed parameters, at about the cost of one uniform number.

A word picks one of 8,192 slots and a position in it. Nearly every slot is a rectangle that lies
wholly under the density, so the draw is `start + step*position`. The other slots hold NaN and
stand for the remainder, where a point is accepted or else drawn afresh from the whole table.
"""

from __future__ import annotations

import copy
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import kernels
from ..source import Source
from ..types import Array
from . import engine, squeeze
from .layout import POSITION_SHIFT, POSITIONS, RECTANGLE_SLOTS, WORDS_OF_A_MISS
from .packing import NARROWEST, pack
from .remainder import Remainder

if TYPE_CHECKING:
    from ..continuous.shape import Shape

_SLOT_MASK, _SHIFT = np.int64(RECTANGLE_SLOTS - 1), np.uint64(POSITION_SHIFT)
_FEW = 10  # For up to so many draws or misses, plain Python beats numpy.
_USES_THAT_EARN_A_SQUEEZE = 8
_MOST_FAILURES = 20_000


class RectangleTable:
    """An exact sampler of the density that `shape` describes."""

    per_word = 1

    def __init__(self, shape: Shape) -> None:
        packing = pack(shape)
        self._ends = packing.rectangles
        self._remainder = Remainder(shape, packing)
        self.miss_rate = 1 - self._ends.shape[1] / RECTANGLE_SLOTS
        """The share of the draws that fall to the remainder."""
        self._chunk = engine.chunk_size(self.miss_rate)
        self._uses = 0
        self._lay(0.0, 1.0, -np.inf, np.inf)

    def placed(self, location: float, scale: float, low: float, high: float) -> RectangleTable:
        """The table of `location + scale*z`, which rounding will not take outside [low, high]."""
        if location == 0 and scale == 1 and self._place[:2] == (0, 1):
            return self
        table = copy.copy(self)
        table._lay(float(location), float(scale), float(low), float(high))
        return table

    def _lay(self, location: float, scale: float, low: float, high: float) -> None:
        self._place = location, scale, low, high
        with np.errstate(all="ignore"):
            left, right = (location + scale * self._ends).clip(low, high)
            widths = np.abs(scale * (self._ends[1] - self._ends[0]))
            # At the very ends of float64's range, each draw is moved instead of the table.
            self._moves_draws = not np.all((widths >= NARROWEST) & np.isfinite(right - left))
        if self._moves_draws:
            left, right = self._ends
        self._applied = (0.0, 1.0, -np.inf, np.inf) if self._moves_draws else self._place
        step = (right - left) / POSITIONS
        # Half a step keeps a draw off an end at 0. Elsewhere it rounds away or could overshoot.
        start = np.where(left == 0, step / 2, left)
        # The misses lie in the middle, so that the smallest and the largest word both give draws.
        misses = np.full((2, RECTANGLE_SLOTS - left.size), np.nan)
        rows = np.array([start, step])
        self._start, self._step = np.concatenate([rows[:, :1], misses, rows[:, 1:]], axis=1)
        self.packed = np.stack([self._start, self._step], axis=1).ravel()

    def fill(self, source: Source, out: Array) -> None:
        """Fill a contiguous vector of float64."""
        if out.size > self._chunk:
            for start in range(0, out.size, self._chunk):
                self.fill(source, out[start : start + self._chunk])
            return
        misses = engine.place(self, source, out)
        failures = 0
        while misses.size:
            left = self._resolve(source, out, misses)
            failures = failures + left.size if left.size == misses.size else 0
            if failures > max(_MOST_FAILURES, 2 * left.size):
                raise RuntimeError(
                    "no point was accepted: the bit generator's output is not random"
                )
            misses = left
        if self._moves_draws:
            out[:] = _moved(out, *self._place)

    def place(self, words: Array, out: Array) -> Array:
        """Fill `out` and return the indices of the misses, which hold NaN."""
        if out.size <= _FEW:
            return self._place_few(words, out)
        slots = words.view(np.int64) & _SLOT_MASK
        words >>= _SHIFT
        # The default mode would copy `out`, to leave it whole if an index were bad.
        self._step.take(slots, out=out, mode="wrap")
        out *= words.view(np.int64)
        out += self._start.take(slots, out=words.view(np.float64), mode="wrap")
        return np.isnan(out).nonzero()[0]

    def _place_few(self, words: Array, out: Array) -> Array:
        entry, misses = self.packed.item, []
        for i, word in enumerate(words.tolist()):
            row = 2 * (word % RECTANGLE_SLOTS)
            out[i] = value = entry(row) + entry(row + 1) * (word >> POSITION_SHIFT)
            if value != value:
                misses.append(i)
        return np.array(misses, np.int64)

    def _resolve(self, source: Source, out: Array, misses: Array) -> Array:
        """Give each miss one trial; return those that were rejected and then missed again."""
        words = source.words(WORDS_OF_A_MISS * misses.size)
        self._uses += 1
        if self._uses > _USES_THAT_EARN_A_SQUEEZE:
            misses = misses[: self._settle(source, words.view(np.int64), misses, out)]
            if not misses.size:
                return misses
        rows = words[: WORDS_OF_A_MISS * misses.size].reshape(-1, WORDS_OF_A_MISS)
        points, accepted = self._remainder.trials(rows)
        values = np.empty(misses.size)
        self.place(rows[:, -1].copy(), values)
        values[accepted] = _moved(points[accepted], *self._applied)
        out[misses] = values
        return misses[np.isnan(values)]

    def _settle(self, source: Source, words: Array, misses: Array, out: Array) -> int:
        """Apply the squeeze where that is quicker than the formula; count the misses left."""
        if source.compiled(0):
            settle = kernels.load("tables").settle
            return settle(words, misses, out, self._remainder.squeezed, self.packed, self._applied)
        if misses.size > _FEW:
            return misses.size
        views: Any = [array.data for array in self._remainder.squeezed]
        return squeeze.settle(
            words.data, misses.data, out.data, views, self.packed.data, self._applied
        )


def _moved(points: Array, location: float, scale: float, low: float, high: float) -> Array:
    if location or scale != 1:
        with np.errstate(all="ignore"):
            points = location + scale * points
    if not np.isfinite(points).all():
        raise OverflowError("the law has mass beyond the range of float64, and a draw fell there")
    return np.minimum(np.maximum(points, low), high)
