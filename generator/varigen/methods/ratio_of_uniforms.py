"""The ratio of uniforms: mode + v/u, for (u, v) uniform under u**2 = f(mode + v/u)/f(mode)."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import sympy as sp

from varigen.methods.cases import Case, Curve, Excluded, Range, is_asked, value_at
from varigen.methods.writing import (
    Workshop,
    curve_of,
    is_algebraic,
    shortest,
    within,
)
from varigen.plan import DoesNotApply, Library, MethodPlan
from varigen.runtime.continuous.ratio_of_uniforms import LEAST_ACCEPTANCE, RatioOfUniforms
from varigen.runtime.errors import DensityError, NotApplicable
from varigen.spec.model import Example, Recipe, UnivariateSpec
from varigen.spec.values import holds
from varigen.survey import shown
from varigen.symbolic.extrema import supremum
from varigen.symbolic.region import Region
from varigen.symbolic.rewrite import stable, stable_log
from varigen.symbolic.signs import Stretch
from varigen.symbolic.standard import StandardForm

_NAME = "ratio_of_uniforms"
_EFFICIENT = 0.25
_SHORT = 10  # operations


class _Edge(NamedTuple):
    """The least or the greatest v."""

    v: sp.Expr
    readable: sp.Expr
    """The same as a product, which could overflow."""
    offset: sp.Expr | None = None
    """How far from the mode it is reached, if v is worked out from that."""


class _Box(NamedTuple):
    """0 < u < 1 and left.v < v < right.v, for the kernel over its greatest value."""

    mode: sp.Expr
    peak: sp.Expr
    log_peak: sp.Expr
    left: _Edge
    right: _Edge


def plan(spec: UnivariateSpec, form: StandardForm, library: Library) -> MethodPlan:
    parameters = Range(spec, _NAME)
    numerical = _numerical_plan(spec, form, parameters)
    if not is_asked(spec, _NAME):
        return numerical
    derived = parameters.cases(partial(_box, form), form.shapes)
    checked = (parameters.confirmed(case, form.shapes, partial(_fits, form)) for case in derived)
    cases = [case for case in checked if case]
    if not cases:
        return numerical
    shop = Workshop(spec)
    acceptances = (_acceptance(form, case.result, point) for case in cases for point in case.points)
    closed = replace(
        numerical,
        recipes=tuple(_recipe(form, case, shop) for case in cases),
        cost=parameters.cost,
        automatic=min(acceptances) > _EFFICIENT,
    )
    first, box = parameters.examples[0], cases[0].result
    if not holds(cases[0].when, first):
        return closed
    return replace(
        closed,
        derivation="symbolic",
        summary="The ratio of two uniforms about the mode, in a box of closed form.",
        acceptance=_acceptance(form, box, first),
        results=_results(form, box.mode, box.left.readable, box.right.readable),
    )


def _numerical_plan(spec: UnivariateSpec, form: StandardForm, parameters: Range) -> MethodPlan:
    """A default method must serve every example; any other, at least one."""
    faults = []
    boxes = []
    for example in parameters.examples:
        try:
            boxes.append((example, RatioOfUniforms(curve_of(form).law(example))))
        except (NotApplicable, DensityError) as error:
            faults.append(f"{error}, at {shown(example)}" if example else str(error))
        if boxes and spec.method != _NAME:
            break
    if not boxes or (faults and spec.method == _NAME):
        raise DoesNotApply(faults[0])
    example, box = boxes[0]
    numbers = (sp.Float(f"{value:.6g}") for value in (box.mode, box.v_low, box.v_high))
    at = f" at {shown(example)}" if form.shapes else ""
    return MethodPlan(
        name=_NAME,
        derivation="numeric",
        summary="The ratio of two uniforms about the mode, in a box that is bounded numerically.",
        general=True,
        acceptance=box.acceptance if example is parameters.examples[0] else None,
        results={label + at: value for label, value in _results(form, *numbers).items()},
    )


def _results(form: StandardForm, mode: sp.Expr, *v_range: sp.Expr) -> dict[str, sp.Basic]:
    return {f"mode of {form.variable}": mode, "u": sp.Tuple(0, 1), "v": sp.Tuple(*v_range)}


def _box(form: StandardForm, region: Region) -> _Box:
    z = form.variable
    peak, mode = supremum(form.kernel, z, Stretch(form.low, form.high), region)
    if peak == sp.oo:
        raise Excluded
    plain = is_algebraic(peak) or peak.has(sp.Max)
    log_peak = stable_log(peak) if plain else form.log_kernel.xreplace({z: mode})

    def edge(side: int, end: sp.Expr) -> _Edge:
        if not region.sign(end - mode):
            return _Edge(sp.S.Zero, sp.S.Zero)
        offset = sp.Dummy(positive=True)
        square = offset**2 * form.kernel.xreplace({z: mode + side * offset}) / peak
        height, at = supremum(square, offset, Stretch(sp.S.Zero, side * (end - mode)), region)
        if height == sp.oo:
            raise Excluded
        root = side * sp.sqrt(shortest(height, sp.powsimp(height)))
        if sp.count_ops(root) < _SHORT or height.has(sp.Max) or at.is_infinite:
            return _Edge(root, root)
        readable = side * at * sp.Pow(sp.powsimp(height / at**2), sp.S.Half, evaluate=False)
        return _Edge(_v_at(form, mode, side * at, log_peak), readable, side * at)

    return _Box(mode, peak, log_peak, edge(-1, form.low), edge(1, form.high))


def _v_at(form: StandardForm, mode: sp.Expr, offset: sp.Expr, log_peak: sp.Expr) -> sp.Expr:
    log_height = form.log_kernel.xreplace({form.variable: mode + offset}) - log_peak
    half = sp.Mul(sp.S.Half, log_height, evaluate=not log_height.is_Add)
    return offset * sp.exp(half, evaluate=False)


def _fits(form: StandardForm, box: _Box, point: Example) -> bool:
    z, whole = form.variable, curve_of(form)
    for side, end, reach in ((-1, form.low, box.left.v), (1, form.high, box.right.v)):
        log_v = sp.log(side * (z - box.mode)) + (form.log_kernel - box.log_peak) / 2
        half = Curve(log_v, z, Stretch(*(box.mode, end)[::side]))
        if reach != 0 and not half.peaks_at(sp.log(side * reach, evaluate=False), point):
            return False
    return whole.peaks_at(box.log_peak, point) and _acceptance(form, box, point) > LEAST_ACCEPTANCE


def _acceptance(form: StandardForm, box: _Box, point: Example) -> float:
    try:
        log_area = curve_of(form).log_area(point)
    except DensityError:
        return 0.0
    width = value_at(box.right.v, point) - value_at(box.left.v, point)
    return math.exp(log_area - value_at(box.log_peak, point)) / (2 * width)


def _recipe(form: StandardForm, case: Case[_Box], shop: Workshop) -> Recipe:
    box, setup = case.result, []

    def named(name: str, value: sp.Expr) -> sp.Expr:
        if value.is_Rational or value.is_Symbol:
            return value
        setup.append((shop.symbol(name), value))
        return shop.symbol(name)

    u, w, v, z = map(shop.symbol, ("U", "W", "V", "Z"))
    mode = named("mode", box.mode)
    log_peak = box.log_peak
    if is_algebraic(form.kernel):
        accept = named("peak", box.peak) * u**2 <= stable(form.kernel)
    else:
        log_peak = named("log_peak", log_peak)
        accept = 2 * sp.log(u) <= form.log_kernel - log_peak

    def reach(name: str, side: str, edge: _Edge) -> sp.Expr:
        if edge.offset is None:
            return named(name, edge.v)
        return named(name, _v_at(form, mode, named(side, edge.offset), log_peak))

    if box.left.readable == -box.right.readable:
        high = reach("v_high", "right", box.right)
        across = sp.Mul(high, 2 * w - 1, evaluate=high == 1)
    else:
        low, high = reach("v_low", "left", box.left), reach("v_high", "right", box.right)
        across = low + (high - low) * w
    return Recipe(
        when=case.when,
        setup=tuple(setup),
        draws=((u, shop.uniform), (w, shop.uniform)),
        let=((v, across), (z, mode + v / u)),
        require=within(z, Stretch(form.low, form.high)),
        accept=accept.xreplace({form.variable: z}),
        results=(form.location + form.scale * z,),
    )
