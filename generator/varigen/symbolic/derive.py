"""Derive the standard form of a univariate law."""

from __future__ import annotations

import sympy as sp

from varigen.spec.model import UnivariateSpec
from varigen.symbolic.kernel import plain, stated_density, without_constants
from varigen.symbolic.placement import Placement, place
from varigen.symbolic.probes import parameter_domain
from varigen.symbolic.rewrite import stable_log
from varigen.symbolic.standard import StandardForm


def standard_form(spec: UnivariateSpec) -> StandardForm:
    x, parameters = spec.variable, parameter_domain(spec)
    density, _ = stated_density(spec, _cumulative(spec))
    placement = Placement(x, x, sp.S.Zero, sp.S.One, parameters)
    if not spec.discrete:
        placement = place(density, x, spec.bounds, parameters, _fresh("z", spec))
    z, (low, high) = placement.z, map(placement.end, spec.bounds)
    domain = parameters.spanning(z, low, high)
    _, kernel = without_constants(placement.formula(density), z, domain)
    return StandardForm(
        variable=z,
        location=placement.location,
        scale=placement.scale,
        shapes=tuple(s for s in spec.symbols if sp.Tuple(kernel, low, high).has(s)),
        low=low,
        high=high,
        kernel=plain(kernel),
        log_kernel=stable_log(kernel, domain),
        log_area=None,
        cdf=None,
        sf=None,
        level=spec.level,
        ppf=None,
        isf=None,
    )


def _cumulative(spec: UnivariateSpec) -> sp.Expr | None:
    formulas, x = spec.formulas, spec.variable
    if "cdf" in formulas:
        return formulas["cdf"].expr
    if "sf" in formulas:
        return -formulas["sf"].expr
    if "hazard" not in formulas:
        return None
    t = sp.Symbol(_fresh("t", spec), real=True)
    return -sp.exp(-sp.Integral(formulas["hazard"].expr.xreplace({x: t}), (t, spec.support.low, x)))


def _fresh(name: str, spec: UnivariateSpec) -> str:
    while name in {symbol.name for symbol in (*spec.symbols, spec.variable, spec.level)}:
        name += "_"
    return name
