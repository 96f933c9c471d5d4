"""The integral or the sum of a formula up to any point and from it on, with bounds on the error."""

from __future__ import annotations

import bisect
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import mpmath
import numpy as np

from varigen.verify.evaluation import Real
from varigen.verify.fit import Floats
from varigen.verify.panels import Panel, panel
from varigen.verify.rays import Ray

_ERROR = 1e-12
"""A panel's share of the total."""
_TAIL_ERROR = 1e-8
"""A panel's share of the smaller tail."""
_LEAST_ERROR = 1e-25
_NEGLIGIBLE = 1e-31
_MOST_SPLITS = 260
_CERTAIN_DEATH = 100
"""A cumulative hazard past which nothing is left to measure."""


class Tails(NamedTuple):
    """The mass at or below a point, the mass above it, and a bound on the error of each."""

    below: float
    above: float
    below_error: float = 0.0
    above_error: float = 0.0


class _Remainder(NamedTuple):
    """What lies past the last distance that a ray looks at; no float falls inside it."""

    start: Real
    mass: float
    absolute_error: float
    relative_error: float = 0.0


class Integral:
    """Masses are in multiples of `unit`, which suits the formula; for a hazard it is 1."""

    def __init__(self, rays: Sequence[Ray], hints: Sequence[Real], hazard: bool = False) -> None:
        self._hazard = hazard
        for ray in rays:
            ray.scan(hints)
        top = max(height for ray in rays for height in ray.known.values())
        self.unit = mpmath.mpf(1) if hazard or not top else top
        for ray in rays:
            ray.extend(1e-16 * self.unit)
        self._seen = {ray: sorted(ray.known) for ray in rays}
        self._pieces = [piece for ray in rays for piece in self._first_pieces(ray)]
        with np.errstate(all="ignore"):
            self._refine()
            masses, errors = self._masses(), self._errors()
            self._sums = [*_both_ways(masses), *_both_ways(errors)]
        self._starts = [_start(piece) for piece in self._pieces]
        self.total, self.error = float(masses.sum()), float(errors.sum())

    def landmarks(self) -> list[Real]:
        """Points that show all of the mass: the start and the middle of every panel."""
        panels = [piece for piece in self._pieces if not isinstance(piece, _Remainder)]
        middles = [piece.ray.point(piece.ray.between(piece.near, piece.far)) for piece in panels]
        return sorted({*map(_start, panels), *middles})

    def tails(self, x: Real) -> Tails:
        index = bisect.bisect_right(self._starts, x) - 1
        if index < 0:
            return Tails(0.0, self.total, 0.0, self.error)
        piece = self._pieces[index]
        below, above = (piece.mass, 0.0) if isinstance(piece, _Remainder) else _divide(piece, x)
        errors = [
            piece.absolute_error + piece.relative_error * mass if mass else 0.0
            for mass in (below, above)
        ]
        if not isinstance(piece, _Remainder) and _start(piece) < x < _end(piece):
            errors = [max(error, piece.absolute_error) for error in errors]
        parts = zip(self._sums, (below, above, *errors), strict=True)
        return Tails(*(float(sums[index] + part) for sums, part in parts))

    def _first_pieces(self, ray: Ray) -> list[Panel | _Remainder]:
        ends = [ray.remainder(far) if self._matters(ray, far) else (0, 0) for far in (False, True)]
        inner, outer = ([float(value / self.unit) for value in end] for end in ends)
        panels = [self._panel(ray, *stretch) for stretch in self._stretches(ray)]
        if ray.direction > 0:
            first, last = ray.point(ray.near), ray.point(ray.far)
            pieces = [_Remainder(first, *inner), *panels, _Remainder(last, *outer)]
        else:
            first, last = ray.point(ray.far), ray.point(ray.near)
            pieces = [_Remainder(first, *outer), *panels[::-1], _Remainder(last, *inner)]
        return [piece for piece in pieces if piece.mass or piece.absolute_error]

    def _matters(self, ray: Ray, outer: int) -> bool:
        return bool(ray.height(ray.far if outer else ray.near) > _NEGLIGIBLE * self.unit)

    def _stretches(self, ray: Ray) -> Iterator[tuple[Real, Real]]:
        """The runs of the scan that hold mass, each cut where its height has changed much."""
        seen, least = self._seen[ray], _NEGLIGIBLE * self.unit
        steps = pairwise(seen if len(seen) > 1 else seen * 2)
        for holds_mass, group in groupby(steps, lambda step: max(map(ray.height, step)) > least):
            run = list(group)
            start, heights = run[0][0], []
            for near, far in run if holds_mass else ():
                heights += [ray.height(near), ray.height(far)]
                if near > start and max(heights) > 1e18 * min(heights):
                    yield start, near
                    start, heights = near + ray.discrete, heights[-2:]
            if holds_mass:
                yield start, run[-1][1]

    def _panel(self, ray: Ray, near: Real, far: Real) -> Panel:
        seen = self._seen[ray]
        inside = seen[bisect.bisect_left(seen, near) : bisect.bisect_right(seen, far)]
        return panel(ray, near, far, self.unit, inside)

    def _masses(self) -> Floats:
        return np.array([piece.mass for piece in self._pieces])

    def _errors(self) -> Floats:
        relative = np.array([piece.relative_error for piece in self._pieces])
        absolute = np.array([piece.absolute_error for piece in self._pieces])
        return absolute + np.where(relative > 0, relative * self._masses(), 0)

    def _refine(self) -> None:
        """Halve the worst panel until all are good enough, or the budget is spent."""
        for _ in range(_MOST_SPLITS):
            errors = self._errors()
            halvable = np.array([_halvable(piece) for piece in self._pieces], bool)
            excess = np.where(halvable & (errors > self._allowed()), errors, 0)
            if not excess.any():
                return
            index = int(np.argmax(excess))
            worst = self._pieces[index]
            assert not isinstance(worst, _Remainder)
            ray, middle = worst.ray, worst.ray.between(worst.near, worst.far)
            halves = [(worst.near, middle), (middle + ray.discrete, worst.far)][:: ray.direction]
            self._pieces[index : index + 1] = [self._panel(ray, *half) for half in halves]

    def _allowed(self) -> Floats:
        masses = self._masses()
        before, after = _both_ways(masses)
        total = 1.0 if self._hazard else masses.sum()
        tail = before if self._hazard else np.minimum(before, after)
        # An error in proportion to the height is as small beside any part of its own panel.
        tail = tail + np.where([piece.relative_error > 0 for piece in self._pieces], masses, 0)
        allowed = np.clip(_TAIL_ERROR * tail, _LEAST_ERROR * total, _ERROR * total)
        if self._hazard:
            return np.where(before > _CERTAIN_DEATH, np.inf, allowed * (1 + before) ** 2)
        return allowed


def _both_ways(values: Floats) -> tuple[Floats, Floats]:
    """For each value, the sum of those before it and the sum of those after it."""
    padded = np.pad(values, 1)
    return np.cumsum(padded)[:-2], np.cumsum(padded[::-1])[::-1][2:]


def _halvable(piece: Panel | _Remainder) -> bool:
    return not isinstance(piece, _Remainder) and piece.far > piece.near * (1 + mpmath.eps * 2**40)


def _start(piece: Panel | _Remainder) -> Real:
    if isinstance(piece, _Remainder):
        return piece.start
    return piece.ray.point(piece.near if piece.ray.direction > 0 else piece.far)


def _end(piece: Panel) -> Real:
    return piece.ray.point(piece.far if piece.ray.direction > 0 else piece.near)


def _divide(piece: Panel, x: Real) -> tuple[float, float]:
    """The panel's mass at or below x, and above it; x is not before its start."""
    if x >= _end(piece):
        return piece.mass, 0.0
    ray = piece.ray
    last_inner = ray.distance(x) - (ray.discrete and ray.direction < 0)
    inner = piece.between(piece.near, last_inner)
    outer = piece.between(last_inner + ray.discrete, piece.far)
    return (inner, outer) if ray.direction > 0 else (outer, inner)
