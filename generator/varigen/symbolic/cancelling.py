"""Sums whose terms cancel beside a zero, as those of 30*x**2 - 60*x**3 + 30*x**4 do at 1."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from varigen.spec.effort import Exhausted, at_most
from varigen.symbolic.domain import Domain
from varigen.symbolic.rewrite import stable_log
from varigen.symbolic.signs import is_small

_CALLS_TO_FACTOR = 150_000
_LARGEST_DENOMINATOR = 10**9


def log_of_kernel(kernel: sp.Expr, z: sp.Symbol, domain: Domain) -> tuple[sp.Expr, bool]:
    """The logarithm, and whether terms still cancel in it."""
    content, tidy = _with_tidy_sums(kernel, z, domain)
    cancels = any(_may_cancel(base, z, domain) for base in _bases(tidy))
    return stable_log(tidy, domain) + sp.log(content), cancels


def _with_tidy_sums(product: sp.Expr, z: sp.Symbol, domain: Domain) -> tuple[sp.Expr, sp.Expr]:
    """A positive constant and the rest, kept apart as sympy would multiply them out again."""
    content, factors = sp.S.One, []
    for factor in sp.Mul.make_args(product):
        base, exponent = factor.as_base_exp()
        if isinstance(factor, sp.Piecewise):
            pieces = ((_with_tidy_sums(value, z, domain), test) for value, test in factor.args)
            factor = sp.Piecewise(*((sp.Mul(*parts), test) for parts, test in pieces))
        elif exponent.is_Rational and abs(exponent) < 100 and _may_cancel(base, z, domain):
            number, rest = _tidied(base, z)
            content, factor = content * number**exponent, rest**exponent
        factors.append(factor)
    return content, sp.Mul(*factors)


def _bases(product: sp.Expr) -> Iterator[sp.Expr]:
    for factor in sp.Mul.make_args(product):
        if isinstance(factor, sp.Piecewise):
            yield from (base for value, _ in factor.args for base in _bases(value))
        else:
            yield factor.as_base_exp()[0]


def _may_cancel(total: sp.Expr, z: sp.Symbol, domain: Domain) -> bool:
    """Whether it has two or more varying terms, and one that is not always positive."""
    terms = sp.Add.make_args(total)
    return sum(t.has(z) for t in terms) > 1 and any(domain.seen_sign(t) < 1 for t in terms)


def _tidied(total: sp.Add, z: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """A positive number and the rest: in factors if that shows a zero, else with whole weights.

    Unlike 0.42 or 1/6, whole weights are exact, so that double-doubles can follow the sum.
    """
    if len(total.args) < 3 and not any(term.has(sp.Add) for term in total.args):
        return sp.S.One, total
    if is_small(total) and not total.has(sp.Piecewise, sp.Float):
        with suppress(Exhausted, sp.PolynomialError), at_most(_CALLS_TO_FACTOR):
            number, product = sp.factor(total).as_coeff_Mul()
            if _shows_a_zero(product, z):
                return abs(number), sp.sign(number) * product
    content, rest = total.primitive()
    return (content, rest) if 1 < content.q < _LARGEST_DENOMINATOR else (sp.S.One, total)


def _shows_a_zero(product: sp.Expr, z: sp.Symbol) -> bool:
    """Whether no sum is left, or one is repeated."""
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(product))
    exponents = [exponent for base, exponent in powers if base.is_Add and base.has(z)]
    return not exponents or any(exponent.is_Integer and exponent > 1 for exponent in exponents)
