"""The frozen law of a finite table of values and weights."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ..errors import DensityError
from ..frozen import Frozen
from ..parameters import real, require
from ..types import Array, Sampler, Values
from .columns import values_of, weights_of
from .cumulative import Cumulative
from .picking import BLOCK, Even, picker
from .searches import SEARCHES

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ..source import Source

INVERSIONS = ("inversion", "numerical_inversion")
METHODS = ("table", *SEARCHES, *INVERSIONS)

_DRAWS_THAT_EARN_A_TABLE = 4_096
_LONG = 4_096  # values, past which a direct table misses too often to beat a random index


def table_law(
    weights: Any,
    values: Any,
    method: str,
    reused: bool = True,
    names: tuple[str, str] = ("weights", "values"),
) -> TableLaw:
    """Check a table. Values of None are 0, 1, 2 and so on; weights of ... are all equal."""
    if method != "auto" and method not in METHODS:
        raise ValueError(f"method = {method!r} is none of {', '.join(('auto', *METHODS))}")
    if weights is ...:
        values = values_of(names[1], values)
        return TableLaw(np.ones(values.size), values, method, reused)
    weights = weights_of(names[0], weights)
    values = np.arange(weights.shape[-1]) if values is None else values_of(names[1], values)
    if values.size != weights.shape[-1]:
        lengths = f"{weights.shape[-1]} {names[0]} and {values.size} {names[1]}"
        raise ValueError(f"there are {lengths}; their lengths must be equal")
    return TableLaw(weights, values, method, reused)


class TableLaw(Frozen):
    """Numbers or labels, each with a weight. Leading axes of the weights list several tables."""

    def __init__(self, weights: Array, values: Array, method: str, reused: bool = True) -> None:
        """`reused` is false for a law that serves one call, and so must earn a table's set-up."""
        self._weights, self._values = weights, values
        self.method, self._reused = method, reused
        self.dtype, self.batch_shape = values.dtype, weights.shape[:-1]
        self._sampler: Sampler | None = None

    def __repr__(self) -> str:
        return f"<table of {self._values.size:,} values, method {self.method}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._weights, self._values, self.method)

    def _fill(self, source: Source, out: Array, shape: tuple[int, ...], start: int) -> None:
        if self.batch_shape or self.method in INVERSIONS:
            rows = np.broadcast_to(self._rows, shape)
            for offset in range(0, out.size, BLOCK):
                block = out[offset : offset + BLOCK]
                row = rows.flat[start + offset : start + offset + block.size]
                block[:] = self._invert(row, source.uniform(block.size), upper=False)
            return
        sampler = self._sampler = self._sampler or self._prepare(math.prod(shape))
        if self.dtype == np.int64:
            return sampler.fill(source, out)
        for offset in range(0, out.size, 16 * BLOCK):
            block = out[offset : offset + 16 * BLOCK]
            index = np.empty(block.size, np.int64)
            sampler.fill(source, index)
            self._values.take(index, out=block, mode="wrap")

    def _prepare(self, draws: int) -> Sampler:
        """A sampler of the values if they are integers, and of their indices if not."""
        method, weights, count = self.method, self._weights, self._values.size
        drawn = self._values if self.dtype == np.int64 else np.arange(count)
        if method == "auto":
            earned = self._reused or draws >= _DRAWS_THAT_EARN_A_TABLE + count // 8
            if (count > _LONG or not earned) and weights.min() == weights.max():
                return Even(drawn)
            method = "table" if earned else "binary_search"
        return picker(method, drawn, weights, float(weights.sum()))

    @cached_property
    def _rows(self) -> Array:
        return np.arange(math.prod(self.batch_shape)).reshape(self.batch_shape)

    @cached_property
    def _merged(self) -> tuple[Array, Array]:
        """Each value once, numbers in ascending order; and their weights, a row for each table."""
        values, weights = self._values, self._weights.reshape(-1, self._values.size)
        if self.dtype.kind not in "if" or (values[1:] > values[:-1]).all():
            return values, weights
        order = np.argsort(values, kind="stable")
        values = values[order]
        starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
        return values[starts], np.add.reduceat(weights[:, order], starts, axis=1)

    @cached_property
    def _cumulative(self) -> Cumulative:
        return Cumulative(self._merged[1])

    def _numbers(self, purpose: str) -> Array:
        if self.dtype.kind not in "if":
            raise TypeError(f"{purpose} needs numbers, and this table's values are labels")
        return self._merged[0]

    def _invert(self, row: Array, level: Array, upper: bool) -> Array:
        """The first value of each row at which the cdf is up to its level, or the sf down to it."""
        values, levels = self._merged[0], self._cumulative.levels(upper)[:, 1:]
        if not self.batch_shape and not upper:
            return values.take(levels[0].searchsorted(level), mode="clip")
        low, high = np.zeros_like(row), np.full_like(row, values.size - 1)
        for _ in range(values.size.bit_length()):
            middle = (low + high) // 2
            reached = levels[row, middle] <= level if upper else levels[row, middle] >= level
            low, high = np.where(reached, low, middle + 1), np.where(reached, middle, high)
        return values[high]

    def _points(self, x: ArrayLike) -> Array:
        points = np.asarray(x)
        return points if points.dtype.kind == "i" else np.asarray(real("x", x))

    def pmf(self, x: ArrayLike) -> Values:
        """P(X = x)."""
        values, weights = self._merged
        if self.dtype.kind not in "if":
            return self._label_mass(np.asarray(x, object))
        points = self._points(x)
        place = values.searchsorted(points).clip(max=values.size - 1)
        mass = weights[self._rows, place] / self._weights.sum(axis=-1)
        return np.where(np.isnan(points), np.nan, mass * (values[place] == points))[()]

    def _label_mass(self, labels: Array) -> Values:
        codes: dict[Any, int] = {}
        code = [codes.setdefault(label, len(codes)) for label in self._values.tolist()]
        weights = np.zeros((len(codes) + 1, self._rows.size))
        np.add.at(weights, code, self._merged[1].T)
        place = np.array([codes.get(label, -1) for label in labels.flat], np.int64)
        return weights[place.reshape(labels.shape), self._rows] / self._weights.sum(axis=-1)

    def logpmf(self, x: ArrayLike) -> Values:
        """The logarithm of P(X = x)."""
        with np.errstate(divide="ignore"):
            return np.log(self.pmf(x))

    def cdf(self, x: ArrayLike) -> Values:
        """P(X <= x)."""
        return self._probability(x, "cdf")

    def sf(self, x: ArrayLike) -> Values:
        """P(X > x), accurate far into the upper tail."""
        return self._probability(x, "sf")

    def _probability(self, x: ArrayLike, name: str) -> Values:
        values, points = self._numbers(name), self._points(x)
        levels = self._cumulative.levels(upper=name == "sf")
        found = levels[self._rows, values.searchsorted(points, side="right")]
        return np.where(np.isnan(points), np.nan, found)[()]

    def ppf(self, u: ArrayLike) -> Values:
        """The least x with P(X <= x) >= u."""
        return self._quantile(u, "ppf")

    def isf(self, u: ArrayLike) -> Values:
        """The least x with P(X > x) <= u."""
        return self._quantile(u, "isf")

    def _quantile(self, u: ArrayLike, name: str) -> Values:
        self._numbers(name)
        row, level = np.broadcast_arrays(self._rows, real("u", u))
        x = self._invert(row, level, upper=name == "isf")
        if level.size and not (level.min() > 0 and level.max() < 1):
            at_zero, at_one = self.support()[:: -1 if name == "isf" else 1]
            x = np.where(level == 0, at_zero, np.where(level == 1, at_one, x))
            x = np.where((level >= 0) & (level <= 1), x, np.nan)
        return np.asarray(x, np.float64)[()]

    def support(self) -> tuple[Values, Values]:
        """The least and the greatest value that can be drawn."""
        values, held = self._numbers("support"), self._merged[1] > 0
        first, from_last = held.argmax(axis=1), held[:, ::-1].argmax(axis=1)
        return values[first[self._rows]], values[::-1][from_last[self._rows]]

    def mean(self) -> Values:
        """The mean."""
        self._numbers("mean")
        return self._average(self._values)

    def var(self) -> Values:
        """The variance."""
        with np.errstate(all="ignore"):
            return self._average(np.square(self._values - np.expand_dims(self.mean(), -1)))

    def _average(self, terms: Array) -> Values:
        shares = self._weights / self._weights.sum(axis=-1, keepdims=True)
        with np.errstate(all="ignore"):
            return (shares * terms).sum(axis=-1, where=shares > 0)

    def truncate(self, low: ArrayLike | None = None, high: ArrayLike | None = None) -> Self:
        """The law given that low <= X <= high."""
        self._numbers("truncate")
        low = self._points(-np.inf if low is None else low)
        high = self._points(np.inf if high is None else high)
        require(low <= high, "the interval holds some mass", low=low, high=high)
        weights = self._weights * (
            (self._values >= low[..., None]) & (self._values <= high[..., None])
        )
        if not weights.any(axis=-1).all():
            raise DensityError("the interval holds no mass")
        return type(self)(weights_of("weights", weights), self._values, self.method, self._reused)
