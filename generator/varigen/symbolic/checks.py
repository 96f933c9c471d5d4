"""Try closed forms as they will be printed, at many parameters and far into both tails.

The mass of a short stretch, by the formula, must be what quadrature of the kernel gives. That
holds only if the formula is right and free of noise at the scale of the tail.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import sympy as sp

from varigen import functions as fn
from varigen.emit.numeric import numpy_function
from varigen.emit.printer import Unprintable
from varigen.runtime.types import Array
from varigen.symbolic.domain import FRACTIONS, spread
from varigen.symbolic.tails import Span

_LEVELS = np.array([1e-100, 1e-40, 1e-17, 1e-11, 1e-6, 1e-3, 0.03, 0.17, 0.31, 0.47])
_TOLERANCE = 1e-9
_ROUNDING = 1e-14
_FEW_FLOATS = 1e-15
_LARGEST, _LARGEST_COUNT = 1e280, 2.0**44
_LARGEST_INCOMPLETE_SHAPE = 1e4
INCOMPLETE = (fn.gammainc, fn.gammaincc, fn.betainc, fn.betaincc)
_LOBATTO = (
    np.array([-1, -((3 / 7) ** 0.5), 0, (3 / 7) ** 0.5, 1]),
    np.array([9, 49, 64, 49, 9]) / 90,
)
_RULES = (_LOBATTO, np.polynomial.legendre.leggauss(6))
"""The rougher rule reaches the ends of a stretch, so the two differ wherever it has a kink."""
_SIGN_BIT = np.int64(-(2**63))


class Trial:
    """Arrays have a row for each setting of the parameters, and a column for each level."""

    def __init__(
        self,
        span: Span,
        shapes: Sequence[sp.Symbol],
        log_density: sp.Expr,
        cdf: sp.Expr,
        sf: sp.Expr,
    ) -> None:
        self._span, self._shapes, self._masses = span, tuple(shapes), (cdf, sf)
        self._log_density = log_density
        self._discrete = bool(span.z.is_integer)
        self._largest = _LARGEST_COUNT if self._discrete else _LARGEST
        columns = [span.parameters.values(part) for part in (span.low, span.high, *shapes)]
        rows = np.unique(np.column_stack(columns).astype(np.float64), axis=0)
        sizes = np.abs(rows[:, 2:]).max(axis=1, initial=1)
        # The runtime leaves larger shapes of these functions to its numerics.
        kept = sizes <= (_LARGEST_INCOMPLETE_SHAPE if cdf.has(*INCOMPLETE) else np.inf)
        self._low, self._high, *self._values = rows[kept].T[:, :, None]
        self._size = sizes[kept, None]

    def masses_hold(self, in_tails: bool = True) -> bool:
        """Whether the cdf, the sf and the area are accurate; or only whether the area is."""
        levels = _LEVELS if in_tails else _LEVELS[-3:]
        try:
            with np.errstate(all="ignore"):
                tails = (self._tail_holds(upper, levels, in_tails) for upper in (False, True))
                return bool(self._low.size) and all(tails)
        except Unprintable:
            return False

    def inverse_holds(self, inverse: sp.Expr, upper: bool) -> bool:
        """Whether each level lies between the masses on either side of its point."""
        levels = np.concatenate([_LEVELS, [0.5], 1 - _LEVELS[3:], [1 - 2.0**-53]])
        try:
            with np.errstate(all="ignore"):
                z = self._run(inverse, levels + 0 * self._size, self._span.u)
                return not np.isnan(z).any() and self._brackets(z, levels, upper)
        except Unprintable:
            return False

    def _brackets(self, z: Array, levels: Array, upper: bool) -> bool:
        largest = self._largest
        z = np.clip(np.clip(z, self._low, self._high) if self._discrete else z, -largest, largest)
        room = np.abs(np.minimum(z - self._low, self._high - z))
        leeway = np.minimum(np.abs(z) * 1e-12, room * 1e-7) + np.abs(z) * _FEW_FLOATS
        step = 1.0 if self._discrete else leeway + 1 / _LARGEST
        before = np.where(z > -largest, z - step, -np.inf)
        after = np.where(z < largest, z + step * (not self._discrete), np.inf)
        inner, outer = (after, before) if upper else (before, after)
        slack = _TOLERANCE * np.minimum(levels, 1 - levels) + 1e-12 * levels
        least, most = self._mass(inner, upper), self._mass(outer, upper)
        return bool(((least <= levels + slack) & (most >= levels - slack)).all())

    def _tail_holds(self, upper: bool, levels: Array, strict: bool) -> bool:
        # A formula that is badly wrong hides its faults from its own quantiles.
        z = np.hstack([self._quantiles(upper, levels), *[self._grid()] * strict])
        mass, other = self._mass(z, upper), self._mass(z, not upper)
        start, end, expected, doubt = (self._count if self._discrete else self._stretch)(z)
        first, last = self._mass(start, upper), self._mass(end, upper)
        rounding = _ROUNDING * (300 + self._size * np.log1p(self._size))
        slack = doubt + (_TOLERANCE + rounding) * expected + 1e-11 * np.maximum(first, last)
        agrees = np.abs((first - last if upper else last - first) - expected) <= slack + 1e-110
        agrees &= np.abs(mass + other - 1) <= 1e-11 + doubt
        unseen = (np.abs(z) >= self._largest / 2) | (np.isinf(doubt) & ~np.isnan(mass))
        return bool((agrees | unseen).all()) and (not strict or self._is_defined_far_out(upper))

    def _is_defined_far_out(self, upper: bool) -> bool:
        sizes = np.array([1e9, 1e100, self._largest])
        far = np.clip(np.hstack([-sizes, sizes]), self._low, self._high)
        if self._discrete:
            return not np.isnan(self._mass(far, upper)).any()
        # A standardised point may round to an end, unless that end is 0.
        far = np.where(far == 0, np.copysign(1 / _LARGEST, self._low + self._high), far)
        return not np.isnan(self._run(self._masses[upper], far)).any()

    def _count(self, k: Array) -> tuple[Array, Array, Array, Array]:
        return k - 1, k, np.exp(self._run(self._log_density, k)), 0 * k

    def _stretch(self, z: Array) -> tuple[Array, Array, Array, Array]:
        """A stretch around z, its mass by quadrature, and how far that may be off."""
        room = np.minimum(z - self._low, self._high - z)
        density = np.exp(self._run(self._log_density, z))
        tail = np.minimum(self._mass(z, False), self._mass(z, True))
        radius = np.fmin(np.minimum(room, np.abs(z)) / 50, (tail + 1e-100) / density / 20)
        radius = np.maximum(radius, np.abs(z) * 1e-13)
        start, end = z - radius, z + radius
        radius = (end - start) / 2
        rough, fine = (
            sum(
                weight * np.exp(self._run(self._log_density, z + node * radius) + np.log(radius))
                for node, weight in zip(*rule, strict=True)
            )
            for rule in _RULES
        )
        doubt = 30 * np.abs(fine - rough) + 2 * _FEW_FLOATS * np.abs(z) * density
        resolved = (room > 10 * radius) & (np.minimum(room, np.abs(z)) > 1 / _LARGEST)
        return (
            start,
            end,
            np.asarray(fine),
            np.where(resolved, np.nan_to_num(doubt, posinf=0.0), np.inf),
        )

    def _grid(self) -> Array:
        points = spread(self._low, self._high, np.array(FRACTIONS))
        return np.round(points) if self._discrete else points

    def _quantiles(self, upper: bool, levels: Array) -> Array:
        """By bisection, over the order of the floats."""
        largest = self._largest
        ends = (np.clip(end, -largest, largest) + 0 * levels for end in (self._low, self._high))
        low, high = map(_rank, ends)
        for _ in range(64):
            middle = (low >> 1) + (high >> 1) + (low & high & 1)
            point = _unrank(middle)
            mass = self._mass(np.floor(point) if self._discrete else point, upper)
            reached = ~(mass > levels) if upper else ~(mass < levels)
            low, high = np.where(reached, low, middle), np.where(reached, middle, high)
        return np.floor(_unrank(high)) if self._discrete else _unrank(high)

    def _mass(self, z: Array, upper: bool) -> Array:
        """As the runtime takes it: from the formula only within the support."""
        values = self._run(self._masses[upper], np.clip(z, self._low, self._high))
        below = z < self._low if self._discrete else z <= self._low
        below |= z == -np.inf
        return np.where(z >= self._high, not upper, np.where(below, upper, values))

    def _run(self, expr: sp.Expr, points: Array, variable: sp.Symbol | None = None) -> Array:
        function = numpy_function(expr, (variable or self._span.z, *self._shapes))
        return np.broadcast_to(function(points, *self._values), points.shape)


def _rank(values: Array) -> Array:
    bits = values.view(np.int64)
    return np.where(bits < 0, _SIGN_BIT - bits, bits)


def _unrank(ranks: Array) -> Array:
    return np.where(ranks < 0, _SIGN_BIT - ranks, ranks).view(np.float64)
