"""What interval arithmetic shows of a log kernel on ranges of integers."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..continuous.pieces import PRECISE_GAIN, reachable
from ..types import Array
from .kernel import Kernel, highest

_UNDERFLOW = 700.0


class Blocks(NamedTuple):
    """Ranges run along the last axis. Two rows are the two ends, or a lower and an upper bound."""

    ends: Array
    value: Array
    slope: Array
    doubtful: Array
    """The kernel may be undefined somewhere, if only between the integers."""
    leading: Array
    correction: Array
    """With `leading`, the kernel at the ends."""
    error: Array
    """How far off that may be."""
    noise: Array
    """How far off float64 alone may be."""

    @property
    def width(self) -> Array:
        return self.ends[1] - self.ends[0] + 1

    def take(self, index: Array) -> Blocks:
        return Blocks(*(column[..., index] for column in self))

    def joined(self, other: Blocks) -> Blocks:
        return Blocks(*(np.concatenate(pair, axis=-1) for pair in zip(self, other, strict=True)))

    def peak(self) -> tuple[float, float]:
        """The greatest value that the kernel is known to take."""
        return highest(self.leading - np.where(self.error > 1, self.error, 0), self.correction)

    def bounds(self, kernel: Kernel) -> tuple[Array, Array]:
        """The least and the greatest height on each range."""
        at_ends = kernel.lowered(self.leading, self.correction)
        # A zero at an end says nothing of its neighbours: it may be an underflow.
        tops = np.where(at_ends == -np.inf, np.inf, at_ends + self.error)
        low, high = reachable(at_ends - self.error, tops, self.slope, self.width - 1.0)
        value = kernel.lowered(self.value)
        low = np.where(self.doubtful, -np.inf, np.fmax(low, value[0]))
        high = np.fmin(np.where(self.doubtful, np.inf, high), value[1])
        return np.minimum(low, high), high

    def bounds_at(self, kernel: Kernel, index: Array, k: Array) -> Array:
        """Far closer bounds on the heights at single integers, from the slopes; NaN if none."""
        start = kernel.lowered(self.leading[0], self.correction[0])
        start[self.doubtful | np.isinf(start)] = np.nan
        rise = self.slope[:, index] * (k - self.ends[0, index])
        return start[index] + rise + np.array([[-1], [1]]) * self.error[0, index]

    def sharpen(self, kernel: Kernel, wanted: Array) -> None:
        """Read the wanted ends again, in double-double arithmetic."""
        self.leading[wanted], self.correction[wanted] = kernel.precise(self.ends[wanted])
        self.error[wanted] = np.minimum(self.noise[wanted] * PRECISE_GAIN, 1e-6)


def survey(kernel: Kernel, first: Array, last: Array) -> tuple[Blocks, bool]:
    """Enclose the kernel on ranges and at their ends; also tell whether that is a proof."""
    count, ends = first.size, np.array([first, last])
    points = ends.ravel()
    found = kernel.enclose(np.append(first, points), np.append(last, points))
    leading, correction = kernel.plain(points), np.zeros(points.size)
    noise = found.high[count:] - found.low[count:]
    unknown = found.maybe_undefined[count:] | ~(noise < np.inf)
    noise = np.where(unknown, 0.0, noise)
    error = noise.copy()
    again = ~(leading < np.inf) | (unknown & (found.high[count:] > -np.inf))
    if again.any():
        leading[again], correction[again] = kernel.checked_parts(points[again])
        error[again] = np.abs(leading[again]).clip(max=1e9) * 1e-15
    # Where a difference may be 0, float64 has kept none of its digits.
    cancelled = (found.low[count:] == -np.inf) & (abs(found.high[count:]) < _UNDERFLOW)
    noise[cancelled] = np.inf
    value = found.value[:, :count]
    value[1, found.undefined[:count]] = np.inf
    at_ends = (column.reshape(2, count) for column in (leading, correction, error, noise))
    blocks = Blocks(ends, value, found.slope[:, :count], found.maybe_undefined[:count], *at_ends)
    return blocks, found.proved
