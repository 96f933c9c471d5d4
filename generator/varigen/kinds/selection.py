"""Distinct members of a population, in random order."""

from __future__ import annotations

from varigen.emit.structured import StructuredWriter
from varigen.plan import Library, MethodPlan, Plan
from varigen.spec.vectors.selection import SelectionSpec
from varigen.verify.vectors.selection import verify

__all__ = ["emit", "plan", "verify"]

_SUMMARY = (
    "Swaps each place with a later one or itself, by unbiased integers, and stops when enough "
    "are taken; a population far larger than that is never written out."
)


def plan(spec: SelectionSpec, library: Library) -> Plan:
    return Plan(
        spec=spec,
        template="selection.py.jinja",
        methods=(MethodPlan(name="fisher_yates", derivation="given", summary=_SUMMARY),),
        default=spec.method,
        results={"population": spec.population.expr, "take": spec.take.expr},
    )


def emit(plan: Plan, library: Library, module: str) -> dict[str, str]:
    assert isinstance(plan.spec, SelectionSpec)
    population, writer = plan.spec.population.expr, StructuredWriter(plan, library, module)
    return writer.files(
        Law=writer.scope.runtime("vectors.selection", "Selection"),
        flexible=population.name if population.is_Symbol else "",
        members=writer.scope.names.fresh("members"),
        density=None,
    )
