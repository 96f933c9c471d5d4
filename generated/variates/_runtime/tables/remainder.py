"""What a rectangle table leaves: the slivers above its rectangles, the tails and the poles."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..types import Array
from .packing import Packing

if TYPE_CHECKING:
    from ..continuous.shape import Shape

_BOXES_TO_A_SLOPE = 8


class Remainder:
    """Trials of rejection. Its entries are the boxes, then the caps, then the spare area."""

    def __init__(self, shape: Shape, packing: Packing) -> None:
        self._shape = shape
        self._boxes = packing.boxes.shape[1]
        areas = np.concatenate([packing.box_areas, packing.cap_areas, [packing.spare]])
        self._threshold, self._alias = alias_table(areas)
        # A cap or the spare area stands as a point under a top that no density reaches.
        self._entries = np.empty((areas.size, 4))
        self._entries[: self._boxes] = packing.boxes.T
        self._entries[self._boxes :] = shape.edges[0], shape.edges[0], 0, np.inf

    def trials(self, words: Array) -> tuple[Array, Array]:
        """For rows of three words or more: the points, and which are accepted."""
        chooser = words[:, 0].view(np.int64)
        column = chooser & (self._alias.size - 1)
        entry = np.where(chooser < self._threshold.take(column), column, self._alias.take(column))
        left, right, floor, log_top = self._entries.take(entry, axis=0).T
        across, up = ((words.T[1:3].copy() >> np.uint64(12)).view(np.int64) + 0.5) * 2.0**-52
        x = np.minimum(left + (right - left) * across, right)
        accepted = np.log(floor + (1 - floor) * up) + log_top < self._shape.log_height(x)
        for number, cap in enumerate(self._shape.caps, self._boxes):
            inside = (entry == number).nonzero()[0]
            if inside.size:
                x[inside], accepted[inside] = cap.quantile(across[inside]), True
        return x, accepted

    @cached_property
    def squeezed(self) -> tuple[Array, Array, Array]:
        """The remainder as `squeeze.settle` reads it. NaN leaves a trial to the formula."""
        boxes = np.full((len(self._entries), 6), np.nan)
        boxes[:, :3] = self._entries[:, :3]
        boxes[-1, 3:] = -np.inf, 0, 0
        if self._boxes and self._shape.proved:
            left, right, _, log_top = self._entries[: self._boxes].T
            with np.errstate(all="ignore"):
                at_middle = self._shape.log_height(left + (right - left) * 0.5) - log_top
                slopes = self._slopes(left, right)
            known = np.isfinite(at_middle) & np.isfinite(slopes).all(axis=0)
            boxes[: self._boxes, 3:] = np.where(known, [at_middle, *slopes], np.nan).T
        return self._threshold, self._alias, boxes

    def _slopes(self, left: Array, right: Array) -> Array:
        """Neighbours above rectangles share their bounds, as interval arithmetic is dear."""
        alone = self._entries[: self._boxes, 2] < 0.95
        first = np.arange(left.size) % _BOXES_TO_A_SLOPE == 0
        first[1:] |= (left[1:] != right[:-1]) | alone[1:] | alone[:-1]
        last = np.append(first[1:], True)
        return np.array(self._shape.slope_bounds(left[first], right[last]))[:, first.cumsum() - 1]


def alias_table(weights: Array) -> tuple[Array, Array]:
    """Thresholds and aliases for a power of two of columns.

    The low bits of a signed word choose a column, which stands if the word is below its threshold.
    A light entry is nobody's alias, so its chance is its own threshold, however small.
    """
    bits = max((weights.size - 1).bit_length(), 2)
    share = np.zeros(1 << bits)
    share[: weights.size] = weights / weights.sum() * share.size
    is_heavy = share >= min(1, share.max())
    light, heavy = (~is_heavy).nonzero()[0], is_heavy.nonzero()[0]
    # Lay the deficits end to end beside the surpluses. A heavy entry fills each deficit that starts
    # within its surplus, and the next heavy entry makes good what it thereby overspends.
    deficits = np.append(0, np.cumsum(1 - share[light]))
    surpluses = np.cumsum(share[heavy] - 1)
    served = np.searchsorted(deficits[:-1], surpluses)
    served[-1] = light.size
    alias = np.empty(share.size, np.int64)
    alias[light] = np.repeat(heavy, np.diff(served, prepend=0))
    alias[heavy] = np.append(heavy[1:], heavy[-1])
    share[heavy] = 1 - (deficits[served] - surpluses)
    levels = 1 << (64 - bits)
    kept = np.minimum((share.clip(0, 1) * levels).astype(np.int64), levels - 1)
    return (kept - levels // 2) << bits, alias
