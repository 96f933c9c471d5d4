"""Running sums of weights, relatively accurate in both tails."""

from __future__ import annotations

import numpy as np

from ..types import Array


class Cumulative:
    """The cdf and the sf at each cut of the last axis, from before the first weight to the end.

    `before` and `after` are weights that lie outside all the cuts.
    """

    def __init__(self, weights: Array, before: float = 0.0, after: float = 0.0) -> None:
        edge = np.ones((*weights.shape[:-1], 1))
        self._total = before + weights.sum(axis=-1, keepdims=True) + after
        self._below = _sums(np.concatenate([edge * before, weights], axis=-1))
        self._above = _sums(np.concatenate([edge * after, weights[..., ::-1]], axis=-1))[..., ::-1]
        self._cdf = np.maximum.accumulate(self._share(self._below, self._above), axis=-1)
        self._sf = np.minimum.accumulate(self._share(self._above, self._below), axis=-1)

    def levels(self, upper: bool) -> Array:
        return self._sf if upper else self._cdf

    def cut_at(self, level: Array, upper: bool) -> Array:
        """The first cut at which the cdf is up to each level, or the sf down to it."""
        return np.searchsorted(-self._sf, -level) if upper else np.searchsorted(self._cdf, level)

    def within(self, cell: Array, below: Array, above: Array, upper: bool) -> Array:
        """The cdf or the sf at a cut that parts a cell's own weight into `below` and `above`."""
        below, above = self._below[cell] + below, self._above[cell + 1] + above
        if upper:
            return self._share(above, below).clip(self._sf[cell + 1], self._sf[cell])
        return self._share(below, above).clip(self._cdf[cell], self._cdf[cell + 1])

    def _share(self, near: Array, far: Array) -> Array:
        return np.where(near <= far, near, self._total - far) / self._total


def _sums(terms: Array) -> Array:
    """`cumsum` with its rounding errors added back, so that a million terms lose no digits."""
    sums = np.cumsum(terms, axis=-1)
    before, after, term = sums[..., :-1], sums[..., 1:], terms[..., 1:]
    added = after - before
    sums[..., 1:] += np.cumsum((before - (after - added)) + (term - added), axis=-1)
    return sums
