"""Members of a population in random order, by Fisher and Yates's swaps."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import kernels
from ..arrays import number
from ..parameters import require
from ..types import Array, Backend, Seed, Size, Values
from .base import VectorLaw

if TYPE_CHECKING:
    from ..source import Source
    from ..structured import Origin

_DENSE = 8  # A population up to this many times the selection is written out.
_MANY_ROWS = 48  # For these, a loop over the steps costs less than tracing them.


def members_of(name: str, value: Any) -> tuple[np.int64, Values]:
    """The size of a population, and its members: an array, a range, or the count again."""
    if isinstance(value, range):
        ends = number(name, value.start, whole=True), number(name, value.stop, whole=True)
        if abs(int(ends[1]) - int(ends[0])) >= 2**63 or abs(value.step) >= 2**63:
            raise ValueError(f"{name} = {value} spans more than int64 can count")
        return np.int64(len(value)), value
    if isinstance(value, str | bytes | set | frozenset | dict):
        raise ValueError(f"{name} = {value!r:.60} must be a count or a sequence: make it a list")
    if isinstance(value, Sequence):
        return np.int64(len(value)), _as_array(value)
    if np.ndim(value):
        return np.int64(len(value)), np.array(value)
    count = number(name, value, whole=True)
    require(count >= 0, f"{name} >= 0", **{name: count})
    return count, count


def _as_array(members: Sequence[Any]) -> Array:
    """An array in which each member is still itself: numpy alone would turn 1 beside "a" to "1"."""
    try:
        array = np.array(members)
        kept = np.array(members, object)
        if array.dtype == object or ((array.astype(object) == kept) | (array != array)).all():
            return array
    except ValueError:
        pass
    return np.fromiter(members, object, len(members))


class Selection(VectorLaw):
    """Distinct members of a population; every ordered choice is equally likely."""

    _dtype = np.int64
    _block = 1 << 15

    def __init__(
        self, origin: Origin, population: Values, take: Values, members: Values = None
    ) -> None:
        super().__init__(origin)
        counts = (take >= 0) & (take <= population) & (take % 1 == 0) & (population % 1 == 0)
        require(counts, "take is a count up to the population", take=take, population=population)
        self.length, self._population, self._members = int(take), int(population), members

    def sample(
        self, size: Size = None, *, rng: Seed = None, backend: Backend = "auto", threads: int = 1
    ) -> Array:
        """Draws of shape `(*size, length)`, followed by the shape of a member that is an array.

        `rng` is whatever `numpy.random.default_rng` takes. Neither `backend` nor `threads`
        changes the values.
        """
        places = super().sample(size, rng=rng, backend=backend, threads=threads)
        if isinstance(self._members, range):
            return self._members.start + self._members.step * places
        return self._members[places] if isinstance(self._members, np.ndarray) else places

    def _fill(self, source: Source, out: Array) -> None:
        steps = np.tile(np.arange(self.length), len(out))
        partners = source.integers(steps, self._population - 1, out.size).reshape(out.shape)
        dense = self._population <= _DENSE * self.length
        if dense and source.compiled(8 * out.size, "swaps"):
            kernels.load("swaps").swap(self._population, partners, out)
        elif dense and len(out) >= _MANY_ROWS:
            out[...] = swapped(self._population, partners)
        else:
            out[...] = traced(self._population, partners)


def swapped(population: int, partners: Array) -> Array:
    """For each row, the start of 0, 1, 2... after step i has swapped place i with its partner."""
    rows, take = partners.shape
    places = np.repeat(np.arange(population), rows)
    by_place = places.reshape(population, rows)
    for step, partner in enumerate(partners.T * rows + np.arange(rows)):
        chosen = places[partner]
        places[partner] = by_place[step]
        by_place[step] = chosen
    return by_place[:take].T


def traced(population: int, partners: Array) -> Array:
    """The result of `swapped`, without the population and without a loop over the steps.

    A step takes its partner's own number, unless an earlier step had the same partner: then it
    takes what that step left there, which is what stood at that step's own place.
    """
    take = partners.shape[1]
    order, ordered = _by_partner(population, partners)
    again = np.append(ordered[1:] == ordered[:-1], False)
    again[take - 1 :: take] = False
    repeats = np.flatnonzero(again)
    if not repeats.size:
        return partners
    # Each place points to the last step that swapped with it, or else to itself. A step that
    # is its own partner hides that, but what it leaves behind is never taken.
    last = np.flatnonzero(~again & (ordered < take))
    filler = np.arange(partners.size)
    filler[last - last % take + ordered[last]] = order[last]
    origins = order[repeats]
    moving = np.arange(origins.size)
    while moving.size:
        earlier = filler[origins[moving]]
        moved = earlier != origins[moving]
        origins[moving] = earlier
        moving = moving[moved]
    partners.reshape(-1)[order[repeats + 1]] = origins % take
    return partners


def _by_partner(population: int, partners: Array) -> tuple[Array, Array]:
    """The flat indices of each row's steps, by partner and then by step; and those partners."""
    rows, take = partners.shape
    bits = take.bit_length()
    if population << bits < 2**63:
        keys = np.sort(partners << bits | np.arange(take))
        order, ordered = keys & ((1 << bits) - 1), keys >> bits
    else:
        order = partners.argsort(kind="stable")
        ordered = np.take_along_axis(partners, order, axis=1)
    return (order + take * np.arange(rows)[:, None]).ravel(), ordered.ravel()
