"""Rejection: draw from a proposal g, and accept with chance f/(C g)."""

from __future__ import annotations

from varigen.plan import Library, MethodPlan
from varigen.spec.model import UnivariateSpec
from varigen.symbolic.standard import StandardForm


def plan(spec: UnivariateSpec, form: StandardForm, library: Library) -> MethodPlan:
    summary = "Rejection under a staircase that is proved to lie above the density."
    return MethodPlan(name="rejection", derivation="numeric", summary=summary, general=True)
