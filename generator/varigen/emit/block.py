"""Print a run of statements, computing each common subexpression once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence

import sympy as sp

from varigen.emit.names import Names
from varigen.emit.printer import NumpyPrinter, is_reciprocal
from varigen.plan import Function

_LONGEST_LINE = 80


class Block:
    """Collects lines of code; `upcoming` lists every expression that they will print."""

    def __init__(self, printer: NumpyPrinter, names: Names, upcoming: Iterable[sp.Basic]) -> None:
        self.printer = printer
        self.names = names
        self.lines: list[str] = []
        self._uses: Counter[sp.Basic] = Counter()
        printer.names = {}
        for expr in upcoming:
            self._count(expr)

    def _count(self, expr: sp.Basic) -> None:
        self._uses[expr] += 1
        if self._uses[expr] == 1 or not _worth_a_name(expr):
            for part in _parts(expr):
                self._count(part)

    def value(self, expr: sp.Basic) -> str:
        """The code of an expression, after lines for the parts that it shares or that are long."""
        self._name_parts(expr)
        if self._uses[expr] > 1:
            self._name(expr)
        return self.printer(expr)

    def assign(self, target: sp.Symbol | str, expr: sp.Basic) -> None:
        self._name_parts(expr)
        self.lines.append(f"{target} = {self.printer(expr)}")
        if _worth_a_name(expr):
            self.printer.names.setdefault(expr, str(target))

    def _name_parts(self, expr: sp.Basic) -> None:
        if expr in self.printer.names:
            return
        for part in _parts(expr):
            self._name_parts(part)
            if self._uses[part] > 1:
                self._name(part)
        if _worth_a_name(expr):
            unnamed = [part for part in _operands(expr) if part not in self.printer.names]
            for part in sorted(unnamed, key=lambda part: -len(self.printer(part))):
                if len(self.printer(expr)) > _LONGEST_LINE and len(self.printer(part)) > 30:
                    self._name(part, "case" if isinstance(expr, sp.Piecewise) else "")

    def _name(self, expr: sp.Basic, noun: str = "") -> None:
        if expr not in self.printer.names and _worth_a_name(expr):
            code = self.printer(expr)
            name = self.names.fresh(noun) if noun else self.names.describe(expr)
            self.printer.names[expr] = name
            self.lines.append(f"{name} = {code}")


def _parts(expr: sp.Basic) -> Sequence[sp.Basic]:
    # An integrand has a variable of its own, so nothing can be lifted out of it.
    if isinstance(expr, sp.Integral):
        return ()
    unordered = isinstance(expr, sp.Add | sp.Mul | sp.And | sp.Or | sp.Min | sp.Max)
    return sorted(expr.args, key=sp.default_sort_key) if unordered else expr.args


def _operands(expr: sp.Basic) -> list[sp.Basic]:
    if isinstance(expr, sp.Piecewise):
        return [value for value, _ in expr.args]
    parts = (part.base if is_reciprocal(part) else part for part in _parts(expr))
    return [part for part in parts if _worth_a_name(part)]


def _worth_a_name(expr: sp.Basic) -> bool:
    if expr.is_Atom or isinstance(expr, sp.Tuple) or not expr.free_symbols or is_reciprocal(expr):
        return False
    if expr.is_Add or expr.is_Mul or expr.is_Relational:
        operands = [part for part in expr.args if part != -1]
        return len(operands) > 1 and not (len(operands) == 2 and all(map(_is_plain, operands)))
    return True


def _is_plain(expr: sp.Basic) -> bool:
    return bool(expr.is_Atom or (-expr).is_Atom or (is_reciprocal(expr) and expr.base.is_Atom))


def function_body(function: Function, varying: Collection[sp.Symbol] | None = None) -> list[str]:
    """The lines of a function of one formula; unless told, only its first argument varies."""
    printer = NumpyPrinter(function.arguments[:1] if varying is None else varying)
    block = Block(printer, Names(function.arguments), [function.body])
    result = block.value(function.body)
    return [*block.lines, f"return {result}"]
