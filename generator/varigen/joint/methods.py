"""Plan each method of a joint density, and set it up at every example to see that it can be."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import sympy as sp

from varigen.emit.printer import Unprintable
from varigen.emit.text import plain
from varigen.errors import SpecError
from varigen.joint.chart import Chart
from varigen.joint.conditionals import Step, derive
from varigen.joint.program import Program
from varigen.plan import DoesNotApply, Function, MethodPlan
from varigen.runtime.errors import DensityError
from varigen.runtime.vectors import joint
from varigen.runtime.vectors.envelope import Envelope
from varigen.runtime.vectors.model import Region
from varigen.spec.model import Example
from varigen.survey import shown
from varigen.symbolic.rewrite import stable_log


@dataclass(frozen=True)
class Planned:
    program: Program
    method: MethodPlan
    steps: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    quick: bool = True
    """Whether it should come before rejection in `auto`."""


def with_signs(chart: Chart, density: sp.Expr | None) -> tuple[Program, str]:
    """The program that checks the region and the density's sign, and how far that is proved."""
    spec, arguments = chart.spec, (*chart.coordinates, *chart.spec.symbols)
    signs = tuple(
        (Function(f"_sign_{number}", arguments, expr, f"Where this is below 0, {cause}."), cause)
        for number, (expr, cause) in enumerate(chart.signs(density), 1)
    )
    program, proved = Program(spec, signs=signs), True
    model = program.model()
    for example in spec.examples:
        parameters = _parameters(program, example)
        try:
            with joint.located(region := Region(model.variables, parameters)):
                proved &= joint.nowhere_negative(model, region, parameters)
        except ValueError as error:
            of_density = str(error).startswith("the density")
            place = spec.density.place if spec.density and of_density else spec.supports[-1].place
            raise SpecError(
                place, _at(error, example), "correct the formula or the intervals"
            ) from None
    if proved:
        how = "by interval arithmetic, at the examples" if signs else "from the constraints"
        return program, f"Proved {how}: the density is nowhere negative, and no ends cross."
    return program, (
        "Searched, not proved: interval arithmetic found no point where the density is negative "
        "or the ends cross. The search is repeated at any new parameters."
    )


def rejection(chart: Chart, density: sp.Expr, program: Program) -> Planned:
    kernel = _on_the_box(chart, density, len(chart.coordinates), "_log_kernel")
    program = replace(program, log_kernel=kernel)
    envelopes = [sampler.envelope for sampler in _set_up(program, "rejection")]
    method = MethodPlan(
        name="rejection",
        derivation="numeric",
        summary="Rejection under a staircase of boxes, whose heights interval arithmetic bounds.",
        acceptance=round(envelopes[0].acceptance, 2) or round(envelopes[0].acceptance, 4),
        results={**_changes(chart), f"log kernel({_listed(chart.coordinates)})": kernel.body},
    )
    return Planned(program, method, (_trust(envelopes),))


def conditional(chart: Chart, density: sp.Expr, program: Program) -> Planned:
    """With as many variables derived as can be; the others are drawn together, numerically."""
    steps, count = derive(chart, density), len(chart.coordinates)
    for kept in range(len(steps), -1, -1):
        try:
            if kept != count - 1:
                return _chain(chart, density, program, steps[len(steps) - kept :])
        except (DoesNotApply, Unprintable) as error:
            fault = error
    raise DoesNotApply(str(fault))


def _chain(chart: Chart, density: sp.Expr, program: Program, steps: list[Step]) -> Planned:
    spec = chart.spec
    leading = len(spec.variables) - len(steps)
    program = replace(program, forms=(*[None] * leading, *(step.form for step in steps)))
    if not leading:
        stated = stable_log(density, chart.domains[-1])
        doc = "The logarithm of the spec's density."
        arguments = (*spec.variables, *spec.symbols)
        program = replace(program, log_density=Function("_log_density", arguments, stated, doc))
    elif steps:
        kernel = _on_the_box(chart, steps[0].marginal, leading, "_leading_log_kernel")
        program = replace(program, leading_log_kernel=kernel)
    else:
        kernel = _on_the_box(chart, density, leading, "_log_kernel")
        program = replace(program, leading_log_kernel=kernel)
    samplers = _set_up(program, "conditional")
    words = [_how(x, step) for x, step in zip(spec.variables[leading:], steps, strict=True)]
    notices: tuple[str, ...] = ()
    if leading:
        names = _listed(spec.variables[:leading])
        notices = (
            f"the law of {spec.variables[leading - 1]} given the earlier variables has no closed "
            f"form, so `conditional` draws {names} together, under a numerical envelope",
        )
        if steps:
            words.append(_trust([sampler.envelope for sampler in samplers]))
    tables = (table for sampler in samplers for table in sampler.tables.values())
    if not all(table.law.shape.proved for table in tables):
        words.append("Estimated, not proved: the bounds of a table, which come from samples.")
    method = MethodPlan(
        name="conditional",
        derivation="numeric" if leading else "symbolic",
        summary="Each variable from its law given the earlier ones"
        + (f", after {names} together from a numerical envelope." if leading else "."),
        results=_results(chart, steps),
    )
    bisects = any(step.form.cdf is not None and step.form.ppf is None for step in steps)
    return Planned(program, method, tuple(words), notices, quick=bool(steps) and not bisects)


def _on_the_box(chart: Chart, density: sp.Expr, count: int, name: str) -> Function:
    coordinates = chart.coordinates[:count]
    changes = [f"{x} = {plain(value)}" for x, value in _changes(chart, count).items()]
    where = f", where {' and '.join(changes)}" if changes else ""
    doc = f"The log density of {_listed(coordinates)}, up to a constant{where}."
    return Function(
        name, (*coordinates, *chart.spec.symbols), chart.log_kernel(density, count), doc
    )


def _changes(chart: Chart, count: int | None = None) -> dict[str, sp.Expr]:
    moved = (placement for placement in chart.placements[:count] if placement.x != placement.z)
    return {
        placement.x.name: placement.location + placement.scale * placement.z for placement in moved
    }


def _set_up(program: Program, method: str) -> list[Any]:
    model, samplers = program.model(), []
    for example in program.spec.examples:
        try:
            with np.errstate(all="ignore"):
                samplers.append(joint.prepare(model, _parameters(program, example), method))
        except (DensityError, OverflowError) as error:
            raise DoesNotApply(_at(error, example)) from None
    return samplers


def _parameters(program: Program, example: Example) -> tuple[np.float64, ...]:
    return tuple(np.float64(example[symbol.name]) for symbol in program.spec.symbols)


def _at(error: Exception, example: Example) -> str:
    return f"{error}, at {shown(example)}" if example else str(error)


def _listed(symbols: tuple[sp.Symbol, ...]) -> str:
    return ", ".join(map(str, symbols))


def _how(x: sp.Symbol, step: Step) -> str:
    form = step.form
    if form.cdf is None:
        moved = "" if form.variable == x else ", moved and scaled"
        return f"{x} comes from a table with bounds by interval arithmetic{moved}."
    way = "its closed-form inverse" if form.ppf is not None else "bisection of its closed-form cdf"
    return f"{x} comes from {way}, which quadrature checks at a few points for any new parameters."


def _results(chart: Chart, steps: list[Step]) -> dict[str, sp.Basic]:
    results: dict[str, sp.Basic] = {}
    variables = chart.spec.variables
    for index, step in reversed(list(enumerate(steps, len(variables) - len(steps)))):
        form, x = step.form, variables[index]
        if form.variable != x:
            results[x.name] = form.location + form.scale * form.variable
        results[f"{x}: kernel({form.variable})"] = form.kernel
        if form.cdf is not None:
            results[f"{x}: cdf({form.variable})"] = form.cdf
        if form.ppf is not None:
            results[f"{x}: ppf({form.level})"] = form.ppf
        if index:
            results[f"marginal kernel({_listed(variables[:index])})"] = step.marginal
    return results


def _trust(envelopes: list[Envelope]) -> str:
    if any(envelope.sampled for envelope in envelopes):
        return (
            "Estimated, not proved: a function in the formula has no interval rule, so the "
            "envelope comes from samples. A trial above it raises an error."
        )
    doubts = ["within a float or two of a pole"] * any(envelope.singular for envelope in envelopes)
    if (reach := min(envelope.reach for envelope in envelopes)) < np.inf:
        doubts.append(f"farther than {reach:.0e} from the origin")
    proof = "Proved by interval arithmetic, at the examples and again at any new parameters: "
    proof += "the envelope bounds the density"
    if not doubts:
        return f"{proof} everywhere."
    return f"{proof}, except {' and '.join(doubts)}, where the mass is estimated to be under 1e-7."
