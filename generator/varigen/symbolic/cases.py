"""Carry out a derivation once for each range of the parameters that needs its own."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
import sympy as sp

from varigen.symbolic.domain import Domain, of_same_sign
from varigen.symbolic.placement import linear

_MOST_SPLITS = 2

Result = TypeVar("Result")


class NoClosedForm(Exception):
    """The rules do not reach a result; the text says where they stopped."""


class Unsettled(Exception):
    """The derivation depends on the sign of a formula in the parameters."""

    def __init__(self, expr: sp.Expr) -> None:
        self.expr = expr


def sign_of(expr: sp.Expr, domain: Domain) -> int:
    """The proved sign; if there is none, the nearest `by_cases` tries each."""
    if (sign := domain.sign(expr)) is not None:
        return sign
    if expr.is_Mul:
        return int(np.prod([sign_of(factor, domain) for factor in expr.args]))
    if expr.is_Pow and expr.exp.is_Integer:
        return int(sign_of(expr.base, domain) ** abs(int(expr.exp)))
    if (simpler := of_same_sign(expr)) is not None:
        return sign_of(simpler, domain)
    if (fraction := sp.together(expr)).is_Mul and sp.denom(fraction).free_symbols:
        return sign_of(fraction, domain)
    raise Unsettled(-expr if expr.could_extract_minus_sign() else expr)


def by_cases(
    work: Callable[[sp.Tuple, Domain], Result],
    inputs: sp.Tuple,
    domain: Domain,
    splits: int = _MOST_SPLITS,
) -> list[tuple[Result, sp.Basic]]:
    """Results and their conditions, which cover the domain. `work` gets its inputs free of
    conditions on the domain's symbols."""
    try:
        return [(work(_settled(inputs, domain), domain), sp.true)]
    except Unsettled as doubt:
        gap = doubt.expr
    if not splits or not gap.free_symbols or not gap.free_symbols <= domain.columns.keys():
        raise NoClosedForm(f"the sign of {gap} is not settled")
    found = []
    for condition, opposite in ((gap > 0, gap <= 0), (gap < 0, gap >= 0)):
        if not domain.proves(opposite):
            found.append((inputs, domain.where(condition), condition))
    symbol, root = _root(gap)
    if (zero := domain.fixing(symbol, root)) is not None:
        found.append((inputs.xreplace({symbol: root}), zero, sp.Eq(gap, 0)))
    if not all(part.size for _, part, _ in found):
        raise NoClosedForm(f"the sign of {gap} is not settled")
    return [
        (result, sp.And(_tidy(condition), inner))
        for own, part, condition in found
        for result, inner in by_cases(work, own, part, splits - 1)
    ]


def joined(cases: Sequence[tuple[sp.Expr, sp.Basic]]) -> sp.Expr:
    """One formula for cases that cover everything; the commonest one comes last."""
    values = [value for value, _ in cases]
    usual = max(values, key=values.count)
    return sp.Piecewise(*(case for case in cases if case[0] != usual), (usual, True))


def _tidy(condition: sp.Basic) -> sp.Basic:
    if not condition.is_Relational:
        return condition
    number, rest = condition.lhs.as_coeff_Add()
    return condition.func(rest, condition.rhs - number)


def _root(gap: sp.Expr) -> tuple[sp.Symbol, sp.Expr]:
    for symbol in sorted(gap.free_symbols, key=str):
        if (line := linear(gap, symbol)) and line[0].is_nonzero:
            return symbol, -line[1] / line[0]
    raise NoClosedForm(f"the zeros of {gap} are not known")


def _settled(inputs: sp.Tuple, domain: Domain) -> sp.Tuple:
    tests = (t for t in inputs.atoms(sp.Rel) if t.free_symbols <= domain.columns.keys())
    for test in sorted(tests, key=sp.default_sort_key):
        if not inputs.has(test):
            continue
        holds = domain.proves(test) or (
            not domain.proves(~test) and test.func(sign_of(test.lhs - test.rhs, domain), 0)
        )
        inputs = inputs.xreplace({test: sp.true if holds else sp.false})
    return inputs
