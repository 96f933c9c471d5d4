"""The limit of a formula at an end of its interval, wherever no indeterminate form arises."""

from __future__ import annotations

import sympy as sp

from varigen import functions as fn
from varigen.symbolic.cases import NoClosedForm, sign_of
from varigen.symbolic.domain import Domain
from varigen.symbolic.incomplete import beta_of_odds
from varigen.symbolic.signs import is_small

_ENDS = {
    fn.ndtr: (-sp.oo, sp.oo),
    fn.gammainc: (0, sp.oo),
    fn.gammaincc: (sp.oo, 0),
    fn.betainc: (0, 1),
    fn.betaincc: (1, 0),
    beta_of_odds: (0, sp.oo),
}
"""Where each function is 0, and where it is 1."""


def limit(expr: sp.Expr, x: sp.Symbol, end: sp.Expr, domain: Domain) -> sp.Expr:
    """The limit from within a domain that spans x; it may be infinite."""
    if not expr.has(x):
        return expr
    if expr == x:
        return end
    if not all(isinstance(part, sp.Expr) for part in expr.args):
        raise NoClosedForm("its integral has no known limit at an end")
    parts = [limit(part, x, end, domain) for part in expr.args]
    if expr.is_Mul and any(part.is_infinite for part in parts):
        value = sp.Mul(*(part if part.is_infinite else sign_of(part, domain) for part in parts))
    elif expr.is_Add and any(part.is_infinite for part in parts):
        value = sp.Add(*(part for part in parts if part.is_infinite))
    elif expr.is_Pow:
        value = _power(expr, parts[0], parts[1], domain)
    elif isinstance(expr, sp.log) and parts[0] == 0:
        value = -sp.oo
    elif expr.func in _ENDS and parts[-1] in _ENDS[expr.func]:
        value = sp.Integer(_ENDS[expr.func].index(parts[-1]))
    elif isinstance(expr, fn.ndtr) and parts[0] == 0:
        value = sp.S.Half
    else:
        value = expr.func(*parts)
    if value.is_Add and is_small(value) and sp.expand(value) == 0:
        return sp.S.Zero
    if value not in (sp.oo, -sp.oo) and value.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds):
        raise NoClosedForm("its integral has no known limit at an end")
    return value


def _power(expr: sp.Pow, base: sp.Expr, exponent: sp.Expr, domain: Domain) -> sp.Expr:
    if exponent.is_infinite:
        growth = sign_of(base - 1, domain) * exponent
        return sp.exp(growth)
    if base != 0 and not base.is_infinite:
        if base.is_Rational and exponent.is_Rational and max(abs(exponent.p), exponent.q) > 200:
            raise NoClosedForm("its integral has too long a constant")
        return base**exponent
    if not (sign := sign_of(exponent, domain)):
        return sp.nan
    if (sign > 0) == (base == 0):
        return sp.S.Zero
    return sp.oo * domain.seen_sign(expr)
