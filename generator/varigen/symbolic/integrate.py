"""Antiderivatives by a table and by substitution, in a bounded number of steps."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

import sympy as sp

from varigen.symbolic import integrals
from varigen.symbolic.cases import NoClosedForm, by_cases, joined, sign_of
from varigen.symbolic.domain import Domain
from varigen.symbolic.kernel import merge_powers, plain
from varigen.symbolic.placement import linear
from varigen.symbolic.signs import is_small

_MOST_STEPS = 60
_MOST_SUBSTITUTIONS = 2
_MOST_TERMS = 12


def antiderivative(
    expr: sp.Expr, variable: sp.Symbol, domain: Domain | None = None
) -> sp.Expr | None:
    """An antiderivative of a formula that has no branches in the variable, or None.

    It holds for all the other symbols' values, with cases where it degenerates. The variable
    ranges as it is assumed to, and the other symbols over `domain`, by default likewise.
    """
    low = sp.S.Zero if variable.is_nonnegative else -sp.oo
    parameters = (domain or Domain.assumed(expr)).without(variable)

    def work(inputs: sp.Tuple, part: Domain) -> sp.Expr:
        return integrate(inputs[0], variable, part.spanning(variable, low, sp.oo))

    try:
        return joined(by_cases(work, sp.Tuple(expr), parameters))
    except NoClosedForm:
        return None


def integrate(expr: sp.Expr, x: sp.Symbol, domain: Domain) -> sp.Expr:
    """One that holds throughout a domain that spans x; elementary functions are preferred."""
    if not any(part.has(x) for part in expr.atoms(sp.Piecewise, sp.Integral)):
        for special in (False, True):
            found = _Search(special).integral(plain(expr), x, domain, _MOST_SUBSTITUTIONS)
            if found is not None and not found.has(sp.nan, sp.zoo):
                return found
    raise NoClosedForm("no rule gives its integral")


class _Search:
    def __init__(self, special: bool) -> None:
        self._special = special
        self._steps = _MOST_STEPS

    def integral(self, expr: sp.Expr, x: sp.Symbol, domain: Domain, depth: int) -> sp.Expr | None:
        if not expr.has(x):
            return expr * x
        self._steps -= 1
        if self._steps < 0 or sp.count_ops(expr) > 150:
            return None
        constant, rest = as_powers(expr, x, domain).as_independent(x, as_Add=False)
        found = integrals.elementary(rest, x, domain)
        if found is None and self._special:
            found = integrals.special(rest, x, domain)
        if found is None and rest.is_Add:
            found = self._termwise(rest, x, domain, depth)
        if found is None and depth:
            found = self._substituted(rest, x, domain, depth - 1)
        if found is None and self._special and (terms := _as_sum(rest, x)) is not None:
            found = self._termwise(terms, x, domain, depth)
        return None if found is None else constant * found

    def _termwise(self, expr: sp.Expr, x: sp.Symbol, domain: Domain, depth: int) -> sp.Expr | None:
        total = sp.S.Zero
        for term in expr.args:
            found = _Search(False).integral(term, x, domain, depth) if self._special else None
            if found is None and (found := self.integral(term, x, domain, depth)) is None:
                return None
            total += found
        return total

    def _substituted(
        self, expr: sp.Expr, x: sp.Symbol, domain: Domain, depth: int
    ) -> sp.Expr | None:
        for inner in _inner_functions(expr, x):
            sign = domain.sign(inner)
            inner = -inner if sign == -1 else inner
            t = sp.Dummy("t", **{"positive" if sign else "real": True})
            slope = sp.factor_terms(inner.diff(x))
            if isinstance(inner, sp.log) and slope.is_rational_function(x) and is_small(slope):
                slope = _oriented(sp.factor(slope), domain)
            slope = as_powers(slope, x, domain)
            if slope == 0 or slope.has(sp.Derivative, sp.re, sp.sign):
                continue
            changed = _in_terms_of(as_powers(expr / slope, x, domain), x, inner, t)
            if changed.has(x):
                continue
            found = self.integral(changed, t, domain.naming(t, inner), depth)
            if found is not None:
                for factor in sp.Mul.make_args(slope.as_independent(x, as_Add=False)[0]):
                    sign_of(factor, domain)
                return found.xreplace({t: inner})
        return None


def as_powers(expr: sp.Expr, x: sp.Symbol, domain: Domain) -> sp.Expr:
    """As a product of powers of distinct bases, and one exponential."""
    factors = []
    for factor in sp.Mul.make_args(expr):
        base, exponent = factor.as_base_exp()
        if not factor.has(x):
            factors.append(factor)
        elif base is sp.E:
            factors += [_exponential(term, x) for term in _terms(exponent, x)]
        elif not base.has(x) and domain.sign(base) == 1:
            factors.append(sp.exp(exponent * sp.log(base), evaluate=False))
        elif (base.is_Mul or base.is_Pow or base.func is sp.exp) and _splits(base, domain):
            powers = (part.as_base_exp() for part in sp.Mul.make_args(base))
            factors += [b ** (e * exponent) for b, e in powers]
        else:
            factors.append(factor)
    return merge_powers(sp.Mul(*factors))


def _oriented(expr: sp.Expr, domain: Domain) -> sp.Expr:
    """With each negative factor turned round, as a density's factors are positive."""
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(expr)]
    signs = [domain.seen_sign(base) or 1 for base, _ in powers]
    turned = (((s * b) ** e, s**e) for s, (b, e) in zip(signs, powers, strict=True))
    return sp.Mul(*(part for pair in turned for part in pair))


def _splits(base: sp.Expr, domain: Domain) -> bool:
    powers = [part.as_base_exp() for part in sp.Mul.make_args(base)]
    return all(domain.sign(inner) == 1 for inner, _ in powers)


def _terms(exponent: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, ...]:
    constant, rest = exponent.as_independent(x, as_Add=False)
    if rest.is_Add and rest.has(sp.log, sp.exp):
        return tuple(constant * term for term in rest.args)
    return tuple(sp.Add.make_args(exponent))


def _exponential(term: sp.Expr, x: sp.Symbol) -> sp.Expr:
    weight, rest = term.as_independent(x, as_Add=False)
    return rest.args[0] ** weight if isinstance(rest, sp.log) else sp.exp(term)


def _inner_functions(expr: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    """What to try as the new variable: the arguments of the factors, the larger ones first."""
    found = []
    for factor in sp.Mul.make_args(expr):
        for part in list(sp.preorder_traversal(factor))[1:]:
            if isinstance(part, sp.Expr) and part.has(x) and part != x and not part.is_Mul:
                found.append(part)
        if isinstance(factor, sp.Function) and not isinstance(factor, sp.exp):
            found.append(factor)
    ranked = sorted(set(found), key=lambda g: (g.is_Add, -sp.count_ops(g), sp.default_sort_key(g)))
    yield from ranked[:8]


def _in_terms_of(expr: sp.Expr, x: sp.Symbol, inner: sp.Expr, t: sp.Symbol) -> sp.Expr:
    direct = expr.xreplace({inner: t})
    if not direct.has(x):
        return direct
    base, exponent = inner.as_base_exp()
    if line := linear(inner, x):
        return direct.xreplace({x: (t - line[1]) / line[0]})
    if base is sp.E and (line := linear(exponent, x)):
        return direct.xreplace({x: (sp.log(t) - line[1]) / line[0]})
    if base == x and x.is_positive and not exponent.has(x):
        return direct.xreplace({x: t ** (1 / exponent)})
    if inner == sp.log(x):
        return direct.xreplace({x: sp.exp(t)})
    return direct


def _as_sum(expr: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """Multiplied out, or in partial fractions, if that gives a few terms."""
    if expr.is_Add or not is_small(expr):
        return None
    if expr.free_symbols == {x} and expr.is_rational_function(x) and not expr.is_polynomial(x):
        degree = sum(sp.degree(side, x) for side in expr.as_numer_denom())
        terms = sp.apart(expr, x) if degree <= 6 else expr
    else:
        terms = sp.S.One
        for factor in sp.Mul.make_args(expr):
            base, exponent = factor.as_base_exp()
            repeats = int(exponent) if exponent.is_Integer and exponent > 0 else 0
            if isinstance(base, sp.sin | sp.cos) and exponent == 2:
                wave = sp.cos(2 * base.args[0]) / 2
                base, repeats = sp.S.Half + (wave if isinstance(base, sp.cos) else -wave), 1
            for part in [base] * repeats or [factor]:
                pairs = product(sp.Add.make_args(terms), sp.Add.make_args(part))
                terms = sp.Add(*(a * b for a, b in pairs))
                if len(terms.args) > _MOST_TERMS:
                    return None
    return terms if terms.is_Add else None
