"""Find a location and a scale by completing the square, as Gaussian and Student kernels need."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from varigen.symbolic.domain import Domain
from varigen.symbolic.placement import Placement

_MOST_OPERATIONS = 300
_HIGHEST_POWER = 8


def completed_squares(
    density: sp.Expr, y: sp.Symbol, z: sp.Symbol, domain: Domain
) -> Iterator[tuple[Placement, sp.Expr]]:
    """If y appears only in one quadratic: each placement, with the density in terms of z.

    Signs are only seen here. Where one is wrong, the scale is no number and the law is refused.
    """
    quadratic = next(_quadratics(density, y), None)
    if quadratic is None or density.xreplace({quadratic: z}).has(y):
        return
    c, b, twice_a = (quadratic.diff(y, order).xreplace({y: 0}) for order in range(3))
    a = factored(twice_a / 2)
    if a == 0 or not (sign := _sign(a, domain)):
        return
    location, left = factored(-b / (2 * a)), factored(c - b**2 / (4 * a))
    placement = Placement(y, z, location, sp.sqrt(factored(1 / (2 * sign * a))), domain)
    yield placement, density.xreplace({quadratic: sign * z**2 / 2 + left})
    if left != 0 and (other := _sign(left, domain)):
        size = sp.Dummy(positive=True)
        placed = density.xreplace({quadratic: sp.Mul(size, other + sign * z**2)})
        factors = (sp.expand_power_base(factor, deep=False) for factor in sp.Mul.make_args(placed))
        placement = Placement(y, z, location, sp.sqrt(factored(other * left / (sign * a))), domain)
        yield placement, sp.Mul(*factors).xreplace({size: other * left})


def _sign(expr: sp.Expr, domain: Domain) -> int:
    """At the first example if loose constraints allow both: one of them gives no density."""
    first = domain.values(expr)[:1]
    return domain.seen_sign(expr) or int((first > 0).any()) - int((first < 0).any())


def _quadratics(expr: sp.Basic, y: sp.Symbol) -> Iterator[sp.Expr]:
    if degree(expr, y) == 2:
        yield expr
    else:
        for part in expr.args:
            yield from _quadratics(part, y)


def degree(expr: sp.Basic, y: sp.Symbol) -> float:
    """As it is written, with nothing multiplied out; infinite if it is no polynomial."""
    if not expr.has(y) or expr == y:
        return float(expr == y)
    if expr.is_Add or expr.is_Mul:
        degrees = [degree(part, y) for part in expr.args]
        return max(degrees) if expr.is_Add else sum(degrees)
    whole = expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp <= _HIGHEST_POWER
    return int(expr.exp) * degree(expr.base, y) if whole else float("inf")


def factored(expr: sp.Expr) -> sp.Expr:
    """Cancelled and factored, where that takes only a moment."""
    powers = (part.as_base_exp()[1].as_coeff_Add()[0] for part in expr.atoms(sp.Pow))
    if sp.count_ops(expr) > _MOST_OPERATIONS or any(abs(n) > _HIGHEST_POWER for n in powers):
        return expr
    held = {part: sp.Dummy() for part in sorted(expr.atoms(sp.Function), key=sp.default_sort_key)}
    found = sp.factor(expr.xreplace(held)).xreplace({name: part for part, name in held.items()})
    return min(found, expr, key=lambda form: (len(form.free_symbols), sp.count_ops(form)))
