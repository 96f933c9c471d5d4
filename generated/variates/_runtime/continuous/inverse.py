"""The quantile function as polynomials on equal cells of the level, found with no search."""

from __future__ import annotations

import numpy as np

from ..types import Array
from .cumulative import Cumulative, RootFinder

_CELLS = 2_048
_DEGREE = 4
_ERROR = 2e-11  # in the level, at the points that are checked
_TAIL_ERROR = 5e-10  # relative to the smaller tail
_PLACES = np.sin(np.pi / 2 * np.arange(2 * _DEGREE) / (2 * _DEGREE)) ** 2
"""Within a cell: by turns a node, and a check halfway to the next node."""


def solve(
    lower: Cumulative, upper: Cumulative, below: Array, above: Array, find: RootFinder | None = None
) -> Array:
    """The points with these masses below and above them, each found from its smaller tail."""
    x = np.empty(below.size)
    first = below <= above
    x[first] = lower.solve(below[first], find)
    x[~first] = 0.0 - upper.solve(above[~first], find)
    return x


class Inverse:
    """A cell that no polynomial serves (a far tail, a gap, a kink) holds NaN, and is solved."""

    def __init__(self, lower: Cumulative, upper: Cumulative) -> None:
        levels = np.append((np.arange(_CELLS)[:, None] + _PLACES).ravel() / _CELLS, 1.0)
        x = solve(lower, upper, levels, 1 - levels)
        points = np.vstack([x[:-1].reshape(_CELLS, -1).T, x[_PLACES.size :: _PLACES.size]])
        with np.errstate(all="ignore"):
            self._powers = _through(points[::2])
            served = self._fits(points) & _rises(self._powers) & ~_spans_gap(lower)
        self._powers[:, ~served] = np.nan
        self._powers = np.append(self._powers, np.full((_DEGREE + 1, 1), np.nan), axis=1)

    def approximate(self, levels: Array, out: Array) -> None:
        """Write the quantiles at levels in [0, 1], or NaN where they have to be solved."""
        place = levels * _CELLS
        cell = place.astype(np.intp)
        place -= cell
        term = np.empty(levels.size)
        self._powers[-1].take(cell, out=out, mode="wrap")
        with np.errstate(under="ignore"):
            for row in self._powers[-2::-1]:
                out *= place
                out += row.take(cell, out=term, mode="wrap")

    def _fits(self, points: Array) -> Array:
        places = _PLACES[1::2, None]
        guess = np.zeros(points[1::2].shape)
        for row in self._powers[::-1]:
            guess = guess * places + row
        level_steps = np.diff(np.append(_PLACES, 1.0))[:, None] / _CELLS
        stretch = (np.diff(points, axis=0) / level_steps).min(axis=0)
        tail = np.minimum(np.arange(_CELLS), np.arange(_CELLS)[::-1]) / _CELLS
        allowed = np.minimum(_ERROR, _TAIL_ERROR * tail) * stretch
        miss = np.abs(guess - points[1::2]) + np.spacing(np.abs(guess))
        return ((miss <= allowed).all(axis=0) | (points[0] == points[-1])) & (tail > 0)


def _through(x: Array) -> Array:
    """The coefficients, constant first, of the polynomials through x at the nodes."""
    nodes = np.append(_PLACES[::2], 1.0)
    differences = x - x[0]
    for order in range(1, _DEGREE + 1):
        spans = (nodes[order:] - nodes[:-order])[:, None]
        differences[order:] = np.diff(differences[order - 1 :], axis=0) / spans
    for order in range(_DEGREE - 1, 0, -1):
        for row in range(order, _DEGREE):
            differences[row] -= nodes[order] * differences[row + 1]
    differences[0] = x[0]
    return differences


def _rises(powers: Array) -> Array:
    """A sufficient test: the linear term outweighs the slopes of all that pull against it."""
    against = np.arange(2, _DEGREE + 1)[:, None] * np.minimum(powers[2:], 0)
    return powers[1] + against.sum(axis=0) >= 0


def _spans_gap(lower: Cumulative) -> Array:
    levels = lower.through[:-1][lower.right[:-1] != lower.left[1:]]
    cells = ((levels + np.array([[-1e-12], [1e-12]])) * _CELLS).astype(np.intp)
    spans = np.zeros(_CELLS, bool)
    spans[cells.clip(0, _CELLS - 1)] = True
    return spans
