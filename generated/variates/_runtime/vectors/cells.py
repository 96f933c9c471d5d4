"""Boxes in several dimensions, with bounds on a function over each by interval arithmetic."""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np

from ..arithmetic.enclosure import Enclosure, lift
from ..arithmetic.intervals import ZERO
from ..continuous import floats
from ..types import Array, Formula, Values

Box = tuple[tuple[Values, Values], ...]
"""The two ends of each axis."""

_STEEP = 10.0  # a change of the function past which its slope says little


@dataclass(frozen=True)
class Cells:
    """Every array has the cells on its last axis. Use it under `np.errstate(all="ignore")`."""

    left: Array
    right: Array
    low: Array
    high: Array
    """Bounds on the function; `low` is -inf where the function may be undefined."""
    central: Array
    """About its value at `centres`; on a thin cell, a bound on it just beside the pole."""
    doubtful: Array
    """Where it may be undefined somewhere."""
    undefined: Array
    """Where it is surely undefined at the centre."""
    promise: Array
    """For each axis, about how much of the gap between the bounds is due to it."""
    proved: Array

    @classmethod
    def whole(cls, function: Formula, box: Box) -> Cells:
        left, right = np.array(box, np.float64).clip(-floats.HUGE, floats.HUGE).T[:, :, None]
        return cls.bounding(function, left, right)

    @classmethod
    def bounding(cls, function: Formula, left: Array, right: Array) -> Cells:
        axes, count = left.shape
        centres = _centres(left, right)
        # One evaluation holds the cell once for each slope, then with each axis pinned to the
        # centre, then the centre.
        one_hot = np.eye(axes, dtype=bool)
        pinned = np.hstack([one_hot & False, one_hot, np.ones((axes, 1), bool)])[:, None, :, None]
        ends = np.where(pinned, centres[:, None, None], np.stack([left, right], 1)[:, :, None])
        slopes = np.broadcast_to(np.eye(axes, 2 * axes + 1)[:, None, :, None], ends.shape)
        inputs = zip(ends.reshape(axes, 2, -1), slopes.reshape(axes, 2, -1), strict=True)
        found = lift(function(*(Enclosure(value, slope) for value, slope in inputs)))

        def spread(values: Values, *leading: int) -> Array:
            flat = np.broadcast_to(values, (*leading, (2 * axes + 1) * count))
            return flat.reshape(*leading, 2 * axes + 1, count)

        value, slope = spread(found.value, 2), spread(found.slope, 2)[:, :axes]
        doubtful = spread(found.maybe_undefined)[0]
        # The mean value theorem about the centre is the tighter bound on a small cell.
        reach = np.stack([left, right]) - centres
        changes = np.where(reach == 0, 0.0, slope[:, None] * reach).reshape(4, axes, count)
        fall, rise = changes.min(axis=0), changes.max(axis=0)
        smooth = ~doubtful & np.isfinite(value[:, -1]).all(axis=0)
        low = np.where(smooth, value[0, -1] + fall.sum(axis=0) * (1 + 1e-9), np.nan)
        high = np.where(smooth, value[1, -1] + rise.sum(axis=0) * (1 + 1e-9), np.nan)
        gain = np.floor(np.fmax(value[1, 0] - value[1, axes:-1], 0))
        cells = cls(
            left,
            right,
            low=np.where(doubtful, -np.inf, np.fmax(value[0, 0], low)),
            high=np.fmin(value[1, 0], high + 1e-12 * abs(high)),
            central=np.where(spread(found.maybe_undefined)[-1], -np.inf, value[0, -1]),
            doubtful=doubtful,
            undefined=spread(found.undefined)[-1],
            promise=np.fmin(np.where(doubtful, np.inf, rise - fall), _STEEP + gain),
            proved=np.full(count, found.proved),
        )
        if (singular := np.flatnonzero(cells.thin.any(axis=0))).size:
            cells.central[singular] = cells.take(singular)._beside_poles(function)
        return cells

    def _beside_poles(self, function: Formula) -> Array:
        """The least of the bounds on three slices across the axes that are thin."""
        bounds = []
        for face in (self.left, self.centres, self.right):
            ends = np.where(self.thin, face, [self.left, self.right]).swapaxes(0, 1)
            bounds.append(lift(function(*(Enclosure(axis, ZERO) for axis in ends))).high)
        return np.fmin.reduce(np.broadcast_arrays(*bounds))

    @property
    def thin(self) -> Array:
        """For each axis, whether the cell is as close around a pole as floats allow."""
        narrow = (self.steps <= 4) | (np.maximum(-self.left, self.right) < 1e-290)
        return narrow & (self.high == np.inf)

    @property
    def divisible(self) -> Array:
        """For each axis, whether the cell can be cut across it."""
        return (self.steps > 1) & ~self.thin

    @property
    def size(self) -> int:
        return self.high.size

    @property
    def centres(self) -> Array:
        return _centres(self.left, self.right)

    @property
    def widths(self) -> Array:
        return np.minimum(self.right - self.left, floats.HUGE)

    @property
    def steps(self) -> Array:
        """The number of floats along each axis."""
        halves = (floats.rank(self.right) >> 1) - (floats.rank(self.left) >> 1)
        return np.where(
            halves < 2**60, floats.rank(self.right) - floats.rank(self.left), 2.0 * halves
        )

    def take(self, index: Array) -> Cells:
        return Cells(*(getattr(self, field.name)[..., index] for field in fields(self)))

    def divided(self, function: Formula, chosen: Array, units: Array) -> Cells:
        """With the chosen cells halved and put last. Widths in `units` settle a tie of axes."""
        parents = self.take(chosen)
        promise = np.where(parents.divisible, parents.promise, -1.0)
        lengths = np.where(parents.high < np.inf, parents.widths / units[:, None], parents.steps)
        axis = np.where(promise == promise.max(axis=0), lengths, -1.0).argmax(axis=0)
        cut = np.arange(len(lengths))[:, None] == axis
        centres = parents.centres
        halves = Cells.bounding(
            function,
            np.hstack([parents.left, np.where(cut, centres, parents.left)]),
            np.hstack([np.where(cut, centres, parents.right), parents.right]),
        )
        kept = self.take(np.delete(np.arange(self.size), chosen))
        pairs = ([getattr(cells, field.name) for cells in (kept, halves)] for field in fields(self))
        return Cells(*(np.concatenate(pair, axis=-1) for pair in pairs))


def _centres(left: Array, right: Array) -> Array:
    """Where to cut, so that a few cuts find any scale, and the fewest a scale near 1."""
    straddles = (left < 0) & (right > 0)
    outer = np.maximum(-left, right)
    # An interval around 0 first sheds its tails.
    inner = np.where(straddles, 1.0, np.maximum(np.maximum(left, -right), 5e-324))
    binades = np.sinh((np.arcsinh(np.log2(inner)) + np.arcsinh(np.log2(outer))) / 2)
    wide = np.copysign(np.exp2(np.round(binades)), np.where(right >= -left, 1.0, -1.0))
    narrow = np.where(straddles, 0.0, floats.halfway(left, right))
    return np.where(
        outer > 16 * inner, np.where((left < wide) & (wide < right), wide, narrow), narrow
    )
