"""The one door through which samplers get randomness: raw words and uniform numbers."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np

from . import backend as backends
from . import kernels
from .types import Array, Backend

_SMALLEST_UNIFORM = 2.0**-53  # stands in for 0; 1 - u is then below 1 as well
_LEAST_FOR_A_KERNEL = 512
_TOP_BIT = np.uint64(1 << 63)
_SIGNS = np.array([1.0, -1.0])
_MOST_ROUNDS = 200  # a round of `integers` rejects under half of its words


class Source:
    """A numpy Generator, with the options of one call to `sample`."""

    __slots__ = ("backend", "generator", "threads")

    def __init__(self, rng: Any = None, backend: Backend = "auto", threads: int = 1) -> None:
        if type(threads) is not int or threads != 1 or backend not in ("auto", "numpy"):
            backends.check(backend, threads)
            threads = int(threads)
        self.generator: np.random.Generator = (
            rng if type(rng) is np.random.Generator else np.random.default_rng(rng)
        )
        self.backend = backend
        self.threads = threads

    def compiled(self, work: int, kernel: str = "runtime") -> bool:
        """Should numba serve this much work now? The unit is one table draw, about 4 ns saved.

        Code that is compiled apart from the runtime's own kernels passes its name as `kernel`,
        and so has to earn its own time to load.
        """
        return backends.compiled(self.backend, work, kernel)

    def claim(self, words: int) -> Array | None:
        """Set the next words aside as a stream for a kernel; None if no kernel can make them."""
        bits = self.generator.bit_generator
        # A subclass of either may have its own idea of the next number.
        if type(bits) is np.random.PCG64 and type(self.generator) is np.random.Generator:
            return kernels.load("pcg64").claim(bits, words)
        return None

    def words(self, n: int) -> Array:
        """A new array of `n` words of 64 random bits."""
        bits = self.generator.bit_generator
        if numpy_bit_generators().get(type(bits)) == 64:
            return bits.random_raw(n)
        # Over the full range this is the bit generator's own 64-bit output, whatever its raw width.
        return self.generator.integers(0, 1 << 64, n, dtype=np.uint64)

    def uniform(self, n: int) -> Array:
        """The next `n` values of `Generator.random`, with 0 moved to just inside (0, 1)."""
        if n >= _LEAST_FOR_A_KERNEL and self.compiled(n // 2):
            stream = self.claim(n)
            if stream is not None:
                values = np.empty(n)
                kernels.load("pcg64").fill_uniform(stream, _SMALLEST_UNIFORM, values)
                return values
        values = self.generator.random(n)
        return np.maximum(values, _SMALLEST_UNIFORM, out=values)

    def sign(self, n: int) -> Array:
        """`n` floats, each 1 or -1, at one bit apiece."""
        octets = self.words(-(-n // 64)).astype("<u8", copy=False).view(np.uint8)
        return _SIGNS.take(np.unpackbits(octets, count=n))

    def integers(self, low: Any, high: Any, n: int) -> Array:
        """`n` unbiased int64 from `low` to `high` inclusive. An end is one number or `n`."""
        first, last = np.asarray(low, np.int64), np.asarray(high, np.int64)
        if (first > last).any():
            raise ValueError("integers(low, high) needs low <= high")
        start = np.atleast_1d(first).view(np.uint64)
        count = np.atleast_1d(last).view(np.uint64) - start + np.uint64(1)  # 2**64 wraps to 0
        divisor = np.maximum(count, np.uint64(1))
        words = self._words_from(-count % divisor, n)
        words -= words // divisor * count
        words += start
        return words.view(np.int64)

    def _words_from(self, least: Array, n: int) -> Array:
        """Words that are uniform from `least`, which is below 2**63, to the largest."""
        # With the top bit flipped, neither the smallest word nor the largest is ever rejected.
        words = self.words(n) ^ _TOP_BIT
        rejected = (words < least).nonzero()[0]
        for _ in range(_MOST_ROUNDS):
            if not rejected.size:
                return words
            words[rejected] = self.words(rejected.size) ^ _TOP_BIT
            rejected = rejected[words[rejected] < np.broadcast_to(least, n)[rejected]]
        raise RuntimeError("no word was accepted: the bit generator's output is not random")


@functools.cache
def numpy_bit_generators() -> dict[type, int]:
    """The bits in a raw word of each. Asked for late, as importing numpy.random takes time."""
    random = np.random
    wide = (random.PCG64, random.PCG64DXSM, random.Philox, random.SFC64)
    return {**dict.fromkeys(wide, 64), random.MT19937: 32}
