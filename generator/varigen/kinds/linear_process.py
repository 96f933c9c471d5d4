"""Stationary series that are linear in normal noise."""

from __future__ import annotations

import sympy as sp

from varigen.emit.printer import NumpyPrinter
from varigen.emit.process import Argument, ProcessWriter
from varigen.errors import SpecError
from varigen.plan import Library, MethodPlan, Plan
from varigen.runtime.processes.linear import stationary_recursion
from varigen.spec.model import Call, Formula
from varigen.spec.processes.linear import METHODS, LinearSpec
from varigen.survey import shown
from varigen.verify.processes.linear import verify, weights_at

__all__ = ["emit", "plan", "verify"]

_STEPS = (
    "The Levinson recursion, run backward from the autoregressive weights, refuses an explosive or "
    "a unit root at every call, and gives each of the first values its stationary law given those "
    "before it. There is no burn-in.",
)


def plan(spec: LinearSpec, library: Library) -> Plan:
    lags = spec.autoregressive
    for example in spec.examples:
        try:
            stationary_recursion(_name(lags), weights_at(lags, example))
        except ValueError as error:
            cause = f"{error}, at {shown(example)}" if example else str(error)
            remedy = "correct the weights, or give `examples` at which the series is stationary"
            raise SpecError(lags.place, cause, remedy) from None
    summary = "Normal noise goes through the series' filter, which starts in its stationary law."
    return Plan(
        spec=spec,
        template="linear_process.py.jinja",
        methods=(MethodPlan(name=METHODS[0], derivation="given", summary=summary),),
        default=spec.method,
        calls=(Call("normal", spec.place),),
        results={key: formula.expr for key, formula in _stated(spec).items()},
        steps=_STEPS if "autoregressive" in _stated(spec) else (),
    )


def emit(plan: Plan, library: Library, module: str) -> dict[str, str]:
    spec = plan.spec
    assert isinstance(spec, LinearSpec)
    settings = [f"{key}={_code(formula.expr)}" for key, formula in _stated(spec).items()]
    if spec.autoregressive.expr.is_Symbol:
        settings.append(f"name={_name(spec.autoregressive)!r}")
    writer = ProcessWriter(plan, library, module, (Argument("steps", "int"),))
    return writer.files(stated=_stated(spec), settings=settings)


def _stated(spec: LinearSpec) -> dict[str, Formula]:
    """The formulas that differ from their defaults, by key."""
    defaults = {"autoregressive": sp.Tuple(), "moving_average": sp.Tuple(), "sigma": 1, "mean": 0}
    formulas = {key: getattr(spec, key) for key in defaults}
    return {key: formula for key, formula in formulas.items() if formula.expr != defaults[key]}


def _name(lags: Formula) -> str:
    return lags.text if lags.expr.is_Symbol else "autoregressive"


def _code(expr: sp.Basic) -> str:
    printer = NumpyPrinter()
    return f"[{', '.join(map(printer, expr))}]" if isinstance(expr, sp.Tuple) else printer(expr)
