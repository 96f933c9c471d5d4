"""A spec's parameters as Python: signatures, checks and an example."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from varigen.emit.printer import NumpyPrinter
from varigen.emit.scope import Scope
from varigen.spec.model import Parameter, Spec


class Signature:
    def __init__(self, spec: Spec, scope: Scope) -> None:
        self.spec = spec
        self.scope = scope
        self.names = [parameter.name for parameter in spec.parameters]

    def declared(self, *optional: str, keywords: tuple[str, ...] = ()) -> str:
        """The parameters with types and defaults, then optional and keyword-only arguments."""
        parts: list[str] = []
        defaulted = False
        for parameter in self.spec.parameters:
            if defaulted and parameter.default is None and "*" not in parts:
                parts.append("*")
            defaulted |= parameter.default is not None
            parts.append(_declaration(parameter))
        parts += optional
        if keywords and "*" not in parts:
            parts.append("*")
        return ", ".join([*parts, *keywords])

    def checks(self) -> list[str]:
        """Lines that convert the scalar parameters and test every constraint."""
        lines = []
        for parameter in self.spec.parameters:
            if parameter.rank == 0:
                convert = self.scope.runtime(
                    "parameters", "integer" if parameter.integer else "real"
                )
                lines.append(f"{parameter.name} = {convert}({parameter.name!r}, {parameter.name})")
        for condition in self.spec.conditions:
            named = [symbol for symbol in self.spec.symbols if condition.expr.has(symbol)]
            if named:
                arguments = [NumpyPrinter()(condition.expr), repr(condition.text)]
                arguments += [f"{symbol}={symbol}" for symbol in named]
                lines.append(
                    f"{self.scope.runtime('parameters', 'require')}({', '.join(arguments)})"
                )
        return lines

    def described(self) -> list[str]:
        """A line of documentation for each parameter, and for each joint constraint."""
        lines = [_description(parameter) for parameter in self.spec.parameters]
        return lines + [constraint.text for constraint in self.spec.constraints]

    def example(self, *more: str) -> str:
        """The first example as keyword arguments."""
        values: Mapping[str, Any] = self.spec.examples[0]
        shown = [f"{name}={_number(values[name])}" for name in self.names if name in values]
        return ", ".join([*shown, *more])


def _declaration(parameter: Parameter) -> str:
    if parameter.default is None:
        return f"{parameter.name}: ArrayLike"
    default = int(parameter.default) if parameter.integer else float(parameter.default)
    return f"{parameter.name}: ArrayLike = {default!r}"


def _description(parameter: Parameter) -> str:
    facts = [("integer" if parameter.integer else "real", "vector", "matrix")[parameter.rank]]
    if parameter.constraint:
        facts.append(parameter.constraint.text)
    if parameter.default is not None:
        facts.append(f"default {_number(parameter.default)}")
    return f"{parameter.name}: {', '.join(facts)}. {parameter.description}".strip()


def _number(value: Any) -> str:
    return repr(value).removesuffix(".0")
