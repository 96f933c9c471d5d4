"""Step through a chain. Three routes read the same uniforms, and so give the same paths."""

from __future__ import annotations

from bisect import bisect_right
from typing import TYPE_CHECKING

import numpy as np

from .. import kernels
from ..types import Array
from .base import BLOCK

if TYPE_CHECKING:
    from ..source import Source

_WORK_OF_A_STEP = 30  # what numba saves, in table draws
_ABREAST = 128  # From this many paths on, a step of all at once beats the interpreter's loop.


def cumulative_rows(weights: Array) -> Array:
    """Running shares of each row. They end at exactly 1, so no level picks a weight of zero."""
    sums = np.cumsum(weights, axis=-1)
    return np.ascontiguousarray(sums / sums[..., -1:])


def walk(source: Source, cumulative: Array, states: Array) -> None:
    """Fill each row of `states` with a path that goes on from the row's first entry."""
    paths, steps = states.shape[0], states.shape[1] - 1
    length = max(min(steps, BLOCK), 1)
    for first in range(0, paths, BLOCK // length):
        for step in range(0, steps, length):
            block = states[first : first + BLOCK // length, step : step + length + 1]
            uniforms = source.uniform(block[:, 1:].size).reshape(len(block), -1)
            if source.compiled(uniforms.size * _WORK_OF_A_STEP, "chains"):
                kernels.load("chains").walk(cumulative, uniforms, block)
            elif len(block) >= _ABREAST:
                _walk_abreast(cumulative, uniforms, block)
            else:
                _walk_in_turn(cumulative, uniforms, block)


def _walk_in_turn(cumulative: Array, uniforms: Array, states: Array) -> None:
    rows = [row.data for row in cumulative]
    for path, levels in zip(states, uniforms, strict=True):
        state = int(path[0])
        path[1:] = [state := bisect_right(rows[state], level) for level in levels.tolist()]


def _walk_abreast(cumulative: Array, uniforms: Array, states: Array) -> None:
    count, flat = len(cumulative), cumulative.ravel()
    state = states[:, 0]
    for step, levels in enumerate(np.ascontiguousarray(uniforms.T), 1):
        row = state * count
        place, span = row.copy(), count
        while span > 1:
            half = span >> 1
            place += half * (flat[half - 1 :].take(place) <= levels)
            span -= half
        state = states[:, step] = place - row
