"""The law of a variable in which the density is a polynomial, between finite ends."""

from __future__ import annotations

import sympy as sp

from varigen.joint.chart import Chart, fresh, onto_fixed_ends, spanning
from varigen.joint.squares import degree, factored
from varigen.symbolic.kernel import without_constants
from varigen.symbolic.placement import Placement
from varigen.symbolic.rewrite import stable_log
from varigen.symbolic.standard import StandardForm

# Past these, the terms of an expanded polynomial cancel too much, or take too long to find.
_HIGHEST_DEGREE = 8
_MOST_OPERATIONS = 100


def polynomial_law(chart: Chart, index: int, own: sp.Expr) -> tuple[StandardForm, sp.Expr] | None:
    """The variable's standard form on [0, 1], and the integral of its factor of the density."""
    spec, domain = chart.spec, chart.domains[index]
    y, low, high = spec.variables[index], spec.supports[index].low, spec.supports[index].high
    simple = degree(own, y) <= _HIGHEST_DEGREE and sp.count_ops(own) <= _MOST_OPERATIONS
    if low.is_infinite or high.is_infinite or not simple:
        return None
    placement = Placement(y, y, sp.S.Zero, sp.S.One, domain)
    if (low, high) != (0, 1):
        placement = onto_fixed_ends(spec, y, low, high, domain)
    z, u = placement.z, sp.Symbol(fresh(spec, "u"), positive=True)
    inside = spanning(domain, z, sp.S.Zero, sp.S.One)
    constant, kernel = without_constants(placement.formula(own), z, inside)
    terms = _integrated_terms(kernel, z)
    area = factored(sp.Add(*terms))
    nested = sp.S.Zero
    for term in reversed(terms):
        nested = z * (term + nested)
    ppf = None
    if len(terms) == 2:
        first, last = (factored(kernel.xreplace({z: end})) for end in (0, 1))
        ppf = u * factored(first + last) / (first + sp.sqrt((1 - u) * first**2 + u * last**2))
    form = StandardForm(
        variable=z,
        location=placement.location,
        scale=placement.scale,
        shapes=tuple(s for s in (*spec.variables[:index], *spec.symbols) if kernel.has(s)),
        low=sp.S.Zero,
        high=sp.S.One,
        kernel=kernel,
        log_kernel=stable_log(kernel, inside),
        log_area=sp.log(area),
        cdf=nested / area,
        sf=None,
        level=u,
        ppf=ppf,
        isf=None,
    )
    return form, constant * placement.scale * area


def _integrated_terms(kernel: sp.Expr, z: sp.Symbol) -> list[sp.Expr]:
    """The coefficients of z, z**2 and so on in the integral from 0."""
    terms = []
    for power in range(1, int(degree(kernel, z)) + 2):
        terms.append(factored(kernel.xreplace({z: 0}) / sp.factorial(power)))
        kernel = kernel.diff(z)
    return terms
