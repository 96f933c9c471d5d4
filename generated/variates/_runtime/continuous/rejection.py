"""Rejection under a staircase that interval arithmetic has proved to lie above the density."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .. import recipes
from ..tables.remainder import alias_table
from ..types import Array
from . import floats
from .density import Density
from .shape import Shape

if TYPE_CHECKING:
    from ..source import Source

_STEPS = 512  # to be shared among the pieces, by the area between their bounds
_MOST_WASTE = 0.05
_MOST_ROUNDS = 8


class StepRejection:
    """The proposal's parts are the steps, then the caps over poles and far tails."""

    def __init__(self, density: Density) -> None:
        self._shape = shape = density.shape
        with np.errstate(all="ignore"):
            left, right, log_low, log_high = _staircase(shape)
            masses = [cap.log_mass for cap in shape.caps]
            areas = np.exp(np.append(log_high + np.log(right - left), masses) - shape.log_floor)
            steps = np.stack([left, right, log_high, np.exp(log_low - log_high)], axis=1)
        self._density, self._area = density, float(areas.sum())
        self._first_cap = left.size
        self._threshold, self._alias = alias_table(areas)
        # A cap's own draw replaces that of the stand-in, which the squeeze always accepts.
        self._steps = np.concatenate([steps, np.tile([0.0, 0.0, 0.0, 1.0], (len(masses), 1))])

    @property
    def acceptance(self) -> float:
        """The chance that a trial is accepted."""
        return float(np.exp(self._density.log_height_area - self._shape.log_floor)) / self._area

    def fill(self, source: Source, out: Array) -> None:
        recipes.fill(source, out, self._rejection, ())

    def _rejection(self, source: Source, count: int) -> recipes.Trial:
        chooser = source.words(count).view(np.int64)
        column = chooser & (self._alias.size - 1)
        part = np.where(chooser < self._threshold.take(column), column, self._alias.take(column))
        left, right, log_top, squeeze = self._steps.take(part, axis=0).T
        across, up = source.uniform(count), source.uniform(count)
        x = np.minimum(left + (right - left) * across, right)
        accepted = up <= squeeze
        unsure = np.flatnonzero(~accepted)
        accepted[unsure] = np.log(up[unsure]) + log_top[unsure] < self._shape.log_height(x[unsure])
        for number, cap in enumerate(self._shape.caps, self._first_cap):
            inside = np.flatnonzero(part == number)
            x[inside] = cap.quantile(across[inside])
        if not np.isfinite(x).all():
            raise OverflowError("the law has mass beyond float64, and a draw fell there")
        return recipes.Trial(x, accepted)


def _staircase(shape: Shape) -> Array:
    """Rows of left ends, right ends, lower bounds and upper bounds, with little between those."""
    steps = np.array([shape.edges[:-1], shape.edges[1:], shape.log_low, shape.log_high])
    for _ in range(_MOST_ROUNDS):
        left, right, log_low, log_high = steps = steps[:, steps[3] > -np.inf]
        area = np.exp(log_high + np.log(right - left) - shape.log_floor)
        waste = -area * np.expm1(log_low - log_high)
        if waste.sum() <= _MOST_WASTE * area.sum():
            break
        ways = np.ceil(_STEPS * waste / waste.sum()).astype(np.int64)
        cut = ways > 1
        if not cut.any():
            ways, cut = np.full(ways.size, 2), waste >= waste.mean()
        left, right, _ = floats.divide(left[cut], right[cut], ways[cut])
        steps = np.hstack([steps[:, ~cut], [left, right, *shape.log_bounds(left, right)]])
    return steps[:, steps[3] > -np.inf]
