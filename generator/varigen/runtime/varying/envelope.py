"""A staircase that lies above the kernel for every shape in a box."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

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
_REMOTE, _OVERFLOW = 1e100, 1e290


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
    rise: Array
    """How much each step's width adds to its height."""
    noise: Array
    undefined: Array
    heaviest: float
    """Roughly the log mass of the heaviest step."""


def envelope(
    log_kernel: Formula, box: Box, ends: tuple[float, float], discrete: bool
) -> Envelope | None:
    """None where intervals give no useful bound, or float64 cannot be trusted with the kernel."""
    edges = floats.first_edges(ends[0], ends[1] + discrete)
    for rounds_left in reversed(range(_ROUNDS)):
        edges = floats.distinct(np.floor(edges)) if discrete else edges
        left, right = edges[:-1], edges[1:]
        bounds = _bounds(log_kernel, box, left, right, int(discrete))
        size = np.maximum(abs(left), abs(right))
        # A pole at 0, or an overflow, leaves no bound; the steps beside show whether that matters.
        blind = (bounds.heights > _OVERFLOW) & ((size < 1 / _REMOTE) | (size > _REMOTE))
        masses = np.where(blind, -np.inf, bounds.heights + np.log(right - left))
        shares = np.exp(masses - floats.log_total(masses))
        suspect = ~(bounds.rise < 1) & (masses > bounds.heaviest + np.log(_FINE_SHARE))
        divisible = floats.ulps(left, right) > 1
        coarse = ((shares > _FINE_SHARE) | suspect) & divisible & (right - left > discrete)
        if not (coarse.any() and rounds_left) or edges.size > _MOST_STEPS:
            break
        cuts, _, _ = floats.divide(left[coarse], right[coarse], _WAYS)
        edges = floats.distinct(np.concatenate([edges, cuts]))

    beside = floats.padded(blind)
    outermost = beside[:-2] | beside[2:] | (size == floats.HUGE)
    trusted = (
        abs(shares.sum() - 1) < 1e-9
        and shares[outermost].sum() < _NEGLIGIBLE
        and shares @ np.fmin(bounds.noise, 1) < _MOST_NOISE
        and not bounds.undefined.any()
        and not (discrete and shares[size > _LARGEST_COUNT].sum() > 1e-12)
    )
    if not trusted:
        return None
    looseness = np.fmin(bounds.looseness, 1e3) @ shares
    return Envelope(edges, bounds.heights, shares, bounds.tilt, box.centre, looseness)


def _bounds(log_kernel: Formula, box: Box, left: Array, right: Array, unit: int) -> _Bounds:
    """The lesser of the plain interval bound and the one from the mean value theorem."""
    right = np.maximum(right - unit, left)  # a step of counts leaves out its right edge
    middle = left + (right - left) / 2
    ranges = [(left, right), *zip(box.low, box.high, strict=True)]
    whole = _enclose(log_kernel, ranges, along=0)
    point = _enclose(log_kernel, [(x, x) for x in (middle, *box.centre)], along=None)
    rise = abs(whole.slope).max(axis=0) * np.maximum(right - middle, middle - left)

    # Taking out the slope at the heaviest step leaves only how the shapes bend the density.
    masses = np.where(point.maybe_undefined, -np.inf, point.low + np.log(right - left + unit))
    heaviest = np.argmax(masses)
    tilt, looseness = np.zeros(box.low.size), np.zeros((box.low.size, left.size))
    for axis in np.flatnonzero(box.radius).tolist():
        slope = _enclose(log_kernel, ranges, along=axis + 1).slope
        tilt[axis] = np.nan_to_num(slope[:, heaviest].mean(), posinf=0, neginf=0)
        looseness[axis] = box.radius[axis] * abs(slope - tilt[axis]).max(axis=0)

    smooth = np.where(whole.maybe_undefined, np.inf, point.high + rise + looseness.sum(axis=0))
    heights = np.fmin(smooth, whole.high + box.radius @ abs(tilt))
    noise = np.where(point.maybe_undefined | (point.high == -np.inf), 0, point.high - point.low)
    return _Bounds(heights, tilt, looseness, rise, noise, whole.undefined, masses[heaviest])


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
    flags: Any = (np.broadcast_to(flag, steps) for flag in (found.maybe_undefined, found.undefined))
    return Enclosure(value, slope, *flags)
