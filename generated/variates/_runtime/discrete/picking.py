"""Samplers for a list of integers with weights, which a tail may follow."""

from __future__ import annotations

from typing import Protocol

import numpy as np

from ..source import Source
from ..tables.layout import LOOKUP_SLOTS
from ..tables.lookup import LookupTable
from ..types import Array, Sampler
from .searches import SEARCHES

BLOCK = 1 << 14
"""Draws at a time: the temporary arrays then stay in the cache."""

_MOST_FAILURES = 2_000_000
_FEW_MISSES = LOOKUP_SLOTS // 64


class Tail(Protocol):
    """Parts of a law that are drawn by rejection."""

    weights: Array
    """The weight under each part's envelope."""

    def propose(self, source: Source, part: Array) -> tuple[Array, Array]:
        """A value from each of the given parts, and whether it is accepted."""


class Picker:
    """One search picks a value or a part of the tail; after a rejection it starts afresh."""

    def __init__(self, method: str, values: Array, weights: Array, tail: Tail | None) -> None:
        held = weights > 0
        self._values, self._tail = values[held], tail
        self._listed = self._values.size
        weights = weights[held]
        if tail is not None:
            self._values = np.append(self._values, np.zeros(tail.weights.size, np.int64))
            weights = np.append(weights, tail.weights)
        self._search = SEARCHES[method](weights)

    def fill(self, source: Source, out: Array) -> None:
        # Reading the tail's weights costs a millisecond or so, however few they are.
        length = BLOCK if self._tail is None else 4 * BLOCK
        for start in range(0, out.size, length):
            block = out[start : start + length]
            rejected = self._try(source, block)
            if rejected is not None and rejected.size:
                block[rejected] = self._accepted(source, rejected.size)

    def _try(self, source: Source, out: Array) -> Array | None:
        """Fill `out` with trials, and give the indices of those that were rejected."""
        index = self._search(source.uniform(out.size))
        self._values.take(index, out=out, mode="wrap")  # the default mode would copy `out`
        if self._tail is None or not (far := np.flatnonzero(index >= self._listed)).size:
            return None
        out[far], accepted = self._tail.propose(source, index[far] - self._listed)
        return far[~accepted]

    def _accepted(self, source: Source, count: int) -> Array:
        found, missing, failures = [], count, 0
        while missing > 0:
            trials = np.empty(min(missing + missing // 4 + 4 + failures, BLOCK), np.int64)
            rejected = self._try(source, trials)
            found.append(trials if rejected is None else np.delete(trials, rejected))
            missing -= found[-1].size
            failures = 0 if found[-1].size else failures + trials.size
            if failures > _MOST_FAILURES:
                raise RuntimeError(
                    "no trial was accepted: the bit generator's output is not random"
                )
        return np.concatenate(found)[:count]


class Even:
    """Values of equal weight need no set-up: a random integer indexes them."""

    def __init__(self, values: Array) -> None:
        self._values = values

    def fill(self, source: Source, out: Array) -> None:
        for start in range(0, out.size, BLOCK):
            block = out[start : start + BLOCK]
            index = source.integers(0, self._values.size - 1, block.size)
            self._values.take(index, out=block, mode="wrap")


def picker(
    method: str, values: Array, weights: Array, total: float, tail: Tail | None = None
) -> Sampler:
    """A sampler by `table` or by one of the searches; `total` includes the tail's true weight."""
    if method != "table":
        return Picker(method, values, weights, tail)
    scaled = weights * (LOOKUP_SLOTS / total)
    slots = scaled.astype(np.int64)
    misses = LOOKUP_SLOTS - int(slots.sum())
    if misses > LOOKUP_SLOTS // 2:
        return Picker("alias", values, weights, tail)
    # A full table never asks for its remainder, whose weights would all be zero.
    left = (scaled - slots) * (total / LOOKUP_SLOTS) if misses else weights
    search = "binary_search" if misses <= _FEW_MISSES else "alias"
    return LookupTable(np.repeat(values, slots), Picker(search, values, left, tail))
