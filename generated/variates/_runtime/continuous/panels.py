"""Chebyshev series that follow a density on short intervals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from ..types import Array, Values

DEGREE = 16

_ORDERS = np.arange(DEGREE + 1)
NODES = np.sin(np.pi / 2 * _ORDERS / DEGREE) ** 2
"""Chebyshev points on [0, 1], ends included, so that no jump can hide at an edge."""

_HALVED_ENDS = np.where(_ORDERS % DEGREE == 0, 0.5, 1.0)
_TO_SERIES = np.cos(np.pi * (np.outer(_ORDERS, DEGREE - _ORDERS) % (2 * DEGREE)) / DEGREE)
_TO_SERIES *= np.outer(_HALVED_ENDS, _HALVED_ENDS) * 2 / DEGREE
_AVERAGES = np.array([0.0 if order % 2 else 1 / (1 - order**2) for order in range(DEGREE + 1)])


@dataclass(frozen=True)
class Panels:
    """Panels run along the last axis. Masses are in units of the shape's `log_floor`."""

    left: Array
    right: Array
    series: Array
    """The coefficients of width times density, whose average over the panel is its mass."""
    error: Array
    """An estimate of the error of any partial mass."""
    least: Array
    """What the mass would be at the lower of the heights at the ends."""
    typical: Array
    """What it would be at the median height: unlike the mass, no gross overestimate."""
    log_tallest: Array
    """What it would be at the greatest height that was seen, as a logarithm."""
    log_bound: Array
    """What it would be at the proved bound on the height, as a logarithm."""
    vanishes: Array
    """The density was found to be exactly 0 somewhere."""

    @property
    def size(self) -> int:
        return self.left.size

    @property
    def mass(self) -> Array:
        return np.maximum(np.einsum("k,kn->n", _AVERAGES, self.series), 0.0)

    @property
    def plateau(self) -> Array:
        """The coefficients have stopped falling, as they do when only noise is left."""
        return self.error > 0.02 * np.abs(self.series[-8:-4]).max(axis=0)

    @property
    def log_weight(self) -> Array:
        """A bound on the mass of a binade at this height, which division leaves as it is."""
        reach = np.maximum(-self.left, self.right)
        return self.log_bound + np.log(reach) - np.log(self.right - self.left)

    def put(self, index: Array, others: Panels) -> None:
        for field in fields(self):
            getattr(self, field.name)[..., index] = getattr(others, field.name)

    def take(self, index: Array) -> Panels:
        index = np.flatnonzero(index) if index.dtype == bool else index
        return Panels(*(getattr(self, field.name).take(index, axis=-1) for field in fields(self)))


def joined(groups: Sequence[Panels]) -> Panels:
    return Panels(
        *(
            np.concatenate([getattr(group, field.name) for group in groups], axis=-1)
            for field in fields(Panels)
        )
    )


def nodes(left: Array, right: Array) -> Array:
    x = left + NODES[:, None] * (right - left)
    x[-1] = right
    return x


def interpolate(left: Array, right: Array, log_density: Array, log_bound: Values) -> Panels:
    """Panels through values at their nodes. A value that overflowed counts as 0."""
    logs = np.where(log_density < np.inf, log_density, -np.inf) + np.log(right - left)
    values = np.exp(np.minimum(logs, 600.0))
    series = np.einsum("kj,jn->kn", _TO_SERIES, values)
    return Panels(
        left,
        right,
        series,
        error=np.abs(series[-3:]).max(axis=0) + 2e-16 * series[0],
        least=np.minimum(values[0], values[-1]),
        typical=np.partition(values, DEGREE // 2, axis=0)[DEGREE // 2],
        log_tallest=logs.max(axis=0),
        log_bound=log_bound,
        vanishes=(logs == -np.inf).any(axis=0),
    )


def level(left: Array, right: Array, mass: Array, error: Values = 0.0) -> Panels:
    """Panels of constant density."""
    series = np.zeros((DEGREE + 1, left.size))
    series[0] = mass
    log_mass = np.log(mass)
    return Panels(left, right, series, error + 0 * mass, mass, mass, log_mass, log_mass, mass == 0)
