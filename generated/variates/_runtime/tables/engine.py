"""Turns words into table draws: in numpy, in numba, or on several threads, all alike.

A *miss* is a draw whose slot stands for the remainder of the law. The engine only lists these.
A table takes all the words of a chunk before any for its misses, and the size of a chunk depends
on the table alone, so neither the back end nor the threads can change a draw.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from .. import kernels
from ..source import Source
from ..types import Array

_BLOCK = 1 << 14  # draws whose temporaries stay in the level-2 cache
_MISSES_IN_A_CHUNK = 1 << 15
_LONGEST_CHUNK = 1 << 24
_LEAST_FOR_A_KERNEL = 32
_LEAST_WORDS_FOR_A_THREAD = 1 << 17


class Slots(Protocol):
    """The part of a table that needs nothing but one look-up."""

    per_word: int
    """The draws that a word yields."""

    @property
    def packed(self) -> Any:
        """The table, as the kernels read it."""

    def place(self, words: Array, out: Array) -> Array:
        """Fill `out` and return the indices of the misses. `words` may be overwritten."""


def chunk_size(miss_rate: float) -> int:
    """Enough draws for their misses to be resolved in bulk, yet in little memory."""
    draws = _MISSES_IN_A_CHUNK / max(miss_rate, _MISSES_IN_A_CHUNK / _LONGEST_CHUNK)
    return int(draws) // _BLOCK * _BLOCK


def place(slots: Slots, source: Source, out: Array) -> Array:
    """Fill `out` but for the misses, and return their indices in ascending order."""
    if out.size < _LEAST_FOR_A_KERNEL or not source.compiled(out.size):
        return _in_blocks(slots.place, slots.per_word, source, out)
    twins = kernels.load("tables")
    words = -(-out.size // slots.per_word)
    stream = source.claim(words)
    if stream is None:
        return _in_blocks(
            lambda words, block: twins.place_words(words, slots.packed, block),
            slots.per_word,
            source,
            out,
        )
    if source.threads == 1 or words < 2 * _LEAST_WORDS_FOR_A_THREAD:
        return twins.place_stream(stream, slots.per_word, slots.packed, out, 0, out.size)
    return _on_threads(
        lambda *ends: twins.place_stream(stream, slots.per_word, slots.packed, out, *ends),
        min(source.threads, words // _LEAST_WORDS_FOR_A_THREAD),
        out.size,
    )


def _in_blocks(
    fill: Callable[[Array, Array], Array], per_word: int, source: Source, out: Array
) -> Array:
    if out.size <= _BLOCK:
        return fill(source.words(-(-out.size // per_word)), out)
    misses = []
    for start in range(0, out.size, _BLOCK):
        block = out[start : start + _BLOCK]
        misses.append(fill(source.words(-(-block.size // per_word)), block) + start)
    return np.concatenate(misses)


def _on_threads(fill: Callable[[int, int], Array], threads: int, size: int) -> Array:
    """Threads live for one chunk only, so that none is left to trouble a fork."""
    from concurrent.futures import ThreadPoolExecutor

    ends = [size * part // threads // _BLOCK * _BLOCK for part in range(threads)] + [size]
    with ThreadPoolExecutor(threads - 1) as pool:
        others = pool.map(fill, ends[1:-1], ends[2:])
        return np.concatenate([fill(0, ends[1]), *others])
