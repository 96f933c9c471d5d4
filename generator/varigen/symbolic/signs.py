"""Cut an interval where a formula changes its sign or its branch, for a region of parameters."""

from __future__ import annotations

from functools import reduce
from itertools import combinations, pairwise
from typing import NamedTuple

import sympy as sp

from varigen.symbolic.region import Region, Undecided, has_high_power

_MOST_OPERATIONS = 120
_LONGEST_FACTOR = 40
_LONGEST_QUADRATIC = 20  # Past this its roots are slow to place, and nobody could read them.
_MOST_STRETCHES = 16
_STEPPED = (sp.floor, sp.ceiling, sp.Mod, sp.frac, sp.Integral)
SWITCHES = (sp.Abs, sp.sign, sp.Heaviside, sp.Min, sp.Max, sp.Rel)
_WAVES = (sp.sin, sp.cos)
_INVERSES = {sp.log: sp.exp, sp.sinh: sp.asinh, sp.asinh: sp.sinh}


class Stretch(NamedTuple):
    low: sp.Expr
    high: sp.Expr

    @property
    def inside(self) -> sp.Expr:
        """A point between the ends."""
        return self.swept(sp.Rational(7, 9)) if self != (-sp.oo, sp.oo) else sp.Rational(7, 9)

    def swept(self, step: sp.Expr) -> sp.Expr:
        """A point that crosses the stretch as `step` runs over the positive numbers."""
        if self.high == sp.oo:
            return step - 1 / step if self.low == -sp.oo else self.low + step
        return (
            self.high - step if self.low == -sp.oo else (self.low + self.high * step) / (1 + step)
        )


def branches(
    expr: sp.Expr, x: sp.Symbol, span: Stretch, region: Region
) -> list[tuple[Stretch, sp.Expr]]:
    """The formula on each stretch, in order, free of conditions, abs, min and max."""
    if any(part.has(x) for part in expr.atoms(*_STEPPED)):
        raise Undecided
    switch = next((part for part in _switches(expr, x)), None)
    if switch is None:
        return [(span, expr)]
    tests = [switch.args[0]]
    if isinstance(switch, sp.Min | sp.Max | sp.Rel):
        tests = [a - b for a, b in combinations(sorted(switch.args, key=sp.default_sort_key), 2)]
    found: list[tuple[Stretch, sp.Expr]] = []
    for stretch in _cut(span, [z for test in tests for z in _zeros(test, x, span, region)], region):
        chosen = _resolved(switch, {x: stretch.inside}, region)
        for part, branch in branches(expr.xreplace({switch: chosen}), x, stretch, region):
            if found and found[-1][1] == branch:
                part = Stretch(found.pop()[0].low, part.high)
            found.append((part, branch))
    if len(found) > _MOST_STRETCHES:
        raise Undecided
    return found


def _switches(expr: sp.Basic, x: sp.Symbol) -> list[sp.Basic]:
    """Those that bear on x, the innermost first."""
    found = {part for part in expr.atoms(*SWITCHES) if part.has(x)}
    found |= {
        test for part in expr.atoms(sp.Piecewise) if part.has(x) for test in part.atoms(sp.Rel)
    }
    return sorted(found, key=lambda part: (len(part.atoms(*SWITCHES)), sp.default_sort_key(part)))


def _resolved(switch: sp.Basic, inside: dict[sp.Symbol, sp.Expr], region: Region) -> sp.Basic:
    def value(expr: sp.Expr) -> sp.Expr:
        return region.value(expr, inside)

    if isinstance(switch, sp.Rel):
        return switch.func(value(switch.lhs - switch.rhs), 0)
    if isinstance(switch, sp.Min | sp.Max):
        choose = min if isinstance(switch, sp.Min) else max
        return choose(sorted(switch.args, key=sp.default_sort_key), key=value)
    sign = sp.sign(value(switch.args[0]))
    return sign * switch.args[0] if isinstance(switch, sp.Abs) else switch.func(sign)


def signs(expr: sp.Expr, x: sp.Symbol, span: Stretch, region: Region) -> list[tuple[Stretch, int]]:
    """The sign of a formula without branches, on each stretch between its zeros and poles."""
    stretches = _cut(span, _zeros(expr, x, span, region), region)
    values = (region.value(expr, {x: stretch.inside}) for stretch in stretches)
    return [
        (stretch, int(sp.sign(value))) for stretch, value in zip(stretches, values, strict=True)
    ]


def _cut(span: Stretch, points: list[sp.Expr], region: Region) -> list[Stretch]:
    cuts = [span.low]
    inside = [p for p in points if region.sign(p - span.low) > 0 and region.sign(span.high - p) > 0]
    for point in sorted(inside, key=region.value):
        if region.sign(point - cuts[-1]):
            cuts.append(point)
    if len(cuts) > _MOST_STRETCHES:
        raise Undecided
    return [Stretch(*ends) for ends in pairwise([*cuts, span.high])]


def _zeros(expr: sp.Expr, x: sp.Symbol, span: Stretch, region: Region) -> list[sp.Expr]:
    """Every zero and pole within the span, and perhaps some outside it."""
    if not is_small(expr):
        raise Undecided
    expr = expr.replace(sp.tan, lambda angle: sp.sin(angle) / sp.cos(angle))
    zeros = []
    for side in sp.together(expr).as_numer_denom():
        for factor in sorted(sp.Mul.make_args(sp.factor(side)), key=sp.default_sort_key):
            base = factor.base if factor.is_Pow else factor
            if not base.has(x):
                region.sign(base)
            elif sp.count_ops(base) > _LONGEST_FACTOR:
                raise Undecided
            elif not keeps_sign(base, x, span, region):
                zeros += _roots(base, x, span, region)
    return zeros


def is_small(expr: sp.Expr) -> bool:
    """Whether it can be multiplied out and factored in a moment."""
    return not has_high_power(expr) and sp.count_ops(expr) <= _MOST_OPERATIONS


def keeps_sign(expr: sp.Expr, x: sp.Symbol, span: Stretch, region: Region) -> bool:
    if expr.is_positive or expr.is_negative:
        return True
    swept = expr.xreplace({x: span.swept(sp.Dummy(positive=True))})
    sign = sp.sign(region.value(expr, {x: span.inside}))
    return bool(sign) and region.proves(sign * swept > 0)


def _roots(factor: sp.Expr, x: sp.Symbol, span: Stretch, region: Region) -> list[sp.Expr]:
    """Those of a factor that is linear or quadratic in one invertible function of x."""
    if factor.has(*_WAVES):
        return _roots_of_a_wave(factor, x, span)
    inner = [generator for generator in sp.Poly(factor).gens if generator.has(x)]
    if len(inner) != 1:
        raise Undecided
    terms = {degree: c for (degree,), c in sp.Poly(factor, inner[0]).terms()}
    stride = reduce(sp.igcd, terms, 0)
    if max(terms) > 2 * stride:
        raise Undecided
    a, b, c = (terms.get(power * stride, sp.S.Zero) for power in (2, 1, 0))
    if a != 0 and sp.count_ops([a, b, c]) > _LONGEST_QUADRATIC:
        raise Undecided
    if region.sign(a):
        discriminant = sp.factor(b**2 - 4 * a * c)
        sides = (-1, 1) if region.sign(discriminant) >= 0 else ()
        levels = [(side * sp.sqrt(discriminant) - b) / (2 * a) for side in sides]
    elif region.sign(b):
        levels = [-c / b]
    else:
        levels = []
        region.sign(c)
    function = inner[0] ** stride
    return [z for level in levels for z in _preimages(function, level, x, span, region)]


def _preimages(
    function: sp.Expr, level: sp.Expr, x: sp.Symbol, span: Stretch, region: Region
) -> list[sp.Expr]:
    level = min(sp.signsimp(level), sp.factor_terms(level), key=sp.count_ops)
    if function == x:
        return [level]
    base, exponent = function.as_base_exp()
    if type(function) in _INVERSES:
        inner, levels = function.args[0], [_INVERSES[type(function)](level)]
    elif not base.has(x):
        inner, levels = exponent * sp.log(base), [sp.log(level)] * (region.sign(level) > 0)
    elif exponent == 1 or exponent.has(x) or not region.sign(exponent):
        raise Undecided
    elif exponent.is_odd:
        inner, levels = base, [region.sign(level) * (region.sign(level) * level) ** (1 / exponent)]
    elif exponent.is_even or region.value(base, {x: span.inside}) > 0:
        sides = (-1, 1) if exponent.is_even else (1,)
        inner, levels = (
            base,
            [s * level ** (1 / exponent) for s in sides if region.sign(level) >= 0],
        )
    else:
        raise Undecided
    if inner == x:
        return levels
    if (slope := inner.diff(x)).has(x):
        return [zero for level in levels for zero in _zeros(inner - level, x, span, region)]
    return [(level - inner.xreplace({x: 0})) / slope for level in levels if region.sign(slope)]


def _roots_of_a_wave(factor: sp.Expr, x: sp.Symbol, span: Stretch) -> list[sp.Expr]:
    """Those of a*sin + b*cos, or of a sine or a cosine plus a number, between fixed ends."""
    angles = {wave.args[0] for wave in factor.atoms(*_WAVES)}
    angle = min(angles, key=sp.default_sort_key)
    waves, speed = (sp.sin(angle), sp.cos(angle)), angle.diff(x)
    a, b = (factor.coeff(wave) for wave in waves)
    c = factor - a * waves[0] - b * waves[1]
    ends = [angle.xreplace({x: end}) for end in span]
    if not all(part.is_number and part.is_finite for part in (a, b, c, speed, *ends)):
        raise Undecided
    if not (a or b) or (a and b and c) or abs(ends[1] - ends[0]) > _MOST_STRETCHES * sp.pi:
        raise Undecided
    if a and b:
        first = [sp.atan(-b / a), sp.atan(-b / a) + sp.pi]
    elif abs(c) > abs(a + b):
        first = []
    else:
        first = (
            [sp.asin(-c / a), sp.pi - sp.asin(-c / a)] if a else [-sp.acos(-c / b), sp.acos(-c / b)]
        )
    turns = range(int(min(ends) / (2 * sp.pi)) - 2, int(max(ends) / (2 * sp.pi)) + 2)
    phases = (phase + 2 * sp.pi * turn for turn in turns for phase in first)
    return [sp.expand((phase - angle.xreplace({x: 0})) / speed) for phase in phases]
