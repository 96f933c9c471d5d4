"""Carry a derivation over a spec's parameter range, case by case, and confirm it numerically."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice, product
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
import sympy as sp

from varigen.emit.numeric import numpy_function
from varigen.runtime.constants import integer_supremum
from varigen.runtime.continuous.bounds import Bound, supremum
from varigen.runtime.errors import DensityError
from varigen.runtime.numerics import Numerics
from varigen.runtime.types import Formula
from varigen.spec import effort
from varigen.spec.model import Example, UnivariateSpec
from varigen.spec.values import holds
from varigen.symbolic.region import Region, Undecided
from varigen.symbolic.signs import Stretch

T = TypeVar("T")

_PROBE_VALUES = (3.5, 0.4, -0.6, 1.3, 7, -7, 0.95, 0.05, 90, -90, 2, 1)
_MOST_DERIVATIONS = 3
_MOST_STEPS = 4_000_000  # A guard against hanging, far above what any success takes.
_OUTWARD = (10**5, 1000, 30)
_INWARD = (0, sp.Rational(1, 10**6), sp.Rational(1, 1000), sp.Rational(1, 20), sp.S.Half)
_TOLERANCE = 1e-7
_LARGEST = 2e7  # term of a logarithm, so that its rounding is well within the tolerance

_numerics = lru_cache(maxsize=16)(Numerics)


class Excluded(Exception):
    """The method fails for this region of the parameters, though it may serve others."""


class Curve(NamedTuple):
    """The logarithm of a function of one variable and the parameters, over an interval."""

    log: sp.Expr
    variable: sp.Symbol
    span: Stretch

    @property
    def symbols(self) -> tuple[sp.Symbol, ...]:
        """The parameters in the formula."""
        return tuple(sorted(self.log.free_symbols - {self.variable}, key=str))

    def at(self, point: Example) -> tuple[Formula, float, float, tuple[np.float64, ...]]:
        """As the runtime takes it."""
        formula = numpy_function(self.log, (self.variable, *self.symbols))
        low, high = (value_at(end, point) for end in self.span)
        return formula, low, high, tuple(np.float64(point[symbol.name]) for symbol in self.symbols)

    def bound(self, point: Example) -> Bound:
        return (integer_supremum if self.variable.is_integer else supremum)(*self.at(point))

    def law(self, point: Example) -> Any:
        """Its `Density`, or its `Mass` on the integers."""
        formula, low, high, parameters = self.at(point)
        return _numerics(formula, bool(self.variable.is_integer), (low, high, *parameters)).law

    def log_area(self, point: Example) -> float:
        return float(self.law(point).log_area)

    def peaks_at(self, log_height: sp.Expr, point: Example) -> bool:
        """Whether a closed form, as float64 evaluates it, is the bound that intervals prove."""
        if not all(abs(value_at(term, point)) < _LARGEST for term in sp.Add.make_args(log_height)):
            return False
        try:
            return abs(self.bound(point).log_value - value_at(log_height, point)) < _TOLERANCE
        except DensityError:
            return False


@dataclass(frozen=True)
class Case(Generic[T]):
    result: T
    when: sp.Basic
    points: tuple[Example, ...]
    """Where it was derived, and then where it was confirmed."""


def value_at(expr: sp.Basic, point: Example) -> float:
    symbols = sorted(expr.free_symbols, key=str)
    with np.errstate(all="ignore"):
        return float(numpy_function(expr, symbols)(*(np.float64(point[s.name]) for s in symbols)))


def is_asked(spec: UnivariateSpec, method: str) -> bool:
    return spec.method == method or method in spec.methods


class Range:
    """The valid parameters of a spec that a method's `when`, and any more conditions, admit."""

    def __init__(self, spec: UnivariateSpec, method: str, *more: sp.Basic) -> None:
        options = spec.methods.get(method)
        self.spec = spec
        self.cost = options.cost if options else None
        self._valid = [condition.expr for condition in spec.conditions]
        self._valid.append(sp.Lt(*spec.bounds))
        stated = options.when if options else sp.true
        self.when = sp.And(stated, self._unproved(more))
        self.examples = [example for example in spec.examples if holds(self.when, example)]

    def _unproved(self, conditions: Iterable[sp.Basic], *facts: sp.Basic) -> sp.Basic:
        region = Region(self.spec.symbols, [*self._valid, *facts], self.spec.examples[0])
        links = (link for condition in conditions for link in sp.And.make_args(condition))
        return sp.And(*(link for link in links if not region.proves(link)))

    def admits(self, point: Example, *more: sp.Basic) -> bool:
        return all(holds(condition, point) for condition in (*self._valid, self.when, *more))

    def probes(self, symbols: Iterable[sp.Symbol]) -> Iterator[Example]:
        """Points that differ from the first example in one of these parameters."""
        symbols = sorted(symbols, key=str)
        for value in _PROBE_VALUES:
            for symbol in symbols:
                probe = {**self.examples[0], symbol.name: value}
                if (value % 1 == 0 or not symbol.is_integer) and self.admits(probe):
                    yield probe

    def cases(self, derive: Callable[[Region], T], symbols: Iterable[sp.Symbol]) -> list[Case[T]]:
        """Derive at the first example, and again wherever the regions so far leave a gap."""
        found: list[Case[T]] = []
        visited: list[sp.Basic] = []
        points = (*self.examples, *self.probes(symbols))
        gaps = (point for point in points if not any(holds(seen, point) for seen in visited))
        for point in islice(gaps, _MOST_DERIVATIONS):
            region = Region(self.spec.symbols, [*self._valid, self.when], point)
            try:
                with effort.at_most(_MOST_STEPS):
                    result = derive(region)
                if holds(region.condition, point):
                    found.append(Case(result, self.when & region.condition, (point,)))
            except Excluded:
                pass
            except (Undecided, effort.Exhausted, sp.PolynomialError):
                break
            visited.append(region.condition)
        return found

    def confirmed(
        self,
        case: Case[T],
        symbols: Iterable[sp.Symbol],
        test: Callable[[T, Example], bool],
        others: Iterable[sp.Symbol] = (),
    ) -> Case[T] | None:
        """The case, kept to the stretch of each parameter at whose ends it passes a test.

        A formula that is right in real numbers can still overflow or cancel in float64. `others`
        are not in the formula, so they are held back only where the test is seen to fail.
        """
        home, symbols = case.points[0], set(symbols)
        points = [home, *(e for e in self.examples if e != home and holds(case.when, e))]
        if not all(test(case.result, point) for point in points):
            return None
        limits = []
        for symbol, direction in product(sorted({*symbols, *others}, key=str), (-1, 1)):
            limit, failed = sp.Rational(str(home[symbol.name])), False
            for rung in self._rungs(case, symbol, direction):
                if direction * (rung - limit) <= 0:
                    break
                probe = {**home, symbol.name: float(rung)}
                admitted = self.admits(probe, case.when)
                if not admitted or test(case.result, probe):
                    points += [probe] * admitted
                    limit = rung
                    break
                failed = True
            if failed or symbol in symbols:
                limits.append(symbol <= limit if direction > 0 else symbol >= limit)
        limited = self._unproved(limits, case.when)
        when = sp.And(_not_implied(case.when, limited, self.spec.symbols, home), limited)
        return replace(case, when=when, points=tuple(points))

    def _rungs(self, case: Case[T], symbol: sp.Symbol, direction: int) -> list[sp.Expr]:
        """Values of a parameter in one direction, the most extreme first."""
        links = (link for c in (*self._valid, case.when) for link in sp.And.make_args(c))
        ends = []
        for link in links:
            if link.is_Relational and link.free_symbols == {symbol}:
                gap = link.lhs - link.rhs
                if (slope := gap.diff(symbol)).is_Rational and slope:
                    ends.append(symbol - gap / slope)
        home = case.points[0]
        ends = [
            end for end in ends if end.is_Rational and direction * (end - home[symbol.name]) >= 0
        ]
        if not ends:
            return [sp.Integer(direction * size) for size in _OUTWARD]
        end = min(ends, key=lambda end: direction * end)
        if symbol.is_integer:
            end = sp.Integer(math.floor(end) if direction > 0 else math.ceil(end))
        closed = self.admits({**home, symbol.name: float(end)}, case.when)
        steps = (0, 1) if symbol.is_integer else _INWARD
        return [end - direction * step for step in steps if step or closed]


def _not_implied(
    condition: sp.Basic, fact: sp.Basic, symbols: Sequence[sp.Symbol], point: Example
) -> sp.Basic:
    region = Region(symbols, [fact], point)
    return sp.And(*(link for link in sp.And.make_args(condition) if not region.proves(link)))
