"""Split a density at its branches and its plus signs, into parts that are nowhere negative."""

from __future__ import annotations

from itertools import product
from math import prod
from typing import NamedTuple

import sympy as sp

from varigen.emit.text import plain
from varigen.methods.cases import Excluded
from varigen.symbolic.region import Region, Undecided
from varigen.symbolic.signs import SWITCHES, Stretch, branches, signs

_MOST_PARTS = 16
_WHOLE = "the density is neither a sum nor in pieces with ends of closed form"


class Part(NamedTuple):
    coefficient: sp.Expr
    """Free of the variable; it may be zero."""
    kernel: sp.Expr
    span: Stretch


def split(kernel: sp.Expr, x: sp.Symbol, span: Stretch, region: Region) -> list[Part]:
    """Two parts or more, whose sum is the kernel; else `Excluded`, with the reason."""
    if kernel.has(sp.Integral):
        raise Excluded("the density holds an integral that has no closed form")
    sums = [part for part in sp.Mul.make_args(kernel) if part.is_Add and part.has(x)]
    if not (sums or kernel.has(*SWITCHES)):
        raise Excluded(_WHOLE)
    try:
        pieces = branches(kernel, x, span, region)
    except Undecided:
        pieces = [(span, kernel)]
    parts = [
        part
        for stretch, branch in pieces
        if branch != 0
        for part in _Splitter(x, stretch, region).parts(branch)
    ]
    if len(parts) > _MOST_PARTS:
        raise Excluded(f"the density has more than {_MOST_PARTS} parts")
    if len(parts) > 1:
        return parts
    if sums:
        raise Excluded(f"{plain(sums[0])} does not split into terms that are nowhere negative")
    raise Excluded(_WHOLE)


class _Splitter(NamedTuple):
    x: sp.Symbol
    span: Stretch
    region: Region

    def parts(self, branch: sp.Expr) -> list[Part]:
        factors = sorted(sp.Mul.make_args(branch), key=sp.default_sort_key)
        choices = [self._summands(factor) for factor in factors]
        if prod(map(len, choices)) > _MOST_PARTS:
            raise Excluded(f"the density has more than {_MOST_PARTS} parts")
        return [self._part(sp.Mul(*chosen)) for chosen in product(*choices)]

    def _part(self, term: sp.Expr) -> Part:
        coefficient, kernel = term.as_independent(self.x, as_Add=False)
        if self._sign_inside(kernel) < 0 or self.region.value(coefficient) < 0:
            coefficient, kernel = -coefficient, -kernel
        return Part(coefficient, kernel, self.span)

    def _summands(self, factor: sp.Expr) -> list[sp.Expr]:
        """Terms of one sign that add up to the factor: as many as can be peeled off it."""
        if not (factor.is_Add and factor.has(self.x)):
            return [factor]
        sign = self._sign_inside(factor)
        fixed, varying = factor.as_independent(self.x, as_Add=True)
        terms = [fixed] * (fixed != 0) + sorted(sp.Add.make_args(varying), key=sp.default_sort_key)
        good = [term for term in terms if self._is_nonnegative(sign * term)]
        if len(good) == len(terms):
            return terms
        peeled = []
        for term in reversed(good):
            if self._is_nonnegative(sign * (factor - term)):
                factor -= term
                peeled.append(term)
        return [factor, *reversed(peeled)]

    def _sign_inside(self, expr: sp.Expr) -> int:
        points = (self.span.swept(sp.Rational(step, 9)) for step in (7, 1, 50))
        values = (self.region.value(expr, {self.x: point}) for point in points)
        return next((int(sp.sign(value)) for value in values if value), 1)

    def _is_nonnegative(self, term: sp.Expr) -> bool:
        coefficient, kernel = term.as_independent(self.x, as_Add=False)
        sign = self._sign_inside(kernel)
        try:
            return self._keeps(sign, kernel) and self.region.at_least_zero(sign * coefficient)
        except Undecided:
            return False

    def _keeps(self, sign: int, kernel: sp.Expr) -> bool:
        if (sign * kernel).is_nonnegative:
            return True
        return all(
            found in (sign, 0)
            for stretch, branch in branches(kernel, self.x, self.span, self.region)
            for _, found in signs(branch, self.x, stretch, self.region)
        )
