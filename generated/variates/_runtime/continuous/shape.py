"""Where a density rises, falls, vanishes and blows up, over the whole of its support."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arithmetic.enclosure import enclose_with_ends
from ..arithmetic.intervals import reachable
from ..errors import DensityError
from ..types import Array, Formula, Values
from . import floats
from .capping import Capping
from .caps import Cap
from .cover import Cover, cover
from .kernel import Kernel

_NOISE = 1e-10  # Where float64 may be further off than this, double-double arithmetic takes over.
_FLAT = 4e-3
_FITTED = 1e-8  # A cap with less error than this knows the density better than the formula may.


class Steps(NamedTuple):
    """Adjacent intervals, and the bounds of `Shape.log_height` on each."""

    edges: Array
    log_low: Array
    log_high: Array

    def areas(self, log_unit: float) -> tuple[Array, Array]:
        """Under the lower bounds and under the upper ones."""
        log_width = np.log(self.edges[1:] - self.edges[:-1]) - log_unit
        return np.exp(self.log_low + log_width), np.exp(self.log_high + log_width)


class Shape:
    """Bounds on a density, piece by piece. Raises a DensityError if the kernel is no density.

    Every height is a logarithm, less `log_peak`. Beside a pole the heights and the widths are
    extreme, so a mass is best formed as `exp(log_high + log(width) - log_floor)`.
    """

    edges: Array
    """Ascending and finite, one more than the pieces. No piece straddles 0."""
    log_low: Array
    log_high: Array
    """Bounds on each closed piece; both are -inf in a gap and under a cap."""
    trend: Array
    """+1 where the density is proved not to fall, -1 not to rise, and 0 where it may do both."""
    noisy: Array
    """Where rounding in float64 would misplace mass, so that double-doubles are needed."""
    caps: tuple[Cap, ...]
    """The mass that the pieces leave out, in ascending order."""
    log_peak: float
    """About the greatest value of the log kernel outside the caps."""
    log_floor: float
    """Somewhat less than the area, caps included."""
    proved: bool
    """Whether interval arithmetic bounded everything but the immediate surroundings of poles."""

    def __init__(
        self, log_kernel: Formula, low: float, high: float, shapes: tuple[Values, ...] = ()
    ) -> None:
        if not low < high:
            raise DensityError("the density has zero area: there is no mass in an empty interval")
        self.low, self.high = float(low), float(high)
        kernel = Kernel(log_kernel, shapes)
        with np.errstate(all="ignore"):
            state = cover(kernel, self.low, self.high)
            try:
                self._account(kernel, state)
            except DensityError:
                if not (state.pieces.overflowed & state.faces_mass).any():
                    raise
                kernel = kernel.past_overflow()
                self._account(kernel, cover(kernel, self.low, self.high))

    def _account(self, kernel: Kernel, state: Cover) -> None:
        capping = Capping(kernel, state, self.low, self.high)
        self.kernel, self.caps = kernel, capping.caps
        self._lay_out(state, np.array(capping.holes))
        least = self.log_low + np.log(np.diff(self.edges))
        least = np.append(least, [cap.log_mass for cap in self.caps])
        self.log_floor = max(floats.log_total(least), state.log_floor)
        self.log_peak = state.offset
        open_somewhere = state.doubtful.any() or any(hole.wide_open for hole in capping.blind)
        self.proved = bool(state.pieces.proved.all()) and not open_somewhere

    def _lay_out(self, state: Cover, holes: Array) -> None:
        """Keep the bounds of the cover, with one empty piece for each blind stretch or cap."""
        pieces = state.pieces
        edges = np.append(pieces.left, pieces.right[-1])
        empty: Values = np.zeros(edges.size - 1, bool)
        source = np.arange(edges.size - 1)
        if holes.size:
            holes = holes.clip(edges[0], edges[-1])
            covered = ((edges > holes[:, :1]) & (edges < holes[:, 1:]) & (edges != 0)).any(axis=0)
            edges = floats.distinct(np.append(edges[~covered], holes))
            source = np.searchsorted(pieces.left, edges[:-1], side="right") - 1
            empty = ((edges[:-1] >= holes[:, :1]) & (edges[1:] <= holes[:, 1:])).any(axis=0)
        self.edges = edges
        self.log_low = np.where(empty, -np.inf, state.low[source])
        self.log_high = np.where(empty, -np.inf, state.high[source])
        self.trend = pieces.trend[source]
        slope = np.where(pieces.maybe_undefined, [[-np.inf], [np.inf]], pieces.slope)
        self._slope = slope[:, source]
        # Noise counts at an end where the density matters; other ends may have overflowed.
        weight = pieces.end_high - state.offset + state.log_unit
        noise = np.where(weight > -60, pieces.end_noise, 0.0).max(axis=0)
        noisy = (noise > _NOISE) & (state.share + np.log(np.minimum(noise, 1)) > np.log(1e-24))
        # Gross noise would raise mass out of nothing.
        gross = pieces.end_noise.min(axis=0)
        noisy |= (gross > 1e-3) & (gross < np.inf) & (state.share > -750)
        noisy |= (pieces.end_error > 0).any(axis=0)
        self.noisy = noisy[source] & ~empty
        self._inexact = (pieces.end_noise.max(axis=0) > _NOISE)[source]
        self._any_noisy = bool(self.noisy.any())

    def piece_of(self, x: Array) -> Array:
        return np.searchsorted(self.edges[1:-1], x, side="right")

    def log_height(self, x: Values) -> Array:
        """The log kernel less `log_peak`, to about 1e-10 where there is mass; never NaN."""
        x = np.asarray(x, np.float64)
        with np.errstate(all="ignore"):
            height = self.kernel.plain(x, self.log_peak)
            if self._any_noisy and (noisy := self.noisy[self.piece_of(x)]).any():
                height[noisy] = self.kernel.precise(x[noisy], self.log_peak)
            return np.fmax(height, -np.inf, out=height)

    def careful_log_height(self, x: Values) -> Array:
        """The same, but accurate also where there is next to no mass; NaN where the formula is."""
        x = np.asarray(x, np.float64)
        with np.errstate(all="ignore"):
            height = self.kernel.plain(x, self.log_peak)
            if (inexact := self._inexact[self.piece_of(x)]).any():
                height[inexact] = self.kernel.precise(x[inexact], self.log_peak)
            for cap in self.caps:
                if cap.error < _FITTED and (inside := (cap.left < x) & (x < cap.right)).any():
                    height[inside] = cap.log_height(x[inside])
        return height

    def log_bounds(self, left: Array, right: Array) -> tuple[Array, Array]:
        """The least and the greatest `log_height` on intervals that each lie within one piece."""
        heights = self.log_height(np.array([left, right]))
        return self._bounds(left, right, heights[0], heights[1], self.piece_of(left))

    def steps(self, edges: Array) -> Steps:
        """The same for the intervals between ascending edges, which include the shape's own."""
        heights = self.log_height(edges)
        starts = np.append(np.searchsorted(edges, self.edges[:-1]), edges.size - 1)
        piece = np.repeat(np.arange(self.trend.size), np.diff(starts))
        return Steps(edges, *self._bounds(edges[:-1], edges[1:], heights[:-1], heights[1:], piece))

    def _bounds(
        self, left: Array, right: Array, at_left: Array, at_right: Array, piece: Array
    ) -> tuple[Array, Array]:
        low, high = np.minimum(at_left, at_right) - _NOISE, np.maximum(at_left, at_right) + _NOISE
        turns = np.flatnonzero(self.trend.take(piece) == 0)
        if turns.size:
            ends, heights = (
                np.array([a[turns], b[turns]]) for a, b in ((left, right), (at_left, at_right))
            )
            with np.errstate(all="ignore"):
                low[turns], high[turns] = self._bounds_at_turns(ends, heights, piece[turns])
        floor, ceiling = self.log_low.take(piece), self.log_high.take(piece)
        high = np.fmax(np.fmin(high, ceiling), floor)
        return np.minimum(np.fmax(low, floor), high), high

    def _bounds_at_turns(self, ends: Array, heights: Array, piece: Array) -> tuple[Array, Array]:
        """The piece's slopes serve where it is nearly flat; elsewhere each part gets its own."""
        slope = self._slope.take(piece, axis=1)
        floor, ceiling = np.full((2, piece.size), [[-np.inf], [np.inf]])
        wide = np.flatnonzero(self.log_high[piece] - self.log_low[piece] > _FLAT)
        if wide.size:
            found = enclose_with_ends(self.kernel, *ends[:, wide])[0]
            defined = np.flatnonzero(~found.maybe_undefined[: wide.size])
            slope[:, wide[defined]] = found.slope[:, defined]
            floor[wide[defined]] = found.low[defined] - self.log_peak
            ceiling[wide] = found.high[: wide.size] - self.log_peak
        low, high = reachable(heights - _NOISE, heights + _NOISE, slope, ends[1] - ends[0])
        return np.fmax(low, floor), np.fmin(high, ceiling)

    def slope_bounds(self, left: Array, right: Array) -> tuple[Array, Array]:
        """Bounds on the slope of `log_height` on any intervals; infinite where it is unknown."""
        found = self.kernel.enclose(left, right)
        return (
            np.where(found.maybe_undefined, -np.inf, found.slope_low),
            np.where(found.maybe_undefined, np.inf, found.slope_high),
        )
