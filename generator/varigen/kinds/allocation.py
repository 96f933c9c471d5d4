"""Vectors of counts that share out a total among weighted categories."""

from __future__ import annotations

import sympy as sp

from varigen.emit.steps import Definition
from varigen.emit.vectors import SummingWriter, draw_code
from varigen.errors import SpecError
from varigen.kinds.drawing import check_requirements, draws_integers
from varigen.plan import Library, MethodPlan, Plan
from varigen.spec.model import Recipe
from varigen.spec.vectors.allocation import COUNT, REST, WEIGHT, AllocationSpec
from varigen.verify.vectors.allocation import verify

__all__ = ["emit", "plan", "verify"]

_SPLIT = "How much of `count` goes to categories of this `weight`, and not to the heavier `rest`."
_SUMMARY = (
    "Halves the categories again and again, and draws each half's count given that of the whole."
)


def plan(spec: AllocationSpec, library: Library) -> Plan:
    if spec.split.is_primitive or not draws_integers(spec.split, library):
        raise SpecError(spec.split.place, "`split` is no discrete law", "call a spec with a pmf")
    check_requirements(spec, spec.requirements)
    part = sp.Symbol("part")
    recipe = Recipe(draws=((part, spec.split),), results=(part, COUNT - part))
    method = MethodPlan(name="splitting", derivation="given", summary=_SUMMARY, recipes=(recipe,))
    return Plan(
        spec=spec,
        template="allocation.py.jinja",
        methods=(method,),
        default=spec.method,
        calls=(spec.split,),
        results={"logpmf": spec.log_density.expr} if spec.log_density else {},
        steps=(
            "Tested at the examples, not proved: the law does not depend on the order in which "
            "the categories are split.",
        ),
    )


def emit(plan: Plan, library: Library, module: str) -> dict[str, str]:
    spec, writer = plan.spec, SummingWriter(plan, library, module)
    assert isinstance(spec, AllocationSpec)
    writer.hoist(formula.expr for formula in (spec.total, spec.log_density) if formula)
    split = Definition(
        "_split",
        writer.declared(COUNT, WEIGHT, REST),
        writer.scope.runtime("types", "Array"),
        (f"return {draw_code(spec.split, writer.scope, writer.code, writer.source)}",),
        _SPLIT,
    )
    functions = [split]
    if spec.log_density:
        doc = "The log probability that the spec states."
        functions.append(writer.log_density(spec.point, spec.log_density, doc))
    name, checks = spec.weights.name, writer.checks()
    if spec.sums_to_one:
        convert = writer.scope.runtime("vectors.allocation", "probabilities")
        checks = [f"{name} = {convert}({name!r}, {name})", *writer.checks(converted=[name])]
    return writer.files(
        Law=writer.scope.runtime("vectors.allocation", "Allocation"),
        functions=functions,
        checks=checks,
        total=writer.code(spec.total.expr),
        density="pmf" if spec.log_density else None,
        point=spec.point,
    )
