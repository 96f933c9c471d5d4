"""Where a formula is meant to hold: facts about its symbols, and points that meet them."""

from __future__ import annotations

import random
from collections.abc import Iterable, Mapping
from functools import reduce

import numpy as np
import sympy as sp

from varigen import functions as fn
from varigen.emit.numeric import numpy_function
from varigen.emit.printer import Unprintable
from varigen.runtime.types import Array
from varigen.symbolic.region import Region, Undecided
from varigen.symbolic.signs import is_small

FRACTIONS = (1e-7, 0.0013, 0.037, 0.171, 0.313, 0.457, 0.593, 0.739, 0.883, 0.9771, 0.99993)
_SIZES = (0.0031, 0.23, 0.71, 1.37, 2.9, 11.3, 470.0)
_CROSSING = (sp.Add, sp.log, sp.sin, sp.cos, sp.tan, sp.sinh, sp.tanh, sp.erf, sp.besselj)
_FOLDS = {sp.Add: np.add, sp.Mul: np.multiply, sp.Pow: np.power, sp.And: np.logical_and}


class Domain:
    """Signs come in three strengths. `seen_sign` only looks at the points, so it may guide a
    rewrite that gives NaN where the sign is wrong; `trusted_sign` is for where that NaN would
    refuse a sound formula. `sign` is proved from the facts.
    """

    def __init__(
        self, columns: Mapping[sp.Symbol, Array], size: int, facts: Iterable[sp.Basic] = ()
    ) -> None:
        self.columns = dict(columns)
        self.size = size
        self.facts = tuple(facts)
        self._values: dict[sp.Basic, Array] = dict(columns)
        self._signs: dict[sp.Expr, int | None] = {}

    @classmethod
    def assumed(cls, expr: sp.Basic) -> Domain:
        """All that the assumptions of a formula's symbols allow."""
        chance, columns = random.Random(0), {}
        for symbol in sorted(expr.free_symbols, key=sp.default_sort_key):
            sizes = np.ceil(_SIZES) if symbol.is_integer else _SIZES
            pool = [0.0] * (not symbol.is_nonzero)
            pool += [size for size in sizes if not symbol.is_nonpositive]
            pool += [-size for size in sizes if not symbol.is_nonnegative]
            columns[symbol] = np.array(chance.choices(pool, k=96))
        return cls(columns, 96)

    def values(self, expr: sp.Basic) -> Array:
        """At each point; NaN if the formula cannot be run."""
        if expr not in self._values:
            with np.errstate(all="ignore"):
                try:
                    values = self._evaluate(expr)
                except (Unprintable, TypeError, OverflowError):
                    values = np.nan
            self._values[expr] = np.broadcast_to(values, self.size)
        return self._values[expr]

    def _evaluate(self, expr: sp.Basic) -> Array | float:
        if expr.is_Atom:
            return np.array(bool(expr)) if expr in (sp.true, sp.false) else float(expr)
        if expr.func in _FOLDS:
            return reduce(_FOLDS[expr.func], map(self.values, expr.args))
        if isinstance(expr, sp.Piecewise):
            tests = [self.values(test).astype(bool) for _, test in expr.args]
            return np.select(tests, [self.values(value) for value, _ in expr.args], np.nan)
        if expr.has(sp.Integral) or not expr.free_symbols <= self.columns.keys():
            return np.nan
        if all(isinstance(part, sp.Expr) for part in expr.args):
            slots = sp.symbols(f"a:{len(expr.args)}")
            return numpy_function(expr.func(*slots), slots)(*map(self.values, expr.args))
        symbols = sorted(expr.free_symbols, key=str)
        return numpy_function(expr, symbols)(*map(self.values, symbols))

    def take(self, index: Array, *facts: sp.Basic) -> Domain:
        columns = {symbol: column[index] for symbol, column in self.columns.items()}
        return Domain(columns, len(index), (*self.facts, *facts))

    def where(self, condition: sp.Basic) -> Domain:
        if condition == sp.true:
            return self
        return self.take(np.flatnonzero(self.values(condition) == 1), condition)

    def without(self, symbol: sp.Symbol) -> Domain:
        columns = {other: column for other, column in self.columns.items() if other != symbol}
        return Domain(columns, self.size, (fact for fact in self.facts if not fact.has(symbol)))

    def naming(self, symbol: sp.Symbol, expr: sp.Expr) -> Domain:
        """With one more symbol, which stands for a formula."""
        below_one = symbol.is_positive and self.sign(1 - expr) == 1
        facts = (*self.facts, *[sp.Gt(symbol, 0, evaluate=False), symbol < 1] * bool(below_one))
        return Domain({**self.columns, symbol: self.values(expr)}, self.size, facts)

    def fixing(self, symbol: sp.Symbol, value: sp.Expr) -> Domain | None:
        """The part in which a symbol has a value; None if the facts rule that out."""
        facts = [fact.xreplace({symbol: value}) for fact in self.facts]
        if sp.false in facts or sp.Eq(symbol, value) == sp.false:
            return None
        part = Domain({**self.columns, symbol: self.values(value)}, self.size)
        return reduce(Domain.where, facts, part)

    def spanning(self, variable: sp.Symbol, low: sp.Expr, high: sp.Expr) -> Domain:
        """With one more symbol, which runs between two ends."""
        below = sp.Le if variable.is_integer else sp.Lt
        pairs = [(low, variable), (variable, high), (low, high)]
        facts = [below(*pair, evaluate=False) for pair in pairs if _is_telling(*pair)]
        wider = self.take(np.repeat(np.arange(self.size), len(FRACTIONS)), *facts)
        start, end, share = wider.values(low), wider.values(high), np.tile(FRACTIONS, self.size)
        with np.errstate(all="ignore"):
            points = spread(start, end, share)
            # A sign at a point that rounding cannot tell from an end means nothing.
            clear = np.minimum(points - start, end - points) > 1e-11 * np.abs(points)
        column = np.round(points) if variable.is_integer else points
        whole = Domain({**wider.columns, variable: column}, wider.size, wider.facts)
        return whole if variable.is_integer else whole.take(np.flatnonzero(clear))

    def seen_sign(self, expr: sp.Expr) -> int:
        """1 if it is never seen below zero, -1 if never above, and else 0."""
        if expr.is_Mul:
            return int(np.prod([self.seen_sign(factor) for factor in expr.args]))
        if isinstance(expr, sp.exp) or (expr.is_Pow and self.seen_sign(expr.base) > 0):
            return 1
        if expr.is_Number:
            return -1 if expr.is_extended_negative else 1
        values = self.values(expr)
        above, below = (values > 0).any(), (values < 0).any()
        return int(above) - int(below) if above or below else int(bool(expr.is_nonnegative))

    def trusted_sign(self, expr: sp.Expr) -> int:
        """As `seen_sign`, but 0 if a factor might pass through zero between the points."""
        if expr.is_Mul:
            return int(np.prod([self.trusted_sign(factor) for factor in expr.args]))
        if expr.is_Pow:
            if expr.exp.is_even or expr.exp.is_integer is False:
                return 1
            if expr.exp.is_integer and not self.trusted_sign(expr.base):
                return 0
        seen = self.seen_sign(expr)
        if not seen or not expr.free_symbols or not isinstance(expr, _CROSSING):
            return seen
        if expr.is_Add and all(self.trusted_sign(term) == seen for term in expr.args):
            return seen
        return seen if self.sign(expr) or self.proves(seen * expr >= 0) else 0

    def may_vanish(self, expr: sp.Expr) -> bool:
        if expr.is_Mul:
            return any(map(self.may_vanish, expr.args))
        return not (expr.is_nonzero or (expr.is_Pow and expr.exp.is_negative) or self.sign(expr))

    def sign(self, expr: sp.Expr) -> int | None:
        """-1, 0 or 1 if that is proved to hold throughout."""
        if expr not in self._signs:
            self._signs[expr] = self._proved_sign(expr)
        return self._signs[expr]

    def _proved_sign(self, expr: sp.Expr) -> int | None:
        if expr == 0:
            return 0
        if expr.is_extended_positive or expr.is_extended_negative:
            return 1 if expr.is_extended_positive else -1
        if expr.is_Mul and all(signs := [self.sign(factor) for factor in expr.args]):
            return -1 if signs.count(-1) % 2 else 1
        if expr.is_Pow and (base := self.sign(expr.base)) and (base > 0 or expr.exp.is_Integer):
            return -1 if base < 0 and expr.exp.is_odd else 1
        if (simpler := of_same_sign(expr)) is not None:
            return self.sign(simpler)
        seen = self.seen_sign(expr)
        return seen if seen and self.proves(seen * expr > 0) else None

    def proves(self, condition: sp.Basic) -> bool:
        if condition in (sp.true, sp.false):
            return bool(condition)
        if any(_implies(fact, condition) for fact in self.facts):
            return True
        if not self.size or (self.values(condition) == 0).any() or not is_small(condition):
            return False
        point = {symbol.name: column[0] for symbol, column in self.columns.items()}
        symbols = list(self.columns)
        try:
            orders = (symbols, symbols[::-1]) if len(condition.free_symbols) > 1 else (symbols,)
            return any(Region(order, self.facts, point).proves(condition) for order in orders)
        except (Undecided, sp.PolynomialError):
            return False


def spread(start: Array, end: Array, share: Array) -> Array:
    """The point that lies a share of the way between two ends, which may be infinite."""
    odds = (share / (1 - share)) ** 1.5
    return np.select(
        [np.isfinite(end - start), np.isfinite(start), np.isfinite(end)],
        [start + share * (end - start), start + odds, end - odds],
        odds - 1 / odds,
    )


def of_same_sign(expr: sp.Expr) -> sp.Expr | None:
    """A simpler formula that has the same sign."""
    if isinstance(expr, fn.expm1 | fn.log1p):
        return expr.args[0]
    if isinstance(expr, sp.log):
        return expr.args[0] - 1
    number, rest = expr.as_coeff_Add()
    return (
        -number * (-number * rest).exp
        if isinstance(-number * rest, sp.exp) and number**2 == 1
        else None
    )


def _is_telling(low: sp.Expr, high: sp.Expr) -> bool:
    both = sp.Tuple(low, high)
    return bool(both.free_symbols) and not both.has(sp.oo, -sp.oo)


def _implies(fact: sp.Basic, condition: sp.Basic) -> bool:
    """Whether a fact is the condition, or a stricter one, with its terms arranged differently."""
    if not all(isinstance(part, sp.Lt | sp.Le | sp.Gt | sp.Ge) for part in (fact, condition)):
        return bool(fact == condition)
    strong_enough = fact.rel_op in ("<", ">") or condition.rel_op in ("<=", ">=")
    return strong_enough and fact.gts - fact.lts == condition.gts - condition.lts
