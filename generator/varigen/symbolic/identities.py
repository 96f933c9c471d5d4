"""The identities of named functions on which `rewrite` draws. Each gives None if it has none."""

from __future__ import annotations

import sympy as sp

from varigen import functions as fn
from varigen.symbolic.domain import Domain
from varigen.symbolic.incomplete import beta_of_odds
from varigen.symbolic.signs import is_small

_OPPOSITES = {fn.gammainc: fn.gammaincc, fn.betainc: fn.betaincc, sp.erf: sp.erfc}
_OPPOSITES |= {second: first for first, second in _OPPOSITES.items()}


def complement(expr: sp.Expr) -> sp.Expr | None:
    """1 - expr, without a subtraction."""
    if isinstance(expr, beta_of_odds):
        a, b, t = expr.args
        return beta_of_odds(b, a, 1 / t)
    if expr.is_Pow and expr.exp == -1 and expr.base.as_coeff_Add()[0] == 1:
        return 1 / (1 + 1 / (expr.base - 1))
    sign, part = expr.as_coeff_Mul()
    if abs(sign) != 1 or not isinstance(part, sp.Function):
        return None
    argument = part.args[-1]
    if isinstance(part, sp.tanh):
        return 2 * fn.expit(-2 * sign * argument)
    if isinstance(part, sp.erf) and sign < 0:
        return 2 * fn.ndtr(sp.sqrt(2) * argument)
    if isinstance(part, sp.cos):
        return 2 * (sp.sin if sign > 0 else sp.cos)(argument / 2) ** 2
    if sign < 0:
        return None
    if isinstance(part, sp.cosh):
        return -2 * sp.sinh(argument / 2) ** 2
    if isinstance(part, fn.ndtr | fn.expit):
        return part.func(-argument)
    return _OPPOSITES[part.func](*part.args) if part.func in _OPPOSITES else None


def pair(first: sp.Expr, second: sp.Expr) -> sp.Expr | None:
    """The sum of two terms as one."""
    for part in sp.Mul.make_args(second):
        weight = second / part if isinstance(part, sp.Function) else sp.S.Zero
        if weight == 0:
            continue
        offset, argument = first / weight, part.args[0]
        if (-offset).func is part.func and (gap := _difference(part, -offset)) is not None:
            return weight * gap
        if isinstance(part, sp.atan | sp.asin) and offset in (sp.pi / 2, -sp.pi / 2):
            side = sp.sign(offset)
            if isinstance(part, sp.asin):
                return side * weight * sp.acos(-side * argument, evaluate=False)
            if argument.is_positive and side < 0:
                return -weight * sp.atan(1 / argument)
            return side * weight * sp.atan2(1, -side * argument, evaluate=False)
        if isinstance(part, sp.log) and isinstance(-offset, sp.log):
            divisor = (-offset).args[0]
            rising = not weight.could_extract_minus_sign()
            if rising and argument.is_positive and divisor.is_positive:
                if argument.as_coeff_Add()[0] == divisor.as_coeff_Add()[0] != 0:
                    return weight * fn.log1p(sp.factor_terms(argument - divisor) / divisor)
                return weight * sp.log(argument / divisor)
        if isinstance(part, fn.ndtr) and offset == -sp.S.Half:
            return weight * sp.erf(argument / sp.sqrt(2)) / 2
        if isinstance(part, sp.log) and argument.is_Add and argument + offset == 1:
            return weight * fn.log1pmx(-offset)
    if first in (1, -1) and (root := _root(-second / first)) is not None:
        return first * (1 - root) * (1 + root)
    return None


def _difference(this: sp.Function, that: sp.Function) -> sp.Expr | None:
    """The difference of two values of a function that levels off, accurate where it does."""
    a, b = this.args[0], that.args[0]
    if not (this.free_symbols and that.free_symbols):
        return None
    if isinstance(this, sp.tanh | fn.expit) and is_small(a - b):
        rate = 2 if isinstance(this, sp.tanh) else 1
        gap = min(b - a, sp.expand_mul(b - a), key=sp.count_ops)
        if gap.is_negative or gap.is_positive:
            a, b, sign = (a, b, 1) if gap.is_negative else (b, a, -1)
            rest = 1 - sp.exp(sign * rate * gap)
            return sign * rate * fn.expit(rate * a) * fn.expit(-rate * b) * rest
    if isinstance(this, sp.erf | sp.erfc) and not (a.is_nonnegative and b.is_nonnegative):
        rise = 2 * (fn.ndtr(sp.sqrt(2) * a) - fn.ndtr(sp.sqrt(2) * b))
        return rise if isinstance(this, sp.erf) else -rise
    if opposite := _OPPOSITES.get(this.func):
        return this * opposite(*that.args) - that * opposite(*this.args)
    return None


def log_of_neighbours(ratio: sp.Expr, domain: Domain) -> sp.Expr | None:
    """The logarithm of ((y + c)/y)**e, for a positive y and a number c."""
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(ratio)]
    if len(powers) != 2 or sp.expand(powers[0][1] + powers[1][1]) != 0:
        return None
    for (larger, exponent), (smaller, _) in (powers, powers[::-1]):
        gap = larger - smaller
        if gap.is_Number and gap > 0 and domain.seen_sign(smaller) > 0:
            return exponent * fn.log1p(gap / smaller)
    return None


def one_fraction(expr: sp.Add) -> sp.Expr | None:
    """A sum of fractions over one denominator, if terms of its numerator then cancel."""
    if not (expr.is_rational_function() and is_small(expr)):
        return None
    above, below = sp.fraction(sp.together(expr))
    if not below.has(sp.Add):
        return None
    shorter = sp.factor_terms(sp.expand(above))
    return shorter / below if sp.count_ops(shorter) < len(expr.args) - 1 else None


def legs(expr: sp.Add) -> tuple[sp.Expr, sp.Expr] | None:
    """The two numbers of which this is the sum of squares."""
    roots = [_root(term) for term in expr.as_ordered_terms()]
    return (roots[0], roots[1]) if len(roots) == 2 and None not in roots else None


def _root(expr: sp.Expr) -> sp.Expr | None:
    number, rest = expr.as_coeff_Mul()
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(rest) if factor != 1]
    if number.is_negative or any(exponent not in (2, -2) for _, exponent in powers):
        return None
    if any(base is sp.E for base, _ in powers) or not (root := sp.sqrt(number)).is_Rational:
        return None
    return root * sp.Mul(*(base ** (exponent / 2) for base, exponent in powers))


def logarithm(expr: sp.Expr, domain: Domain) -> sp.Expr | None:
    """The logarithm of a function that leaves float64 long before its logarithm does."""

    def positive(*parts: sp.Expr) -> bool:
        # At a whole number below 1, loggamma is rightly infinite.
        return all(part.is_integer or domain.seen_sign(part) > 0 for part in parts)

    if not isinstance(expr, sp.Function):
        return None
    first, last = expr.args[0], expr.args[-1]
    match type(expr).__name__:
        case "gamma" if positive(first):
            return sp.loggamma(first, evaluate=False)
        case "factorial" if positive(first + 1):
            return sp.loggamma(first + 1, evaluate=False)
        case "binomial" if domain.seen_sign(first + 1) > 0 and positive(last + 1, first - last + 1):
            top, *bottom = (sp.loggamma(n + 1, evaluate=False) for n in (first, last, first - last))
            return top - sp.Add(*bottom)
        case "beta" if positive(first, last):
            return fn.betaln(first, last)
        case "cosh":
            return fn.log_cosh(first)
        case "sinh":
            return first + fn.log1mexp(-2 * first) - sp.log(2)
        case "expm1":
            return fn.log_expm1(first)
        case "expit":
            return -fn.logaddexp(0, -first)
        case "ndtr":
            return fn.log_ndtr(first)
        case "erfc":
            return fn.log_ndtr(-sp.sqrt(2) * first) + sp.log(2)
        case "besselk":
            return fn.log_besselk(first, last)
        case "besseli" if domain.seen_sign(last) > 0 and positive(first + 1):
            return fn.log_besseli(first, last)
        case "besseli" if first.is_even:
            return fn.log_besseli(first, abs(last))
    return None
