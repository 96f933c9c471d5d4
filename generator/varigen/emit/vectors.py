"""What the modules of vectors share: draws from other specs, and sums over a vector."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import sympy as sp

from varigen.emit.printer import NumpyPrinter
from varigen.emit.scope import Scope
from varigen.emit.steps import Definition, as_tuple, listed
from varigen.emit.structured import StructuredWriter
from varigen.plan import Function, Library, Plan
from varigen.spec.model import Call, Formula
from varigen.spec.vectors.formulas import Sum
from varigen.walk import symbols_in


def arguments_of(call: Call, code: Callable[[sp.Basic], str]) -> list[str]:
    keywords = (f"{name}={code(value)}" for name, value in call.keywords)
    return [*map(code, call.arguments), *keywords]


def draw_code(call: Call, scope: Scope, code: Callable[[sp.Basic], str], source: str) -> str:
    """Draws from another spec, as many as `size` says."""
    arguments = listed([*arguments_of(call, code), "size=size", f"rng={source}"])
    return f"{scope.law(call)}.sample({arguments})"


class SummingWriter(StructuredWriter):
    """Works out each sum over the parameters once, and passes it on as one more of them."""

    def __init__(self, plan: Plan, library: Library, module: str) -> None:
        super().__init__(plan, library, module, map(str, symbols_in(plan.spec)))
        self.source = self.scope.names.fresh("source")
        self._requirements: tuple[Formula, ...] = getattr(self.spec, "requirements", ())
        self._sums: dict[sp.Expr, sp.Symbol] = {}
        self._lines: list[str] = []

    def hoist(self, formulas: Iterable[sp.Basic]) -> None:
        """Name the sums in these formulas and in the requirements; call this before the rest."""
        for formula in (*(test.expr for test in self._requirements), *formulas):
            for part in sp.postorder_traversal(formula, keys=True):
                fixed = part.free_symbols <= set(self.spec.symbols)
                if isinstance(part, Sum) and fixed and part not in self._sums:
                    (term,) = part.args
                    name = self.scope.names.fresh(f"sum_of_{term}" if term.is_Symbol else "total")
                    self._lines.append(f"{name} = np.sum({self.code(term)}, dtype=np.float64)")
                    self._sums[part] = sp.Symbol(name, real=True)

    def named(self, expr: sp.Basic) -> sp.Basic:
        return expr.xreplace(self._sums)

    def code(self, expr: sp.Basic) -> str:
        return NumpyPrinter()(self.named(expr))

    @property
    def symbols(self) -> tuple[sp.Symbol, ...]:
        return (*self.spec.symbols, *self._sums.values())

    def passed(self) -> str:
        return as_tuple(self.symbols)

    def declared(self, *first: sp.Symbol) -> tuple[str, ...]:
        """The arguments of a function that draws."""
        runtime = self.scope.runtime
        values = (f"{name}: {runtime('types', 'Values')}" for name in (*first, *self.symbols))
        source = f"{self.source}: {runtime('source', 'Source')}"
        return (source, f"size: {runtime('types', 'Size')}", *values)

    def set_up(self) -> list[str]:
        """Lines that work out the sums, and test the requirements."""
        lines = list(self._lines)
        for test in self._requirements:
            shown = (symbol for symbol in self.symbols if self.named(test.expr).has(symbol))
            arguments = [self.code(test.expr), repr(test.text), *(f"{s}={s}" for s in shown)]
            lines.append(f"{self.scope.runtime('parameters', 'require')}({listed(arguments)})")
        return lines

    def log_density(self, point: sp.Symbol, formula: Formula, doc: str) -> Definition:
        body = self.named(formula.expr)
        if body.has(Sum):
            body = body.replace(Sum, sp.Function(self.scope.runtime("vectors.base", "summed")))
        return self.function(Function("_log_density", (point, *self.symbols), body, doc), [point])
