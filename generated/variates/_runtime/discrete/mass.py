"""A law on the integers, worked out numerically from its log kernel."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..types import Array, Formula, Values
from .beyond import EDGE
from .kernel import Kernel
from .outline import Outline
from .ranges import LARGEST

_DRAWN_DEPTH = 70.0  # A share of exp(-70) is far below what random words resolve.
_FULL_DEPTH = 745.0  # where float64 underflows


class Mass:
    """Each part is computed when it is first needed, and never changed: threads may share it."""

    def __init__(
        self, log_kernel: Formula, low: float, high: float, shapes: tuple[Values, ...] = ()
    ) -> None:
        """The ends are ints or infinities."""
        self._kernel = Kernel(log_kernel, tuple(shapes))
        self.low, self.high = low, high

    @property
    def beyond(self) -> float:
        """The share of the mass that lies beyond int64."""
        return self.outline.outside / self.outline.total

    @cached_property
    def outline(self) -> Outline:
        """Deep enough into the tails for drawing."""
        with np.errstate(all="ignore"):
            return Outline(self._kernel, self.low, self.high, _DRAWN_DEPTH)

    @cached_property
    def full_outline(self) -> Outline:
        """Deep enough for every probability that float64 can hold."""
        with np.errstate(all="ignore"):
            return Outline(self._kernel, self.low, self.high, _FULL_DEPTH)

    @property
    def log_area(self) -> float:
        return sum(self.outline.cover.kernel.origin) + float(np.log(self.outline.total))

    @property
    def proved(self) -> bool:
        """Whether interval arithmetic bounded every weight that was not read."""
        return self.outline.cover.proved and all(part.proved for part in self.outline.outer)

    def log_density(self, k: Values) -> Array:
        """Normalised, and accurate where the kernel's terms cancel; NaN where the formula is."""
        k, kernel = np.asarray(k), self.outline.cover.kernel
        with np.errstate(all="ignore"):
            heights = kernel.lowered(*kernel.parts(k.ravel())).reshape(k.shape)
            return heights - np.log(self.outline.total)

    def cdf(self, k: Values) -> Array:
        return self._probability(np.asarray(k), upper=False)

    def sf(self, k: Values) -> Array:
        return self._probability(np.asarray(k), upper=True)

    def ppf(self, level: Values) -> Array:
        return self._quantile(np.asarray(level, np.float64), upper=False)

    def isf(self, level: Values) -> Array:
        return self._quantile(np.asarray(level, np.float64), upper=True)

    def mean(self) -> float:
        """±inf if one tail's sum diverges, and NaN if both do."""
        return self.full_outline.sums.centre + self._moment(1)

    def var(self) -> float:
        """Infinite if the second moment diverges, and NaN if there is no mean either."""
        lean = self._moment(1)
        return max(self._moment(2) - lean * lean, 0.0) if np.isfinite(lean) else abs(lean)

    def _moment(self, order: int) -> float:
        outline = self.full_outline
        with np.errstate(all="ignore"):
            total = outline.sums.moment(order)
            for weight, density, _ in outline.outer:
                if density is not None:
                    lean = np.float64(density.mean() - outline.sums.centre)
                    moment = lean if order == 1 else density.var() + lean * lean
                    total += moment if np.isinf(moment) else weight * moment
        return float(total / outline.total)

    def _probability(self, points: Array, upper: bool) -> Array:
        outline, k = self.full_outline, points.ravel()
        with np.errstate(all="ignore"):
            if k.dtype.kind == "i":
                return outline.probability(k.astype(np.int64), upper).reshape(points.shape)
            k = np.floor(k)
            whole = np.where(k < EDGE, k.clip(min=-EDGE).astype(np.int64), LARGEST)
            values = outline.probability(whole, upper)
            sides = zip(outline.outer, (k < -EDGE, k >= EDGE), (False, True), strict=True)
            for (weight, density, _), far, above in sides:
                tail: Values = 0.0
                if density is not None and far.any():
                    tail = (density.sf if above else density.cdf)(k[far]) * weight / outline.total
                values[far] = tail if above == upper else 1 - tail
        return np.where(np.isnan(k), np.nan, values).reshape(points.shape)

    def _quantile(self, levels: Array, upper: bool) -> Array:
        outline, level = self.full_outline, levels.ravel()
        with np.errstate(all="ignore"):
            cell, count = outline.cell_at(level, upper), outline.sums.first.size
            k = outline.quantile(cell.clip(0, count - 1), level, upper).astype(np.float64)
            sides = zip(outline.outer, (cell < 0, cell >= count), (False, True), strict=True)
            for (weight, density, _), far, above in sides:
                if density is not None and far.any():
                    tail = (level[far] if above == upper else 1 - level[far]) * outline.total
                    k[far] = (density.isf if above else density.ppf)((tail / weight).clip(0, 1))
        return np.where(np.isnan(level), np.nan, k).reshape(levels.shape)
