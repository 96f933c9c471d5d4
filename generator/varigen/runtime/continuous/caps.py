"""The mass that no finite box covers: beside a pole, or in a tail beyond the formula's reach.

Let t be the depth into a cap: the logarithm of the distance from the pole, or from 0 in a tail,
counted from the cap's open side. The mass per unit of t is modelled as exp(-rate t), a power
law in x, or as (1 + drift rate t)**(-1/drift), which also covers powers of log x.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..types import Array, Values
from .kernel import Kernel

_RUNGS = np.arange(4)
_LOG_2 = np.log(2.0)
_ROUNDING = 2e-15  # of a fitted rate
_DEEP = 2.0**-40


@dataclass(frozen=True)
class Cap:
    """A stretch whose law is extrapolated from the formula beside it."""

    left: float
    right: float
    """The outer end of a tail is infinite."""
    log_mass: float
    """On the scale of `Shape.log_height`; infinite if the integral diverges."""
    rightward: bool
    """Whether the pole or the infinity is at the right."""
    rate: float
    drift: float = 0.0
    error: float = 0.0
    """An estimate of the relative error of the mass."""

    @property
    def anchor(self) -> float:
        """The pole or the infinity."""
        return self.right if self.rightward else self.left

    def quantile(self, u: Values) -> Array:
        """The point with the share u of the cap's mass below it; ±inf beyond float64."""
        with np.errstate(all="ignore"):
            log_deeper = np.log1p(np.negative(u)) if self.rightward else np.log(u)
            return np.clip(self._at_depth(self._depth_of(log_deeper)), self.left, self.right)

    def below(self, x: Values) -> Array:
        """The share of the cap's mass below x."""
        with np.errstate(all="ignore"):
            log_deeper = self.log_deeper(self._depth_at(np.clip(x, self.left, self.right)))
            return -np.expm1(log_deeper) if self.rightward else np.exp(log_deeper)

    def mirrored(self) -> Cap:
        """The cap of -X."""
        return replace(self, left=-self.right, right=-self.left, rightward=not self.rightward)

    def log_deeper(self, depth: Values) -> Values:
        if not self.drift:
            return -self.rate * depth
        return (1 - 1 / self.drift) * np.log1p(np.maximum(self.drift * self.rate * depth, -1))

    def _depth_of(self, log_deeper: Array) -> Array:
        if not self.drift:
            return -log_deeper / self.rate
        return np.expm1(log_deeper * self.drift / (self.drift - 1)) / (self.drift * self.rate)

    def _depth_at(self, x: Array) -> Array:
        edge = self.left if self.rightward else self.right
        if np.isinf(self.anchor):
            return np.log(x / edge)
        return np.log((self.right - self.left) / np.abs(x - self.anchor))

    def _at_depth(self, depth: Array) -> Array:
        edge = self.left if self.rightward else self.right
        if np.isinf(self.anchor):
            return edge * np.exp(depth)
        return self.anchor + (edge - self.anchor) * np.exp(-depth)


def rough_cap(kernel: Kernel, edge: float, anchor: float, offset: float) -> Cap:
    """A power law through two values in float64: enough to show that a cap is negligible."""
    origin, outward = (0.0, -1) if np.isinf(anchor) else (anchor, 1)
    x = origin + (edge - origin) * 2.0 ** (outward * np.array([0, 1, 1 / 1024]))
    log_distance = np.log(np.abs(x - origin))
    levels = kernel.plain(x, offset) + log_distance
    rates = (levels[1:] - levels[0]) / np.abs(log_distance[1:] - log_distance[0])
    rate = float(rates[0] if 0 < rates[0] < np.inf else rates[1])
    log_mass = float(levels[0] - np.log(rate)) if 1e-3 < rate < np.inf else np.inf
    return Cap(min(edge, anchor), max(edge, anchor), log_mass, anchor > edge, rate, error=1.0)


def fitted_cap(kernel: Kernel, edge: float, anchor: float, offset: float) -> Cap:
    """The best of the models that fit the kernel, in double-double arithmetic, about `edge`."""
    blank = Cap(min(edge, anchor), max(edge, anchor), np.inf, anchor > edge, np.nan, error=np.inf)
    if np.isinf(anchor) or anchor == 0:
        x = edge * 2.0 ** (-_RUNGS if anchor else _RUNGS)
        leading, correction = kernel.parts(x)
        steps = np.diff(leading) + np.diff(correction)
        level = (leading[0] - offset) + correction[0] + np.log(abs(edge))
        return _modelled(blank, level, steps / _LOG_2 + (-1 if anchor else 1))
    # Double-double arithmetic can go on toward the pole, where the power law is purer.
    reach = abs(edge - anchor)
    leading, correction = kernel.parts(anchor, (edge - anchor) * np.outer([1, _DEEP], 2.0**_RUNGS))
    steps = np.diff(leading) + np.diff(correction)
    levels = (leading[:, 0] - offset) + correction[:, 0] + np.log([reach, reach * _DEEP])
    models = [
        _modelled(blank, levels[0], steps[0] / _LOG_2 + 1),
        _from_depth(_modelled(blank, levels[1], steps[1] / _LOG_2 + 1), levels[0]),
        _displaced(blank, levels[0], steps[0]),
    ]
    return min(models, key=lambda cap: cap.error)


def _modelled(blank: Cap, level: float, rates: Array) -> Cap:
    """A cap from the log mass per unit depth at its edge, and the rates on three rungs outside."""
    if not np.isfinite(rates).all() or not np.isfinite(level):
        return blank
    rate, drift = float(rates[0]), 0.0
    error = float(np.ptp(rates))
    if rates.min() <= _ROUNDING:
        return replace(blank, rate=rate, error=error)
    error /= rate * rate
    if np.ptp(rates) > _ROUNDING * (1 + abs(rate - 1)) * 2:
        # The reciprocal of the rate is linear in the depth, with the drift for its slope.
        drifts = -np.diff(1 / rates) / _LOG_2
        drift = float(drifts[0])
        rate = float(1 / (1 / rate + drift * _LOG_2 / 2))
        error = abs(float(drifts[1] - drift)) / (abs(rate) * _LOG_2)
    else:
        error = min(error, _ROUNDING / rate)
    if drift > 1 - 1e-4 or rate <= 0:
        return replace(blank, rate=rate, drift=drift, error=error)
    log_mass = float(level - np.log(rate * (1 - drift)))
    return replace(blank, log_mass=log_mass, rate=rate, drift=drift, error=error / (1 - drift))


def _from_depth(cap: Cap, edge_level: float) -> Cap:
    """Carry a model that was fitted deep inside the cap out to its edge, and check it there."""
    depth = np.log(_DEEP)
    stretch = 1 + cap.drift * cap.rate * depth
    if cap.log_mass == np.inf:
        return cap
    if stretch <= 0:
        return replace(cap, error=np.inf)
    log_mass, rate = cap.log_mass + float(cap.log_deeper(depth)), cap.rate / stretch
    misfit = abs(log_mass + np.log(rate * (1 - cap.drift)) - edge_level)
    return replace(cap, log_mass=log_mass, rate=rate, error=cap.error + misfit * min(rate, 1))


def _displaced(blank: Cap, level: float, steps: Array) -> Cap:
    """A power law whose pole misses the anchor by a rounding error, as that of tan does."""
    shift = 0.0
    for _ in range(12):
        spans = np.diff(np.log(2.0**_RUNGS + shift))
        change = np.diff(1 / (2.0**_RUNGS + shift))
        shift -= (steps[0] * spans[1] - steps[1] * spans[0]) / (
            steps[0] * change[1] - steps[1] * change[0]
        )
    if not abs(shift) < 1 / 64:
        return blank
    rates = steps / np.diff(np.log(2.0**_RUNGS + shift)) + 1
    cap = _modelled(blank, level + np.log1p(shift), np.full(3, rates[0]))
    return replace(cap, error=cap.error + abs(rates[2] - rates[0]) / (cap.rate**2 + _ROUNDING))
