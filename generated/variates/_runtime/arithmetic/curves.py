"""Enclose a function of one variable from what is known of its rises and falls."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ..types import Formula, Values
from . import intervals
from .enclosure import Enclosure, derived, lift, restrict
from .intervals import LIBM_ULPS, SIDE, Bounds

Image: TypeAlias = Callable[[Bounds], Bounds]
"""Bounds on a function, from bounds on its argument."""

REALS = (-np.inf, np.inf)
POSITIVE = (0.0, np.inf)


@dataclass(frozen=True)
class Curve:
    """The rule for a function that is continuous on its closed domain, infinite ends allowed."""

    value: Image
    derivative: Image
    domain: tuple[float, float] = REALS

    def __call__(self, argument: Values) -> Enclosure:
        x = lift(argument)
        if self.domain != REALS:
            x = restrict(x, *self.domain)
        slope = intervals.multiply(self.derivative(x.value), x.slope)
        return derived(self.value(x.value), slope, x)


def rising(function: Formula, ulps: int = LIBM_ULPS, margin: float = 0.0) -> Image:
    """The image under a rising function, computed to within `ulps` and an absolute `margin`."""

    def image(x: Bounds) -> Bounds:
        y = function(x)
        exact = intervals.is_landmark(x) & intervals.is_landmark(y)
        return intervals.widen(y + SIDE * margin * ~exact if margin else y, ulps, exact)

    return image


def falling(function: Formula, ulps: int = LIBM_ULPS, margin: float = 0.0) -> Image:
    image = rising(function, ulps, margin)
    return lambda x: image(x[::-1])


def within(image: Image, low: float, high: float) -> Image:
    """Keep widened bounds inside the function's range."""
    return lambda x: np.minimum(np.maximum(image(x), low), high)


def even(image: Image) -> Image:
    """Extend an image from the positive numbers to their mirror."""
    return lambda x: image(intervals.magnitude(x))


def turning(function: Formula, *turns: float, ulps: int = LIBM_ULPS, margin: float = 0.0) -> Image:
    """The image under a function that is monotone between its `turns`."""
    column = np.array(turns).reshape(-1, 1)

    def image(x: Bounds) -> Bounds:
        y = intervals.span(function(np.concatenate([x, column.clip(x[0], x[1])])))
        return intervals.widen(y + SIDE * margin if margin else y, ulps)

    return image
