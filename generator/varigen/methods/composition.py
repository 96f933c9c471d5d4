"""Composition: split a density into parts, pick one by its weight and draw from it."""

from __future__ import annotations

from varigen.plan import DoesNotApply, Library, MethodPlan
from varigen.spec.model import UnivariateSpec
from varigen.symbolic.standard import StandardForm


def plan(spec: UnivariateSpec, form: StandardForm, library: Library) -> MethodPlan:
    raise DoesNotApply("the density was not split into parts")
