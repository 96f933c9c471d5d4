"""Ways to turn uniform numbers into indices, in proportion to positive weights."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np

from ..types import Array
from .alias import Alias, walker

Search: TypeAlias = Callable[[Array], Array]
"""From uniform numbers in (0, 1), which it may overwrite, to indices."""

_SINGLE_STEPS = 32
_GUIDED_STEPS = 4


def _levels(weights: Array) -> Array:
    """The running shares. The last is exactly 1, so that every search ends."""
    sums = np.cumsum(weights)
    return sums / sums[-1]


class Binary:
    """Halves the table. The index never falls as the uniform number rises."""

    def __init__(self, weights: Array) -> None:
        self._levels = _levels(weights)

    def __call__(self, uniform: Array) -> Array:
        return self._levels.searchsorted(uniform)


class Linear:
    """Walks the table from its largest weight down; a walk that grows long is ended by halving."""

    def __init__(self, weights: Array) -> None:
        self._order = np.argsort(-weights, kind="stable")
        self._levels = _levels(weights[self._order])

    def __call__(self, uniform: Array) -> Array:
        steps = np.zeros(uniform.size, np.uint8)
        for level in self._levels[:_SINGLE_STEPS]:
            onward = uniform > level
            if not onward.any():
                return self._order.take(steps)
            steps += onward
        index = steps.astype(np.int64)
        index[onward] = self._levels.searchsorted(uniform[onward])
        return self._order.take(index)


class Guided:
    """Starts each walk where a guide table points. It gives the same indices as `Binary`."""

    def __init__(self, weights: Array) -> None:
        self._levels = _levels(weights)
        # A power of two, so that a uniform number's place in the guide is not rounded.
        size = 2 << max(weights.size.bit_length(), 7)
        self._guide = self._levels.searchsorted(np.arange(size) / size)

    def __call__(self, uniform: Array) -> Array:
        index = self._guide.take((uniform * self._guide.size).astype(np.int64))
        walking = np.flatnonzero(uniform > self._levels.take(index))
        for _ in range(_GUIDED_STEPS):
            index[walking] += 1
            walking = walking[uniform[walking] > self._levels[index[walking]]]
        index[walking] = self._levels.searchsorted(uniform[walking])
        return index


SEARCHES: dict[str, Callable[[Array], Search]] = {
    "linear_search": Linear,
    "binary_search": Binary,
    "guide_table": Guided,
    "alias": Alias,
    "alias_walker": partial(Alias, set_up=walker),
}
