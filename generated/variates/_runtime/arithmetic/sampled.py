"""An estimated enclosure, for a function that has no rule."""

from __future__ import annotations

import numpy as np

from ..types import Array, Formula, Values
from . import intervals as iv
from .enclosure import Enclosure, derived, is_scalar, lift
from .intervals import SIDE, ZERO, Bounds
from .operators import add_slopes, where

_FRACTIONS = np.linspace(0, 1, 9)[:, None]
_LARGEST = np.finfo(np.float64).max
_NOISE = 1e-13
_STEP = 1e-6


def sampled(function: Formula, *arguments: Values) -> Enclosure:
    """Sample along each argument that varies, and add a margin for what lies between."""
    inputs = [lift(x) for x in arguments]
    varying = [k for k, x in enumerate(inputs) if x.slope is not ZERO or (x.low < x.high).any()]
    count = max(x.value.shape[1] for x in inputs)
    grid = [x.low for x in inputs]
    for axis, k in enumerate(varying):
        points = _points(np.broadcast_to(inputs[k].value, (2, count)))
        grid[k] = points.reshape(-1, *[1] * (len(varying) - axis - 1), count)
    values = function(*grid)
    slope = ZERO
    for k in varying:
        slope = add_slopes(slope, iv.multiply(_partial(function, grid, k), inputs[k].slope))
    result = derived(_estimate(values), slope, *inputs)
    missing = np.isnan(values).reshape(-1, values.shape[-1])
    result.maybe_undefined = result.maybe_undefined | missing.any(axis=0)
    result.undefined = result.undefined | missing.all(axis=0)
    result.proved = False
    return result


def covering(function: Formula, rule: Formula, low: float, high: float = np.inf) -> Formula:
    """Use `rule` on the intervals where every argument is in [low, high]; sample the others."""

    def partial_rule(*arguments: Values) -> Enclosure:
        covered: Values = True
        for x in map(lift, arguments):
            covered = covered & (((x.low >= low) & (x.high <= high)) | x.undefined)
        if covered.all():
            return rule(*arguments)
        return where(covered, rule(*arguments), sampled(function, *arguments))

    return partial_rule


def family(function: Formula, rule_for: Formula, low: float = -np.inf) -> Formula:
    """The rule in the last argument, if the others are constants for which there is one."""

    def rule(*arguments: Values) -> Enclosure:
        *parameters, x = arguments
        found = all(map(is_scalar, parameters)) and rule_for(*map(float, parameters))
        if not found:
            return sampled(function, *arguments)
        return covering(lambda x: function(*parameters, x), found, low)(x)

    return rule


def _points(x: Bounds) -> Array:
    """Ordered points of each interval, spread evenly both in value and in order of magnitude."""
    low, high = x.clip(-_LARGEST, _LARGEST)
    even = low * (1 - _FRACTIONS) + high * _FRACTIONS
    between = (_FRACTIONS[1:] + _FRACTIONS[:-1]) * 0.4857
    stretched = np.sinh(np.arcsinh(low) * (1 - between) + np.arcsinh(high) * between)
    return np.sort(np.concatenate([even, stretched]).clip(low, high), axis=0)


def _partial(function: Formula, grid: list[Array], k: int) -> Bounds:
    step = _STEP * np.where(grid[k] == 0, 1.0, np.abs(grid[k]))
    before, after = [function(*grid[:k], grid[k] + h, *grid[k + 1 :]) for h in (-step, step)]
    return _estimate((after - before) / (2 * step), 1e-8)


def _estimate(values: Array, noise: float = _NOISE) -> Bounds:
    """The range of the samples; one that does not end at an end of the grid may be exceeded."""
    values = values.reshape(-1, values.shape[-1])
    bounds = np.array([np.fmin.reduce(values), np.fmax.reduce(values)])
    steps = np.diff(values, axis=0)
    monotone = (steps >= 0).all(axis=0) | (steps <= 0).all(axis=0)
    spread = np.where(monotone, 0.0, (bounds[1] - bounds[0]) / 2)
    return iv.known(bounds * (1 + np.sign(bounds) * SIDE * noise) + SIDE * spread)
