"""Sum a pmf with a pattern, such as one on the odd numbers, as several smooth ones."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import mpmath
import sympy as sp

from varigen.spec.model import Example
from varigen.verify.evaluation import Real, value_of
from varigen.verify.quadrature import Integral, Tails
from varigen.verify.rays import rays

LONGEST_PERIOD = 32


def period(expr: sp.Basic, k: sp.Symbol, example: Example) -> float:
    """The length of the formula's pattern: 1 if it has none, infinite if it never repeats."""
    length = 1
    for argument, turn in _repeating(expr, k):
        slope = argument.diff(k) / turn
        share = math.nan if slope.has(k) else value_of(slope, example)
        repeats = (n for n in range(1, LONGEST_PERIOD + 1) if _is_whole(n * share))
        if (found := next(repeats, None)) is None:
            return math.inf
        length = math.lcm(length, found)
    return length


def _repeating(expr: sp.Basic, k: sp.Symbol) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Each argument of a periodic function, with the period."""
    for part in sp.preorder_traversal(expr):
        if not part.has(k):
            continue
        if isinstance(part, sp.Mod):
            yield part.args[0], part.args[1]
        elif isinstance(part, sp.floor | sp.ceiling):
            yield part.args[0], sp.S.One
        elif isinstance(part, sp.sin | sp.cos | sp.tan | sp.cot):
            yield part.args[0], 2 * sp.pi
        elif part.is_Pow and not part.base.has(k) and part.base.could_extract_minus_sign():
            yield part.exp, sp.Integer(2)


def _is_whole(number: Real) -> bool:
    return bool(mpmath.isfinite(number) and abs(number - mpmath.nint(number)) < 1e-20)


class Residues:
    """An `Integral` over the integers, as one for each remainder on division by the period."""

    def __init__(
        self,
        function: Callable[[Real], Real],
        places: Sequence[Real],
        hints: Sequence[Real],
        length: int,
    ) -> None:
        self._length = length
        self._parts = {}
        for rest in range(length):
            low, *cuts, high = ((place - rest) / length for place in places)
            low, high = mpmath.ceil(low), mpmath.floor(high)
            inner = [low, *(cut for cut in cuts if low < cut <= high), high]
            if low <= high:
                own = rays(partial(self._term, function, rest), inner, discrete=True)
                self._parts[rest] = Integral(own, [hint / length for hint in hints])
        self._parts = {rest: part for rest, part in self._parts.items() if part.total}
        self.unit = max((part.unit for part in self._parts.values()), default=1)
        self.total, _, self.error, _ = self.tails(mpmath.inf)

    def _term(self, function: Callable[[Real], Real], rest: int, j: Real) -> Real:
        return function(mpmath.fadd(mpmath.fmul(self._length, j, exact=True), rest, prec=1_400))

    def landmarks(self) -> list[Real]:
        parts = self._parts.items()
        return sorted(self._length * j + rest for rest, part in parts for j in part.landmarks())

    def tails(self, x: Real) -> Tails:
        sums = [0.0] * 4
        for rest, part in self._parts.items():
            own = part.tails(mpmath.floor((x - rest) / self._length))
            weight = float(part.unit / self.unit)
            sums = [total + weight * value for total, value in zip(sums, own, strict=True)]
        return Tails(*sums)
