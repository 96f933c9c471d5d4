"""Invert a monotone formula by undoing it from the outside in."""

from __future__ import annotations

import numpy as np
import sympy as sp

from varigen import functions as fn
from varigen.symbolic.domain import Domain
from varigen.symbolic.incomplete import beta_of_odds, odds_of_beta
from varigen.symbolic.signs import is_small

_INVERSES = {
    sp.exp: sp.log,
    sp.log: sp.exp,
    sp.sinh: sp.asinh,
    sp.asinh: sp.sinh,
    sp.tanh: sp.atanh,
    sp.atanh: sp.tanh,
    sp.atan: sp.tan,
    sp.asin: sp.sin,
    sp.acos: sp.cos,
    sp.erf: sp.erfinv,
    sp.erfc: sp.erfcinv,
    fn.ndtr: fn.ndtri,
    fn.gammainc: fn.gammaincinv,
    fn.gammaincc: fn.gammainccinv,
    fn.betainc: fn.betaincinv,
    fn.betaincc: fn.betainccinv,
    beta_of_odds: odds_of_beta,
}
_PRINCIPAL = {
    sp.sin: (sp.asin, -np.pi / 2, np.pi / 2),
    sp.tan: (sp.atan, -np.pi / 2, np.pi / 2),
    sp.cos: (sp.acos, 0, np.pi),
    sp.cosh: (sp.acosh, 0, np.inf),
}


def invert(expr: sp.Expr, x: sp.Symbol, value: sp.Expr, domain: Domain) -> sp.Expr | None:
    """The x of the domain at which a monotone formula takes the value, or None.

    The result is plain; `stable` makes it accurate.
    """
    while expr != x:
        if not expr.has(x) or (step := _peeled(expr, x, value, domain)) is None:
            return None
        expr, value = step
    return value


def _peeled(
    expr: sp.Expr, x: sp.Symbol, value: sp.Expr, domain: Domain
) -> tuple[sp.Expr, sp.Expr] | None:
    """An inner part of the formula, and the value that it takes."""
    if expr.is_Add or expr.is_Mul:
        fixed, varying = expr.as_independent(x, as_Add=expr.is_Add)
        if fixed == expr.func.identity:
            return _repeated(expr, x, value, domain)
        return varying, value - fixed if expr.is_Add else quotient(value, fixed)
    if expr.is_Pow and not expr.base.has(x):
        return expr.exp, _logarithm(value) / sp.log(expr.base)
    if expr.is_Pow and not expr.exp.has(x):
        side = domain.sign(expr.base) if expr.exp.is_integer and expr.exp != -1 else 1
        if side is None:
            root = (
                fn.cbrt(value) if expr.exp == 3 else sp.sign(value) * abs(value) ** (1 / expr.exp)
            )
            return (expr.base, root) if expr.exp.is_odd else None
        return expr.base, side * _root(value * side**expr.exp, expr.exp)
    *shapes, inner = expr.args
    if sp.Tuple(*shapes).has(x):
        return None
    if expr.func in _INVERSES:
        return inner, _inverse(expr.func, shapes, value)
    if expr.func in _PRINCIPAL:
        inverse, least, most = _PRINCIPAL[expr.func]
        values = domain.values(inner)
        if ((least <= values) & (values <= most)).all():
            return inner, _arccosine(value) if inverse is sp.acos else inverse(value)
    return None


def _inverse(function: type, shapes: list[sp.Expr], value: sp.Expr) -> sp.Expr:
    """Where the value is a complement, the inverse of the complementary function serves."""
    rest = 1 - value
    if function is fn.ndtr and value.as_coeff_Add()[0] == sp.S.Half:
        return sp.sqrt(2) * sp.erfinv(2 * value - 1)
    if value.is_Add and sp.count_ops(rest) < sp.count_ops(value):
        if function is fn.ndtr:
            return -fn.ndtri(rest)
        if function is beta_of_odds:
            return 1 / odds_of_beta(*shapes[::-1], rest)
        if function in (fn.gammainc, fn.betainc):
            return (fn.gammainccinv if function is fn.gammainc else fn.betainccinv)(*shapes, rest)
    if function is sp.exp:
        return _logarithm(value)
    if function is sp.atan:
        return _tangent(sp.expand(value))
    return _INVERSES[function](*shapes, value)


def _arccosine(value: sp.Expr) -> sp.Expr:
    end, change = value.as_coeff_Add()
    if abs(end) != 1:
        return sp.acos(value)
    return 2 * (sp.asin if end > 0 else sp.acos)(sp.sqrt(-end * change / 2))


def _tangent(angle: sp.Expr) -> sp.Expr:
    """Near a quarter turn, only the distance from it is known well."""
    for side in (1, -1):
        if side * sp.pi / 2 in sp.Add.make_args(angle):
            return 1 / sp.tan(side * sp.pi / 2 - angle)
    return sp.tan(angle, evaluate=False)


def _logarithm(value: sp.Expr) -> sp.Expr:
    return value.exp if isinstance(value, sp.exp) else sp.log(value)


def _root(value: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    base, inner = value.as_base_exp()
    return base ** (inner / exponent) if base is sp.E else value ** sp.together(1 / exponent)


def quotient(value: sp.Expr, divisor: sp.Expr) -> sp.Expr:
    """Term by term if that leaves a 1, as log1p and expm1 look for it."""
    terms = [term / divisor for term in sp.Add.make_args(value)]
    return sp.Add(*terms) if 1 in terms or -1 in terms else value / divisor


def _repeated(
    expr: sp.Expr, x: sp.Symbol, value: sp.Expr, domain: Domain
) -> tuple[sp.Expr, sp.Expr] | None:
    """A formula that is a quadratic, or a quotient of linear ones, in some inner part."""
    if not is_small(expr):
        return None
    t = sp.Dummy(real=True)
    parts = (part for part in sp.preorder_traversal(expr) if part.has(x) and part != expr)
    for inner in dict.fromkeys(part for part in parts if not (part.is_Add or part.is_Mul)):
        outer = expr.xreplace({inner: t})
        if outer.has(x) or not outer.is_rational_function(t):
            continue
        above, below = (sp.Poly(side, t).all_coeffs()[::-1] for side in outer.as_numer_denom())
        if len(below) == 2 and len(above) <= 2:
            a, b = [*above, 0][:2]
            if a == 0:
                return inner, below[0] / (b / value - below[1])
            return inner, (value * below[0] - a) / (b - value * below[1])
        if len(below) == 1 and len(above) == 3:
            c, b, a = (coefficient / below[0] for coefficient in above)
            slope = 2 * a * inner + b
            side = next((s for s in (1, -1) if domain.proves(s * slope >= 0)), None)
            if side and domain.proves(side * b >= 0):
                root = sp.sqrt(b**2 + 4 * a * (value - c))
                return inner, 2 * (value - c) / (b + side * root)
            if side:
                return inner, (side * sp.sqrt(b**2 + 4 * a * (value - c)) - b) / (2 * a)
    return None
