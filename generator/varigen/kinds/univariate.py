"""Laws on the line or on the integers, given by formulas."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from varigen import functions
from varigen.emit.univariate import emit
from varigen.methods.selection import select
from varigen.plan import Library, Plan
from varigen.spec.model import UnivariateSpec
from varigen.survey import survey
from varigen.symbolic.derive import standard_form
from varigen.symbolic.standard import StandardForm
from varigen.verify.formulas import check_formulas
from varigen.verify.univariate import verify
from varigen.walk import calls_in

__all__ = ["emit", "plan", "verify"]

_INCOMPLETE = (functions.gammainc, functions.gammaincc, functions.betainc, functions.betaincc)


@dataclass(frozen=True)
class Details:
    form: StandardForm
    guarded: bool
    largest_shape: str | None
    """The literal for `Family.largest_shape`."""


def plan(spec: UnivariateSpec, library: Library) -> Plan:
    check_formulas(spec)
    form = standard_form(spec)
    findings = survey(spec, form)
    methods, refusals = select(spec, form, library)
    notices = findings.notices
    if spec.method == "inversion" and form.ppf is None:
        notices += ("the inverse has no closed form, so `inversion` is numerical inversion",)
    return Plan(
        spec=spec,
        template="univariate.py.jinja",
        methods=methods,
        default=spec.method,
        refusals=refusals,
        calls=calls_in([method.recipes for method in methods]),
        results=_results(spec, form),
        steps=(*form.steps, *findings.steps),
        notices=notices,
        details=Details(form, findings.guarded, _largest_shape(spec, form)),
    )


def _results(spec: UnivariateSpec, form: StandardForm) -> dict[str, sp.Basic]:
    z, u = form.variable, form.level
    results = {
        str(spec.variable): form.location + form.scale * z if z != spec.variable else None,
        f"log kernel({z})": form.log_kernel,
        "log area": form.log_area,
        f"cdf({z})": form.cdf,
        f"sf({z})": form.sf,
        f"ppf({u})": form.ppf,
        f"isf({u})": form.isf,
    }
    return {label: expr for label, expr in results.items() if expr is not None}


def _largest_shape(spec: UnivariateSpec, form: StandardForm) -> str | None:
    if form.cdf is None:
        return None
    # scipy's incomplete functions stop their series early in the tails of larger shapes.
    if form.shapes and form.cdf.has(*_INCOMPLETE):
        return "1e5"
    # Past this, float64 no longer tells one count from the next with room to spare.
    return "1e12" if spec.discrete and any(shape.is_integer for shape in form.shapes) else None
