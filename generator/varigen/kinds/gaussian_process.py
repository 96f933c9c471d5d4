"""Gaussian processes, given by the formulas of their mean and their covariance."""

from __future__ import annotations

import sympy as sp

from varigen.emit.process import Argument, ProcessWriter
from varigen.errors import SpecError
from varigen.methods.trials import trial_times
from varigen.plan import Function, Library, MethodPlan, Plan
from varigen.spec.model import Call
from varigen.spec.processes.gaussian import GaussianSpec
from varigen.symbolic.rewrite import stable
from varigen.symbolic.signs import is_small
from varigen.verify.evaluation import evaluator
from varigen.verify.processes.gaussian import verify

__all__ = ["emit", "plan", "verify"]

_MARKOV = MethodPlan(
    name="markov",
    derivation="symbolic",
    summary="Each value is drawn given the one before it, at a cost that is linear in the times.",
)
_CHOLESKY = MethodPlan(
    name="cholesky",
    derivation="numeric",
    summary="A factor of the covariance matrix, which may be singular, times normal noise.",
)
_PROOF = "K(a, c)*K(b, b) = K(a, b)*K(b, c) for the covariance K and all times a < b < c"


def plan(spec: GaussianSpec, library: Library) -> Plan:
    times = [trial_times(spec, example) for example in spec.examples]
    markov = _is_markov(spec)
    refusals = {} if markov else {"markov": f"it could not be shown that {_PROOF}"}
    if spec.method in refusals:
        cause = f"the method markov does not apply: {refusals['markov']}"
        raise SpecError(spec.method_place or spec.place, cause, "use cholesky, or remove `method`")
    steps = (
        *[f"Proved: {_PROOF}, so the process has the Markov property."] * markov,
        "Checked at every call: the covariance is positive semidefinite on the times.",
    )
    return Plan(
        spec=spec,
        template="gaussian_process.py.jinja",
        methods=(_MARKOV, _CHOLESKY) if markov else (_CHOLESKY,),
        default=spec.method,
        refusals=refusals,
        calls=(Call("normal", spec.place),),
        results={"mean(t)": spec.mean.expr, "covariance(s, t)": spec.covariance.expr},
        steps=steps,
        details=times[0],
    )


def _is_markov(spec: GaussianSpec) -> bool:
    if not is_small(spec.covariance.expr):
        return False
    first = sp.Dummy("a", **{"positive" if spec.support.low.is_nonnegative else "real": True})
    gaps = sp.Dummy("p", positive=True), sp.Dummy("q", positive=True)
    a, b, c = first, first + gaps[0], first + gaps[0] + gaps[1]

    def at(s: sp.Expr, t: sp.Expr) -> sp.Expr:
        return spec.covariance.expr.xreplace({spec.s: s, spec.t: t})

    identities = ((at(a, b), at(b, a)), (at(a, c) * at(b, b), at(a, b) * at(b, c)))
    # Most covariances fail at any one point, which spares multiplying them out.
    point = {first: 0.137, gaps[0]: 0.291, gaps[1]: 0.173}
    for sides in identities:
        left, right = (
            evaluator(side, [*point], spec.examples[0])(*point.values()) for side in sides
        )
        if not abs(left - right) <= 1e-15 * abs(left):
            return False
    return all(sp.expand(left - right) == 0 for left, right in identities)


def emit(plan: Plan, library: Library, module: str) -> dict[str, str]:
    spec = plan.spec
    assert isinstance(spec, GaussianSpec)
    writer = ProcessWriter(plan, library, module, (Argument("times", "ArrayLike"),), "st")
    functions = (
        Function("_mean", (spec.t, *spec.symbols), stable(spec.mean.expr), "The mean at time t."),
        Function(
            "_covariance",
            (spec.s, spec.t, *spec.symbols),
            stable(spec.covariance.expr),
            "The covariance of the values at times s and t.",
        ),
    )
    bounded = (spec.support.low, spec.support.high) != (-sp.oo, sp.oo)
    return writer.files(definitions=[*map(writer.function, functions)], bounded=bounded)
