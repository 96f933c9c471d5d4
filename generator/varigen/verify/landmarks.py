"""The places that a formula itself points to: its centres, kinks, jumps, poles and constants."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import combinations, pairwise

import mpmath
import sympy as sp

from varigen.spec.model import Example
from varigen.verify.evaluation import Real, evaluator, value_of

EXACT_BITS = 256
"""The precision of a place that quadrature closes in on."""

_MOST_ROOTS = 48
_APART = 2.0**-70
_SIZES = sorted(
    {
        *(2.0 ** (n / 2) for n in range(-16, 24)),
        *(10.0**n for n in range(-36, 37, 2)),
        1e-300,
        1e300,
    }
)


def cuts(expr: sp.Basic, x: sp.Symbol, example: Example, low: Real, high: Real) -> list[Real]:
    """The points strictly between the ends at which a part of the formula passes zero, and 0."""
    roots = [mpmath.mpf(0)]
    with mpmath.workprec(EXACT_BITS):
        for part in dict.fromkeys(_switches(expr, x)):
            if part.has(x) and part != x and not part.is_positive:
                roots += _roots(part, x, example, low, high)
    found: list[Real] = []
    for root in roots:
        apart = all(abs(root - seen) > _APART * abs(root) for seen in (low, high, *found))
        if apart and low < root < high:
            found.append(root)
    return sorted(found[:_MOST_ROOTS])


def constants(expr: sp.Basic, x: sp.Symbol, example: Example) -> list[Real]:
    """The formula's numbers and their reciprocals, near which a component may have its mass."""
    parts = [part for part in sp.preorder_traversal(expr) if isinstance(part, sp.Expr)]
    values = [value_of(part, example) for part in dict.fromkeys(parts) if not part.has(x)]
    usable = [value for value in values if 1e-300 < abs(value) < 1e300][:40]
    return [sign * abs(value) ** power for value in usable for sign in (1, -1) for power in (1, -1)]


def _switches(expr: sp.Basic, x: sp.Symbol) -> Iterator[sp.Expr]:
    """The formulas whose zeros matter, those of conditions first."""
    parts = [part for part in sp.preorder_traversal(expr) if part.has(x)]
    yield from (part.lhs - part.rhs for part in parts if part.is_Relational)
    for part in parts:
        if isinstance(part, sp.Min | sp.Max):
            yield from (first - second for first, second in combinations(part.args, 2))
        elif isinstance(part, sp.floor | sp.ceiling | sp.Mod):
            if not x.is_integer:
                period = part.args[1] if isinstance(part, sp.Mod) else 1
                yield sp.sin(sp.pi * part.args[0] / period, evaluate=False)
        elif isinstance(part, sp.Abs | sp.sign):
            yield part.args[0]
        elif part.is_Pow:
            if not (part.exp.is_Integer and part.exp > 0 and part.base.has(sp.sin, sp.cos)):
                yield part.base
        elif isinstance(part, sp.Function) and not isinstance(part, sp.Piecewise):
            factors = (factor for argument in part.args for factor in sp.Mul.make_args(argument))
            yield from (factor for factor in factors if factor.is_Add)
            if isinstance(part, sp.log):
                yield part.args[0]


def _roots(part: sp.Expr, x: sp.Symbol, example: Example, low: Real, high: Real) -> list[Real]:
    exact = evaluator(part, [x], example, EXACT_BITS)
    if _is_linear(part, x):
        step = max(abs(exact(0)), 1)
        slope = (exact(step) - exact(0)) / step
        return [-exact(0) / slope] if slope else []
    grid = {mpmath.mpf(sign * size) for size in _SIZES for sign in (1, -1)}
    if mpmath.isfinite(high - low):
        grid |= {low + (high - low) * (n + 0.001) / 96.002 for n in range(97)}
    rough = evaluator(part, [x], example)
    values = [(point, rough(point)) for point in sorted(grid) if low < point < high]
    values = [(point, value) for point, value in values if abs(value) > 0]
    brackets = [
        (left, right)
        for (left, before), (right, after) in pairwise(values)
        if left * right > 0 and before * after < 0
    ]
    if len(brackets) > _MOST_ROOTS // 2 and not mpmath.isfinite(high - low):
        # An endless oscillation: only its first turns are worth a place.
        brackets = sorted(brackets, key=lambda bracket: abs(bracket[0]))[:12]
    return [_bisect(exact, *bracket) for bracket in brackets[:_MOST_ROOTS]]


def _is_linear(part: sp.Basic, x: sp.Symbol) -> bool:
    varying = [argument for argument in part.args if argument.has(x)]
    if part.is_Add or (part.is_Mul and len(varying) == 1):
        return all(_is_linear(argument, x) for argument in varying)
    return bool(part == x)


def _bisect(function: Callable[[Real], Real], left: Real, right: Real) -> Real:
    positive = function(left) > 0
    while right - left > abs(left) * 2.0**-150:
        far_apart = not 0.25 < right / left < 4
        middle = left * mpmath.sqrt(right / left) if far_apart else (left + right) / 2
        left, right = (middle, right) if (function(middle) > 0) == positive else (left, middle)
    return right
