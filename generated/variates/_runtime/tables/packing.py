"""Cover a density with rectangles of one area below it, and boxes for all the rest.

Rectangles and boxes together are an envelope for rejection, with the area of `RECTANGLE_SLOTS`
rectangles. Estimates decide only where to cut; what is laid between two cuts rests on the
shape's bounds. So a poor estimate costs speed and never accuracy, and no normaliser is needed.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..continuous import floats
from ..continuous.shape import Shape, Steps
from ..errors import DensityError
from ..types import Array
from .layout import RECTANGLE_SLOTS

NARROWEST = 2.0**-960
"""The step between the positions of a narrower rectangle would be subnormal."""

_SLACK = 5e-6  # the share of the mass that may lie between the bounds of one part of the grid
_MOST_PARTS = 8_192
_HEADROOM = 2e-5  # by which a cell should exceed its rectangle, beyond what the grid foresees
_MOST_TRIES = 40


class Packing(NamedTuple):
    """Areas are in units of one rectangle, and heights on the scale of `Shape.log_height`."""

    rectangles: Array
    """Two rows: the left ends and the right ends."""
    boxes: Array
    """Four rows: left, right, the floor as a share of the top, and the log of the top."""
    box_areas: Array
    cap_areas: Array

    @property
    def spare(self) -> float:
        """The area that nothing needs; a draw that falls there is rejected."""
        taken = self.rectangles.shape[1] + self.box_areas.sum() + self.cap_areas.sum()
        return float(RECTANGLE_SLOTS - taken)


def pack(shape: Shape) -> Packing:
    """Choose the area of a rectangle so that the envelope just fits the slots."""
    with np.errstate(all="ignore"):
        grid = _refined(shape)
        forecast = _Forecast(shape, grid)
        log_unit = shape.log_floor - np.log(RECTANGLE_SLOTS)
        for _ in range(3):
            log_unit += np.log(forecast.envelope(log_unit) / RECTANGLE_SLOTS)
        for attempt in range(_MOST_TRIES):
            log_unit += 2.0 ** (attempt + 1) / RECTANGLE_SLOTS
            packing = _packed(shape, grid, forecast.cuts(log_unit), log_unit)
            if packing.spare >= 0:
                return packing
            log_unit += np.log1p(-packing.spare / RECTANGLE_SLOTS)
    raise DensityError("the density has no finite envelope, so no table can be made")


def _refined(shape: Shape) -> Steps:
    """The shape's pieces, cut until little mass lies between the bounds of any."""
    grid = Steps(shape.edges, shape.log_low, shape.log_high)
    for _ in range(4):
        least, most = grid.areas(shape.log_floor)
        ways = np.sqrt(np.fmax(most - least, 0) / _SLACK)
        ways = np.ceil(ways * min(1, _MOST_PARTS / ways.sum())).clip(1, _MOST_PARTS)
        if not ways.max() > 3:
            break
        left, right, _ = floats.divide(grid.edges[:-1], grid.edges[1:], ways.astype(np.int64))
        grid = shape.steps(np.append(left, right[-1]))
    return grid


class _Forecast:
    """How many rectangles fit where, if the log density is straight on each part of the grid."""

    def __init__(self, shape: Shape, grid: Steps) -> None:
        edges, width = grid.edges, np.diff(grid.edges)
        at_edges = shape.log_height(edges)
        start, self._rise = at_edges[:-1], np.diff(at_edges)
        bend = np.abs(shape.log_height(edges[:-1] + width / 2) - (start + self._rise / 2))
        looseness = np.minimum(start, at_edges[1:]) - grid.log_low
        self._edges, self._floats = edges, floats.ulps(edges[:-1], edges[1:])
        self._log_flat = start + np.log(width) - (2 * bend + looseness + _HEADROOM)
        self._log_top = grid.log_high + np.log(width)
        self._growth = np.where(self._rise != 0, np.expm1(self._rise) / self._rise, 1)
        self._log_mass = start + np.log(width * self._growth)
        self._usable = np.isfinite(self._log_flat + self._log_top) & (np.abs(self._rise) < 20)
        self._log_caps = floats.log_total(np.array([cap.log_mass for cap in shape.caps]))
        # Where the bounds are looser than the ends, the finer cells will have tighter ones.
        self._log_excess = (grid.log_high - np.maximum(start, at_edges[1:]) + looseness) / 2

    def _counts(self, log_unit: float) -> Array:
        """The cells that fit in each part, none where the density is too steep for any."""
        area = np.exp(self._log_flat - log_unit) * self._growth
        steepness = np.abs(self._rise) / area  # about the rise across one cell
        counts = area * (1 - steepness / 2 - steepness**2 / 2)
        counts /= 1 + counts / self._floats  # A cut is rounded, so a cell needs a float to spare.
        return np.where(self._usable & (steepness < 0.7) & (area < np.inf), counts, 0)

    def envelope(self, log_unit: float) -> float:
        """The area of the whole envelope, in rectangles."""
        covered = np.exp(self._log_mass + self._log_excess - log_unit) + np.abs(self._rise) / 2
        areas = np.where(self._counts(log_unit) > 0, covered, np.exp(self._log_top - log_unit))
        return float(areas.sum() + np.exp(self._log_caps - log_unit))

    def cuts(self, log_unit: float) -> Array:
        """The ends of cells that should each hold one rectangle."""
        counts = self._counts(log_unit)
        totals = np.append(0, np.cumsum(counts))
        cells = np.diff(np.ceil(totals)).astype(np.int64)
        part = np.repeat(np.arange(counts.size), cells)
        share = (np.arange(part.size) - totals[part]) / counts[part]
        rise = np.where(np.abs(self._rise) > 1e-12, self._rise, 1e-12)
        across = np.log1p(share * np.expm1(rise)[part]) / rise[part]
        left, right = self._edges[part], self._edges[1:][part]
        return np.fmin(left + (right - left) * across, right)


def _packed(shape: Shape, grid: Steps, cuts: Array, log_unit: float) -> Packing:
    """Rectangles in the cells that are proved to hold any, and boxes on them and elsewhere."""
    cuts = floats.distinct(np.concatenate([grid.edges[:1], cuts, grid.edges[-1:]]))
    edges = np.append(cuts, grid.edges[1:-1])
    order = np.argsort(edges, kind="stable")
    fine, starts = shape.steps(edges[order]), np.flatnonzero(order < cuts.size)
    cells = Steps(
        cuts,
        np.minimum.reduceat(fine.log_low, starts[:-1]),
        np.maximum.reduceat(fine.log_high, starts[:-1]),
    )
    room, top = cells.areas(log_unit)
    # The margin is for the rounding of logarithms of up to 700.
    holds = (room > 1 + 1e-11) & (top < 4 * room) & (np.diff(cuts) > NARROWEST)
    held = np.flatnonzero(holds)
    bare = np.flatnonzero(~np.repeat(holds, np.diff(starts)) & (fine.log_high > -np.inf))

    top, stacked = top[held], np.floor(np.minimum(room[held] - 1e-11, RECTANGLE_SLOTS))
    boxes = np.zeros((4, held.size + bare.size))
    lids, whole = boxes[:, : held.size], boxes[:, held.size :]
    lids[0], lids[1] = cuts[held], cuts[held + 1]
    lids[2], lids[3] = stacked / top, cells.log_high[held]
    whole[0], whole[1], whole[3] = fine.edges[bare], fine.edges[bare + 1], fine.log_high[bare]
    whole_areas = np.exp(whole[3] + np.log(whole[1] - whole[0]) - log_unit)
    return Packing(
        rectangles=lids[:2].take(np.repeat(np.arange(held.size), stacked.astype(np.int64)), axis=1),
        boxes=boxes,
        box_areas=np.append(top - stacked, whole_areas),
        cap_areas=np.exp(np.array([cap.log_mass for cap in shape.caps]) - log_unit),
    )
