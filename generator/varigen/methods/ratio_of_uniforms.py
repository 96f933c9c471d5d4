"""The ratio of uniforms: v/u for a point (u, v) that is uniform under u**2 = f(v/u)."""

from __future__ import annotations

from varigen.plan import Library, MethodPlan
from varigen.spec.model import UnivariateSpec
from varigen.symbolic.standard import StandardForm


def plan(spec: UnivariateSpec, form: StandardForm, library: Library) -> MethodPlan:
    summary = "The ratio of uniforms about the mode, in a box that is bounded numerically."
    return MethodPlan(name="ratio_of_uniforms", derivation="numeric", summary=summary, general=True)
