"""What every frozen univariate law offers, whatever it is drawn from."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from .output import narrowed, output
from .source import Source
from .types import Array, Backend, Seed, Size, Values

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike

CHUNK = 1 << 20
"""Draws at a time, where they cannot go straight into the output."""


class Frozen(ABC):
    """A law with its parameters fixed. It can be pickled, and shared between threads."""

    dtype: np.dtype[Any]
    """The type of a draw."""
    batch_shape: tuple[int, ...] = ()
    """The broadcast shape of the parameters."""

    @abstractmethod
    def _fill(self, source: Source, out: Array, shape: tuple[int, ...], start: int) -> None:
        """Fill a contiguous part, from `start` on, of a flattened result of the given shape."""

    @abstractmethod
    def ppf(self, u: ArrayLike) -> Values:
        """The least x at which the cdf reaches u."""

    @abstractmethod
    def var(self) -> Values:
        """The variance."""

    def _ends(self, shape: tuple[int, ...], part: slice) -> tuple[Values, Values]:
        """What a part of the result must not be rounded past."""
        return -np.inf, np.inf

    def sample(
        self,
        size: Size = None,
        *,
        rng: Seed = None,
        out: Array | None = None,
        dtype: DTypeLike | None = None,
        backend: Backend = "auto",
        threads: int = 1,
    ) -> Values:
        """Draw from the law; `size=None` gives a scalar, or one draw for each parameter value.

        `rng` is whatever `numpy.random.default_rng` takes. Neither `backend` nor `threads`
        changes the values.
        """
        source = rng if isinstance(rng, Source) else Source(rng, backend, threads)
        result = output(size, self.batch_shape, out, dtype, self.dtype)
        if result.dtype == self.dtype and result.flags.c_contiguous and result.flags.aligned:
            if result.size:
                self._fill(source, np.asarray(result).reshape(-1), result.shape, 0)
        else:
            self._fill_by_chunks(source, result)
        if size is None and out is None and not result.ndim:
            return result.item() if dtype is None else result[()]
        return result

    def _fill_by_chunks(self, source: Source, result: Array) -> None:
        target: Any = np.asarray(result).reshape(-1) if result.flags.c_contiguous else result.flat
        buffer = np.empty(min(result.size, CHUNK), self.dtype)
        for start in range(0, result.size, CHUNK):
            chunk, part = buffer[: result.size - start], slice(start, start + CHUNK)
            self._fill(source, chunk, result.shape, start)
            target[part] = narrowed(chunk, result.dtype, self._ends(result.shape, part))

    def rvs(self, size: Size = None, random_state: Seed = None) -> Values:
        """`sample`, as scipy.stats spells it."""
        return self.sample(size, rng=random_state)

    def stream(self, rng: Seed = None) -> Iterator[Any]:
        """Endless Python scalars, drawn in blocks."""
        if math.prod(self.batch_shape) != 1:
            raise ValueError("stream needs scalar parameters")
        return chain.from_iterable(self._blocks(Source(rng)))

    def _blocks(self, source: Source) -> Iterator[list[Any]]:
        length = 64
        while True:
            yield self.sample((length, *self.batch_shape), rng=source).ravel().tolist()
            length = min(4 * length, 16_384)

    def order_statistics(
        self, n: int, size: Size = None, *, rng: Seed = None, method: str = "spacings"
    ) -> Array:
        """`n` draws in ascending order on the last axis, in linear time.

        `method` is `spacings` (sums of exponentials) or `products` (powers of uniforms).
        """
        from .order_statistics import order_statistics

        return order_statistics(self, n, size, Source(rng), method)

    def to_dask(
        self, size: Size, chunks: Any = "auto", *, rng: Seed = None, dtype: DTypeLike | None = None
    ) -> Any:
        """A lazy dask array of draws, the same for any number of workers."""
        from .distributed import dask_array

        return dask_array(self, size, chunks, rng, dtype)

    def std(self) -> Values:
        """The standard deviation."""
        return np.sqrt(self.var())

    def median(self) -> Values:
        """The quantile at one half."""
        return self.ppf(0.5)
