"""Run recipes over whole arrays: redraw what was rejected, step loops, mix parts."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from .counts import to_counts
from .setting import is_array
from .types import Array, Formula, Values

if TYPE_CHECKING:
    from .source import Source

BLOCK = 12_288
"""Trials at a time: temporary arrays then stay in the cache, and malloc keeps their pages."""
WIDE_BLOCK = 1 << 15
"""The same where parameters vary, as each block then has more calls to pay for."""
MOST_FAILURES = 5_000_000
MOST_PASSES = 100_000
ENDLESS_LOOP = f"a recipe's loop has not ended in {MOST_PASSES:,} passes; choose another method"


class Trial(NamedTuple):
    """What a recipe gives for a block of trials."""

    values: Values
    """One array, or a tuple of two if a trial has two results."""
    accepted: Values = True
    base: Values = None
    """An exact integer to add to the values."""


Recipe: TypeAlias = Callable[..., Trial]

_COMPILABLE: set[Recipe] = set()


def compilable(recipe: Recipe) -> Recipe:
    """Mark a recipe that has a numba twin of the same name under `_kernels`."""
    _COMPILABLE.add(recipe)
    return recipe


def fill(
    source: Source, out: Array, recipe: Recipe, parameters: Sequence[Values], block: int = 0
) -> None:
    """Fill `out` with accepted results; each parameter is a scalar or has a value per draw."""
    if recipe in _COMPILABLE and source.compiled(8 * out.size, recipe.__module__):
        package, _, module = recipe.__module__.rpartition(".")
        recipe = getattr(import_module(f"{package}._kernels.{module}"), recipe.__name__)
    if any(map(is_array, parameters)):
        _fill_each(source, out, recipe, parameters, block or WIDE_BLOCK)
    else:
        _fill_alike(source, out, recipe, parameters, block or BLOCK)


def _fill_alike(
    source: Source, out: Array, recipe: Recipe, parameters: Sequence[Values], block: int
) -> None:
    filled = tried = failures = 0
    while filled < out.size:
        missing = out.size - filled
        count = min(missing * tried // (filled + 1) + 4 if tried else missing, block)
        trial = recipe(source, count, *parameters)
        results = trial.values if isinstance(trial.values, tuple) else (trial.values,)
        kept = [_accepted(result, trial.accepted, count) for result in results]
        values = (np.stack(kept, axis=1).ravel() if len(kept) > 1 else kept[0])[:missing]
        out[filled : filled + values.size] = _converted(source, out, values, trial.base)
        filled, tried = filled + values.size, tried + count
        failures = _count_failures(recipe, failures, count, values.size)


def _fill_each(
    source: Source, out: Array, recipe: Recipe, parameters: Sequence[Values], block: int
) -> None:
    rejected = []
    for start in range(0, out.size, block):
        part = slice(start, start + block)
        out[part], accepted = _try(source, out, recipe, out[part].size, select(part, *parameters))
        if accepted is not True:
            rejected.append(start + np.flatnonzero(~accepted))
    if rejected:
        _redraw(source, out, recipe, parameters, np.concatenate(rejected))


def _redraw(
    source: Source, out: Array, recipe: Recipe, parameters: Sequence[Values], pending: Array
) -> None:
    failures, repeats = 0, 2
    while pending.size:
        batch = pending[:WIDE_BLOCK]
        # The last few get several trials each, or every round would cost a call for nothing.
        repeats = max(1, min(2 * repeats, (BLOCK if failures else BLOCK // 8) // batch.size))
        index = np.repeat(batch, repeats)
        values, accepted = _try(source, out, recipe, index.size, select(index, *parameters))
        accepted = _column(accepted, index.size).reshape(-1, repeats)
        first = accepted.argmax(axis=1) + repeats * np.arange(batch.size) if repeats > 1 else ...
        out[batch] = values[first]
        again = batch[~accepted.ravel()[first]]
        pending = np.concatenate([pending[WIDE_BLOCK:], again])
        failures = _count_failures(recipe, failures, index.size, batch.size - again.size)


def _try(
    source: Source, out: Array, recipe: Recipe, count: int, parameters: Sequence[Values]
) -> tuple[Values, Values]:
    """One trial for each element; a second result would belong to the same element, so it goes."""
    values, accepted, base = recipe(source, count, *parameters)
    values = values[0] if isinstance(values, tuple) else values
    if accepted is not True:
        accepted = _column(accepted, count)
    return _converted(source, out, _column(values, count), base, accepted), accepted


def _column(values: Values, count: int) -> Array:
    return values if is_array(values) else np.full(count, values)


def _accepted(values: Values, accepted: Values, count: int) -> Array:
    values = _column(values, count)
    if is_array(accepted):
        return values.compress(accepted)
    return values if accepted else values[:0]


def _converted(
    source: Source, out: Array, values: Array, base: Values, accepted: Values = True
) -> Array:
    return values if out.dtype.kind == "f" else to_counts(source, values, base, accepted)


def _count_failures(recipe: Recipe, failures: int, tried: int, accepted: int) -> int:
    failures = 0 if accepted else failures + tried
    if failures > MOST_FAILURES:
        name = recipe.__name__.lstrip("_")
        raise RuntimeError(f"{name} accepted none of {failures:,} trials; choose another method")
    return failures


def select(index: Array | slice, *columns: Values) -> tuple[Values, ...]:
    """Some elements of each array; scalars pass as they are."""
    return tuple(column[index] if is_array(column) else column for column in columns)


def iterate(
    step: Formula, done: Formula, count: int, state: Sequence[Values], fixed: Sequence[Values] = ()
) -> list[Array]:
    """Apply `step` to each element's state until `done` holds for it; give the final states."""
    finals = [np.empty(count) for _ in state]
    active = np.arange(count)
    for _ in range(MOST_PASSES):
        finished = _column(done(*state, *fixed), active.size)
        if finished.any():
            ending, going = np.flatnonzero(finished), np.flatnonzero(~finished)
            for final, value in zip(finals, select(ending, *state), strict=True):
                final[active[ending]] = value
            if not going.size:
                return finals
            active, state, fixed = active[going], select(going, *state), select(going, *fixed)
        state = step(active.size, *state, *fixed)
    raise RuntimeError(ENDLESS_LOOP)


def mixture(
    source: Source,
    count: int,
    parts: Sequence[tuple[Values, Recipe]],
    parameters: Sequence[Values],
    dtype: type = np.float64,
) -> Array:
    """Draw each element from one part, chosen in proportion to the weights."""
    weights = np.stack(np.broadcast_arrays(*(np.asarray(weight, float) for weight, _ in parts)))
    ends = np.cumsum(weights, axis=0)
    if not (np.all(weights >= 0) and np.all((ends[-1] > 0) & (ends[-1] < np.inf))):
        raise ValueError("a mixture's weights must be finite, not negative and not all zero")
    level = source.uniform(count)
    chosen = np.zeros(count, np.int16)
    for end in ends[:-1]:
        chosen += level >= end / ends[-1]
    values: Array = np.empty(count, dtype)
    for number, (_, recipe) in enumerate(parts):
        index = np.flatnonzero(chosen == number)
        drawn: Array = np.empty(index.size, dtype)
        fill(source, drawn, recipe, select(index, *parameters))
        values[index] = drawn
    return values
