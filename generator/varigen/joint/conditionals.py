"""Integrate the variables out one by one, the last first, and keep the law of each on the way."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from varigen.errors import SpecError
from varigen.joint.chart import Chart, fixed_ends, fresh, onto_fixed_ends, spanning
from varigen.joint.polynomials import polynomial_law
from varigen.joint.squares import completed_squares, factored
from varigen.spec.model import Example, Formula, Parameter, UnivariateSpec
from varigen.spec.values import evaluate
from varigen.symbolic.derive import standard_form
from varigen.symbolic.kernel import merge_powers, plain, without_constants
from varigen.symbolic.placement import Placement
from varigen.symbolic.rewrite import stable_log
from varigen.symbolic.standard import StandardForm

_MOST_OPERATIONS = 400
_NO_CLOSED_FORMS: dict[str, Any] = dict.fromkeys(("log_area", "cdf", "sf", "ppf", "isf"))
_SHARES = (0.43, 0.12, 0.86)


@dataclass(frozen=True)
class Step:
    """The law of a variable given the earlier ones, and the density that is left for those."""

    form: StandardForm
    """It has a `cdf` exactly if the law of its variable depends on the earlier ones."""
    marginal: sp.Expr


def derive(chart: Chart, density: sp.Expr) -> list[Step]:
    """The steps of as many variables at the end as can be derived, in the order of a draw."""
    steps: list[Step] = []
    for index in reversed(range(len(chart.spec.variables))):
        rest, own = _apart(density, chart.spec.variables[index])
        if chart.domains[index + 1].seen_sign(own) < 0:
            rest, own = -rest, -own
        step = _separated(chart, index, own) or _integrated(chart, index, own)
        if step is None:
            break
        density = merge_powers(rest * step.marginal)
        steps.insert(0, Step(step.form, density))
    return steps


def _apart(density: sp.Expr, y: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """The factor that is free of y, and the other, which has one exponential at most."""
    exponents, factors = [], []
    for factor in sp.Mul.make_args(sp.expand_power_base(density, deep=False)):
        if isinstance(factor, sp.exp):
            exponents += _terms(factor.exp, y)
        else:
            factors += sp.Mul.make_args(sp.expand_power_base(factor, deep=False))
    rest, own = sp.Mul(*factors).as_independent(y, as_Add=False)
    outer, inner = sp.Add(*exponents).as_independent(y, as_Add=True)
    return rest * sp.exp(outer), own * sp.exp(factored(inner) if inner.is_Add else inner)


def _terms(expr: sp.Expr, y: sp.Symbol) -> list[sp.Expr]:
    factor, rest = expr.as_independent(y, as_Add=False)
    if not (expr.has(y) and rest.is_Add):
        return [expr]
    return [factor * term for part in rest.args for term in _terms(part, y)]


def _separated(chart: Chart, index: int, own: sp.Expr) -> Step | None:
    """A location and a scale that leave a law in which no earlier variable appears."""
    earlier = chart.spec.variables[:index]
    for placement, placed, (low, high) in _changes(chart, index, own):
        z = placement.z
        rest, kernel = _apart(placed, z)
        if sp.Tuple(kernel, low, high).has(*earlier):
            continue
        domain = spanning(chart.domains[index], z, low, high)
        constant, kernel = without_constants(rest * kernel, z, domain)
        if kernel.has(*earlier):
            continue
        form = StandardForm(
            variable=z,
            location=placement.location,
            scale=placement.scale,
            shapes=tuple(symbol for symbol in chart.spec.symbols if kernel.has(symbol)),
            low=low,
            high=high,
            kernel=kernel,
            log_kernel=stable_log(kernel, domain),
            level=sp.Symbol("u"),
            **_NO_CLOSED_FORMS,
        )
        return Step(form, constant * placement.scale)
    return None


def _changes(
    chart: Chart, index: int, own: sp.Expr
) -> Iterator[tuple[Placement, sp.Expr, tuple[sp.Expr, sp.Expr]]]:
    """Changes of variable worth trying, each with the density and the ends that it gives."""
    y, support, domain = (
        chart.spec.variables[index],
        chart.spec.supports[index],
        chart.domains[index],
    )
    ends = support.low, support.high
    yield Placement(y, y, sp.S.Zero, sp.S.One, domain), own, ends
    if sp.count_ops(own) > _MOST_OPERATIONS:
        return
    if not all(end.is_infinite for end in ends):
        placement = onto_fixed_ends(chart.spec, y, *ends, domain)
        yield placement, placement.formula(own), fixed_ends(*ends)
    z = sp.Symbol(fresh(chart.spec, "z"), real=True)
    for placement, placed in completed_squares(own, y, z, domain):
        yield placement, placed, (placement.end(ends[0]), placement.end(ends[1]))


def _integrated(chart: Chart, index: int, own: sp.Expr) -> Step | None:
    """As a polynomial, or as a univariate law with the earlier variables as parameters."""
    if polynomial := polynomial_law(chart, index, own):
        return Step(*polynomial)
    y, earlier = chart.spec.variables[index], chart.spec.variables[:index]
    try:
        form = standard_form(_univariate(chart, index, own))
    except SpecError:
        return None
    varying = sp.Tuple(*form.shapes).has(*earlier)
    if varying and (form.cdf is None or form.log_area is None):
        return None
    placement = Placement(y, form.variable, form.location, form.scale, chart.domains[index])
    constant, left = _apart(
        merge_powers(plain(placement.formula(own)) / form.kernel), form.variable
    )
    if left != 1:
        return None
    if varying:
        return Step(form, constant * form.scale * sp.exp(plain(form.log_area)))
    tabled = replace(form, **_NO_CLOSED_FORMS)
    return Step(tabled, constant * form.scale)


def _univariate(chart: Chart, index: int, own: sp.Expr) -> UnivariateSpec:
    spec = chart.spec
    earlier = [
        Parameter(x, Formula(_between(x, support.low, support.high), "", support.place))
        for x, support in zip(spec.variables[:index], spec.supports, strict=False)
    ]
    return UnivariateSpec(
        name=spec.name,
        kind="continuous",
        place=spec.place,
        parameters=(*spec.parameters, *earlier),
        constraints=spec.constraints,
        examples=tuple(_inside(chart, index, e, share) for e in spec.examples for share in _SHARES),
        variable=spec.variables[index],
        support=spec.supports[index],
        formulas={"pdf": Formula(own, "", spec.place)},
        level=sp.Symbol(fresh(spec, "u"), positive=True),
    )


def _between(x: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Basic:
    tests = [sp.Gt(x, low, evaluate=False)] * (not low.is_infinite)
    return sp.And(*tests, *[sp.Lt(x, high, evaluate=False)] * (not high.is_infinite))


def _inside(chart: Chart, count: int, example: Example, share: float) -> Example:
    """The example, with a value for each of the first variables."""
    point, odds = dict(example), share / (1 - share)
    for x, support in zip(chart.spec.variables[:count], chart.spec.supports, strict=False):
        low, high = evaluate(support.low, point), evaluate(support.high, point)
        if support.low.is_infinite:
            point[x.name] = odds - 1 / odds if support.high.is_infinite else high - odds
        else:
            point[x.name] = low + (odds if support.high.is_infinite else share * (high - low))
        share = (share + 0.382) % 1
        odds = share / (1 - share)
    return point
