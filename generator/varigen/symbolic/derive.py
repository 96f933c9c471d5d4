"""Derive the standard form of a univariate law."""

from __future__ import annotations

import sympy as sp

from varigen.spec.model import UnivariateSpec
from varigen.symbolic.cancelling import log_of_kernel
from varigen.symbolic.cases import NoClosedForm, by_cases, joined
from varigen.symbolic.closed import Problem, closed_forms
from varigen.symbolic.domain import Domain
from varigen.symbolic.kernel import merge_powers, plain, stated_density, without_constants
from varigen.symbolic.lattice import exact_at_integers
from varigen.symbolic.pieces import running_integral
from varigen.symbolic.placement import Placement, place
from varigen.symbolic.probes import parameter_domain
from varigen.symbolic.rewrite import stable
from varigen.symbolic.standard import StandardForm
from varigen.symbolic.tails import NAMES, Span

_SOURCES = {
    "cdf": "The kernel is the {change} of the cdf.",
    "sf": "The kernel is the {change} of the sf, negated.",
    "hazard": "The kernel is the hazard times exp(-H), where H is the hazard's integral.",
}


def standard_form(spec: UnivariateSpec) -> StandardForm:
    x, parameters = spec.variable, parameter_domain(spec)
    cumulative = _cumulative(spec, parameters)
    density, key = stated_density(spec, cumulative)
    ends = [_settled_end(end, parameters) for end in spec.bounds]
    placement = Placement(x, x, sp.S.Zero, sp.S.One, parameters)
    if not spec.discrete:
        placement = place(density, x, ends, parameters, _fresh("z", spec))
    z, (low, high) = placement.z, map(placement.end, ends)
    span = Span.of(z, low, high, spec.level, parameters)
    constant, kernel = without_constants(placement.formula(density), z, span.inside)
    kernel, constant = merge_powers(kernel), merge_powers(constant * placement.scale)
    shapes = tuple(symbol for symbol in spec.symbols if sp.Tuple(kernel, low, high).has(symbol))
    log_kernel, cancels = log_of_kernel(kernel, z, span.inside)
    if spec.discrete:
        log_kernel = exact_at_integers(log_kernel, kernel, span)

    def standardised(expr: sp.Expr) -> sp.Expr | None:
        return expr if expr.free_symbols <= {z, spec.level, *shapes} else None

    primitive = ppf = None
    if cumulative is not None:
        primitive = standardised(placement.formula(cumulative) / constant)
    if "ppf" in spec.formulas and spec.truncate is None:
        levels = parameters.spanning(spec.level, sp.S.Zero, sp.S.One)
        ppf = standardised(stable(placement.end(spec.formulas["ppf"].expr), levels))
    stated = constant if spec.truncate is None else None
    closed, steps = closed_forms(Problem(span, shapes, kernel, log_kernel, stated, primitive, ppf))
    given = {name for name in ("cdf", "sf") if name in spec.formulas and closed.cdf is not None}
    given |= {"ppf"} if ppf is not None and closed.ppf == ppf else set()
    return StandardForm(
        variable=z,
        location=placement.location,
        scale=placement.scale,
        shapes=shapes,
        low=low,
        high=high,
        kernel=plain(kernel),
        log_kernel=log_kernel,
        cancels=cancels,
        level=spec.level,
        given=frozenset(given),
        steps=(*_opening(spec, key, placement), *steps),
        **{name: getattr(closed, name) for name in NAMES},
    )


def _opening(spec: UnivariateSpec, key: str, placement: Placement) -> list[str]:
    change = "difference" if spec.discrete else "derivative"
    source = _SOURCES.get(key, "The kernel is the spec's formula without its constant factors.")
    steps = [source.format(change=change)]
    if placement.z != placement.x:
        value = placement.location + placement.scale * placement.z
        steps.append(f"With {placement.x} = {value}, one law of {placement.z} serves them all.")
    return steps


def _settled_end(end: sp.Expr, domain: Domain) -> sp.Expr:
    """Of the end of the support and that of `truncate`, the one that always binds."""
    if isinstance(end, sp.Min | sp.Max):
        binds = sp.Le if isinstance(end, sp.Min) else sp.Ge
        for part in end.args:
            if all(domain.proves(binds(part, other)) for other in end.args):
                return part
    return end


def _cumulative(spec: UnivariateSpec, parameters: Domain) -> sp.Expr | None:
    """The cdf up to an added constant, if the spec states more than a density."""
    formulas = spec.formulas
    if "cdf" in formulas:
        return formulas["cdf"].expr
    if "sf" in formulas:
        return -formulas["sf"].expr
    if "hazard" in formulas:
        return -sp.exp(-_cumulative_hazard(spec, parameters), evaluate=False)
    return None


def _cumulative_hazard(spec: UnivariateSpec, parameters: Domain) -> sp.Expr:
    x, hazard = spec.variable, spec.formulas["hazard"].expr

    def work(inputs: sp.Tuple, domain: Domain) -> sp.Expr:
        rate, low, high = inputs
        return running_integral(rate, Span.of(x, low, high, spec.level, domain))

    try:
        inputs = sp.Tuple(hazard, spec.support.low, spec.support.high)
        return joined(by_cases(work, inputs, parameters))
    except NoClosedForm:
        t = sp.Symbol(_fresh("t", spec), real=True)
        return sp.Integral(hazard.xreplace({x: t}), (t, spec.support.low, x))


def _fresh(name: str, spec: UnivariateSpec) -> str:
    while name in {symbol.name for symbol in (*spec.symbols, spec.variable, spec.level)}:
        name += "_"
    return name
