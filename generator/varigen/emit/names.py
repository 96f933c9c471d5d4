"""Names for generated code that cannot collide with a spec's own."""

from __future__ import annotations

import keyword
from collections.abc import Iterable

import sympy as sp

from varigen.emit.printer import NUMPY_FUNCTIONS

_NOUNS = {sp.Add: "total", sp.Mul: "product", sp.Pow: "power", sp.Piecewise: "branch"}


class Names:
    """Hands out each name once."""

    def __init__(self, taken: Iterable[object] = ()) -> None:
        self.taken = {"np", "special", *map(str, taken)}

    def fresh(self, wanted: str) -> str:
        name, number = wanted, 1
        while name in self.taken or keyword.iskeyword(name):
            number += 1
            name = f"{wanted}_{number}"
        self.taken.add(name)
        return name

    def describe(self, expr: sp.Basic) -> str:
        """A fresh name that says what a subexpression is."""
        return self.fresh(_description(expr))


def _description(expr: sp.Basic) -> str:
    if isinstance(expr, sp.logic.boolalg.Boolean):
        return "condition"
    subject = _subject(expr.args[0])
    if expr.is_Pow and expr.exp == sp.S.Half:
        return f"sqrt_{subject}" if subject else "root"
    if expr.is_Pow and expr.exp == 2:
        return f"{subject}_squared" if subject else "square"
    if type(expr) in _NOUNS:
        return _NOUNS[type(expr)]
    name = type(expr).__name__
    return f"{NUMPY_FUNCTIONS.get(name, name).removeprefix('np.').lower()}_{subject or 'term'}"


def _subject(expr: sp.Basic) -> str:
    """A name for a symbol, or for the ratio or the product of two; else nothing."""
    if expr.is_Symbol:
        return str(expr.name).rstrip("_")
    if expr.is_Mul and len(expr.args) == 2:
        above, below = expr.as_numer_denom()
        parts, link = (expr.args, "_") if below == 1 else ((above, below), "_over_")
        if all(part.is_Symbol for part in parts):
            return link.join(map(_subject, parts))
    return ""
