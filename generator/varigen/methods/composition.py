"""Composition: split a density into parts, pick one by its weight, and draw from that."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from varigen.functions import Inverse, ndtri
from varigen.methods.cases import Case, Curve, Excluded, Range, is_asked, value_at
from varigen.methods.splitting import Part, split
from varigen.methods.writing import (
    Workshop,
    area_of,
    form_of,
    is_algebraic,
    log_curve,
    tidy,
)
from varigen.plan import DoesNotApply, Library, MethodPlan
from varigen.runtime.continuous.floats import log_total
from varigen.runtime.errors import DensityError
from varigen.spec.model import Example, Recipe, UnivariateSpec
from varigen.spec.values import holds
from varigen.survey import shown
from varigen.symbolic.region import Region, has_high_power
from varigen.symbolic.rewrite import stable_log
from varigen.symbolic.signs import Stretch
from varigen.symbolic.standard import StandardForm

_NAME = "composition"
_MOST_PARTS_UNASKED = 4
_LEVELS = (0.02, 0.4, 0.98)
_TOLERANCE = 1e-7


@dataclass(frozen=True)
class _Component:
    """A part, ready to draw from."""

    part: Part
    curve: Curve
    log_area: sp.Expr
    """That of the part's kernel, without its coefficient."""
    draw: sp.Expr
    """The law's standard variable, from one uniform number."""


def plan(spec: UnivariateSpec, form: StandardForm, library: Library) -> MethodPlan:
    parameters, asked = Range(spec, _NAME), is_asked(spec, _NAME)
    cases = _cases(form, parameters)
    if not asked and (cases[0].when != sp.true or len(cases[0].result) > _MOST_PARTS_UNASKED):
        raise DoesNotApply(
            "the parts are many or change with the parameters, "
            "so they are derived only if the spec lists `composition: {}` under `methods`"
        )
    shop = Workshop(spec)
    mixtures = [
        [_component(_within(spec, case), form, part, shop) for part in case.result]
        for case in cases
    ]
    closed = not any(component.log_area.has(AppliedUndef) for component in mixtures[0])
    try:
        results = _results(form, cases[0], mixtures[0], closed)
    except DensityError as error:
        raise DoesNotApply(f"one of the parts cannot be drawn from: {error}") from None
    return MethodPlan(
        name=_NAME,
        derivation="symbolic" if closed else "numeric",
        summary="Picks a part of the density by its area, and inverts that part's cdf.",
        recipes=tuple(
            _recipe(form, mixture, case.when, shop)
            for case, mixture in zip(cases, mixtures, strict=True)
        ),
        functions=shop.functions,
        imports=shop.imports,
        cost=parameters.cost,
        automatic=asked and not shop.functions,
        results=results,
    )


def _cases(form: StandardForm, parameters: Range) -> list[Case[list[Part]]]:
    reasons = []

    def derive(region: Region) -> list[Part]:
        try:
            return split(form.kernel, form.variable, Stretch(form.low, form.high), region)
        except Excluded as reason:
            reasons.append(str(reason))
            raise

    cases = parameters.cases(derive, form.shapes if is_asked(parameters.spec, _NAME) else ())
    served = [any(holds(case.when, example) for case in cases) for example in parameters.examples]
    if not (all(served) if parameters.spec.method == _NAME else any(served)):
        raise DoesNotApply(reasons[0] if reasons else "the density's parts have no closed form")
    return cases


def _within(spec: UnivariateSpec, case: Case[list[Part]]) -> UnivariateSpec:
    """The spec, kept to the parameters of one case."""
    stated = next(iter(spec.formulas.values()))
    links = sorted(set(sp.And.make_args(case.when)) - {sp.true}, key=sp.default_sort_key)
    conditions = (replace(stated, expr=link, text=str(link)) for link in links)
    return replace(spec, constraints=(*spec.constraints, *conditions), examples=case.points)


def _component(spec: UnivariateSpec, form: StandardForm, part: Part, shop: Workshop) -> _Component:
    z, u = form.variable, shop.symbol("U")
    log_area, draw = _closed_forms(spec, part, z, u)
    curve = log_curve(spec, part.kernel, z, part.span, sp.true)
    named = curve, "_log_part", "The logarithm of one part of the kernel."
    if log_area is None or not all(_is_area(log_area, curve, point) for point in spec.examples):
        log_area = shop.numerically("log_integral", *named)
    if draw is None or not all(_is_inverse(draw, u, curve, point) for point in spec.examples):
        draw = shop.numerically("quantile", *named, u)
    return _Component(part, curve, log_area, draw)


def _is_area(log_area: sp.Expr, curve: Curve, point: Example) -> bool:
    """In float64, where a formula that is right can overflow."""
    try:
        return math.isclose(value_at(log_area, point), curve.log_area(point), abs_tol=_TOLERANCE)
    except DensityError:
        return False


def _is_inverse(draw: sp.Expr, u: sp.Symbol, curve: Curve, point: Example) -> bool:
    points = np.array([value_at(draw, {**point, u.name: level}) for level in _LEVELS])
    try:
        return np.allclose(curve.law(point).cdf(points), _LEVELS, rtol=0, atol=_TOLERANCE)
    except DensityError:
        return False


def _closed_forms(
    spec: UnivariateSpec, part: Part, z: sp.Symbol, u: sp.Symbol
) -> tuple[sp.Expr | None, sp.Expr | None]:
    """The log area of a part's kernel and its inverse cdf, as far as they can be derived."""
    if not part.kernel.has(z):
        width = part.span.high - part.span.low
        return sp.log(width * part.kernel), part.span.low + width * u
    own = form_of(spec, part.kernel, z, part.span)
    log_area = draw = None
    if own.log_area is not None and not has_high_power(part.kernel):
        # A standard form drops constant factors, which matter here.
        w, inside = own.variable, Stretch(own.low, own.high).inside
        placed = part.kernel.xreplace({z: own.location + own.scale * w})
        dropped = tidy(placed / own.kernel).xreplace({w: inside})
        log_area = own.log_area + stable_log(tidy(own.scale * dropped))
    # An inverse that scipy finds by iterating is slower than a numerical one.
    if own.ppf is not None and own.ppf.atoms(Inverse) <= own.ppf.atoms(ndtri):
        draw = own.location + own.scale * own.ppf.xreplace({own.level: u})
    return log_area, draw


def _weights(mixture: list[_Component]) -> list[sp.Expr]:
    return [tidy(component.part.coefficient * area_of(component.log_area)) for component in mixture]


def _shares(weights: list[sp.Expr]) -> list[sp.Expr]:
    return [tidy(weight / sp.Add(*weights)) for weight in weights]


def _is_modest(weight: sp.Expr) -> bool:
    numbers = (part for part in sp.preorder_traversal(weight) if part.is_number)
    return is_algebraic(weight) and all(1e-100 < abs(number) < 1e100 for number in numbers)


def _recipe(
    form: StandardForm, mixture: list[_Component], when: sp.Basic, shop: Workshop
) -> Recipe:
    setup, weights = [], _weights(mixture)
    if all(map(_is_modest, weights)):
        weights = min(_shares(weights), weights, key=sp.count_ops)
    else:
        # The areas may be beyond float64 where their ratios are not.
        logs = [shop.symbol(f"log_weight_{number + 1}") for number in range(len(mixture))]
        values = (stable_log(c.part.coefficient) + c.log_area for c in mixture)
        largest = shop.symbol("largest")
        setup = [*zip(logs, values, strict=True), (largest, sp.Max(*logs))]
        weights = [sp.exp(log - largest) for log in logs]
    draws = ((shop.symbol("U"), shop.uniform),)
    parts = (Recipe(draws=draws, results=(form.location + form.scale * c.draw,)) for c in mixture)
    return Recipe(when=when, setup=tuple(setup), parts=tuple(zip(weights, parts, strict=True)))


def _results(
    form: StandardForm, case: Case[list[Part]], mixture: list[_Component], closed: bool
) -> dict[str, sp.Basic]:
    results: dict[str, sp.Basic] = {}
    for number, part in enumerate(case.result, 1):
        results[f"part {number}"] = part.coefficient * part.kernel
        if part.span != (form.low, form.high):
            results[f"support of part {number}"] = sp.Tuple(*part.span)
    if closed:
        return {**results, "weights": sp.Tuple(*_shares(_weights(mixture)))}
    point = case.points[0]
    logs = np.array(
        [value_at(stable_log(c.part.coefficient), point) + c.curve.log_area(point) for c in mixture]
    )
    shares = (sp.Float(f"{share:.6g}") for share in np.exp(logs - log_total(logs)))
    return {
        **results,
        f"weights at {shown(point)}" if form.shapes else "weights": sp.Tuple(*shares),
    }
