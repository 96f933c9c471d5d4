"""Alias tables: columns of equal height, each shared by its own index and one other.

Both set-ups work in integers, so that no rounding error piles up in the last column.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable

import numpy as np

from ..types import Array


def two_lists(weights: Array) -> tuple[Array, Array]:
    """Cut-offs and aliases, by sweeping the short columns and the tall ones in step.

    The tall column in hand fills short ones until it is short itself, and the next tall one
    fills it. Where that happens can be read off the running deficit and the running surplus.
    """
    heights, full = _columns(weights)
    is_short = heights < full
    short, tall = np.flatnonzero(is_short), np.flatnonzero(~is_short)
    deficit = np.append(0, np.cumsum(full - heights[short]))
    surplus = np.cumsum(heights[tall] - full)
    aliases = np.empty(heights.size, np.int64)
    aliases[short] = tall[np.searchsorted(surplus, deficit[:-1], side="right")]
    aliases[tall] = np.append(tall[1:], tall[-1])
    heights[tall] = full - (deficit[np.searchsorted(deficit, surplus)] - surplus)
    return heights / full, aliases


def walker(weights: Array) -> tuple[Array, Array]:
    """Cut-offs and aliases, by filling the shortest column from the tallest, again and again."""
    heights, full = _columns(weights)
    excess = (heights - full).tolist()
    short = [(gap, index) for index, gap in enumerate(excess) if gap < 0]
    tall = [(-gap, index) for index, gap in enumerate(excess) if gap >= 0]
    heapq.heapify(short)
    heapq.heapify(tall)
    # A column that is never filled is its own alias.
    cut_offs, aliases = np.zeros(heights.size), np.arange(heights.size)
    while short and -short[0][0] > full >> 48:
        gap, filled = heapq.heappop(short)
        less_surplus, donor = heapq.heappop(tall)
        cut_offs[filled], aliases[filled] = (full + gap) / full, donor
        left = gap - less_surplus
        heapq.heappush(*((short, (left, donor)) if left < 0 else (tall, (-left, donor))))
    return cut_offs, aliases


def _columns(weights: Array) -> tuple[Array, int]:
    """Integers in proportion to the weights, and their mean, which is an integer too."""
    full = (1 << 62) // weights.size
    heights = np.rint(weights / weights.sum() * (full * weights.size)).astype(np.int64)
    heights[np.argmax(heights)] += full * weights.size - int(heights.sum())
    return heights, full


class Alias:
    """One uniform number picks a column, and its fraction one of the column's two indices."""

    def __init__(
        self, weights: Array, set_up: Callable[[Array], tuple[Array, Array]] = two_lists
    ) -> None:
        self.cut_offs, self.aliases = set_up(weights)

    def __call__(self, uniform: Array) -> Array:
        uniform *= self.cut_offs.size
        column = uniform.astype(np.int64)
        uniform -= column
        index = self.aliases.take(column)
        # A product, where a choice would be mispredicted half the time.
        index += (column - index) * (uniform < self.cut_offs.take(column))
        return index
