"""Decide signs at one set of parameters, and note what others must meet to share the answers.

A derivation that asks all its questions of a `Region` is a proof for every parameter value that
meets the region's `condition`, not only for the point at which it was carried out.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import sympy as sp

_HIGHEST_POWER = 12
_HIGHEST_DEGREE = 200


class Undecided(Exception):
    """The rules at hand do not settle the question."""


class Region:
    def __init__(
        self, symbols: Sequence[sp.Symbol], facts: Iterable[sp.Basic], point: Mapping[str, float]
    ) -> None:
        self._symbols = symbols
        self._facts = [link for fact in facts for link in _links(fact)]
        self._point = point
        self._noted: list[sp.Basic] = []

    @property
    def condition(self) -> sp.Basic:
        """What the answers so far need, beyond the facts."""
        return sp.And(*self._noted)

    def value(self, expr: sp.Expr, at: Mapping[sp.Symbol, sp.Expr] | None = None) -> sp.Expr:
        """At the point, with any further symbols `at` values; exactly 0 where the terms cancel."""
        rough, fine = (self._evaluate(expr, at or {}, digits) for digits in (30, 60))
        if not (fine.is_Number and rough.is_Number) or sp.nan in (rough, fine):
            raise Undecided
        return fine if fine.is_infinite or abs(rough - fine) < 1e-6 * abs(fine) else sp.S.Zero

    def _evaluate(self, expr: sp.Expr, at: Mapping[sp.Symbol, sp.Expr], digits: int) -> sp.Expr:
        # Floats, as an exact number to a large power would take for ever.
        values = {s: sp.Float(str(self._point[s.name]), digits) for s in self._symbols}
        values |= {symbol: self._evaluate(place, {}, digits) for symbol, place in at.items()}
        return sp.sympify(expr.xreplace(values)).evalf(digits)

    def sign(self, expr: sp.Expr) -> int:
        """-1, 0 or 1, throughout the region, which shrinks if it has to."""
        if expr.has(sp.oo, -sp.oo):
            return int(sp.sign(self.value(expr)))
        sign = int(sp.sign(self.value(expr)))
        if not expr.free_symbols or (sign and self.proves(sign * expr > 0)):
            return sign
        if has_high_power(expr):
            raise Undecided
        factors = sp.Mul.make_args(sp.factor(expr))
        if len(factors) > 1 or factors[0].is_Pow:
            for factor in factors:
                if sign or not self.value(factor):
                    self.sign(factor.base if factor.is_Pow else factor)
        elif not self._sign_by_squaring(sp.expand(expr)):
            self._note(sign * factors[0], ">" if sign else "==", factors[0])
        return sign

    def _sign_by_squaring(self, expr: sp.Expr) -> bool:
        """Fix the sign of a + b*sqrt(c) by questions that hold no root."""
        roots = {
            power for power in expr.atoms(sp.Pow) if power.exp == sp.S.Half and power.free_symbols
        }
        if len(roots) != 1:
            return False
        root = roots.pop()
        a, b = expr.coeff(root, 0), expr.coeff(root, 1)
        if a.has(root) or b.has(root) or sp.expand(a + b * root - expr) != 0:
            return False
        self.sign(root.base)
        if self.sign(a) * self.sign(b) < 0:
            self.sign(sp.expand(a**2 - b**2 * root.base))
        return True

    def at_least_zero(self, expr: sp.Expr) -> bool:
        """Like `sign`, but keeps the parameters at which the expression vanishes."""
        if self.value(expr) < 0:
            return False
        if not self.proves(expr >= 0):
            self._note(expr, ">=", expr)
        return True

    def _note(self, signed: sp.Expr, relation: str, unsigned: sp.Expr) -> None:
        terms = sp.Add.make_args(unsigned if relation == "==" else signed)
        right = -sp.Add(*(term for term in terms if term.could_extract_minus_sign()))
        left = sp.Add(*(term for term in terms if not term.could_extract_minus_sign()))
        condition = sp.Rel(left, right, relation)
        if left.is_number and condition.is_Relational:
            condition = condition.reversed
        self._noted.append(condition)
        self._facts.append(condition)

    def proves(self, condition: sp.Basic) -> bool:
        """Whether the facts imply a condition. Its other symbols keep their own assumptions."""
        if condition == sp.true or condition in self._facts:
            return True
        if isinstance(condition, sp.And):
            return all(map(self.proves, condition.args))
        if not _is_inequality(condition) or has_high_power(condition):
            return False
        strict = condition.rel_op in ("<", ">")
        gap = condition.gts - condition.lts
        try:
            for symbol in reversed(self._symbols):
                if gap.has(symbol):
                    gap = gap.xreplace({symbol: self._unconstrained(symbol, strict)})
        except Undecided:
            return False
        attempts = (rewrite(gap) for rewrite in (sp.sympify, sp.factor))
        return any(form.is_positive if strict else form.is_nonnegative for form in attempts)

    def _unconstrained(self, symbol: sp.Symbol, strict: bool) -> sp.Expr:
        """The symbol's range, swept by a new one that sympy knows to be positive.

        A weak inequality extends to the range's ends by continuity; a strict one does not.
        """
        earlier = set(self._symbols[: self._symbols.index(symbol)])
        ends: dict[bool, tuple[sp.Expr, bool]] = {}
        for fact in filter(_is_inequality, self._facts):
            gap = fact.gts - fact.lts
            if gap.free_symbols - earlier == {symbol} and (slope := gap.diff(symbol)).is_Rational:
                if slope == 0 or (end := sp.expand(symbol - gap / slope)).has(symbol):
                    continue
                below, closed = bool(slope > 0), strict and fact.rel_op in ("<=", ">=")
                if below not in ends or slope * self.value(end - ends[below][0]) >= 0:
                    ends[below] = end, closed
        if not ends:
            return symbol
        below = min(ends, key=lambda below: (not ends[below][1], not below))
        near, closed = ends[below]
        step = sp.Dummy(nonnegative=True) if closed else sp.Dummy(positive=True)
        if len(ends) == 2 and not ends[not below][1]:
            return (near + ends[not below][0] * step) / (1 + step)
        return near + step if below else near - step


def has_high_power(expr: sp.Basic) -> bool:
    """Whether multiplying out would take long."""
    powers = (power.exp.as_coeff_Add()[0] for power in expr.atoms(sp.Pow) if power.free_symbols)
    # To factor a sum, sympy reads x**0.9999 as the 9999th power of a root.
    inner = (power for total in expr.atoms(sp.Add) for power in total.atoms(sp.Pow, sp.exp))
    terms = (term for power in inner for term in sp.Add.make_args(power.exp))
    degrees = (term.as_coeff_Mul(rational=True)[0].p for term in terms)
    return any(abs(power) > _HIGHEST_POWER for power in powers) or any(
        abs(degree) > _HIGHEST_DEGREE for degree in degrees
    )


def _links(fact: sp.Basic) -> list[sp.Basic]:
    return sorted(sp.And.make_args(fact), key=sp.default_sort_key)


def _is_inequality(condition: sp.Basic) -> bool:
    return bool(condition.is_Relational and condition.rel_op not in ("==", "!="))
