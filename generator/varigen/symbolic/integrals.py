"""The table of integrals. Each rule takes a product of powers, and gives None if it is not its."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from varigen import functions as fn
from varigen.symbolic.cases import sign_of
from varigen.symbolic.domain import Domain
from varigen.symbolic.incomplete import beta_of_odds
from varigen.symbolic.placement import linear

_t = sp.Dummy("t", real=True)
_TABLE = {
    sp.exp(_t): sp.exp(_t),
    sp.sin(_t): -sp.cos(_t),
    sp.cos(_t): sp.sin(_t),
    sp.sinh(_t): sp.cosh(_t),
    sp.cosh(_t): sp.sinh(_t),
    sp.log(_t): _t * sp.log(_t) - _t,
    1 / sp.cosh(_t): 2 * sp.atan(sp.exp(_t)),
    sp.cosh(_t) ** -2: -2 / (1 + sp.exp(2 * _t)),
}


class _Power(NamedTuple):
    """(slope*x + offset)**exponent."""

    base: sp.Expr
    exponent: sp.Expr
    slope: sp.Expr
    offset: sp.Expr


def elementary(expr: sp.Expr, x: sp.Symbol, domain: Domain) -> sp.Expr | None:
    if expr == 1:
        return x
    base, exponent = expr.as_base_exp()
    argument = exponent if base is sp.E else base.args[0] if base.is_Function else None
    if isinstance(argument, sp.Expr) and (line := linear(argument, x)):
        key = sp.exp(_t) if base is sp.E else expr.xreplace({argument: _t})
        if key in _TABLE and sign_of(line[0], domain):
            return _TABLE[key].xreplace({_t: argument}) / line[0]
    powers = _linear_powers(expr, x)
    if len(powers) == 1:
        return _of_power(powers[0], domain)
    if len(powers) == 2:
        return _of_two_powers(powers[0], powers[1], domain)
    if not exponent.has(x) and (square := completed_square(base, x, domain)):
        return _of_quadratic(*square, exponent, domain)
    return None


def _linear_powers(expr: sp.Expr, x: sp.Symbol) -> list[_Power]:
    powers = []
    for factor in sp.Mul.make_args(expr):
        base, exponent = factor.as_base_exp()
        if exponent.has(x) or not (line := linear(base, x)):
            return []
        powers.append(_Power(base, exponent, *line))
    return sorted(powers, key=lambda power: (power.offset != 0, sp.default_sort_key(power.base)))


def _of_power(power: _Power, domain: Domain) -> sp.Expr | None:
    rank = sp.expand(power.exponent + 1)
    if power.exponent == 1 and domain.sign(power.slope) is None:
        return None
    sign_of(power.slope, domain)
    if sign_of(rank, domain):
        return power.base**rank / (rank * power.slope)
    side = domain.sign(power.base)
    return sp.log(side * power.base) / power.slope if side else None


def _of_two_powers(first: _Power, second: _Power, domain: Domain) -> sp.Expr | None:
    determinant = sp.expand(first.slope * second.offset - second.slope * first.offset)
    if not (domain.sign(first.base) == domain.sign(second.base) == 1 and domain.sign(determinant)):
        return None
    if sp.expand(first.exponent + second.exponent) == -2 and domain.sign(first.slope):
        # The second base over the first, with the variable in one place.
        quotient = (second.slope + determinant / first.base) / first.slope
        rank = sp.expand(first.exponent + 1)
        if sign_of(rank, domain):
            return quotient**-rank / (rank * determinant)
        return -sp.log(quotient) / determinant
    rising, falling = (domain.sign(power.slope * determinant) for power in (first, second))
    if first.exponent == second.exponent == -sp.S.Half and (rising, falling) == (1, -1):
        share = -second.slope * first.base / determinant
        factor = 2 * sign_of(first.slope, domain) / sp.sqrt(-first.slope * second.slope)
        return factor * sp.asin(sp.sqrt(share))
    return None


def completed_square(
    expr: sp.Expr, x: sp.Symbol, domain: Domain
) -> tuple[sp.Expr, sp.Expr, sp.Expr] | None:
    """a, y and c, such that the formula is a*y**2 + c and y is x less a constant."""
    if not expr.is_polynomial(x) or any(p.has(x) and p.exp != 2 for p in expr.atoms(sp.Pow)):
        return None
    curvature = expr.diff(x, 2) / 2
    if curvature.has(x) or not domain.sign(curvature):
        return None
    centre = sp.factor_terms(sp.expand(-expr.diff(x).xreplace({x: 0}) / (2 * curvature)))
    return curvature, x - centre, sp.expand(expr.xreplace({x: centre}))


def _of_quadratic(
    a: sp.Expr, y: sp.Expr, c: sp.Expr, exponent: sp.Expr, domain: Domain
) -> sp.Expr | None:
    sign = domain.sign(a) or 0
    if domain.sign(c) != 1:
        return None
    stretch = sp.sqrt(sign * a / c)
    t = stretch * y
    table = {
        (1, -2): sp.atan(t),
        (1, -1): sp.asinh(t),
        (-1, -1): sp.asin(t),
    }
    found = table.get((sign, 2 * exponent))
    return None if found is None else c**exponent / stretch * found


def special(expr: sp.Expr, x: sp.Symbol, domain: Domain) -> sp.Expr | None:
    """Integrals that are the normal, gamma or beta integral up to a linear change."""
    exponentials = [factor for factor in sp.Mul.make_args(expr) if isinstance(factor, sp.exp)]
    exponent = sp.Add(*(factor.exp for factor in exponentials))
    rest = sp.Mul(*(factor for factor in sp.Mul.make_args(expr) if factor not in exponentials))
    if rest == 1 and (square := completed_square(exponent, x, domain)):
        a, y, c = square
        if domain.sign(a) == -1:
            return sp.exp(c) * sp.sqrt(-sp.pi / a) * fn.ndtr(sp.sqrt(-2 * a) * y)
    powers = _linear_powers(rest, x) if rest != 1 else []
    if not all(domain.sign(power.base) == 1 and domain.sign(power.slope) for power in powers):
        return None
    if exponentials and len(powers) == 1 and (line := linear(exponent, x)):
        return _of_gamma(powers[0], *line, domain)
    if not exponentials and len(powers) == 2:
        return _of_beta(powers[0], powers[1], domain)
    return None


def _of_gamma(power: _Power, slope: sp.Expr, offset: sp.Expr, domain: Domain) -> sp.Expr | None:
    shape, rate = sp.expand(power.exponent + 1), -slope / power.slope
    better_expanded = shape.is_Integer and power.offset != 0
    if better_expanded or not domain.sign(shape) == domain.sign(rate) == 1:
        return None
    factor = sp.exp(offset + rate * power.offset) * rate**-shape / power.slope
    return factor * _gamma(shape) * fn.gammainc(shape, rate * power.base)


def _of_beta(first: _Power, second: _Power, domain: Domain) -> sp.Expr | None:
    """With y for the first base, the second is height*(1 + rate*y)."""
    height = sp.expand(second.offset - second.slope * first.offset / first.slope)
    rate, a = second.slope / (first.slope * height), sp.expand(first.exponent + 1)
    side = domain.sign(rate) if domain.sign(height) == domain.sign(a) == 1 else None
    b = sp.expand(second.exponent + 1 if side == -1 else -second.exponent - a)
    values = domain.values(second.base / height)
    better_expanded = side == -1 and b.is_Integer and (values > 0.01).all()
    if not side or better_expanded or domain.sign(b) != 1:
        return None
    factor = height**second.exponent * (side * rate) ** -a / first.slope
    function = fn.betainc if side < 0 else beta_of_odds
    area = sp.beta(a, b, evaluate=False)
    if _is_elementary(a) and _is_elementary(b):
        area = sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b)
    return factor * area * function(a, b, side * rate * first.base)


def _gamma(shape: sp.Expr) -> sp.Expr:
    return sp.gamma(shape, evaluate=_is_elementary(shape))


def _is_elementary(shape: sp.Expr) -> bool:
    """Whether its gamma function is a short number."""
    return bool((2 * shape).is_Integer and shape <= 10)
