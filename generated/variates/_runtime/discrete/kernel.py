"""A log kernel at fixed shapes, read at integers."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arithmetic.enclosure import Enclosure, enclose
from ..errors import DensityError
from ..types import Array, Formula, Values

EXACT = 2.0**53
"""Up to here float64 holds every integer."""

VANISHED = -1500.0
"""A height that is of no account even over all floats."""

_LOPSIDED = 1e5
_BATCH = 1 << 14


@dataclass(frozen=True)
class Kernel:
    """Its methods expect to run under `np.errstate(all="ignore")`.

    A *height* is the log kernel less `origin`, which is kept in two parts because at counts
    near 2**62 one float cannot hold a log factorial to the nearest thousand.
    """

    function: Formula
    shapes: tuple[Values, ...]
    origin: tuple[float, float] = (0.0, 0.0)
    reach: float = EXACT
    """From this distance from 0 on, float64 is too coarse and double-doubles take over."""

    @property
    def real_shapes(self) -> tuple[Values, ...]:
        return tuple(map(np.float64, self.shapes))

    @property
    def lopsided(self) -> bool:
        """Whether arithmetic on the shapes alone may round badly, which no enclosure would show."""
        sizes = [1.0, *(abs(shape) for shape in self.real_shapes if shape)]
        return bool(max(sizes) > _LOPSIDED * min(sizes))

    def plain(self, k: Array) -> Array:
        values = np.empty(k.shape)
        values[...] = self.function(k.astype(np.float64), *self.real_shapes)
        return values

    def precise(self, k: Array) -> Array:
        """Two rows: leading floats and their corrections."""
        from ..arithmetic.precise import evaluate

        parts = np.empty((2, k.size))
        for start in range(0, k.size, _BATCH):
            batch = slice(start, start + _BATCH)
            value = evaluate(self.function, k[batch], *self.shapes)
            parts[:, batch] = value.high, np.where(np.isfinite(value.high), value.low, 0.0)
        return parts

    def parts(self, k: Array) -> Array:
        """As `precise`, but in float64 where that serves."""
        parts = np.zeros((2, k.size))
        parts[0] = self.plain(k)
        far = np.flatnonzero(np.abs(k.astype(np.float64)) >= self.reach)
        if far.size:
            parts[:, far] = self.precise(k[far])
        return parts

    def checked_parts(self, k: Array) -> Array:
        """As `parts`, but refuses what is no weight."""
        parts = self.parts(k)
        bad = np.flatnonzero(~(parts[0] < np.inf))
        if bad.size:
            # An enclosure may see through an overflow that float64 itself does not survive.
            found = self.enclose(k[bad], k[bad])
            known = (found.high - found.low < 1e-9) | (self.lowered(found.high) < VANISHED)
            rescued = known & ~found.maybe_undefined
            if not rescued.all():
                lost = bad[~rescued]
                at = lost[np.argmin(np.abs(k[lost].astype(np.float64)))]
                fault = "is negative or undefined" if np.isnan(parts[0, at]) else "is infinite"
                raise DensityError(f"a weight {fault}", float(k[at]))
            parts[0, bad] = found.high
        return parts

    def lowered(self, leading: Values, correction: Values = 0.0) -> Array:
        return (leading - self.origin[0]) + (correction - self.origin[1])

    def heights(self, k: Array) -> Array:
        return self.lowered(*self.checked_parts(k.ravel())).reshape(k.shape)

    def enclose(self, first: Array, last: Array) -> Enclosure:
        left, right = first.astype(np.float64), last.astype(np.float64)
        left = np.where(np.abs(left) < EXACT, left, np.nextafter(left, -np.inf))
        right = np.where(np.abs(right) < EXACT, right, np.nextafter(right, np.inf))
        return enclose(self.function, left, right, *self.real_shapes)


def highest(leading: Array, correction: Array) -> tuple[float, float]:
    """The greatest of some values that come in two parts, or 0 if all are -inf."""
    top = leading.max(initial=-np.inf)
    if top == -np.inf:
        return 0.0, 0.0
    best = np.argmax((leading - top) + correction)
    return float(leading.flat[best]), float(correction.flat[best])
