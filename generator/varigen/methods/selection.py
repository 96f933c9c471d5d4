"""Every method that applies to a univariate spec, and why the others do not."""

from __future__ import annotations

from varigen.errors import SpecError
from varigen.methods import (
    composition,
    inversion,
    linear_search,
    numerical,
    ratio_of_uniforms,
    recipe,
    rejection,
)
from varigen.plan import DoesNotApply, Library, MethodPlan
from varigen.spec.model import Algorithm, Convolution, UnivariateSpec
from varigen.symbolic.standard import StandardForm

_DERIVED_FOR_DENSITIES = {
    "inversion": inversion.plan,
    "rejection": rejection.plan,
    "ratio_of_uniforms": ratio_of_uniforms.plan,
    "composition": composition.plan,
}
_DERIVED_FOR_COUNTS = {
    "inversion": inversion.plan,
    "linear_search": linear_search.plan,
    "rejection": rejection.plan,
}
_ONLY_IF_STATED = ("composition", "convolution", "transform")


def select(
    spec: UnivariateSpec, form: StandardForm, library: Library
) -> tuple[tuple[MethodPlan, ...], dict[str, str]]:
    plans = {
        name: recipe.plan(spec, name, options)
        for name, options in spec.methods.items()
        if isinstance(options, Algorithm | Convolution)
    }
    refusals = {}
    for name, derive in _derived(spec.discrete).items():
        try:
            if name not in plans:
                plans[name] = derive(spec, form, library)
        except DoesNotApply as reason:
            refusals[name] = str(reason)
    for plan in numerical.plans(spec.discrete):
        plans.setdefault(plan.name, plan)

    for name in _ONLY_IF_STATED:
        refusals.setdefault(name, f"the spec states none under `methods: {name}:`")
    other_kind = [plan.name for plan in numerical.plans(not spec.discrete)]
    for name in (*_derived(not spec.discrete), *other_kind):
        refusals.setdefault(name, f"it needs a {'density' if spec.discrete else 'pmf'}")
    refusals = {name: reason for name, reason in refusals.items() if name not in plans}
    _insist(spec, list(plans), refusals)
    return tuple(plans.values()), refusals


def _derived(discrete: bool) -> dict:
    return _DERIVED_FOR_COUNTS if discrete else _DERIVED_FOR_DENSITIES


def _insist(spec: UnivariateSpec, available: list[str], refusals: dict[str, str]) -> None:
    """A method that the spec asks for is never swapped for another in silence."""
    asked = {spec.method: spec.method_place or spec.place}
    asked |= {name: options.place for name, options in spec.methods.items()}
    for name, place in asked.items():
        if name != "auto" and name not in available:
            cause = f"method {name} does not apply: {refusals.get(name, 'there is no such method')}"
            raise SpecError(place, cause, f"choose auto, or one of {', '.join(available)}")
