"""Inversion: the least x at which the cdf reaches a uniform number."""

from __future__ import annotations

from varigen.methods.cost import UNIFORM_DRAW, formula_cost
from varigen.plan import Library, MethodPlan
from varigen.spec.model import UnivariateSpec
from varigen.symbolic.standard import StandardForm


def plan(spec: UnivariateSpec, form: StandardForm, library: Library) -> MethodPlan:
    if form.ppf is None:
        summary = "No closed form was found, so this is numerical inversion."
        return MethodPlan(name="inversion", derivation="numeric", summary=summary, general=True)
    options = spec.methods.get("inversion")
    return MethodPlan(
        name="inversion",
        derivation="given" if "ppf" in form.given else "symbolic",
        summary="The inverse cdf, in closed form, of one uniform number.",
        general=True,
        cost=(options and options.cost) or UNIFORM_DRAW + formula_cost(form.ppf),
        results={f"ppf({form.level})": form.location + form.scale * form.ppf},
    )
