"""Keep sympy from writing out a polynomial of enormous degree to find its sign.

Its constructors ask for signs unbidden, so no caller can avoid the question. With 1 + x**1e9, or
exp(-x) in terms of exp(-x/1e12), the answer would take all memory. "Unknown" is always sound.
"""

from __future__ import annotations

import sympy as sp
from sympy.core import exprtools

_HIGHEST_DEGREE = 1_000

_monotonic_sign = exprtools._monotonic_sign


def _sign_unless_huge(expr: sp.Expr) -> sp.Expr | None:
    exponents = (power.exp for power in expr.atoms(sp.Pow) if power.exp.is_Integer)
    return None if any(abs(n.p) > _HIGHEST_DEGREE for n in exponents) else _monotonic_sign(expr)


def guard_sympy() -> None:
    exprtools._monotonic_sign = _sign_unless_huge
