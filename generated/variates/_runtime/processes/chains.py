"""Markov chains on finitely many states, in discrete and in continuous time."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..arrays import matrix, require_square, shown, vector
from ..source import Source
from ..structured import Origin
from ..types import Array
from . import rows
from .base import ARRAY_BYTES, BLOCK, Draw, Process, extent, memory, require_room, split
from .walking import cumulative_rows, walk

_FIRST_JUMPS = 8


def tabulated(entries: Mapping[Any, Mapping[Any, Any]]) -> Array:
    """The matrix of `{from: {to: entry}}`, in the order of the outer keys."""
    place = {state: index for index, state in enumerate(entries)}
    table = np.zeros((len(place), len(place)))
    for row, written in zip(table, entries.values(), strict=True):
        row[[place[state] for state in written]] = list(written.values())
    return table


class _Chain(Process):
    """States are 0, 1, ... until a path is handed out, and then `labels` if there are any."""

    def __init__(
        self, origin: Origin, weights: Array, start: Any, labels: Sequence[Any] | None
    ) -> None:
        super().__init__(origin)
        self._cumulative = cumulative_rows(weights)
        self._labels = None if labels is None else np.array(labels)
        self._start = _start(start, range(len(weights)) if labels is None else labels)
        self._state_bytes = 8 if self._labels is None else 8 + self._labels.itemsize

    def _first_states(self, count: int, source: Source) -> Array:
        if isinstance(self._start, int):
            return np.full(count, self._start)
        return np.searchsorted(self._start, source.uniform(count), side="right")

    def _labelled(self, states: Array) -> Array:
        return states if self._labels is None else self._labels[states]


class StepChain(_Chain):
    """A chain in discrete time."""

    def __init__(
        self,
        origin: Origin,
        name: str,
        transition: Any,
        start: Any,
        steps: Any,
        labels: Sequence[Any] | None = None,
    ) -> None:
        transition = square(name, transition, labels)
        rows.check_probabilities(name, transition, labels)
        super().__init__(origin, transition, start, labels)
        self._steps = extent("steps", steps, whole=True)

    def _paths(self, count: int, source: Source) -> Array:
        require_room(count * (self._steps + 1) * self._state_bytes, f"steps = {self._steps}", count)
        states = np.empty((count, self._steps + 1), np.int64)
        states[:, 0] = self._first_states(count, source)
        walk(source, self._cumulative, states)
        return self._labelled(states)


class JumpChain(_Chain):
    """A chain in continuous time: an exponential stay, then a step of the chain of its jumps."""

    def __init__(
        self,
        origin: Origin,
        name: str,
        generator: Any,
        start: Any,
        horizon: Any,
        exponential: Draw,
        labels: Sequence[Any] | None = None,
    ) -> None:
        rates = rows.leaving_rates(name, square(name, generator, labels), labels)
        self._leaving = np.abs(rates.sum(axis=1))  # never -0.0, whose stay would be -inf
        np.fill_diagonal(rates, self._leaving == 0)
        super().__init__(origin, rates, start, labels)
        self._horizon = extent("horizon", horizon)
        self._exponential = exponential

    def _paths(self, count: int, source: Source) -> list[tuple[Array, Array]]:
        require_room(count * 3 * ARRAY_BYTES, "the result", count)
        paths: list[tuple[Array, Array]] = []
        group = BLOCK // _FIRST_JUMPS
        for first in range(0, count, group):
            owners, times, states = self._group(min(group, count - first), count, source)
            order, lengths = np.argsort(owners, kind="stable"), np.bincount(owners)
            parts = (split(values[order], lengths) for values in (times, self._labelled(states)))
            paths += zip(*parts, strict=True)
        return paths

    def _group(self, size: int, count: int, source: Source) -> list[Array]:
        """The path, the time and the state of each entry of `size` out of `count` paths."""
        owner, time, state = np.arange(size), np.zeros(size), self._first_states(size, source)
        found, entries, jumps = [(owner, time, state)], size, _FIRST_JUMPS
        while owner.size:
            states = np.empty((owner.size, jumps + 1), np.int64)
            states[:, 0] = state
            walk(source, self._cumulative, states)
            stays = self._exponential(size=(owner.size, jumps), rng=source)
            times = time[:, None] + np.cumsum(stays / self._leaving[states[:, :-1]], axis=1)
            within = times <= self._horizon
            found.append((owner.repeat(within.sum(axis=1)), times[within], states[:, 1:][within]))
            going = within[:, -1]
            owner, time, state = owner[going], times[going, -1], states[going, -1]
            before, entries = entries, entries + found[-1][0].size
            if entries.bit_length() > max(before.bit_length(), 16):
                self._require_room(entries, time, state, size, count)
            jumps = min(2 * jumps, BLOCK // max(owner.size, 1))
        return [np.concatenate(column) for column in zip(*found, strict=True)]

    def _require_room(self, entries: int, time: Array, state: Array, size: int, count: int) -> None:
        """Judge by the pace so far, unless a path may yet reach states that are slower."""
        # While a group is put in order, each of its entries is held several times over.
        entry_bytes = (8 + self._state_bytes) * count / size + 64
        left = self._horizon - time
        ahead = left.sum() * self._leaving.max()
        if (entries + ahead) * entry_bytes > memory():
            ahead = left @ self._slowest_pace()[state]
            require_room((entries + ahead) * entry_bytes, f"horizon = {self._horizon:g}", count)

    def _slowest_pace(self) -> Array:
        """For each state, the least rate of leaving among the states that it leads to."""
        leads = np.diff(self._cumulative, axis=1, prepend=0) > 0
        pace = np.full(len(leads), np.inf)
        for slow in np.argsort(self._leaving):
            reached = np.array([slow])
            while (reached := reached[pace[reached] == np.inf]).size:
                pace[reached] = self._leaving[slow]
                reached = np.flatnonzero(leads[:, reached].any(axis=1))
        return pace


def square(name: str, value: Any, labels: Sequence[Any] | None) -> Array:
    table = matrix(name, value)
    require_square(name, table, None if labels is None else len(labels))
    return table


def _start(start: Any, states: Sequence[Any]) -> int | Array:
    """The index of a state, or the cumulative law of the first state."""
    if np.ndim(start):
        law = vector("start", start)
        if law.size != len(states) or law.min() < 0 or not rows.sums_to(law, 1):
            wanted = f"one state, or {len(states)} probabilities that sum to 1"
            raise ValueError(f"start = {shown(law)} must be {wanted}")
        return cumulative_rows(law)
    start = start.item() if isinstance(start, np.generic | np.ndarray) else start
    if start not in states:
        listed = ", ".join(map(repr, states[:12])) + ", ..." * (len(states) > 12)
        wanted = f"0 to {len(states) - 1}" if isinstance(states, range) else listed
        raise ValueError(f"start = {start!r:.60} must be one of the states: {wanted}")
    return states.index(start)
