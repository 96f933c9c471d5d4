"""A log kernel at fixed shapes, in each of the three arithmetics."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arithmetic.enclosure import Enclosure, enclose
from ..types import Array, Formula, Values


@dataclass(frozen=True)
class Kernel:
    """Its methods expect to run under `np.errstate(all="ignore")`."""

    function: Formula
    shapes: tuple[Values, ...] = ()

    def __call__(self, x: Values) -> Values:
        return self.function(x, *self.shapes)

    def plain(self, x: Array, offset: float = 0.0) -> Array:
        """The values less `offset`, in float64."""
        return np.subtract(self(x), offset, out=np.empty(x.shape))

    def parts(self, x: Values, step: Values = 0.0) -> tuple[Array, Array]:
        """The values at the exact sums x + step, as a leading float and a correction."""
        from ..arithmetic.precise import Precise, evaluate

        x, step = np.broadcast_arrays(np.asarray(x, np.float64), np.asarray(step, np.float64))
        value = evaluate(self.function, Precise(x.ravel()) + step.ravel(), *self.shapes)
        leading, correction = np.empty((2, x.size))
        leading[:], correction[:] = value.high, np.where(np.isfinite(value.high), value.low, 0.0)
        return leading.reshape(x.shape), correction.reshape(x.shape)

    def precise(self, x: Values, offset: float = 0.0, step: Values = 0.0) -> Array:
        """The values at x + step less `offset`, with one rounding at the end."""
        leading, correction = self.parts(x, step)
        return (leading - offset) + correction

    def enclose(self, left: Array, right: Array) -> Enclosure:
        return enclose(self, left, right)

    def past_overflow(self) -> Kernel:
        """The same kernel, read from its enclosures wherever its terms overflow or underflow.

        That is slow, but an enclosure takes logarithms of numbers that float64 cannot hold.
        """
        from ..arithmetic import precise

        def log_kernel(x: Values) -> Values:
            values = self(x)
            if isinstance(x, Enclosure):
                return values
            at, rounded = precise.lift(x).high, precise.lift(values).high
            found = self.enclose(at, at)
            low, high = found.value.reshape(2, *at.shape)
            spread = high - low
            sound = ~found.maybe_undefined.reshape(at.shape) & (spread < 1e-9 + 1e-13 * abs(low))
            astray = sound & ~(abs(rounded - low) <= 2 * spread + 1e-11)
            return np.where(astray, low + spread / 2, values)

        return Kernel(log_kernel)
