"""Mathematics as one line of text, in the syntax of a spec."""

from __future__ import annotations

import re

import sympy as sp

from varigen.emit.printer import Binding, Code, NumpyPrinter, Unprintable


class _TextPrinter(NumpyPrinter):
    def print_And(self, expr: sp.And) -> Code:
        return _chain(self, expr) or self.join(" and ", expr.args, Binding.COMPARISON)

    def print_Or(self, expr: sp.Or) -> Code:
        return self.join(" or ", expr.args, Binding.COMPARISON)

    def print_Tuple(self, expr: sp.Tuple) -> Code:
        return Code(f"[{', '.join(map(self, expr))}]")

    def print_Integral(self, expr: sp.Integral) -> Code:
        return self.call("integral", [expr.function, *expr.limits[0]])

    def print_Function(self, expr: sp.Function) -> Code:
        name = type(expr).__name__
        return self.call({"Abs": "abs", "ceiling": "ceil", "Mod": "mod"}.get(name, name), expr.args)


def _chain(printer: _TextPrinter, expr: sp.And) -> Code | None:
    """Two inequalities that share a side, as in 0 < p <= 1."""
    if len(expr.args) != 2 or not all(hasattr(part, "lts") for part in expr.args):
        return None
    for first, second in (expr.args, expr.args[::-1]):
        if first.gts == second.lts:
            low, middle, high = map(printer, (first.lts, first.gts, second.gts))
            signs = [part.rel_op.replace(">", "<") for part in (first, second)]
            return Code(f"{low} {signs[0]} {middle} {signs[1]} {high}", Binding.COMPARISON)
    return None


def plain(expr: sp.Basic) -> str:
    try:
        text = _TextPrinter()(expr)
    except Unprintable:
        return str(expr)
    text = re.sub(r"\b(np|special)\.", "", text)
    text = re.sub(r"\b(min|max)imum\(", r"\1(", text)
    return re.sub(r" (\*\*|\*|/) ", r"\1", text)
