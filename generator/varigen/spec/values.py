"""Evaluate a formula at an example in float64, as the generated module will."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any

import sympy as sp
from mpmath.libmp import NoConvergence

from varigen.spec.model import Example

_COMPARE = {
    "<": lambda a, b: a < b,
    "<=": lambda a, b: a <= b,
    ">": lambda a, b: a > b,
    ">=": lambda a, b: a >= b,
    "==": lambda a, b: a == b,
    "!=": lambda a, b: a < b or a > b,
}


def holds(condition: sp.Basic, example: Example) -> bool:
    """Whether a condition is true; of arrays, whether it is true of every element."""
    names = sorted(symbol.name for symbol in condition.free_symbols)
    columns = [list(elements(example[name])) for name in names]
    count = max(map(len, columns), default=1)
    rows = zip(*(itertools.islice(itertools.cycle(c), count) for c in columns), strict=True)
    points = [dict(zip(names, row, strict=True)) for row in rows] or [{}]
    return all(_truth(condition, point) for point in points)


def elements(value: Any) -> Iterator[float]:
    if isinstance(value, list):
        for item in value:
            yield from elements(item)
    else:
        yield value


def evaluate(expr: sp.Basic, point: Mapping[str, float]) -> float:
    """The value of a formula; NaN where it is undefined. Sums of ints stay exact."""
    try:
        return _value(expr, point)
    except OverflowError:
        return math.inf
    except (ArithmeticError, ValueError, TypeError, NotImplementedError, NoConvergence):
        return math.nan


def _value(expr: sp.Basic, point: Mapping[str, float]) -> float:
    if expr.is_Symbol:
        return point[expr.name]
    if expr.is_Atom:
        return int(expr) if expr.is_Integer else float(expr)
    if isinstance(expr, sp.Piecewise):
        chosen = (value for value, condition in expr.args if _truth(condition, point))
        return evaluate(next(chosen, sp.nan), point)
    arguments = [evaluate(argument, point) for argument in expr.args]
    if any(argument != argument for argument in arguments):
        return math.nan
    if expr.is_Add:
        return sum(arguments)
    if expr.is_Mul:
        return math.prod(arguments)
    if expr.is_Pow:
        return math.pow(*arguments)
    if isinstance(expr, sp.Min | sp.Max):
        return min(arguments) if isinstance(expr, sp.Min) else max(arguments)
    if isinstance(expr, sp.floor | sp.ceiling) and math.isfinite(arguments[0]):
        return math.floor(arguments[0]) if isinstance(expr, sp.floor) else math.ceil(arguments[0])
    return float(expr.func(*map(sp.Float, arguments), evaluate=False).evalf(17))


def _truth(condition: sp.Basic, point: Mapping[str, float]) -> bool:
    if condition.is_Relational:
        left, right = (evaluate(side, point) for side in condition.args)
        return bool(_COMPARE[condition.rel_op](left, right))
    if not condition.args:
        return bool(condition)
    return bool(condition.func(*(_truth(part, point) for part in condition.args)))
