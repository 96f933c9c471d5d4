"""The twins of the tables' `place` methods. They know no distribution, only slots."""

from __future__ import annotations

from typing import Any

import numba
import numpy as np
from numba.extending import overload

from ..tables import squeeze
from ..tables.layout import POSITION_SHIFT, RECTANGLE_SLOTS
from ..types import Array
from .jit import kernel
from .pcg64 import LANES, next_words, open_lanes

settle = kernel(squeeze.settle)


def _place_in_rectangles(
    words: Array, table: Any, out: Array, first: int, misses: Array, missed: int
) -> int:
    for i in range(out.size):
        row = (words[i] & np.uint64(RECTANGLE_SLOTS - 1)) * np.uint64(2)
        position = np.int64(words[i] >> np.uint64(POSITION_SHIFT))
        out[i] = value = table[row] + table[row + np.uint64(1)] * position
        if value != value:
            misses[missed] = first + i
            missed += 1
    return missed


def _place_by_lookup(
    words: Array, table: Any, out: Array, first: int, misses: Array, missed: int
) -> int:
    offsets, base, filled = table
    slots = words.view(np.uint16)
    highest = np.uint16(0)
    for i in range(out.size):
        highest = max(highest, slots[i])
    for i in range(out.size):
        out[i] = base + offsets[slots[i]]
    if highest >= filled:
        for i in range(out.size):
            if slots[i] >= filled:
                misses[missed] = first + i
                missed += 1
    return missed


def _place(words: Array, table: Any, out: Array, first: int, misses: Array, missed: int) -> int:
    """Fill `out`, whose first index is `first`; add to the `missed` misses; return their count."""
    raise TypeError("only a kernel can call this")


@overload(_place, strict=False, jit_options={"error_model": "numpy"})
def _choose_place(words: Any, table: Any, out: Any, first: Any, misses: Any, missed: Any) -> Any:
    return _place_in_rectangles if out.dtype == numba.float64 else _place_by_lookup


@kernel
def place_words(words: Array, table: Any, out: Array) -> Array:
    """Fill `out` from the words of any bit generator, and return the misses."""
    misses = np.empty(out.size, np.int64)
    return misses[: _place(words, table, out, 0, misses, 0)].copy()


@kernel
def place_stream(
    stream: Array, per_word: int, table: Any, out: Array, start: int, stop: int
) -> Array:
    """Fill `out[start:stop]` from its share of a PCG64 stream, and return the misses."""
    lanes, words = open_lanes(stream, start // per_word), np.empty(LANES, np.uint64)
    block = LANES * per_word
    misses, missed = np.empty(2 * block, np.int64), 0
    for first in range(start, stop, block):
        if missed + block > misses.size:
            misses = _doubled(misses)
        next_words(lanes, words)
        missed = _place(words, table, out[first : min(first + block, stop)], first, misses, missed)
    return misses[:missed]


@kernel
def _doubled(values: Array) -> Array:
    longer = np.empty(2 * values.size, values.dtype)
    for i in range(values.size):
        longer[i] = values[i]
    return longer
