"""A quantile function at many ordered levels, from its values at few of them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .types import Array

LEVELS = 2.0**-1000, 1 - 2.0**-53
"""The range that rounding must not take a level out of."""

_RUNS = (4_096, 256, 32)
"""The levels that share a polynomial; a run that none fits is cut into shorter ones."""
_DEGREE = 5
_ERROR = 1e-10  # in the level, relative to its tail
_BLOCK = 1 << 15

_PLACES = np.sin(np.pi / 4 * np.arange(2 * _DEGREE + 1) / _DEGREE) ** 2
"""Within a run: by turns a node, and a check halfway to the next node."""
_AT_PLACES = np.vander(_PLACES, _DEGREE + 1, increasing=True)
_THROUGH_NODES = np.linalg.inv(_AT_PLACES[::2])


@dataclass(frozen=True)
class SortedQuantiles:
    """`quantile(tail(key))` for monotone keys. A `stepped` law has runs of equal values."""

    quantile: Callable[[Array], Array]
    tail: Callable[[Array], Array]
    stepped: bool

    def convert(self, keys: Array, runs: tuple[int, ...] = _RUNS) -> None:
        """Replace the contiguous keys by their values."""
        if not runs:
            keys[:] = self.quantile(self._levels(keys))
            return
        rows = keys[: keys.size // runs[0] * runs[0]].reshape(-1, runs[0])
        if not rows.size:
            return self.convert(keys, runs[1:])
        powers, served = self._steps(rows) if self.stepped else self._polynomials(rows)
        starts = np.flatnonzero(~served) * runs[0]
        left = np.append(starts[:, None] + np.arange(runs[0]), np.arange(rows.size, keys.size))
        rest = keys[left]
        if rest.size:
            self.convert(rest, runs[1:])
        _evaluate(np.where(served[:, None], powers, 0), rows)
        keys[left] = rest

    def _levels(self, keys: Array) -> Array:
        return self.tail(keys).clip(*LEVELS)

    def _steps(self, rows: Array) -> tuple[Array, Array]:
        ends = self.quantile(self._levels(rows[:, [0, -1]]))
        return ends[:, :1], ends[:, 0] == ends[:, 1]

    def _polynomials(self, rows: Array) -> tuple[Array, Array]:
        first, width = rows[:, :1], rows[:, -1:] - rows[:, :1]
        powers, served = self._fit(self._levels(first + width * _PLACES))
        # In powers of the key's offset, which then needs no scaling.
        powers /= width ** np.arange(_DEGREE + 1)
        return powers, served & np.isfinite(powers).all(axis=1)

    def _fit(self, levels: Array) -> tuple[Array, Array]:
        """For each run, a polynomial in the place, constant first; and whether it is accurate."""
        points = self.quantile(levels)
        rises = points - points[:, :1]
        stretch = abs(np.diff(points) / np.diff(levels)).min(axis=1)
        allowed = _ERROR * levels.min(axis=1) * stretch + 2 * np.spacing(abs(points).min(axis=1))
        powers = rises[:, ::2] @ _THROUGH_NODES.T
        served = abs(powers @ _AT_PLACES.T - rises).max(axis=1) <= allowed
        straight = abs(rises[:, -1:] * _PLACES - rises).max(axis=1) <= allowed
        powers[straight] = rises[straight, -1:] * (np.arange(_DEGREE + 1) == 1)
        powers[:, 0] = points[:, 0]
        return powers, served | straight


@np.errstate()  # which puts the size of numpy's buffers back
def _evaluate(powers: Array, rows: Array) -> None:
    """Replace each row by its polynomial, in the offsets from its first key."""
    np.setbufsize(_RUNS[1])  # A buffer longer than a row would be filled with copies of each power.
    step = _BLOCK // rows.shape[1]
    for start in range(0, len(rows), step):
        values, block = rows[start : start + step], powers[start : start + step]
        degree = np.flatnonzero(block.any(axis=0)).max(initial=0)
        offsets = values - values[:, :1] if degree else None
        values[:] = block[:, degree, None]
        for power in block.T[:degree][::-1, :, None]:
            values *= offsets
            values += power
