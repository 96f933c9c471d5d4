"""The supremum of a formula in closed form, from its stationary points, ends and limits."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from varigen.symbolic.region import Region, Undecided
from varigen.symbolic.signs import Stretch, branches, is_small, signs

_HIGHEST_POWER = 200  # to which an exact number is raised


class Peak(NamedTuple):
    height: sp.Expr
    """The least upper bound throughout the region; `oo` if there is no bound."""
    at: sp.Expr
    """Where it is reached or approached at the region's own point."""


def supremum(function: sp.Expr, x: sp.Symbol, span: Stretch, region: Region) -> Peak:
    """The peak of a function that is nowhere negative; `Undecided` without a closed form.

    Every zero of the slope is found, so the function is monotone between them, and only the
    upper end of each such stretch can hold the supremum.
    """
    powers = (power.exp for power in function.atoms(sp.Pow) if power.exp.is_Rational)
    if any(abs(power) > _HIGHEST_POWER for power in powers):
        raise Undecided
    peaks: dict[sp.Expr, sp.Expr] = {}
    for smooth, branch in branches(function, x, span, region):
        if not branch.has(x):
            finite = smooth.low.is_finite and smooth.high.is_finite
            peaks.setdefault(branch, (smooth.low + smooth.high) / 2 if finite else smooth.inside)
            continue
        for stretch, sign in signs(_log_slope(branch, x), x, smooth, region):
            end = stretch.high if sign > 0 else stretch.low
            peaks.setdefault(_limit(branch, x, end, sign or -1, region), end)
    highest = max(peaks, key=region.value)
    if highest == sp.oo:
        return Peak(highest, peaks[highest])
    rivals = [height for height in peaks if not _is_below(height, highest, region)]
    return Peak(sp.Max(highest, *rivals, evaluate=False) if rivals else highest, peaks[highest])


def _is_below(height: sp.Expr, highest: sp.Expr, region: Region) -> bool:
    if height in (0, highest) or not (highest / height).free_symbols:
        return True
    return region.proves(sp.Ge(highest, height, evaluate=False))


def _log_slope(function: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The derivative of the logarithm, factor by factor, so that no power is multiplied out."""
    if not function.has(x):
        return sp.S.Zero
    if function.is_Mul:
        return sp.Add(*(_log_slope(factor, x) for factor in function.args))
    if isinstance(function, sp.exp):
        return function.exp.diff(x)
    if function.is_Pow:
        base, exponent = function.args
        return exponent * _log_slope(base, x) + exponent.diff(x) * sp.log(base)
    return function.diff(x) / function


def _limit(function: sp.Expr, x: sp.Symbol, end: sp.Expr, sign: int, region: Region) -> sp.Expr:
    """As x rises to the end (sign 1) or falls to it (-1)."""
    value = sp.nan if end.is_infinite else _tidied(function.xreplace({x: end}))
    for power in sorted(value.atoms(sp.Pow), key=sp.default_sort_key):
        if power.base == 0:
            value = value.xreplace({power: sp.S.Zero ** region.sign(power.exp)})
    if value == sp.zoo:
        return sp.oo
    if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds):
        far = sp.Dummy(positive=True)
        approach = sign * far if end.is_infinite else end - sign / far
        try:
            value = sp.limit(function.xreplace({x: approach}), far, sp.oo)
        except (NotImplementedError, ValueError, TypeError, sp.PoleError):
            raise Undecided from None
    if value != sp.oo and value.has(sp.Limit, sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds):
        raise Undecided
    return value


def _tidied(value: sp.Expr) -> sp.Expr:
    """With each sum in the shortest of its usual forms."""

    def shortest(total: sp.Expr) -> sp.Expr:
        rational = total.is_rational_function()
        forms = total, sp.expand(total), *([sp.factor(total)] if rational else [])
        return min(forms, key=sp.count_ops)

    return value.replace(lambda part: part.is_Add and is_small(part), shortest)
