"""Poisson processes whose rate is a formula in the time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from varigen.emit.process import Argument, ProcessWriter
from varigen.errors import SpecError
from varigen.methods.cumulative_rate import RateForms, rate_forms
from varigen.methods.trials import Horizon, rate_at, trial_horizon
from varigen.plan import Function, Library, MethodPlan, Plan
from varigen.runtime.processes.rate import NegativeRate
from varigen.runtime.processes.thinning import Staircase
from varigen.spec.model import Call
from varigen.spec.processes.point import PointSpec
from varigen.survey import shown
from varigen.verify.processes.point import verify

__all__ = ["emit", "plan", "verify"]

_EXTENT = (Argument("horizon", "float | None", "None"), Argument("count", "int | None", "None"))
_THINNING = (
    "Candidates come at the rate of a staircase that interval arithmetic proves to lie above the "
    "rate, and each is kept with the ratio of the two. Beside a pole, inversion takes over."
)


@dataclass(frozen=True)
class Details:
    forms: RateForms
    horizon: float
    """One that suits the first example."""


def plan(spec: PointSpec, library: Library) -> Plan:
    horizons = [trial_horizon(spec, example) for example in spec.examples]
    _refuse_dips(spec, horizons[0])
    forms, time = rate_forms(spec), spec.time
    results = {
        f"rate({time})": forms.rate,
        f"cumulative({time})": forms.cumulative,
        f"inverse({forms.level})": forms.inverse,
    }
    notices = (
        f"{horizon.fault}{f', at {shown(example)}' * bool(example)}; a later horizon is refused"
        for example, horizon in zip(spec.examples, horizons, strict=True)
        if horizon.fault
    )
    return Plan(
        spec=spec,
        template="point_process.py.jinja",
        methods=_methods(spec, forms, horizons[0].time),
        default=spec.method,
        calls=(Call("exponential", spec.place),),
        results={label: expr for label, expr in results.items() if expr is not None},
        steps=_steps(spec, forms),
        notices=tuple(notices),
        details=Details(forms, horizons[0].time),
    )


def _refuse_dips(spec: PointSpec, horizon: Horizon) -> None:
    """A rate may run out at some time. One that recovers, whatever its parameters, is a mistake."""
    fault, shape = horizon.fault, spec.rate.expr.as_independent(spec.time, as_Add=False)[1]
    if isinstance(fault, NegativeRate) and shape.free_symbols == {spec.time}:
        with np.errstate(all="ignore"):
            later = rate_at(spec, spec.examples[0]).at(fault.time * np.linspace(1, 9, 999))
        if (later > 0).any():
            raise SpecError(spec.rate.place, str(fault), "correct it, or write max(0, ...)")


def _methods(spec: PointSpec, forms: RateForms, horizon: float) -> tuple[MethodPlan, ...]:
    if not forms.rate.has(spec.time):
        summary = "The gaps between events are exponential."
        return (
            MethodPlan(name="inversion", derivation="symbolic", summary=summary),
            MethodPlan(
                name="thinning",
                derivation="symbolic",
                summary="The same, as a constant rate is its own bound.",
                acceptance=1.0,
            ),
        )
    how = "the inverse" if forms.inverse is not None else "a numerical inverse"
    with np.errstate(all="ignore"):
        acceptance = Staircase(rate_at(spec, spec.examples[0]), 0.0, horizon).acceptance()
    return (
        MethodPlan(
            name="inversion",
            derivation="numeric" if forms.inverse is None else "symbolic",
            summary=f"Sums of exponential gaps go through {how} of the cumulative rate.",
        ),
        MethodPlan(name="thinning", derivation="numeric", summary=_THINNING, acceptance=acceptance),
    )


def _steps(spec: PointSpec, forms: RateForms) -> tuple[str, ...]:
    if not forms.rate.has(spec.time):
        return ()
    sign = (
        "Proved from the constraints: the rate is never negative."
        if forms.nonnegative
        else "Checked at every call, by interval arithmetic: the rate is not negative."
    )
    choice = (
        "With no closed form for the inverse, `auto` is thinning."
        if forms.inverse is None
        else "The closed forms are checked against the rate at every call. Where they degenerate, "
        "`inversion` is numerical and `auto` is thinning."
    )
    return sign, choice


def emit(plan: Plan, library: Library, module: str) -> dict[str, str]:
    spec, forms = plan.spec, plan.details.forms
    assert isinstance(spec, PointSpec)
    time, level, constant = spec.time, forms.level, not forms.rate.has(spec.time)
    writer = ProcessWriter(plan, library, module, _EXTENT, (time.name, level.name))
    formulas = [("_rate", time, forms.rate, f"The expected events a unit of time, at time {time}.")]
    rate = ["_rate", writer.as_tuple(spec.symbols)]
    if forms.inverse is not None and not constant:
        formulas += [
            ("_cumulative", time, forms.cumulative, f"The expected events up to time {time}."),
            ("_inverse", level, forms.inverse, f"The time by which {level} events are expected."),
        ]
        rate += ["_cumulative", "_inverse"]
    rate += ["constant=True"] if constant else ["nonnegative=True"] * forms.nonnegative
    definitions = [
        writer.function(Function(name, (variable, *spec.symbols), body, doc))
        for name, variable, body, doc in formulas
    ]
    return writer.files(definitions=definitions, rate=rate, constant=constant)
