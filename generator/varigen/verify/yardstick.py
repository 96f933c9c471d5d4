"""What a module may give at one example: the reference, widened by the spacing of floats."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from varigen.verify.fit import Floats
from varigen.verify.reference import Reference, spread

_ROUNDINGS = 8
"""The floats by which a right value may be off."""
_MOST_SINGLE_COUNTS = 200
_LARGEST_COUNT = float(np.nextafter(2.0**63, 0))


class Bounds(NamedTuple):
    least: Floats
    most: Floats


class Yardstick:
    def __init__(
        self, reference: Reference, quantiles: Iterable[float], location: float, scale: float
    ) -> None:
        """A module rounds a value twice: in its standard form, and once moved and scaled."""
        self.reference = reference
        self.discrete = reference.discrete
        self.largest = _LARGEST_COUNT if self.discrete else sys.float_info.max
        self._least_blur = (
            _ROUNDINGS * np.spacing(abs(location)) + max(abs(scale), 1) * sys.float_info.min
        )
        self.edges = self._edges(quantiles)
        """Ascending ends of bins, far into both tails."""
        self.below, self.above = self.tails(self.edges)

    @property
    def beyond(self) -> float:
        """The mass that the type of a draw cannot hold."""
        lower, upper = (self.reference.tails(end) for end in (-self.largest, self.largest))
        return lower.below + upper.above

    def blur(self, x: Any) -> Floats:
        """How far rounding may have moved these values; whole numbers below 2**53 are exact."""
        size = np.minimum(np.abs(np.asarray(x, np.float64)), self.largest / 2)
        if self.discrete:
            return np.where(size < 2.0**53, 0, _ROUNDINGS * np.spacing(size))
        return _ROUNDINGS * np.spacing(size) + self._least_blur

    def tails(self, x: NDArray[Any], quantiles: bool = False) -> tuple[Bounds, Bounds]:
        """Bounds on the cdf and on the sf; for `quantiles`, on the levels that lead to x."""
        if x.dtype.kind == "i":
            steps = self.blur(x).astype(np.int64).astype(object)
            left, right = x - steps, x + steps
        else:
            left = np.minimum(x - self.blur(x), self.largest) - (quantiles and self.discrete)
            right = np.maximum(x + self.blur(x), -self.largest)
            right = np.where(right >= self.largest, np.inf, right)
            left = np.where(left <= -self.largest, -np.inf, left)
        first, last = (self.reference.table(side.tolist()) for side in (left, right))
        below = Bounds(first[0] - first[2], last[0] + last[2])
        return below, Bounds(last[1] - last[3], first[1] + first[3])

    def _edges(self, quantiles: Iterable[float]) -> NDArray[Any]:
        law = self.reference
        points = [*quantiles, *law.cuts, *spread(law.landmarks(), 24)]
        if self.discrete:
            points += [cut - 1 for cut in law.cuts]
        inside = [x for x in points if law.low <= x <= law.high and abs(x) < self.largest]
        inside = [x for x in inside if not np.isnan(law.tails(x).below)]
        if not self.discrete:
            return np.unique([float(x) for x in inside])
        # Neighbours of the middle are bins of their own, as are the values of a narrow law.
        whole = sorted({int(x) for x in inside}) or [0]
        middle = next((k for k in whole if law.tails(k).below >= 0.5), whole[-1])
        near = range(middle - _MOST_SINGLE_COUNTS // 2, middle + _MOST_SINGLE_COUNTS // 2)
        singles = (k for k in near if abs(k) < self.largest and min(law.tails(k)[:2]) > 1e-9)
        return np.unique(np.array([*whole, *singles], np.int64))
