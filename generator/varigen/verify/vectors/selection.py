"""Test that every ordered choice of distinct members is equally likely."""

from __future__ import annotations

import math
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np

from varigen.runtime.types import Array
from varigen.spec.model import Example
from varigen.spec.vectors.selection import SelectionSpec
from varigen.verify.evaluation import value_of
from varigen.verify.fit import misfit
from varigen.verify.vectors.checks import draws_for, some_columns, verdict
from varigen.verify.verdict import Verdict

_GROUPS = 8
_MOST_ORDERINGS = 1_000


def verify(spec: SelectionSpec, module: ModuleType) -> Verdict:
    passed = "orderings, and pairs of places, are uniform over distinct members"
    return verdict(spec, module, partial(_fault, spec), passed)


def _fault(spec: SelectionSpec, law: Any, example: Example, rng: np.random.Generator) -> str | None:
    population, take = (int(value_of(f.expr, example)) for f in (spec.population, spec.take))
    draws = law.sample(min(draws_for(take), 20_000_000 // (take + 1) + 1), rng=rng)
    if draws.shape[1] != take:
        return f"a draw has {draws.shape[1]} members, not {take}"
    if not take:
        return None
    if spec.members:
        if not np.isin(draws, spec.members).all():
            return "a draw is no member of the population"
        draws = _as_places(draws, np.sort(spec.members), rng)
    ordered = np.sort(draws, axis=1)
    if ordered.min() < 0 or ordered.max() >= population or not np.diff(ordered).all():
        return "a draw repeats a member, or is no member of the population"
    return _uneven_orderings(draws, population) or _uneven_pairs(draws, population)


def _as_places(draws: Array, members: Array, rng: np.random.Generator) -> Array:
    """The place of each drawn member in the sorted list; equal members take theirs at random."""
    first = np.searchsorted(members, draws)
    order = np.argsort(first, axis=1, kind="stable")
    ranked = np.take_along_axis(first, order, axis=1)
    steps = np.arange(draws.shape[1])
    starts = np.where(np.diff(ranked, prepend=-1) > 0, steps, 0)
    earlier = np.empty_like(first)
    np.put_along_axis(earlier, order, steps - np.maximum.accumulate(starts, axis=1), axis=1)
    groups = np.searchsorted(members, members)
    shuffled = np.argsort(groups + rng.random((len(draws), members.size)), axis=1)
    return np.take_along_axis(shuffled, (first + earlier).clip(max=members.size - 1), axis=1)


def _uneven_orderings(draws: Array, population: int) -> str | None:
    if draws.shape[1] > 6 or (count := math.perm(population, draws.shape[1])) > _MOST_ORDERINGS:
        return None
    seen = np.unique(draws @ population ** np.arange(draws.shape[1]), return_counts=True)[1]
    counts = np.pad(seen, (0, count - seen.size))
    return misfit(counts, np.full(count, 1 / count), label="on ordering {}".format)


def _uneven_pairs(draws: Array, population: int) -> str | None:
    """Members are grouped by their leading digits, and then by their last."""
    columns, width = some_columns(draws.shape[1]), -(-population // _GROUPS)
    leading = np.diff(np.minimum(np.arange(_GROUPS + 1) * float(width), population))
    last = (population - np.arange(_GROUPS) + _GROUPS - 1) // _GROUPS * 1.0
    for groups, sizes in ((draws // width, leading), (draws % _GROUPS, last)):
        for i, j in zip(columns, [*columns[1:], columns[0]], strict=True):
            chances = np.diag(sizes) if i == j else np.outer(sizes, sizes) - np.diag(sizes)
            counts = np.bincount(groups[:, i] * _GROUPS + groups[:, j], minlength=chances.size)
            label = f"in group {{}} at places {i} and {j}".format
            if fault := misfit(counts, chances / chances.sum(), label=label):
                return fault
    return None
