"""A table of integers that 16 random bits index directly: four draws to a word."""

from __future__ import annotations

import numpy as np

from ..source import Source
from ..types import Array, Sampler

SLOTS = 1 << 16


class LookupTable:
    """Each of `slots` has probability 1/65,536, and `remainder` has all that is left."""

    def __init__(self, slots: Array, remainder: Sampler) -> None:
        if len(slots) > SLOTS:
            raise ValueError(f"a lookup table holds at most {SLOTS} slots, not {len(slots)}")
        self._slots = np.asarray(slots, np.int64)
        self._remainder = remainder

    def fill(self, source: Source, out: Array) -> None:
        """Fill a contiguous vector of int64."""
        for start in range(0, out.size, SLOTS):
            block = out[start : start + SLOTS]
            index = source.words(-(-block.size // 4)).view(np.uint16)[: block.size]
            if self._slots.size:
                self._slots.take(index, out=block, mode="clip")
            misses = (index >= self._slots.size).nonzero()[0]
            if misses.size:
                values = np.empty(misses.size, np.int64)
                self._remainder.fill(source, values)
                block[misses] = values
