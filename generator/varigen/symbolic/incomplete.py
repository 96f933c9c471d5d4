"""The incomplete gamma and beta functions, in forms that hold to the ends of float64."""

from __future__ import annotations

import sympy as sp

from varigen import functions as fn

_TINY, _HUGE = sp.Float("1e-290"), sp.Float("1e290")


class beta_of_odds(fn.Defined):
    """betainc(a, b, t/(1 + t)). Unlike that quotient, t tells both tails apart."""

    definition = staticmethod(lambda a, b, t: fn.betainc(a, b, t / (1 + t)))


class odds_of_beta(fn.Inverse):
    forward = beta_of_odds


def forward(expr: sp.Expr, z: sp.Symbol) -> sp.Expr:
    """A cdf or sf in functions that the runtime has."""

    def written(part: sp.Expr) -> sp.Expr:
        *shapes, t = part.args
        branches = [(part, sp.true)]
        if isinstance(part, beta_of_odds):
            a, b = shapes
            branches = [
                (fn.betainc(a, b, 1 / (1 + 1 / t)), t < 1),
                (fn.betaincc(b, a, 1 / (1 + t)), sp.true),
            ]
            if _underflows(b, t, z):
                branches.insert(0, (1 - _leading_term((b, a), 1 / t), t > _HUGE))
        if _underflows(shapes[0], t, z):
            small = _leading_term(tuple(shapes), t)
            upper = isinstance(part, fn.gammaincc | fn.betaincc)
            branches.insert(0, (1 - small if upper else small, t < _TINY))
        return sp.Piecewise(*branches)

    kinds = (beta_of_odds, fn.gammainc, fn.gammaincc, fn.betainc, fn.betaincc)
    return expr.xreplace({part: written(part) for part in expr.atoms(*kinds) if part.has(z)})


def backward(expr: sp.Expr) -> sp.Expr:
    """A ppf or isf in functions that the runtime has."""
    kinds = (odds_of_beta, fn.gammaincinv, fn.gammainccinv, fn.betaincinv, fn.betainccinv)
    if len(parts := expr.atoms(*kinds)) != 1:
        return expr
    part, t = parts.pop(), sp.Dummy(positive=True)
    *shapes, level = part.args
    outer = expr.xreplace({part: t})
    below, above = sp.log(level), fn.log1p(-level)
    upper = isinstance(part, fn.gammainccinv | fn.betainccinv)
    sides = [(tuple(shapes), above if upper else below, 1)]
    if isinstance(part, odds_of_beta):
        a, b = shapes
        sides.append(((b, a), above, -1))
        part = fn.betaincinv(a, b, level) / fn.betainccinv(b, a, level)
    branches = []
    for own, log_share, side in sides:
        if _underflows(own[0], outer, t):
            logarithm = sp.Dummy(real=True)
            value = (log_share + _log_divisor(own)) / own[0]
            far = outer.xreplace({t: sp.exp(side * logarithm)}).xreplace({logarithm: value})
            branches.append((far, value < -660))
    return sp.Piecewise(*branches, (outer.xreplace({t: part}), True))


def _underflows(shape: sp.Expr, argument: sp.Expr, z: sp.Symbol) -> bool:
    """Whether real mass can lie where one of z and the argument is in float64, and one is not."""
    if shape.is_number and shape >= sp.S.Half:
        return False
    return not (argument.as_independent(z)[1] in (z, 1 / z) or not argument.diff(z).has(z))


def _leading_term(shapes: tuple[sp.Expr, ...], t: sp.Expr) -> sp.Expr:
    logarithm = sp.expand_log(sp.log(t))
    return sp.exp(shapes[0] * logarithm - _log_divisor(shapes), evaluate=False)


def _log_divisor(shapes: tuple[sp.Expr, ...]) -> sp.Expr:
    if len(shapes) == 1:
        return sp.loggamma(shapes[0] + 1, evaluate=False)
    return sp.log(shapes[0]) + fn.betaln(*shapes)
