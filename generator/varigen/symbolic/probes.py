"""Valid parameters at which to try a formula: ordinary, extreme and degenerate ones."""

from __future__ import annotations

import random
from collections.abc import Iterable

import numpy as np
import sympy as sp

from varigen.spec.model import Example, Spec, UnivariateSpec
from varigen.symbolic.domain import Domain

_ORDINARY = (-7, -2.5, -1, -0.6, 0, 0.05, 0.4, 0.5, 0.95, 1, 1.3, 2, 3.5, 7, 23)
_EXTREME = (-1e4, -90, 0.003, 90, 1e4, 1e9)
_NUDGE = 2.0**-30
_MIXED = 40


def probes(spec: Spec) -> list[Example]:
    """The examples; the first with one scalar parameter changed; and with all of them changed."""
    scalars = [parameter.symbol for parameter in spec.parameters if not parameter.rank]
    first, chance = spec.examples[0], random.Random(0)
    edges = [-1.0, 0.0, 1.0, *_numbers_in(requirements(spec))]
    edges += [float(first[symbol.name]) for symbol in scalars if len(scalars) > 1]
    nudged = [edge + side * _NUDGE * (abs(edge) or 1) for edge in edges for side in (-1, 0, 1)]
    values = dict.fromkeys([*_ORDINARY, *_EXTREME, *nudged])
    single = [{**first, symbol.name: value} for symbol in scalars for value in values]

    def any_value(symbol: sp.Symbol) -> float:
        allowed = [value for value in (*_ORDINARY, -90, 90) if _fits(symbol, value)]
        return chance.choice([*allowed, first[symbol.name]])

    mixed = [
        {**first, **{symbol.name: any_value(symbol) for symbol in scalars}}
        for _ in range(10 * _MIXED * (len(scalars) > 1))
    ]
    found = [*spec.examples, *_valid(spec, scalars, single), *_valid(spec, scalars, mixed)[:_MIXED]]
    return list({tuple(point[s.name] for s in scalars): point for point in found}.values())


def parameter_domain(spec: Spec) -> Domain:
    """The scalar parameters under their constraints, with the examples as the first points."""
    scalars = [parameter.symbol for parameter in spec.parameters if not parameter.rank]
    return _domain(scalars, probes(spec), requirements(spec))


def requirements(spec: Spec) -> list[sp.Basic]:
    """The conditions that valid scalar parameters meet."""
    scalars = {parameter.symbol for parameter in spec.parameters if not parameter.rank}
    conditions = [condition.expr for condition in spec.conditions]
    if isinstance(spec, UnivariateSpec):
        conditions.append((sp.Le if spec.discrete else sp.Lt)(*spec.bounds))
    return [condition for condition in conditions if condition.free_symbols <= scalars]


def _numbers_in(conditions: Iterable[sp.Basic]) -> list[float]:
    numbers = {float(number) for part in conditions for number in part.atoms(sp.Rational)}
    return sorted(number for number in numbers if np.isfinite(number))[:8]


def _fits(symbol: sp.Symbol, value: float) -> bool:
    wrong_sign = (symbol.is_positive and value <= 0) or (symbol.is_nonnegative and value < 0)
    return not (wrong_sign or (symbol.is_integer and value % 1))


def _valid(spec: Spec, scalars: list[sp.Symbol], points: list[dict[str, float]]) -> list[Example]:
    points = [point for point in points if all(_fits(s, point[s.name]) for s in scalars)]
    domain = _domain(scalars, points, [])
    holds = np.ones(len(points), bool)
    for condition in requirements(spec):
        holds &= domain.values(condition).astype(bool)
    return [point for point, valid in zip(points, holds, strict=True) if valid]


def _domain(scalars: list[sp.Symbol], points: Iterable[Example], facts: list[sp.Basic]) -> Domain:
    points = list(points)
    columns = {s: np.array([point[s.name] for point in points], np.float64) for s in scalars}
    return Domain(columns, len(points), facts)
