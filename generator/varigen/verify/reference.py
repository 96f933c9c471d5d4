"""The law that one formula of a spec describes at one example, worked out from it alone."""

from __future__ import annotations

import functools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence

import mpmath
import numpy as np
import sympy as sp

from varigen.spec.model import Example, UnivariateSpec
from varigen.verify import landmarks
from varigen.verify.evaluation import Real, evaluator, value_of
from varigen.verify.fit import Floats
from varigen.verify.quadrature import Integral, Tails
from varigen.verify.rays import Ray, rays
from varigen.verify.residues import LONGEST_PERIOD, Residues, period

LAW_KEYS = ("pdf", "pmf", "logpdf", "logpmf", "cdf", "sf", "hazard")
_LISTED = 2_048

precisely = mpmath.workprec(128)
"""A decorator for the arithmetic on places, which must resolve far less than one float."""


class NoLaw(Exception):
    """The formula has no finite, positive area."""


class Reference(ABC):
    """Points may be floats, ints or mpfs; the results are floats."""

    error = 0.0
    """A bound on the error of the cdf, and on the relative error of the density."""

    def __init__(self, spec: UnivariateSpec, example: Example, key: str) -> None:
        self.discrete = spec.discrete
        self.low, self.high = ends(spec.bounds, example, spec.discrete)
        self._x, self._example = spec.variable, example
        self._formula = spec.formulas[key].expr
        self.cuts = landmarks.cuts(self._formula, self._x, example, self.low, self.high)
        self._tails_at = functools.cache(self._tails)

    @precisely
    def tails(self, x: Real) -> Tails:
        x = mpmath.floor(x) if self.discrete else mpmath.mpf(x)
        if x >= self.high:
            return Tails(1.0, 0.0)
        if x < self.low or (x == self.low and not (self.discrete and mpmath.isfinite(x))):
            return Tails(0.0, 1.0)
        return self._tails_at(x)

    @precisely
    def density(self, x: Real) -> float:
        """The normalised pdf or pmf; NaN at a point where the formula is undefined."""
        return float(self._density(mpmath.mpf(x))) if self.low <= x <= self.high else 0.0

    def table(self, points: Iterable[Real]) -> Floats:
        """The four parts of `Tails` as rows, with a column for each point."""
        return np.array([self.tails(x) for x in points]).reshape(-1, 4).T

    @abstractmethod
    def landmarks(self) -> list[Real]:
        """Ascending points between which the law does nothing sudden."""

    @abstractmethod
    def _tails(self, x: Real) -> Tails: ...

    @abstractmethod
    def _density(self, x: Real) -> Real: ...

    def _rays(self, function: Callable[[Real], Real]) -> list[Ray]:
        return rays(function, [self.low, *self.cuts, self.high], self.discrete)

    def _hints(self, given: Sequence[float] = ()) -> list[Real]:
        own = landmarks.constants(self._formula, self._x, self._example)
        return [*own, *map(mpmath.mpf, given)]


class FromDensity(Reference):
    def __init__(
        self, spec: UnivariateSpec, example: Example, key: str, hints: Sequence[float]
    ) -> None:
        super().__init__(spec, example, key)
        kernel = sp.exp(self._formula, evaluate=False) if key.startswith("log") else self._formula
        self._kernel = evaluator(kernel, [self._x], example)
        self._integral = self._integrated(self._hints(hints))
        if not 0 < self._integral.total < math.inf:
            size = "infinite" if self._integral.total else "zero"
            raise NoLaw(f"the {'sum' if self.discrete else 'integral'} of `{key}` is {size}")
        self.error = self._integral.error / self._integral.total

    def _integrated(self, hints: list[Real]) -> Integral | Residues:
        length = period(self._formula, self._x, self._example) if self.discrete else 1
        if 1 < length <= LONGEST_PERIOD:
            return Residues(self._kernel, [self.low, *self.cuts, self.high], hints, int(length))
        if length > 1:
            # No polynomial foresees such a formula, so the likeliest values are all looked at.
            first = self.low if mpmath.isfinite(self.low) else min(self.high, _LISTED / 2) - _LISTED
            hints += [first + step for step in range(int(min(self.high - first, _LISTED)))]
        return Integral(self._rays(self._kernel), hints)

    @precisely
    def landmarks(self) -> list[Real]:
        return self._integral.landmarks()

    def _tails(self, x: Real) -> Tails:
        below, above, *errors = (part / self._integral.total for part in self._integral.tails(x))
        error = errors[0] * above + errors[1] * below
        return Tails(below, above, error, error)

    def _density(self, x: Real) -> Real:
        return self._kernel(x) / (self._integral.unit * self._integral.total)


class FromHazard(Reference):
    def __init__(self, spec: UnivariateSpec, example: Example, hints: Sequence[float]) -> None:
        super().__init__(spec, example, "hazard")
        self._hazard = evaluator(self._formula, [self._x], example)
        self.integral = Integral(self._rays(self._hazard), self._hints(hints), hazard=True)
        self._mass = -math.expm1(-self.integral.total)
        if not self._mass > 0:
            raise NoLaw("the integral of `hazard` is zero")
        self.error = max(self._tails(x).below_error for x in self.landmarks())

    @precisely
    def landmarks(self) -> list[Real]:
        return self.integral.landmarks()

    def _tails(self, x: Real) -> Tails:
        before, after, error, later_error = self.integral.tails(x)
        alive = math.exp(-before) / self._mass
        if after < 100:
            error += math.exp(-after) * later_error * -math.expm1(-before) / self._mass
        error = alive * min(error, 1)
        return Tails(-math.expm1(-before) / self._mass, -alive * math.expm1(-after), error, error)

    def _density(self, x: Real) -> Real:
        return self._hazard(x) * mpmath.exp(-self.integral.tails(x).below) / self._mass


class FromCumulative(Reference):
    """From a cdf or a survival function, which needs no quadrature."""

    def __init__(self, spec: UnivariateSpec, example: Example, key: str) -> None:
        super().__init__(spec, example, key)
        rest = _difference(sp.S.One, self._formula)
        pair = (self._formula, rest) if key == "cdf" else (rest, self._formula)
        self._cdf, self._sf = (evaluator(part, [self._x], example, 160) for part in pair)
        other = sp.Dummy(**self._x.assumptions0)
        rise = _difference(self._formula.xreplace({self._x: other}), self._formula)
        self._rise = evaluator(rise, (self._x, other)[:: 1 if key == "cdf" else -1], example)
        whole = ends((spec.support.low, spec.support.high), example, spec.discrete)
        self._first = self._both(self.low - self.discrete) if self.low > whole[0] else (0, 1)
        self._last = self._both(self.high) if self.high < whole[1] else (1, 0)
        self._mass = _between(self._first, self._last)
        if not self._mass > 0:
            raise NoLaw("`truncate` leaves no mass")

    @precisely
    def landmarks(self) -> list[Real]:
        hints = self._hints()
        return sorted({ray.point(d) for ray in self._rays(self._cdf) for d in ray.grid(hints)})

    def _both(self, x: Real) -> tuple[Real, Real]:
        """The cdf and its complement; a complement below 1e-20 is worked out on its own."""
        below = self._cdf(x)
        return below, self._sf(x) if 1 - below < 1e-20 else 1 - below

    def _tails(self, x: Real) -> Tails:
        here = self._both(x)
        parts = _between(self._first, here), _between(here, self._last)
        return Tails(*(float(part / self._mass) for part in parts))

    def _density(self, x: Real) -> Real:
        if self.discrete:
            before = self._both(x - 1) if x > self.low else self._first
            return _between(before, self._both(x)) / self._mass
        step = 2.0**-60 * min(abs(x) or 1e-30, x - self.low, self.high - x)
        left, right = mpmath.fsub(x, step, exact=True), mpmath.fadd(x, step, exact=True)
        return self._rise(left, right) / (2 * step * self._mass) if step else mpmath.nan


def _difference(first: sp.Expr, second: sp.Expr) -> sp.Expr:
    """Left as it stands, for the evaluator to work out with as many bits as cancel."""
    return sp.Add(first, sp.Mul(-1, second, evaluate=False), evaluate=False)


def _between(left: tuple[Real, Real], right: tuple[Real, Real]) -> Real:
    """The mass between two points, each with its two tails, from the tail that does not cancel."""
    return right[0] - left[0] if left[0] < 0.5 else left[1] - right[1]


@precisely
def reference(
    spec: UnivariateSpec, example: Example, hints: Sequence[float] = (), key: str | None = None
) -> Reference:
    """The law of the formula `key`, by default the density; `hints` are only places to look."""
    key = key or next(key for key in LAW_KEYS if key in spec.formulas)
    if key in ("cdf", "sf"):
        return FromCumulative(spec, example, key)
    if key == "hazard":
        return FromHazard(spec, example, hints)
    return FromDensity(spec, example, key, hints)


@precisely
def ends(bounds: Sequence[sp.Expr], example: Example, discrete: bool) -> tuple[Real, Real]:
    low, high = (value_of(end, example, landmarks.EXACT_BITS) for end in bounds)
    if discrete:
        # An end such as n*p may miss its integer by the rounding of p.
        return mpmath.ceil(low - 1e-9), mpmath.floor(high + 1e-9)
    return low, high


def spread(points: Sequence[Real], count: int) -> Sequence[Real]:
    """At most `count` of the points, evenly through their order."""
    return points[:: len(points) // count + 1]
