"""Counts that share out a total: the categories are halved, and each half's count is drawn."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import rounding_of, shown, vector
from ..parameters import require
from ..types import Array, Formula, Values
from .base import VectorLaw, density_at

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ..source import Source
    from ..structured import Origin

_ROUNDING_OF_A_SUM = 1e-6  # lets through what was float32 on its way


def probabilities(name: str, value: Any) -> Array:
    """A vector that sums to 1 but for rounding, which is taken out."""
    values = vector(name, value)
    require(values >= 0, f"{name} >= 0", **{name: values})
    with np.errstate(over="ignore"):
        total = values.sum()
    if not abs(total - 1) <= max(_ROUNDING_OF_A_SUM, 2 * rounding_of(value)):
        raise ValueError(
            f"{name} = {shown(values)}, whose sum is {total}, breaks the constraint: "
            f"sum({name}) == 1"
        )
    return values if abs(total - 1) < 1e-14 else values / total


class Allocation(VectorLaw):
    """A vector of counts with a fixed sum."""

    _dtype = np.int64
    _block = 1 << 18

    def __init__(
        self,
        origin: Origin,
        parameters: tuple[Values, ...],
        total: Values,
        weights: Array,
        name: str,
        split: Callable[..., Array],
        log_mass: Formula | None = None,
    ) -> None:
        """`split(source, count, weight, rest, *parameters)` draws the lighter half's count."""
        super().__init__(origin)
        require((total >= 0) & (total % 1 == 0), "the total is a count", total=total)
        require(weights >= 0, f"{name} >= 0", **{name: weights})
        with np.errstate(over="ignore"):
            weight = weights.sum(dtype=np.float64)
        if not weight < (2.0**63 if weights.dtype.kind == "i" else np.inf):
            raise OverflowError(f"the sum of {name} = {shown(weights)} exceeds {weights.dtype}")
        if total and not weight:
            raise ValueError(f"{name} = {shown(weights)} breaks the constraint: sum({name}) > 0")
        self.length, self._total = len(weights), int(total)
        self._parameters, self._split, self._log_mass = parameters, split, log_mass
        self._weighty = np.flatnonzero(weights)
        self._levels = _levels(weights[self._weighty])

    def _fill(self, source: Source, out: Array) -> None:
        counts = np.full((1, len(out)), self._total, np.int64)
        for weights in self._levels:
            pairs = len(weights) // 2
            first, second = weights[: 2 * pairs : 2, None], weights[1::2, None]
            halves = np.empty((len(weights), len(out)), np.int64)
            whole, halves[2 * pairs :] = counts[:pairs], counts[pairs:]
            # A chance near 1 would lose the digits of its complement.
            lighter = self._draw(
                source, whole, np.minimum(first, second), np.maximum(first, second)
            )
            halves[: 2 * pairs : 2] = np.where(first <= second, lighter, whole - lighter)
            halves[1::2] = whole - halves[: 2 * pairs : 2]
            counts = halves
        out[...] = 0
        if self._weighty.size:
            out[:, self._weighty] = counts.T

    def _draw(self, source: Source, counts: Array, weight: Array, rest: Array) -> Array:
        at: tuple[Values, ...]
        drawn = np.zeros(counts.shape, np.int64)
        if counts.shape == (1, counts.size) and (counts == self._total).all():
            # One law for every draw, which a table can serve.
            at = (np.int64(self._total), weight[0, 0], rest[0, 0])
            drawn[0] = self._split(source, counts.size, *at, *self._parameters)
        elif (index := counts.nonzero())[0].size:
            at = (counts[index], weight[index[0], 0], rest[index[0], 0])
            drawn[index] = self._split(source, index[0].size, *at, *self._parameters)
        if ((drawn < 0) | (drawn > counts)).any():
            raise ValueError(f"{self} drew a part that is negative or larger than the whole")
        return drawn

    def logpmf(self, k: ArrayLike) -> Values:
        """The logarithm of the probability of these counts."""
        if self._log_mass is None:
            raise NotImplementedError(f"the spec of {self} states no `logpmf`")
        points = self._points("k", k)
        with np.errstate(all="ignore"):
            inside = ((points >= 0) & (points % 1 == 0)).all(axis=-1)
            inside &= points.sum(axis=-1) == self._total
            reals = (np.asarray(value, np.float64) for value in self._parameters)
            values = np.atleast_1d(self._log_mass(points, *reals))[..., 0]
        return density_at(points, inside, values)

    def pmf(self, k: ArrayLike) -> Values:
        """The probability of these counts."""
        with np.errstate(under="ignore"):
            return np.exp(self.logpmf(k))


def _levels(weights: Array) -> list[Array]:
    """The weights of the groups after each halving, down to those of single categories."""
    levels = []
    while len(weights) > 1:
        levels.append(weights)
        weights = np.add.reduceat(weights, np.arange(0, len(weights), 2))
    return levels[::-1]
