"""The mass that no finite box covers: beside a pole, or in a tail beyond the formula's reach.

Let t be the depth into a cap: the logarithm of the distance from the pole, or from 0 in a tail,
counted from the cap's open side. The mass deeper than t is exp(-rate t), a power law in x, or
that with one of two corrections: a `drift` of the rate, for a power of log x, or a `bend` that
fades with depth, for a second and weaker power of x.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..types import Array, Values


@dataclass(frozen=True)
class Cap:
    """A stretch whose law is extrapolated from the formula beside it."""

    left: float
    right: float
    """The outer end of a tail is infinite."""
    rightward: bool
    """Whether the pole or the infinity is at the right."""
    log_mass: float = np.inf
    """On the scale of `Shape.log_height`; infinite if the integral diverges."""
    error: float = np.inf
    """An estimate of the relative error of the mass."""
    rate: float = np.nan
    drift: float = 0.0
    bend: float = 0.0
    fading: float = 1.0

    @property
    def anchor(self) -> float:
        """The pole or the infinity."""
        return self.right if self.rightward else self.left

    @property
    def edge(self) -> float:
        """The open side."""
        return self.left if self.rightward else self.right

    def quantile(self, u: Values) -> Array:
        """The point with the share u of the cap's mass below it; ±inf beyond float64."""
        with np.errstate(all="ignore"):
            log_deeper = np.log1p(np.negative(u)) if self.rightward else np.log(u)
            return np.clip(self._at_depth(self._depth_of(log_deeper)), self.left, self.right)

    def below(self, x: Values) -> Array:
        """The share of the cap's mass below x."""
        with np.errstate(all="ignore"):
            log_deeper = self._log_deeper(self._depth_at(np.clip(x, self.left, self.right)))
            return -np.expm1(log_deeper) if self.rightward else np.exp(log_deeper)

    def log_height(self, x: Array) -> Array:
        """The logarithm of the density at points inside, on the scale of `log_mass`."""
        depth = self._depth_at(x)
        if self.drift:
            hazard = (1 - self.drift) * self.rate / (1 + self.drift * self.rate * depth)
        else:
            hazard = self.rate + self.bend * self.fading * np.exp(-self.fading * depth)
        distance = np.abs(x if np.isinf(self.anchor) else x - self.anchor)
        return self.log_mass + self._log_deeper(depth) + np.log(hazard) - np.log(distance)

    def mirrored(self) -> Cap:
        """The cap of -X."""
        return replace(self, left=-self.right, right=-self.left, rightward=not self.rightward)

    def _log_deeper(self, depth: Array) -> Array:
        if self.drift:
            return (1 - 1 / self.drift) * np.log1p(np.maximum(self.drift * self.rate * depth, -1))
        return self.bend * np.expm1(-self.fading * depth) - self.rate * depth

    def _depth_of(self, log_deeper: Array) -> Array:
        if self.drift:
            return np.expm1(log_deeper * self.drift / (self.drift - 1)) / (self.drift * self.rate)
        depth = -log_deeper / self.rate
        for _ in range(8 if self.bend else 0):  # A bend is slight, so this converges at once.
            depth = (self.bend * np.expm1(-self.fading * depth) - log_deeper) / self.rate
        return depth

    def _depth_at(self, x: Array) -> Array:
        if np.isinf(self.anchor):
            return np.log(x / self.edge)
        return np.log((self.right - self.left) / np.abs(x - self.anchor))

    def _at_depth(self, depth: Array) -> Array:
        if np.isinf(self.anchor):
            return self.edge * np.exp(depth)
        return self.anchor + (self.edge - self.anchor) * np.exp(-depth)
