"""What the laws of vectors share: the shape of a sample, and of the points of a density."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from ..output import as_shape
from ..parameters import real
from ..source import Source
from ..structured import Structured, source_of
from ..types import Array, Backend, Seed, Size, Values


class VectorLaw(Structured, ABC):
    """A random vector at fixed parameters."""

    length: int
    """The elements of one draw."""
    _dtype: Any = np.float64
    _block = 1 << 16
    """Numbers at a time, so that working memory does not grow with the sample."""

    @abstractmethod
    def _fill(self, source: Source, out: Array) -> None:
        """Write a draw into each row."""

    def sample(
        self, size: Size = None, *, rng: Seed = None, backend: Backend = "auto", threads: int = 1
    ) -> Array:
        """Draws of shape `(*size, length)`; `size=None` gives one vector.

        `rng` is whatever `numpy.random.default_rng` takes. Neither `backend` nor `threads`
        changes the values.
        """
        shape, source = as_shape(size), source_of(rng, backend, threads)
        out = np.empty((math.prod(shape), self.length), self._dtype)
        rows = max(self._block // max(self.length, 1), 1)
        with np.errstate(all="ignore"):
            for start in range(0, len(out) if out.size else 0, rows):
                self._fill(source, out[start : start + rows])
        return out.reshape(*shape, self.length)

    def _points(self, name: str, value: Any) -> Array:
        points = np.asarray(real(name, value))
        if points.shape[-1:] != (self.length,):
            wanted = f"its last axis must have length {self.length}"
            raise ValueError(f"{name} has shape {points.shape}, and {wanted}")
        return points


def summed(values: Values) -> Values:
    """The sum over a vector's elements, which broadcasts against the vector."""
    return np.sum(values, axis=-1, keepdims=True, dtype=np.float64)


def density_at(points: Array, inside: Values, log_density: Values) -> Values:
    """A log density that is -inf outside the support, and NaN only at a point that is."""
    values = np.where(inside, log_density, -np.inf)
    return np.where(np.isnan(points).any(axis=-1), np.nan, values)[()]
