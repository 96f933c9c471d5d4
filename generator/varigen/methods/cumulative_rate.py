"""The integral of a rate from time 0, and its inverse, where they have closed forms."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from varigen.emit.names import Names
from varigen.spec.processes.point import PointSpec
from varigen.symbolic.rewrite import stable


@dataclass(frozen=True)
class RateForms:
    """Formulas that are ready to print."""

    rate: sp.Expr
    nonnegative: bool
    level: sp.Symbol
    """The variable of the inverse: an expected number of events."""
    cumulative: sp.Expr | None = None
    inverse: sp.Expr | None = None


def rate_forms(spec: PointSpec) -> RateForms:
    rate = spec.rate.expr
    level = sp.Symbol(Names((spec.time, *spec.symbols)).fresh("events"), positive=True)
    return RateForms(stable(rate), bool(rate.is_nonnegative), level)
