"""Find a location and a scale that take parameters out of a density."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, product

import sympy as sp

from varigen.symbolic.domain import Domain
from varigen.symbolic.signs import is_small

_MOST_LOCATIONS = 4
_MOST_SCALES = 8
_MOST_OPERATIONS = 400
_AWKWARD = 10**6
"""A numerical factor beyond this, or below its reciprocal, is worth a scale of its own."""


@dataclass(frozen=True)
class Placement:
    """The change of variable x = location + scale*z."""

    x: sp.Symbol
    z: sp.Symbol
    location: sp.Expr
    scale: sp.Expr
    domain: Domain

    def end(self, end: sp.Expr) -> sp.Expr:
        """An end of the support, as a value of z."""
        if self.x == self.z or end.is_infinite:
            return end
        if isinstance(end, sp.Piecewise):
            return sp.Piecewise(*((self.end(value), test) for value, test in end.args))
        if isinstance(end, sp.Min | sp.Max):
            return end.func(*map(self.end, end.args))
        return _reduced((end - self.location) / self.scale)

    def formula(self, expr: sp.Expr) -> sp.Expr:
        """A formula in x as one in z, with the location and scale drawn out as far as they go."""
        if self.x == self.z:
            return expr
        return sp.Mul(*self._split(expr))

    def _split(self, expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """The formula as a factor that is free of z, times the rest."""
        if not expr.has(self.x):
            return expr, sp.S.One
        if (line := linear(expr, self.x)) is not None and not self._holds_z(expr):
            slope, offset = line
            parts = [slope * self.scale, offset + slope * self.location]
            factor, (slope, offset) = self._shared([_reduced(part) for part in parts])
            return factor, slope * self.z + offset
        if expr.is_Mul:
            factors, rests = zip(*map(self._split, expr.args), strict=True)
            return sp.Mul(*factors), sp.Mul(*rests)
        if expr.is_Add:
            terms = [self._split(term) for term in expr.args]
            terms = [pair for factor, rest in terms for pair in self._terms(factor, rest)]
            factor, weights = self._shared([factor for factor, _ in terms])
            total = sp.Add(*(w * rest for w, (_, rest) in zip(weights, terms, strict=True)))
            return factor, total
        if isinstance(expr, sp.Piecewise):
            pieces = [self._split(value) for value, _ in expr.args]
            factor, weights = self._shared([factor for factor, _ in pieces])
            values = (w * rest for w, (_, rest) in zip(weights, pieces, strict=True))
            tests = (self._condition(test) for _, test in expr.args)
            return factor, sp.Piecewise(*zip(values, tests, strict=True))
        if isinstance(expr, sp.exp):
            terms = sp.Add.make_args(self.formula(expr.exp))
            leaving = [t for t in terms if not t.has(self.z) and t.free_symbols & self._placing]
            return sp.exp(sp.Add(*leaving)), sp.exp(sp.Add(*terms) - sp.Add(*leaving))
        if expr.is_Pow and not expr.exp.has(self.x):
            factor, rest = self._positive_split(expr.base)
            return sp.expand_power_base(factor**expr.exp), rest**expr.exp
        if isinstance(expr, sp.Abs):
            factor, rest = self._positive_split(expr.args[0])
            return factor, abs(rest)
        if isinstance(expr, sp.log):
            factor, rest = self._positive_split(expr.args[0])
            return sp.S.One, sp.expand_log(sp.log(factor)) + sp.log(rest)
        if all(isinstance(part, sp.Expr) for part in expr.args):
            return sp.S.One, expr.func(*map(self.formula, expr.args))
        return sp.S.One, expr.xreplace({self.x: self.location + self.scale * self.z})

    def _holds_z(self, line: sp.Expr) -> bool:
        """Whether x - location stands whole within a linear formula, which then keeps its form."""
        inner = (part for part in line.atoms(sp.Add) if part != line and part.has(self.x))
        return any(sp.expand_mul(part.xreplace({self.x: self.location})) == 0 for part in inner)

    @property
    def _placing(self) -> set[sp.Symbol]:
        return set(self.location.free_symbols | self.scale.free_symbols)

    def _terms(self, factor: sp.Expr, rest: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
        parts = (term.as_independent(self.z, as_Add=False) for term in sp.Add.make_args(rest))
        return [(factor * own, varying) for own, varying in parts]

    def _positive_split(self, expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        factor, rest = self._split(expr)
        factor, more = factor * rest, sp.S.One
        for part in sp.Mul.make_args(factor):
            if not part.has(self.z) and part.free_symbols & self._placing:
                more *= part * sign if (sign := self.domain.sign(part)) else 1
        return more, _reduced_product(factor, more)

    def _shared(self, weights: Sequence[sp.Expr]) -> tuple[sp.Expr, list[sp.Expr]]:
        """A common factor that rids the weights of a placing parameter, and what is left."""
        present = sp.Tuple(*weights).free_symbols & self._placing
        for weight in weights:
            bearing = [part for part in sp.Mul.make_args(weight) if part.free_symbols & present]
            if bearing and (sign := self.domain.sign(factor := sp.Mul(*bearing))):
                left = [_reduced(sign * other / factor) for other in weights]
                if sp.Tuple(*left).free_symbols & self._placing < present:
                    return sign * factor, left
        return sp.S.One, list(weights)

    def _condition(self, test: sp.Basic) -> sp.Basic:
        if not test.has(self.x):
            return test
        if not test.is_Relational:
            return test.func(*map(self._condition, test.args))
        gap = self._positive_split(test.lhs - test.rhs)[1]
        fixed, varying = gap.as_independent(self.z, as_Add=True)
        if varying.could_extract_minus_sign():
            return test.reversed.func(-varying, fixed)
        return test.func(varying, -fixed)


def place(
    density: sp.Expr, x: sp.Symbol, ends: Sequence[sp.Expr], domain: Domain, name: str
) -> Placement:
    """The placement that leaves the fewest parameters; its variable is called `name`."""
    best = Placement(x, x, sp.S.Zero, sp.S.One, domain)
    if density.has(sp.Integral) or sp.count_ops(density) > _MOST_OPERATIONS:
        return best
    fewest = _burden(best, density, ends)
    for location, scale in product(*_candidates(density, x, ends, domain)):
        if fewest == (0, False):
            break
        start = Placement(x, sp.Dummy(), location, scale, domain).end(ends[0])
        z = sp.Symbol(name, **{"positive" if start.is_extended_nonnegative else "real": True})
        placement = Placement(x, z, location, scale, domain)
        if (location, scale) != (0, 1) and (burden := _burden(placement, density, ends)) < fewest:
            best, fewest = placement, burden
    return best


def linear(expr: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """The slope and the offset, if the formula is written as a linear one."""
    if not expr.has(x):
        return sp.S.Zero, expr
    if expr == x:
        return sp.S.One, sp.S.Zero
    if expr.is_Mul:
        factor, rest = expr.as_independent(x, as_Add=False)
        line = None if rest.is_Mul else linear(rest, x)
        return line and (factor * line[0], factor * line[1])
    lines = [line for term in expr.args if expr.is_Add and (line := linear(term, x))]
    if not expr.is_Add or len(lines) < len(expr.args):
        return None
    return sp.Add(*(line[0] for line in lines)), sp.Add(*(line[1] for line in lines))


def _burden(placement: Placement, density: sp.Expr, ends: Sequence[sp.Expr]) -> tuple[int, bool]:
    """The number of shapes, and whether the variable has an awkward factor."""
    z = placement.z
    kernel = placement.formula(density).as_independent(z, as_Add=False)[1]
    span = [placement.end(end) for end in ends]
    units = [*_units(kernel, z, sp.S.Zero), *_unit_of_a_power(kernel, z, span)]
    return len(sp.Tuple(kernel, *span).free_symbols - {z}), any(map(_is_awkward, units))


def _unit_of_a_power(kernel: sp.Expr, x: sp.Symbol, ends: Sequence[sp.Expr]) -> list[sp.Expr]:
    """A pure power has no unit but an end of its support."""
    if kernel.as_independent(x, as_Add=False)[1].as_base_exp()[0] != x:
        return []
    return [abs(end) for end in ends if end.is_Rational and end != 0][:1]


def _candidates(
    density: sp.Expr, x: sp.Symbol, ends: Sequence[sp.Expr], domain: Domain
) -> tuple[list[sp.Expr], list[sp.Expr]]:
    finite = [end for end in ends if not end.has(sp.oo, -sp.oo, sp.Min, sp.Max)]
    roots = [_reduced(-offset / slope) for slope, offset in _lines(density, x)]
    locations = [point for point in (*finite[:1], *roots, *finite[1:]) if point.free_symbols]
    locations = list(dict.fromkeys([sp.S.Zero, *locations]))[:_MOST_LOCATIONS]
    units = [unit for location in locations for unit in _units(density, x, location)]
    units += _unit_of_a_power(density, x, ends)
    scales = [unit if _is_awkward(unit) else unit.as_coeff_Mul()[1] for unit in units]
    scales += [*finite, finite[1] - finite[0]] if len(finite) == 2 else finite
    for total in sorted(density.atoms(sp.Add), key=sp.default_sort_key):
        if (line := linear(total.xreplace({sp.log(x): x}), x)) and total.has(sp.log(x)):
            scales += [sp.exp(-line[1] / line[0])] if line[0] != 0 else []
    symbols = sorted(density.free_symbols - {x}, key=str)
    scales += [form for s in symbols if s.is_positive for form in (s, 1 / s, sp.sqrt(s))]
    scales.sort(key=lambda scale: len(scale.free_symbols))
    worthy = (s for s in dict.fromkeys(scales) if s.free_symbols or (s in units and _is_awkward(s)))
    positive = (sign * scale for scale in worthy if (sign := domain.sign(scale)))
    return locations, [sp.S.One, *islice(positive, _MOST_SCALES)]


def _lines(expr: sp.Basic, x: sp.Symbol) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    if expr.is_Relational:
        expr = expr.lhs - expr.rhs
    if not expr.has(x):
        return
    if isinstance(expr, sp.Expr) and (line := linear(expr, x)):
        yield from [line] * (line[0] != 0)
        return
    for part in expr.args:
        yield from _lines(part, x)


def _units(expr: sp.Basic, x: sp.Symbol, location: sp.Expr) -> Iterator[sp.Expr]:
    """Each s for which a part of the formula is a power of (x - location)/s, up to sign."""
    for part in sp.preorder_traversal(expr):
        if not part.is_Mul or not part.has(x) or part is expr:
            continue
        factor, rest = part.as_independent(x, as_Add=False)
        base, exponent = rest.as_base_exp()
        base = base.args[0] if isinstance(base, sp.Abs) else base
        line = linear(base, x)
        if line and not exponent.has(x) and sp.expand_mul(line[1] + line[0] * location) == 0:
            number, symbolic = factor.as_coeff_Mul()
            unit = sp.expand_power_base(symbolic ** (-1 / exponent)) / line[0]
            unit *= abs(number) ** -exponent if abs(exponent) == 1 else 1
            yield -unit if unit.could_extract_minus_sign() else unit


def _is_awkward(unit: sp.Expr) -> bool:
    number = abs(unit.as_coeff_Mul()[0])
    return bool(number > _AWKWARD or number * _AWKWARD < 1)


def _reduced(expr: sp.Expr) -> sp.Expr:
    """With terms cancelled, where that frees the formula of a symbol or shortens it."""
    if not expr.has(sp.Add) or not is_small(expr) or expr.has(sp.Piecewise, sp.oo, -sp.oo):
        return expr
    forms = (expr, sp.factor_terms(sp.expand_mul(expr)), sp.powsimp(expr))
    if expr.is_rational_function():
        forms = (expr, sp.factor(expr), forms[1])
    return min(forms, key=lambda form: (len(form.free_symbols), sp.count_ops(form)))


def _reduced_product(expr: sp.Expr, divisor: sp.Expr) -> sp.Expr:
    """The quotient, where the divisor holds some of the formula's factors, or their negatives."""
    factors, divisors = list(sp.Mul.make_args(expr)), sp.Mul.make_args(divisor)
    for index, factor in enumerate(factors):
        if factor.is_Add and -factor in divisors:
            factors[index] = sp.Mul(-1, -factor, evaluate=False)
    return sp.Mul(*factors, 1 / divisor)
