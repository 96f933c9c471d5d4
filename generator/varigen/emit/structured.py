"""What the modules of vectors and processes share: names, argument checks and formulas."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Any

import sympy as sp

from varigen.emit.block import function_body
from varigen.emit.printer import NumpyPrinter
from varigen.emit.render import render
from varigen.emit.scope import Scope
from varigen.emit.signature import Signature
from varigen.emit.steps import Definition
from varigen.emit.text import plain
from varigen.plan import Function, Library, Plan


class StructuredWriter:
    """Fills a template that extends structured.py.jinja, where it is known as `writer`."""

    def __init__(
        self, plan: Plan, library: Library, module: str, taken: Iterable[str] = ()
    ) -> None:
        self.plan, self.spec, self.module = plan, plan.spec, module
        self.scope = Scope(library, {*map(str, self.spec.symbols), *taken})

    def files(self, **context: Any) -> dict[str, str]:
        """The module's text, by its path in the package."""
        text = render(
            self.plan.template,
            writer=self,
            plan=self.plan,
            spec=self.spec,
            module=self.module,
            scope=self.scope,
            use=self.scope.runtime,
            signature=Signature(self.spec, self.scope),
            plain=plain,
            code=NumpyPrinter(),
            **context,
        )
        return {f"{self.module}.py": text}

    def checks(self, converted: Collection[str] = ()) -> list[str]:
        """Lines that bring each parameter not yet `converted` to its rank, and test them all."""
        lines = []
        for parameter in (p for p in self.spec.parameters if p.name not in converted):
            convert = self.scope.runtime("arrays", ("number", "vector", "matrix")[parameter.rank])
            name, whole = parameter.name, ", whole=True" * parameter.integer
            lines.append(f"{name} = {convert}({name!r}, {name}{whole})")
        return lines + self.constraints()

    def constraints(self) -> list[str]:
        """Lines that test every constraint; that of an array holds for each element."""
        lines = []
        for condition in self.spec.conditions:
            if named := [symbol for symbol in self.spec.symbols if condition.expr.has(symbol)]:
                arguments = [NumpyPrinter()(condition.expr), repr(condition.text)]
                arguments += [f"{symbol}={symbol}" for symbol in named]
                require = self.scope.runtime("parameters", "require")
                lines.append(f"{require}({', '.join(arguments)})")
        return lines

    def origin(self, *more: str) -> str:
        """The code of the `Origin` of a frozen law; `more` are further arguments of `freeze`."""
        names = (*map(str, self.spec.symbols), *more)
        arguments = ", ".join(f"{name!r}: {name}" for name in names)
        return f"{self.scope.runtime('structured', 'Origin')}(__name__, {{{arguments}}})"

    def function(
        self, function: Function, varying: Collection[sp.Symbol] | None = None
    ) -> Definition:
        """A function of one formula, for the macro `define`; all but the parameters vary."""
        if varying is None:
            varying = set(function.arguments) - set(self.spec.symbols)
        kind = self.scope.runtime("types", "Values")
        arguments = tuple(f"{symbol}: {kind}" for symbol in function.arguments)
        body = tuple(function_body(function, varying))
        return Definition(function.name, arguments, kind, body, function.doc)
