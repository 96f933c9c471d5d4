"""The types that the runtime's parts share."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias

import numpy as np

if TYPE_CHECKING:
    from .source import Source

Array: TypeAlias = "np.ndarray[Any, np.dtype[Any]]"
Size: TypeAlias = int | tuple[int, ...] | None
Backend: TypeAlias = Literal["auto", "numpy", "numba"]

Seed: TypeAlias = Any
"""Whatever `numpy.random.default_rng` takes."""

Values: TypeAlias = Any
"""What a formula takes and gives: a number, an array, an `Enclosure` or a `Precise`."""

Formula: TypeAlias = Callable[..., Values]


class Sampler(Protocol):
    """A method that is set up for one law. Drawing leaves it unchanged."""

    def fill(self, source: Source, out: Array) -> None:
        """Fill a contiguous vector of float64 or int64, in bounded working memory."""
