"""Finite tables of values and weights: listed in the spec, or passed at run time."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from varigen import functions
from varigen.emit.printer import NumpyPrinter
from varigen.emit.render import render
from varigen.emit.scope import Scope
from varigen.emit.signature import Signature
from varigen.errors import SpecError
from varigen.methods import numerical
from varigen.plan import Library, MethodPlan, Plan
from varigen.runtime.discrete.table import METHODS
from varigen.spec.keys import GENERAL_METHODS
from varigen.spec.model import TableSpec
from varigen.survey import shown
from varigen.verify.table import reference, verify

__all__ = ["emit", "plan", "verify"]

_SUMMARIES = {
    **{method.name: method.summary for method in numerical.plans(discrete=True)},
    "linear_search": "Walks the cumulative weights, from the largest weight down.",
    "inversion": "The least value at which the summed weights reach u.",
}
_REFUSALS = {name: "it needs a formula" for name in GENERAL_METHODS if name not in METHODS}
_STEP = (
    "The weights are scaled to sum to 1 when the law is frozen. A value of weight zero is left "
    "out of every search, so it is never drawn."
)
_EXTREME = sp.Integer(10) ** 100
_OWN_NAMES = ("_law", "_VALUES", "_WEIGHTS", "functools")


def plan(spec: TableSpec, library: Library) -> Plan:
    if spec.method in _REFUSALS:
        cause = f"method {spec.method} does not apply to a table: {_REFUSALS[spec.method]}"
        remedy = f"choose auto, or one of {', '.join(METHODS)}"
        raise SpecError(spec.method_place or spec.place, cause, remedy)
    for example in spec.examples:
        reference(spec, example, f", at {shown(example)}" if example else "")
    methods = (
        MethodPlan(name=name, derivation="numeric", summary=_SUMMARIES[name], general=True)
        for name in METHODS
    )
    return Plan(
        spec=spec,
        template="table.py.jinja",
        methods=tuple(methods),
        default=spec.method,
        refusals=_REFUSALS,
        steps=(_STEP,),
    )


def emit(plan: Plan, library: Library, module: str) -> dict[str, str]:
    spec = plan.spec
    assert isinstance(spec, TableSpec)
    scope = Scope(library, {*map(str, spec.symbols), *_OWN_NAMES})
    weights = [weight.expr for weight in spec.weights]
    varying = any(weight.free_symbols for weight in weights)
    logarithms = varying and any(_logarithm(weight)[0] != 0 for weight in weights)
    if logarithms:
        weights = [sp.Add(*_logarithm(weight)) for weight in weights]
    printer, names = NumpyPrinter(), scope.local_names()
    constrained = {
        symbol for condition in spec.conditions for symbol in condition.expr.free_symbols
    }
    text = render(
        plan.template,
        plan=plan,
        spec=spec,
        module=module,
        scope=scope,
        signature=_Signature(spec, scope),
        vectors=[p.name for p in spec.parameters if p.rank and p.symbol in constrained],
        weights=list(map(printer, weights)) if varying else _literals(weights),
        varying=varying,
        logarithms=logarithms,
        window=spec.truncate and [printer(spec.truncate.low), printer(spec.truncate.high)],
        point=names.fresh("x"),
        level=names.fresh("u"),
        reused=names.fresh("reused"),
        listed=names.fresh("weights"),
    )
    return {f"{module}.py": text}


def _literals(weights: list[sp.Expr]) -> list[str]:
    """The weights as floats: as they were written, unless they lie near float64's limits."""
    numbers = [weight if weight.is_Rational else weight.evalf(30) for weight in weights]
    top = max(numbers, default=sp.S.One)
    if not 1 / _EXTREME < top < _EXTREME:
        numbers = [number / top for number in numbers]
    return [
        repr(number.p / number.q if number.is_Rational else float(number)) for number in numbers
    ]


def _logarithm(weight: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The logarithms of the factors that could overflow, and of the others."""
    exponent, rest = sp.S.Zero, sp.S.One
    for factor in sp.Mul.make_args(weight):
        base, power = factor.as_base_exp()
        if power.free_symbols and base.is_nonnegative:
            exponent += power * sp.log(base) if base.is_positive else functions.xlogy(power, base)
        else:
            rest *= factor
    return exponent, -sp.oo if rest == 0 else sp.log(rest)


class _Signature(Signature):
    """Gives the values beside a vector of weights the default None."""

    def __init__(self, spec: TableSpec, scope: Scope) -> None:
        super().__init__(spec, scope)
        parameters = [replace(p, default=0) if p.optional else p for p in spec.parameters]
        self._defaulted = Signature(replace(spec, parameters=tuple(parameters)), scope)

    def declared(self, *optional: str, keywords: tuple[str, ...] = ()) -> str:
        parts = self._defaulted.declared(*optional, keywords=keywords).split(", ")
        nullable = {parameter.name for parameter in self.spec.parameters if parameter.optional}
        return ", ".join(
            f"{name}: ArrayLike | None = None" if (name := part.split(":")[0]) in nullable else part
            for part in parts
        )
