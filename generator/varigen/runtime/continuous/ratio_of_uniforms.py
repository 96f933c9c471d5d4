"""The ratio of uniforms about the mode, in a box that is bounded by interval arithmetic."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .. import recipes
from ..errors import DensityError, NotApplicable
from ..types import Array, Values
from .bounds import supremum
from .density import Density

if TYPE_CHECKING:
    from ..source import Source

LEAST_ACCEPTANCE = 0.01


class RatioOfUniforms:
    """Accepts x = mode + v/u if u**2 <= f(x)/f(mode), for 0 < u < 1 and v_low < v < v_high."""

    def __init__(self, density: Density) -> None:
        self._shape = shape = density.shape
        top = supremum(self._log_height, shape.low, shape.high)
        if top.log_value == np.inf:
            raise _unbounded("the density has a pole")
        self.mode, self._log_top = top.at, top.log_value
        try:
            self.v_low, self.v_high = -self._reach(-1, shape.low), self._reach(1, shape.high)
        except DensityError as error:
            raise NotApplicable(f"the ratio of uniforms has no box: {error.cause}") from None
        with np.errstate(all="ignore"):
            log_box = self._log_top + np.log(2 * (self.v_high - self.v_low))
            self.acceptance = float(np.exp(density.log_height_area - log_box))
        if not self.acceptance >= LEAST_ACCEPTANCE:
            raise NotApplicable(
                f"the ratio of uniforms would accept under {LEAST_ACCEPTANCE:.0%} of its trials"
            )

    def _log_height(self, x: Values) -> Values:
        return self._shape.kernel(x) - self._shape.log_peak

    def _reach(self, side: int, end: float) -> float:
        """The greatest |v| on one side of the mode."""
        if end == self.mode:
            return 0.0

        def log_v(x: Values) -> Values:
            return np.log(side * (x - self.mode)) + (self._log_height(x) - self._log_top) / 2

        bound = supremum(log_v, min(self.mode, end), max(self.mode, end))
        if bound.log_value > 700:
            tail = "right" if side > 0 else "left"
            raise _unbounded(f"the {tail} tail is heavier than 1/x**2")
        return float(np.exp(bound.log_value))

    def fill(self, source: Source, out: Array) -> None:
        recipes.fill(source, out, self._ratio_of_uniforms, ())

    def _ratio_of_uniforms(self, source: Source, count: int) -> recipes.Trial:
        shape = self._shape
        u = source.uniform(count)
        v = self.v_low + (self.v_high - self.v_low) * source.uniform(count)
        x = self.mode + v / u
        inside = np.clip(x, shape.low, shape.high)
        height = shape.log_height(inside)
        for cap in shape.caps:
            if (capped := (cap.left < inside) & (inside < cap.right)).any():
                height[capped] = cap.log_height(inside[capped])
        # Far out, a formula may overflow where it has no mass.
        under = (2 * np.log(u) + self._log_top <= height) & (height < np.inf)
        return recipes.Trial(x, under & (x == inside))


def _unbounded(cause: str) -> NotApplicable:
    return NotApplicable(f"the box of the ratio of uniforms is unbounded: {cause}")
