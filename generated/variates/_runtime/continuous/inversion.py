"""Samplers that solve cdf(x) = u for one uniform number a draw, so x rises with u."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..types import Array
from . import floats
from .cumulative import bisect
from .density import Density

if TYPE_CHECKING:
    from ..source import Source

_BLOCK = 16_384
_BATCH = 32 * _BLOCK  # The few levels that no polynomial serves are solved a batch at a time.
_FREE_STEPS = 12
_SOLVED = 1e-13


class NumericalInversion:
    """Gives the very values of `Density.ppf`."""

    def __init__(self, density: Density) -> None:
        self._density = density
        self._inverse = density.inverse

    def fill(self, source: Source, out: Array) -> None:
        for start in range(0, out.size, _BATCH):
            self._fill_batch(source, out[start : start + _BATCH])

    def _fill_batch(self, source: Source, out: Array) -> None:
        places, levels = [], []
        for start in range(0, out.size, _BLOCK):
            block = out[start : start + _BLOCK]
            u = source.uniform(block.size)
            self._inverse.approximate(u, block)
            missed = np.flatnonzero(np.isnan(block))
            places.append(start + missed)
            levels.append(u[missed])
        u = np.concatenate(levels)
        if u.size:
            out[np.concatenate(places)] = self._density.solve(u, 1 - u)


class Bisection:
    """Finds the panel of the cdf that holds the level, then halves it fifty times."""

    def __init__(self, density: Density) -> None:
        self._density = density
        _ = density.log_area  # A kernel that is no density is refused now, not at the first draw.

    def fill(self, source: Source, out: Array) -> None:
        for start in range(0, out.size, _BLOCK):
            block = out[start : start + _BLOCK]
            u = source.uniform(block.size)
            block[:] = self._density.solve(u, 1 - u, bisect)


class Newton:
    """Newton's method from the mode; a step that leaves the bracket, or dawdles, halves it."""

    def __init__(self, density: Density) -> None:
        self._density = density
        self._log_area = density.log_height_area
        self._start = float(np.clip(density.mode, -floats.HUGE, floats.HUGE))

    def fill(self, source: Source, out: Array) -> None:
        for start in range(0, out.size, _BLOCK):
            block = out[start : start + _BLOCK]
            u = source.uniform(block.size)
            first = u <= 0.5
            with np.errstate(all="ignore"):
                block[first] = self._solve(u[first], side=1)
                block[~first] = self._solve(1 - u[~first], side=-1)

    def _solve(self, tail: Array, side: int) -> Array:
        """The points with these masses in the lower tail (side 1) or the upper one (-1)."""
        density = self._density
        mass = density.cdf if side > 0 else density.sf
        roots, index = np.empty(tail.size), np.arange(tail.size)
        x, low, high = (np.full(tail.size, v) for v in (self._start, density.low, density.high))
        steps = 0
        while index.size:
            excess = side * (mass(x) - tail)
            low, high = np.where(excess < 0, x, low), np.where(excess < 0, high, x)
            slope = np.exp(density.shape.log_height(x) - self._log_area)
            guess, middle = x - excess / slope, floats.halfway(low, high)
            solved = (np.abs(excess) <= _SOLVED * tail) | ((guess == x) & (np.abs(excess) < 1e-11))
            cornered = middle == low
            roots[index] = np.where(solved, x, np.where(low == -np.inf, low, high))
            steps += 1
            trusted = (low < guess) & (guess < high) & (steps < _FREE_STEPS or steps % 2 == 0)
            x = np.where(trusted, guess, middle)
            going = ~(solved | cornered)
            index, tail, x, low, high = (a[going] for a in (index, tail, x, low, high))
        return roots
