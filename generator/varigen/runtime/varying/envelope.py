"""A staircase that lies above the kernel for every shape in a box."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arithmetic.enclosure import Enclosure, lift
from ..arithmetic.intervals import ONE, ZERO, between
from ..continuous import floats
from ..types import Array, Formula, Values

_ROUNDS, _WAYS, _MOST_STEPS = 12, 8, 4096
_FINE_SHARE = 1 / 48
_NEGLIGIBLE = 1e-25
_MOST_NOISE = 1e-8
_LARGEST_COUNT = 2.0**40


class Box(NamedTuple):
    """The least and the greatest value of each shape."""

    low: Array
    high: Array

    @property
    def centre(self) -> Array:
        return self.low + (self.high - self.low) / 2

    @property
    def radius(self) -> Array:
        return np.maximum(self.high - self.centre, self.centre - self.low)


class Envelope(NamedTuple):
    """On each step, log kernel(x, shapes) <= height + tilt @ (shapes - centre)."""

    edges: Array
    heights: Array
    shares: Array
    tilt: Array
    centre: Array
    looseness: Array
    """How much each shape's range adds to the heights."""


class _Bounds(NamedTuple):
    heights: Array
    tilt: Array
    looseness: Array
    noise: Array
    undefined: Array


def envelope(
    log_kernel: Formula, box: Box, ends: tuple[float, float], discrete: bool
) -> Envelope | None:
    """None where intervals give no useful bound, or float64 cannot be trusted with the kernel."""
    edges = floats.first_edges(ends[0], ends[1] + discrete)
    for rounds_left in reversed(range(_ROUNDS)):
        edges = floats.distinct(np.floor(edges)) if discrete else edges
        left, right = edges[:-1], edges[1:]
        bounds = _bounds(log_kernel, box, left, np.maximum(right - discrete, left))
        # A pole at 0 has no bound on the last step; its neighbours show whether that matters.
        last = (np.maximum(abs(left), abs(right)) <= floats.TINY) & (bounds.heights == np.inf)
        shares = _shares(np.where(last, -np.inf, bounds.heights + np.log(right - left)))
        divisible = right - left > 1 if discrete else floats.ulps(left, right) > 1
        coarse = np.flatnonzero((shares > _FINE_SHARE) & divisible)
        if not (coarse.size and rounds_left) or edges.size > _MOST_STEPS:
            break
        cuts, _, _ = floats.divide(left[coarse], right[coarse], _WAYS)
        edges = floats.distinct(np.concatenate([edges, cuts]))

    outermost = (np.maximum(abs(left), abs(right)) == floats.HUGE) | np.convolve(
        last, [1, 1, 1], "same"
    ).astype(bool)[: last.size]
    trusted = (
        abs(shares.sum() - 1) < 1e-9
        and shares[outermost].sum() < _NEGLIGIBLE
        and shares @ np.fmin(bounds.noise, 1) < _MOST_NOISE
        and bounds.heights[~last].max() < np.inf
        and not bounds.undefined.any()
        and not (discrete and shares[abs(left) > _LARGEST_COUNT].sum() > 1e-12)
    )
    if not trusted:
        return None
    looseness = np.fmin(bounds.looseness, 30) @ shares
    return Envelope(edges, bounds.heights, shares, bounds.tilt, box.centre, looseness)


def _shares(log_masses: Array) -> Array:
    """Each step's share of the mass; 1 for each that has no bound."""
    return np.nan_to_num(np.exp(log_masses - floats.log_total(log_masses)), nan=1.0)


def _bounds(log_kernel: Formula, box: Box, left: Array, right: Array) -> _Bounds:
    """The lesser of the plain interval bound and the one from the mean value theorem."""
    middle = left + (right - left) / 2
    ranges = [(left, right), *zip(box.low, box.high, strict=True)]
    whole = _enclose(log_kernel, ranges, along=0)
    point = _enclose(log_kernel, [(x, x) for x in (middle, *box.centre)], along=None)
    rise = abs(whole.slope).max(axis=0) * np.maximum(right - middle, middle - left)

    # Taking out the slope at the heaviest step leaves only how the shapes bend the density.
    heaviest = np.argmax(np.nan_to_num(point.low + np.log(right - left + 1e-300), nan=-np.inf))
    tilt, looseness = np.zeros(box.low.size), np.zeros((box.low.size, left.size))
    for axis in np.flatnonzero(box.radius):
        slope = _enclose(log_kernel, ranges, along=axis + 1).slope
        tilt[axis] = np.nan_to_num(slope[:, heaviest].mean(), posinf=0, neginf=0)
        looseness[axis] = box.radius[axis] * abs(slope - tilt[axis]).max(axis=0)

    smooth = np.where(whole.maybe_undefined, np.inf, point.high + rise + looseness.sum(axis=0))
    heights = np.fmin(smooth, whole.high + box.radius @ abs(tilt))
    noise = np.where(point.high == -np.inf, 0, point.high - point.low)
    noise = np.where(point.maybe_undefined, 0, noise)
    return _Bounds(np.fmin(heights, np.inf), tilt, looseness, noise, whole.undefined)


def _enclose(
    function: Formula, ranges: Sequence[tuple[Values, Values]], along: int | None
) -> Enclosure:
    """The function over a range of each argument, with its slope along one of them."""
    arguments = [
        low
        if axis and low == high
        else Enclosure(between(low, high), ONE if axis == along else ZERO)
        for axis, (low, high) in enumerate(ranges)
    ]
    found, steps = lift(function(*arguments)), np.size(ranges[0][0])
    value, slope = (np.broadcast_to(bounds, (2, steps)) for bounds in (found.value, found.slope))
    flags = (np.broadcast_to(flag, steps) for flag in (found.maybe_undefined, found.undefined))
    return Enclosure(value, slope, *flags)
