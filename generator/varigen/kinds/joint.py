"""Laws of several variables, given by a density or by the law of each in turn."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from varigen.emit.joint import write
from varigen.errors import SpecError
from varigen.joint import methods
from varigen.joint.chart import Chart
from varigen.joint.methods import Planned
from varigen.joint.program import Program
from varigen.kinds.drawing import draws_integers
from varigen.plan import DoesNotApply, Library, MethodPlan, Plan
from varigen.spec.model import Recipe
from varigen.spec.vectors.joint import JointSpec
from varigen.verify.vectors.joint import verify

__all__ = ["emit", "plan", "verify"]


@dataclass(frozen=True)
class Details:
    program: Program
    integers: bool


def plan(spec: JointSpec, library: Library) -> Plan:
    integers = [draws_integers(call, library) for call in spec.conditionals]
    if spec.density and any(integers):
        cause = "a discrete variable has no density to compare with"
        raise SpecError(spec.density.place, cause, "keep `conditionals` alone")
    program, steps, planned, refusals = Program(spec), [], [], {}
    if spec.conditionals:
        planned.append(_listed(program))
    if spec.density is None:
        refusals["rejection"] = "the spec has no `pdf` or `logpdf`"
    else:
        chart = Chart.of(spec)
        density = sp.exp(spec.density.expr) if spec.logarithmic else spec.density.expr
        program, proof = methods.with_signs(chart, density)
        steps.append(proof)
        for method in (methods.conditional, methods.rejection)[bool(spec.conditionals) :]:
            try:
                planned.append(method(chart, density, program))
                program = planned[-1].program
            except DoesNotApply as error:
                refusals[method.__name__] = str(error)
    _refuse_if_missing(spec, planned, refusals)
    planned.sort(key=lambda way: not way.quick)
    chosen = planned[0].method.name if spec.method == "auto" else spec.method
    return Plan(
        spec=spec,
        template="joint.py.jinja",
        methods=tuple(way.method for way in planned),
        default=spec.method,
        refusals=refusals,
        calls=spec.conditionals,
        steps=(*steps, *(step for way in planned for step in way.steps)),
        notices=next(way.notices for way in planned if way.method.name == chosen),
        details=Details(program, bool(integers) and all(integers)),
    )


def _listed(program: Program) -> Planned:
    spec = program.spec
    draws = tuple(zip(spec.variables, spec.conditionals, strict=True))
    method = MethodPlan(
        name="conditional",
        derivation="given",
        summary="Each variable from the law that the spec lists for it.",
        recipes=(Recipe(results=spec.variables, draws=draws),),
    )
    tested = "Tested at the examples, not proved: the listed laws have the spec's density."
    return Planned(program, method, (tested,) if spec.density else ())


def _refuse_if_missing(spec: JointSpec, planned: list[Planned], refusals: dict[str, str]) -> None:
    if not planned:
        assert spec.density is not None
        remedy = "correct the formula or the intervals, or list the laws under `conditionals`"
        raise SpecError(spec.density.place, refusals["conditional"], remedy)
    if spec.method in refusals:
        cause = f"the method {spec.method} does not apply: {refusals[spec.method]}"
        remedy = f"use `method: {planned[0].method.name}`"
        raise SpecError(spec.method_place or spec.place, cause, remedy)


def emit(plan: Plan, library: Library, module: str) -> dict[str, str]:
    return write(plan, library, module, plan.details.program, plan.details.integers)
