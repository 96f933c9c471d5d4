"""What interval arithmetic shows of a log kernel on each of a set of intervals."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from ..arithmetic.enclosure import Enclosure, enclose_with_ends
from ..arithmetic.intervals import reachable
from ..types import Array, Values
from . import floats
from .kernel import Kernel

BLUR = 0.01
"""A value that is known no better than this says too little to build on."""

PRECISE_GAIN = 2.0**-46
"""The share of the rounding noise of float64 that double-doubles leave."""

_PROBES = np.linspace(0, 1, 12)[:, None] ** 1.3  # unevenly spaced, to resonate with no period
_LOST_PHASE = 1e11
_UNDERFLOW = (-750.0, -705.0)  # logarithms of numbers that have lost bits, in any arithmetic


@dataclass(frozen=True)
class Pieces:
    """Intervals run along the last axis; where there are two rows, they are the two ends.

    The kernel at an end lies between `end_low - end_error` and `end_high + end_error`, plus
    `end_correction`. The last two are 0 until the end is sharpened by double-double arithmetic.
    """

    ends: Array
    value: Array
    slope: Array
    maybe_undefined: Array
    undefined: Array
    proved: Array
    wraps: Array
    """The formula swings with a periodic function whose phase is all but lost in rounding."""
    overflowed: Array
    """The enclosure of an end is finite, and its value in float64 is not."""
    end_low: Array
    end_high: Array
    end_correction: Array
    end_error: Array
    end_noise: Array
    """How far from the truth float64 alone may be."""
    end_finite: Array
    """The value in float64 is finite."""
    end_doubtful: Array
    """Rounding leaves it open whether the kernel is defined at the end."""

    @property
    def left(self) -> Array:
        return self.ends[0]

    @property
    def right(self) -> Array:
        return self.ends[1]

    @property
    def log_width(self) -> Array:
        return np.log(self.right - self.left)

    @cached_property
    def trend(self) -> Array:
        trend = np.where(self.slope[0] >= 0, 1, np.where(self.slope[1] <= 0, -1, 0))
        return (trend * ~self.maybe_undefined).astype(np.int8)

    @cached_property
    def sharp(self) -> Array:
        """Whether the value at each end is known well; that of a zero density is."""
        spread = self.end_high - self.end_low + 2 * self.end_error
        return (spread < BLUR) | (self.end_high == -np.inf)

    @cached_property
    def aliased(self) -> Array:
        """Oscillation so fast that floats no longer follow it. Its bounds still hold."""
        return self.wraps & self.end_finite.any(axis=0) & (self.value[1] < np.inf)

    @cached_property
    def peak(self) -> float:
        """About the greatest value that the kernel is known to take, or 0 if none is known."""
        lows = self.end_low - self.end_error
        peak = float(lows.max(initial=-np.inf, where=lows < np.inf))
        return peak if np.isfinite(peak) else 0.0

    def noisier_than(self, least: float) -> Array:
        """The ends whose noise exceeds this, but is finite."""
        return (self.end_noise > least) & (self.end_noise < np.inf)

    def end_bounds(self, offset: float) -> tuple[Array, Array]:
        return (
            (self.end_low - offset) + (self.end_correction - self.end_error),
            (self.end_high - offset) + (self.end_correction + self.end_error),
        )

    def bounds(self, offset: float) -> tuple[Array, Array]:
        """Bounds on the kernel less `offset`, from the values and from the slopes."""
        low, high = reachable(*self.end_bounds(offset), self.slope, self.right - self.left)
        low = np.where(self.maybe_undefined, -np.inf, np.fmax(low, self.value[0] - offset))
        high = np.fmin(np.where(self.maybe_undefined, np.inf, high), self.value[1] - offset)
        high[self.undefined] = -np.inf
        low[low == np.inf] = -np.inf
        return np.minimum(low, high), high

    def stuck(self, high: Array, offset: float) -> Array:
        """Where division is no help: it is impossible, or the ends alone are as uncertain."""
        fog = ~self.sharp.any(axis=0) & (high <= self.end_bounds(offset)[1].min(axis=0) + 1)
        subnormal = np.abs(self.ends).max(axis=0) <= floats.TINY
        return fog | subnormal | (floats.ulps(self.left, self.right) <= 1)

    def take(self, index: Array) -> Pieces:
        return Pieces(*(getattr(self, field.name).take(index, axis=-1) for field in _FIELDS))

    def divided(self, kernel: Kernel, chosen: Array, ways: Values) -> Pieces:
        """The same stretch, with each chosen piece cut into several."""
        left, right, source = floats.divide(self.left[chosen], self.right[chosen], ways)
        parts = survey(kernel, left, right)
        both = Pieces(
            *(
                np.concatenate([getattr(self, field.name), getattr(parts, field.name)], axis=-1)
                for field in _FIELDS
            )
        )
        counts = np.ones(self.left.size, np.int64)
        counts[chosen] = np.bincount(source)
        rows = np.repeat(np.arange(counts.size), counts)
        is_chosen = np.zeros(counts.size, bool)
        is_chosen[chosen] = True
        rows[is_chosen[rows]] = np.arange(counts.size, counts.size + left.size)
        return both.take(rows)

    def sharpened(self, kernel: Kernel, wanted: Array) -> Pieces:
        """Evaluate the wanted ends again, in double-double arithmetic, where that helps."""
        underflows = (self.end_high > _UNDERFLOW[0]) & (self.end_high < _UNDERFLOW[1])
        wanted = wanted & (self.end_error == 0) & (self.end_high < np.inf) & ~underflows
        if not wanted.any():
            return self
        low, high = self.end_low.copy(), self.end_high.copy()
        correction, error = self.end_correction.copy(), self.end_error.copy()
        value, rest = kernel.parts(self.ends[wanted])
        # Where a difference may be 0, the noise is that of the difference, not of its logarithm.
        noise = self.end_noise[wanted]
        left_over = PRECISE_GAIN * np.where(noise < np.inf, noise, np.exp(high[wanted] - value))
        found = np.isfinite(value) & ((noise < np.inf) | (left_over < BLUR / 4))
        wanted[wanted] = found
        low[wanted] = high[wanted] = value[found]
        correction[wanted], error[wanted] = rest[found], left_over[found]
        return replace(self, end_low=low, end_high=high, end_correction=correction, end_error=error)

    def presumed(self, kernel: Kernel, chosen: Array) -> Pieces:
        """Take the kernel for monotone on each chosen piece where a row of its values is."""
        left, right = self.ends[:, chosen]
        steps = np.diff(kernel.precise(left, self.peak, _PROBES * (right - left)), axis=0)
        slope, undefined, proved = (
            self.slope.copy(),
            self.maybe_undefined.copy(),
            self.proved.copy(),
        )
        for index, bounds in (
            (chosen[(steps > 0).all(axis=0)], [[0.0], [np.inf]]),
            (chosen[(steps < 0).all(axis=0)], [[-np.inf], [0.0]]),
        ):
            slope[:, index], undefined[index], proved[index] = bounds, False, False
        return replace(self, slope=slope, maybe_undefined=undefined, proved=proved)


_FIELDS = fields(Pieces)


def survey(kernel: Kernel, left: Array, right: Array) -> Pieces:
    """Enclose the kernel on intervals in ascending order, and at their ends, in one pass."""
    count = left.size
    found, at = enclose_with_ends(kernel, left, right)
    points = np.empty(found.low.size)
    points[at] = left, right
    # An enclosure may see through an overflow that float64 itself does not survive.
    plain = kernel.plain(points[count:])[at - count]
    unknown = found.maybe_undefined[at] | (found.low[at] == np.inf) | np.isnan(plain)
    low = np.where(unknown, -np.inf, np.minimum(found.low[at], plain))
    high = np.where(found.undefined[at], np.inf, np.fmax(found.high[at], plain))
    return Pieces(
        ends=np.array([left, right]),
        value=found.value[:, :count],
        slope=found.slope[:, :count],
        maybe_undefined=found.maybe_undefined[:count],
        undefined=found.undefined[:count],
        proved=np.full(count, found.proved),
        wraps=_wraps(found, count),
        overflowed=(np.isfinite(found.low + found.high)[at] & ~np.isfinite(plain)).any(axis=0),
        end_low=low,
        end_high=high,
        end_correction=np.zeros(at.shape),
        end_error=np.zeros(at.shape),
        end_noise=np.where(high == -np.inf, 0.0, high - low),
        end_finite=np.isfinite(plain),
        end_doubtful=found.maybe_undefined[at] & ~found.undefined[at],
    )


def _wraps(found: Enclosure, count: int) -> Array:
    if found.phase is None:
        return np.zeros(count, bool)
    swings = (found.slope_low < 0) & (found.slope_high > 0)
    return (swings & (found.phase > _LOST_PHASE))[:count]
