"""Gaussian vectors whose mean and covariance are formulas in the parameters."""

from __future__ import annotations

import numpy as np
import sympy as sp

from varigen.emit.printer import NumpyPrinter
from varigen.emit.steps import listed
from varigen.emit.structured import StructuredWriter
from varigen.errors import SpecError
from varigen.plan import Library, MethodPlan, Plan
from varigen.runtime.arrays import require_square
from varigen.runtime.covariance import covariance_factor
from varigen.runtime.parameters import require_finite
from varigen.spec.model import Call
from varigen.spec.vectors.gaussian import GaussianVectorSpec
from varigen.verify.vectors.arrays import value_at
from varigen.verify.vectors.gaussian import verify

__all__ = ["emit", "plan", "verify"]

_SUMMARY = (
    "The mean plus F Z, with Z standard normal and F the Cholesky factor of the covariance, "
    "pivoted if that is singular."
)


def plan(spec: GaussianVectorSpec, library: Library) -> Plan:
    _check_examples(spec)
    return Plan(
        spec=spec,
        template="gaussian_vector.py.jinja",
        methods=(MethodPlan(name="cholesky", derivation="given", summary=_SUMMARY),),
        default=spec.method,
        calls=(Call("normal", spec.place),),
        results={"mean": spec.mean.expr, "covariance": spec.covariance.expr},
        steps=(
            "Checked whenever the law is frozen: the covariance is symmetric and positive "
            "semidefinite, up to rounding.",
        ),
    )


def _check_examples(spec: GaussianVectorSpec) -> None:
    for number, example in enumerate(spec.examples, 1):
        try:
            mean, cov = value_at(spec.mean.expr, example), value_at(spec.covariance.expr, example)
            require_finite("mean", mean)
            require_finite("covariance", cov)
            require_square("covariance", cov, len(mean) if np.ndim(mean) else None)
            covariance_factor("covariance", cov)
        except ValueError as error:
            at = f"at example {number}, {example!r:.80}: " if example else ""
            remedy = "correct the formulas, or give constraints and `examples` that suit them"
            raise SpecError(spec.covariance.place, f"{at}{error}", remedy) from None


def emit(plan: Plan, library: Library, module: str) -> dict[str, str]:
    spec, writer = plan.spec, StructuredWriter(plan, library, module)
    assert isinstance(spec, GaussianVectorSpec)
    # A power of an integer would wrap around.
    set_up = [f"{p.name} = {p.name}.astype(np.float64)" for p in spec.parameters if p.integer]
    names = []
    for wanted, formula in (("mean", spec.mean), ("covariance", spec.covariance)):
        names.append(
            str(formula.expr) if formula.expr.is_Symbol else writer.scope.names.fresh(wanted)
        )
        if not formula.expr.is_Symbol:
            set_up.append(f"{names[-1]} = {_array_code(formula.expr)}")
    return writer.files(
        Law=writer.scope.runtime("vectors.gaussian", "GaussianVector"),
        normal=writer.scope.law(plan.calls[0]),
        set_up=set_up,
        arguments=[*names, f"names={tuple(names)}"],
        density="pdf",
        point=writer.scope.names.fresh("x"),
    )


def _array_code(expr: sp.Basic) -> str:
    if isinstance(expr, sp.Tuple):
        return f"[{listed(map(_array_code, expr))}]"
    return NumpyPrinter()(expr)
