"""A law on an interval, worked out numerically from its log kernel."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..errors import DensityError
from ..types import Array, Formula, Values
from . import floats
from .cumulative import Cumulative, RootFinder
from .inverse import Inverse, solve
from .panels import Panels
from .quadrature import integrate
from .refusals import Divergent, Unresolved
from .shape import Shape

_WORST_ERROR = 1e-7


class Density:
    """Each part is computed when it is first needed, and never changed: threads may share it."""

    def __init__(
        self, log_kernel: Formula, low: float, high: float, shapes: tuple[Values, ...] = ()
    ) -> None:
        self.log_kernel = log_kernel
        self.low, self.high = float(low), float(high)
        self.shapes = tuple(shapes)

    @cached_property
    def shape(self) -> Shape:
        return Shape(self.log_kernel, self.low, self.high, self.shapes)

    @cached_property
    def log_area(self) -> float:
        return self.shape.log_peak + self.log_height_area

    @cached_property
    def log_height_area(self) -> float:
        """The log of the area under `shape.log_height`: exact even where `log_area` is huge."""
        return self.shape.log_floor + float(np.log(self._total))

    @cached_property
    def error(self) -> float:
        """An estimate of the greatest absolute error of the cdf."""
        errors = [min(cap.error, 1.0) for cap in self.shape.caps]
        return float((self._panels.error.sum() + (self._capped * errors).sum()) / self._total)

    @cached_property
    def beyond(self) -> float:
        """The share of the mass that lies beyond the largest floats, where quantiles are ±inf."""
        tails = [cap for cap in self.shape.caps if np.isinf(cap.anchor)]
        with np.errstate(under="ignore"):
            return sum(
                float(np.exp(cap.log_mass - self.log_height_area))
                * float((cap.mirrored() if cap.rightward else cap).below(-floats.HUGE))
                for cap in tails
            )

    @cached_property
    def mode(self) -> float:
        """A point of greatest density, or a pole."""
        from .bounds import supremum

        poles = [cap for cap in self.shape.caps if np.isfinite(cap.anchor) and cap.rate < 1 - 1e-6]
        if poles:
            return min(poles, key=lambda cap: cap.rate).anchor
        try:
            return supremum(self.shape.kernel, self.low, self.high).at
        except DensityError:  # Beside a 0/0 there may be no bound, but the highest piece is near.
            return float(self.shape.edges[np.argmax(self.shape.log_low)])

    def log_density(self, x: Values) -> Array:
        """Normalised, and accurate where the kernel's terms cancel; NaN where the formula is."""
        return self.shape.careful_log_height(x) - self.log_height_area

    def cdf(self, x: Values) -> Array:
        return self._tail(self._lower, np.asarray(x, np.float64), self.high)

    def sf(self, x: Values) -> Array:
        return self._tail(self._upper, -np.asarray(x, np.float64), -self.low)

    def ppf(self, level: Values) -> Array:
        level = np.asarray(level, np.float64)
        return self._quantile(level, 1 - level)

    def isf(self, level: Values) -> Array:
        level = np.asarray(level, np.float64)
        return self._quantile(1 - level, level)

    def solve(self, below: Array, above: Array, find_root: RootFinder | None = None) -> Array:
        """The points with these masses below and above them, to the accuracy of the cdf."""
        return solve(self._lower, self._upper, below, above, find_root)

    @cached_property
    def inverse(self) -> Inverse:
        return Inverse(self._lower, self._upper)

    def mean(self) -> float:
        """±inf if one tail's integral diverges, and NaN if both do."""
        return self._centre + self._lean

    def var(self) -> float:
        """Infinite if the second moment diverges, and NaN if there is no mean either."""
        if not np.isfinite(self._lean):
            return abs(self._lean)
        return self._second_moment - self._lean * self._lean

    @cached_property
    def _panels(self) -> Panels:
        panels = integrate(self.shape)
        if not panels.error.sum() < _WORST_ERROR * (panels.mass.sum() + self._capped.sum()):
            place = float(panels.left[np.argmax(panels.error)]) if panels.size else None
            raise Unresolved("the density has structure that cannot be resolved", place)
        return panels

    @cached_property
    def _capped(self) -> Array:
        with np.errstate(under="ignore"):
            return np.exp([cap.log_mass - self.shape.log_floor for cap in self.shape.caps])

    @cached_property
    def _total(self) -> float:
        return float(self._panels.mass.sum() + self._capped.sum())

    @cached_property
    def _lower(self) -> Cumulative:
        return self._cumulative(mirrored=False)

    @cached_property
    def _upper(self) -> Cumulative:
        return self._cumulative(mirrored=True)

    def _cumulative(self, mirrored: bool) -> Cumulative:
        unit, log_unit = 1 / self._total, -self.log_height_area
        return Cumulative(self._panels, self.shape.caps, unit, log_unit, mirrored)

    def _tail(self, side: Cumulative, x: Array, end: float) -> Array:
        mass = side.below(x.ravel()).reshape(x.shape)
        return np.where(x >= min(end, side.right[-1]), 1.0, mass)

    def _quantile(self, below: Array, above: Array) -> Array:
        shape, below, above = below.shape, below.ravel(), np.ravel(above)
        inside = (below > 0) & (above > 0)
        x = np.empty(below.size)
        self.inverse.approximate(np.where(inside, below, 0.0), x)
        missed = np.flatnonzero(np.isnan(x) & inside)
        if missed.size:
            x[missed] = self.solve(below[missed], above[missed])
        x[below == 0], x[above == 0] = self.low, self.high
        return x.reshape(shape)

    @cached_property
    def _centre(self) -> float:
        """The median, or the pole that it lies beside: moments about it do not cancel."""
        median = float(self._lower.solve(np.array([0.5]))[0])
        for cap in self.shape.caps:
            if cap.left <= median <= cap.right:
                return cap.anchor if np.isfinite(cap.anchor) else 0.0
        return median

    @cached_property
    def _lean(self) -> float:
        return self._moment(1, side=1) - self._moment(1, side=-1)

    @cached_property
    def _second_moment(self) -> float:
        return self._moment(2, side=1) + self._moment(2, side=-1)

    def _moment(self, order: int, side: int) -> float:
        """E|X - centre|**order over one side of the centre: the area of another density."""
        centre, kernel = self._centre, self.shape.kernel
        if (self.sf(centre) if side > 0 else self.cdf(centre)) == 0:
            return 0.0
        ends = (centre, self.high) if side > 0 else (self.low, centre)
        weighted = Density(lambda x: kernel(x) + order * np.log(side * (x - centre)), *ends)
        try:
            shift = weighted.shape.log_peak - self.shape.log_peak
        except Divergent:
            return np.inf
        with np.errstate(all="ignore"):
            return float(np.exp(shift + weighted.log_height_area - self.log_height_area))
