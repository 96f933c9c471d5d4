"""The integral of a rate from time 0, and its inverse, where they have closed forms."""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy as sp

from varigen.emit.names import Names
from varigen.emit.printer import NumpyPrinter, Unprintable
from varigen.spec.processes.point import PointSpec
from varigen.spec.values import holds
from varigen.symbolic.integrate import antiderivative
from varigen.symbolic.invert import invert
from varigen.symbolic.kernel import plain
from varigen.symbolic.probes import parameter_domain
from varigen.symbolic.rewrite import stable


@dataclass(frozen=True)
class RateForms:
    """Formulas that are ready to print."""

    rate: sp.Expr
    nonnegative: bool
    level: sp.Symbol
    """The variable of the inverse: an expected number of events."""
    cumulative: sp.Expr | None = None
    inverse: sp.Expr | None = None


def rate_forms(spec: PointSpec) -> RateForms:
    """The closed forms are those of the first example's case; the module checks them when run."""
    rate, time = spec.rate.expr, spec.time
    level = sp.Symbol(Names((time, *spec.symbols)).fresh("events"), positive=True)
    if not rate.has(time):
        return RateForms(rate, True, level, rate * time, level / rate if rate != 0 else None)
    parameters = parameter_domain(spec)
    domain = parameters.spanning(time, sp.S.Zero, sp.oo)
    forms = RateForms(stable(rate), bool(rate.is_nonnegative), level)
    if rate.is_polynomial(time) and not (slope := rate.diff(time)).has(time):
        # This root of the quadratic holds for a slope of either sign, and for none.
        first = rate.xreplace({time: sp.S.Zero})
        root = 2 * level / (first + sp.sqrt(first**2 + 2 * slope * level))
        return replace(forms, cumulative=time * (first + slope * time / 2), inverse=root)
    cumulative = _from_zero(spec, antiderivative(rate, time, parameters))
    if cumulative is None:
        return forms
    inverse = invert(plain(cumulative), time, level, domain)
    cumulative = stable(cumulative, domain)
    inverse = None if inverse is None else stable(inverse)
    try:
        NumpyPrinter()(cumulative + (inverse or 0))
    except Unprintable:
        return forms
    return replace(forms, cumulative=cumulative, inverse=inverse)


def _from_zero(spec: PointSpec, primitive: sp.Expr | None) -> sp.Expr | None:
    if isinstance(primitive, sp.Piecewise) and not any(c.has(spec.time) for _, c in primitive.args):
        primitive = next((g for g, case in primitive.args if holds(case, spec.examples[0])), None)
    if primitive is None:
        return None
    # Where such a power does not vanish the integral diverges, and the check at run time fails.
    start = primitive.xreplace({spec.time: sp.S.Zero})
    start = start.replace(lambda part: part.is_Pow and part.base == 0, lambda _: sp.S.Zero)
    if start.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I, sp.AccumBounds):
        return None
    return sp.factor_terms(primitive - start)
