"""The functions of a joint law, which the build can run before the template writes them out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from varigen.emit.numeric import numpy_function
from varigen.joint.chart import is_moving
from varigen.plan import Function
from varigen.runtime.types import Formula
from varigen.runtime.vectors.model import Conditional, Model, Variable
from varigen.spec.vectors.joint import JointSpec
from varigen.symbolic.standard import StandardForm

_DOCS = {
    "log_kernel": "The log density of {z}, up to a constant.",
    "cdf": "The probability of {z} or less.",
    "ppf": "The {z} at which the cdf reaches {u}.",
    "log_area": "The logarithm of the kernel's integral.",
}


@dataclass(frozen=True)
class Program:
    """The fields are those of the runtime's `Model`, still as formulas."""

    spec: JointSpec
    forms: tuple[StandardForm | None, ...] = ()
    """The derived law of each variable; empty if there are none."""
    log_density: Function | None = None
    log_kernel: Function | None = None
    leading_log_kernel: Function | None = None
    signs: tuple[tuple[Function, str], ...] = ()

    def arguments(self, index: int) -> tuple[sp.Symbol, ...]:
        """What the interval and the law of a variable take."""
        return (*self.spec.variables[:index], *self.spec.symbols)

    def formulas(self, index: int) -> dict[str, Function]:
        """The functions of a variable's derived law, by their field in `Conditional`."""
        form = self.forms[index] if self.forms else None
        if form is None:
            return {}
        first = {"log_area": (), "ppf": (form.level,)}
        return {
            field: Function(
                f"_{field}_of_{self.spec.variables[index]}",
                (*first.get(field, (form.variable,)), *form.shapes),
                getattr(form, field),
                doc.format(z=form.variable, u=form.level),
            )
            for field, doc in _DOCS.items()
            if getattr(form, field) is not None
        }

    def model(self) -> Model:
        """As the module will have it, but for laws that the spec lists."""
        return Model(
            variables=tuple(map(self._variable, range(len(self.spec.variables)))),
            log_density=_run(self.log_density) if self.log_density else None,
            log_kernel=_run(self.log_kernel) if self.log_kernel else None,
            leading_log_kernel=_run(self.leading_log_kernel) if self.leading_log_kernel else None,
            signs=tuple((_run(function), cause) for function, cause in self.signs),
        )

    def _variable(self, index: int) -> Variable:
        support, arguments = self.spec.supports[index], self.arguments(index)
        variable = Variable(
            self.spec.variables[index].name,
            _several([support.low, support.high], arguments),
            is_moving(self.spec, index),
        )
        if not self.forms or (form := self.forms[index]) is None:
            return variable
        formulas = {field: _run(function) for field, function in self.formulas(index).items()}
        values = _several([form.location, form.scale, form.low, form.high, *form.shapes], arguments)

        def law(*point: Any) -> Conditional:
            location, scale, low, high, *shapes = values(*point)
            placed: dict[str, Any] = {"location": location, "scale": scale, **formulas}
            return Conditional(span=(low, high), shapes=tuple(shapes), **placed)

        return variable._replace(law=law)


def _run(function: Function) -> Formula:
    return numpy_function(function.body, function.arguments)


def _several(exprs: Sequence[sp.Expr], arguments: Sequence[sp.Symbol]) -> Formula:
    functions = [numpy_function(expr, arguments) for expr in exprs]
    return lambda *point: tuple(function(*point) for function in functions)
