"""A table of integers that 16 random bits index directly: four draws to a word."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..source import Source
from ..types import Array, Sampler
from . import engine
from .layout import LOOKUP_SLOTS as SLOTS


class LookupTable:
    """Each of `slots` has probability 1/65,536, and `remainder` has all that is left."""

    per_word = 4

    def __init__(self, slots: Array, remainder: Sampler) -> None:
        if len(slots) > SLOTS:
            raise ValueError(f"a lookup table holds at most {SLOTS} slots, not {len(slots)}")
        self._filled = len(slots)
        self._values = np.empty(SLOTS, np.int64)
        self._values[: self._filled] = slots
        self._values[self._filled :] = slots[0] if self._filled else 0
        self._remainder = remainder
        self._chunk = engine.chunk_size(1 - self._filled / SLOTS)

    def fill(self, source: Source, out: Array) -> None:
        """Fill a contiguous vector of int64."""
        if out.size > self._chunk:
            for start in range(0, out.size, self._chunk):
                self.fill(source, out[start : start + self._chunk])
            return
        misses = engine.place(self, source, out)
        if misses.size:
            values = np.empty(misses.size, np.int64)
            self._remainder.fill(source, values)
            out[misses] = values

    def place(self, words: Array, out: Array) -> Array:
        """Fill `out` and return the indices of the misses."""
        slots = words.view(np.uint16)[: out.size]
        self._values.take(slots, out=out, mode="wrap")  # the default mode would copy `out`
        return (slots >= self._filled).nonzero()[0]

    @cached_property
    def packed(self) -> tuple[Array, int, int]:
        """The values less a base, in a type narrow enough to stay in cache; base; slots filled."""
        base, top = int(self._values.min()), int(self._values.max())
        for narrow in (np.uint8, np.uint16):
            if top - base <= np.iinfo(narrow).max:
                return (self._values - base).astype(narrow), base, self._filled
        return self._values, 0, self._filled
