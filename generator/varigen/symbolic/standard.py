"""The result of deriving a univariate law."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp


@dataclass(frozen=True, kw_only=True)
class StandardForm:
    """A law with its location and scale taken out: x = location + scale*variable.

    Apart from `location` and `scale`, everything is written in `variable` and `shapes` alone.
    All but `kernel` is ready to print: accurate in float64, in both tails and at the parameter
    values where the plain formula degenerates. `None` means that there is no closed form.
    A discrete law has location 0 and scale 1.
    """

    variable: sp.Symbol
    location: sp.Expr
    scale: sp.Expr
    """Positive for all valid parameters."""
    shapes: tuple[sp.Symbol, ...]
    low: sp.Expr
    high: sp.Expr
    kernel: sp.Expr
    """The unnormalised density in plain sympy, for further algebra."""
    log_kernel: sp.Expr
    """Its logarithm; NaN where the spec's density is negative, and -inf where it is zero."""
    cancels: bool = False
    """Whether its terms may cancel where the density is low."""
    log_area: sp.Expr | None
    cdf: sp.Expr | None
    sf: sp.Expr | None
    level: sp.Symbol
    """The probability that `ppf` and `isf` take."""
    ppf: sp.Expr | None
    isf: sp.Expr | None
    given: frozenset[str] = frozenset()
    """The fields that the spec stated itself."""
    steps: tuple[str, ...] = ()
    """How it was derived, and why what is missing was not, a sentence each."""
