"""Verify a Markov chain against its matrix, the matrix's powers and its exponential."""

from __future__ import annotations

from collections.abc import Iterator
from types import ModuleType
from typing import Any

import numpy as np

from varigen.runtime.types import Array
from varigen.spec.model import Example
from varigen.spec.processes.chain import ChainSpec
from varigen.verify import fit
from varigen.verify.evaluation import value_of
from varigen.verify.processes.checking import verdict
from varigen.verify.verdict import Verdict

_PATHS = 40_000
_STEPS = 8
_LONG_PATH = 300_000
_JUMPS = 8  # that the fastest state would make before the horizon
_STAY_EDGES = np.array([0.01, 0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 5])


def verify(spec: ChainSpec, module: ModuleType) -> Verdict:
    def faults(example: Example, _: str) -> Iterator[str | None]:
        trial = _Trial(spec, module, example)
        return trial.jumps() if spec.continuous else trial.steps()

    tested = "transitions, " + "stays, " * spec.continuous + "and the law of a later state fit"
    return verdict(spec, module, faults, tested)


def matrix_at(spec: ChainSpec, example: Example) -> Array:
    if spec.matrix is not None:
        return np.array(example[spec.matrix.name], np.float64)
    matrix = np.zeros((len(spec.rows),) * 2)
    for values, row in zip(matrix, spec.rows, strict=True):
        for column, entry in row.entries.items():
            values[column] = entry if entry.is_Rational else value_of(entry, example)
    return matrix


class _Trial:
    def __init__(self, spec: ChainSpec, module: ModuleType, example: Example) -> None:
        self.module, self.example = module, example
        self.matrix = matrix_at(spec, example)
        self.count = len(self.matrix)
        self.labels = np.array(spec.states or range(self.count))
        self.anywhere = np.full(self.count, 1 / self.count)

    def sample(self, **arguments: Any) -> Any:
        return self.module.sample(**self.example, **arguments, rng=fit.generator(), backend="numpy")

    def indices(self, states: Array) -> Array:
        order = np.argsort(self.labels)
        return order[np.searchsorted(self.labels[order], states)]

    def steps(self) -> Iterator[str | None]:
        chances = self.matrix / self.matrix.sum(axis=1, keepdims=True)
        paths = self.indices(self.sample(start=self.anywhere, steps=_STEPS, size=_PATHS))
        yield self.transitions(paths[:, :-1], paths[:, 1:], chances)
        yield self.ends(paths[:, 0], paths[:, -1], np.linalg.matrix_power(chances, _STEPS))
        path = self.indices(self.sample(start=self.labels[0], steps=_LONG_PATH))
        yield None if path[0] == 0 else "a path does not begin at its start"
        yield self.transitions(path[:-1], path[1:], chances)

    def jumps(self) -> Iterator[str | None]:
        from scipy.linalg import expm

        rates = self.matrix * (1 - np.eye(self.count))
        leaving = rates.sum(axis=1)
        horizon = _JUMPS / (leaving.max() or 1)
        paths = self.sample(start=self.anywhere, horizon=horizon, size=_PATHS)
        times, states = (np.concatenate(column) for column in zip(*paths, strict=True))
        states, last = self.indices(states), np.cumsum([len(path[0]) for path in paths]) - 1
        first, going = np.append(0, last[:-1] + 1), np.delete(np.arange(times.size), last)
        if times[first].any() or (times[going + 1] < times[going]).any() or times.max() > horizon:
            yield "a path's times do not ascend from 0 to at most the horizon"
        chances = rates / np.where(leaving > 0, leaving, 1)[:, None]
        yield self.transitions(states[going], states[going + 1], chances)
        yield self.ends(states[first], states[last], expm(horizon * (rates - np.diag(leaving))))
        stays = np.where(first < last, times.take(first + 1, mode="clip"), np.inf)
        for state in np.flatnonzero(leaving):
            edges = np.minimum(_STAY_EDGES / leaving[state], horizon)
            counts = np.bincount(edges.searchsorted(stays[states[first] == state]), minlength=11)
            shares = np.diff(-np.expm1(-leaving[state] * edges), prepend=0, append=1)
            yield fit.misfit(counts, shares, label=f"in bin {{}} of the stay in row {state}".format)

    def transitions(self, before: Array, after: Array, chances: Array) -> str | None:
        for state, counts in enumerate(self.pairs(before, after)):
            label = f"in column {{}} from row {state}".format
            if counts.any() and (fault := fit.misfit(counts, chances[state], label=label)):
                return fault
        return None

    def ends(self, first: Array, last: Array, chances: Array) -> str | None:
        def label(pair: int) -> str:
            return "on paths from row {} that end in column {}".format(*divmod(pair, self.count))

        pairs = self.pairs(first, last)
        if self.count > 100:
            return fit.misfit(pairs.sum(axis=0), self.anywhere @ chances, 1e-12)
        return fit.misfit(pairs, chances / self.count, 1e-12, label)

    def pairs(self, before: Array, after: Array) -> Array:
        flat = np.bincount(np.ravel(before * self.count + after), minlength=self.count**2)
        return flat.reshape(self.count, self.count)
