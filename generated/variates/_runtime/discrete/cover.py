"""Divide a support into ranges until the weights are tightly bounded on all that matter."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..continuous.floats import log_total
from ..types import Array
from . import ranges
from .blocks import Blocks, survey
from .kernel import EXACT, Kernel, highest
from .ranges import NARROW

_SPREAD = 3.0  # the most by which the heights on a range may differ
_SLACK = np.log(2e-4)  # the share of the mass that may lie between the bounds of a range
_WOBBLE = 0.5  # how far the slope may vary over a range, times its width
_BLUR = 1e-5
_NOISE = 1e-10  # Where float64 may be further off than this, double-doubles take over.
_PLAIN_REACH = 2.0**14
_ROUND = 512
_MOST_SURVEYED = 8_192
_PROBES = 32
_GOLDEN = (5**0.5 - 1) / 2
_LEEWAY = 1e-9
_MARGIN = 0.4
_CREDIBLE = 1.5  # how far a bound may stand above all that the probes found


class Cover:
    """The weights of [low, high], but for ranges proved to hold under exp(-depth) of the mass."""

    kernel: Kernel
    """With its origin at about the greatest weight."""
    points: Array
    heights: Array
    """The integers that were read one by one."""
    first: Array
    last: Array
    low: Array
    high: Array
    """The other ranges, in ascending order, and the bounds on their heights."""
    blocks: Blocks
    """What interval arithmetic showed of them."""
    unsettled: Array
    """Where division did not make the bounds meet, as with weights that depend on parity."""
    unseen: Array
    """The most weight that a range may hold in jumps that no probe has met."""
    proved: bool

    def __init__(self, kernel: Kernel, low: int, high: int, depth: float) -> None:
        self.kernel, self._depth = kernel, depth
        blocks, self.proved = survey(kernel, *ranges.ladder(low, high))
        surveyed = 0
        while True:
            blocks, ways = self._judge(blocks)
            surveyed += ways.sum(where=ways > 1)
            if (ways == 1).all() or surveyed > _MOST_SURVEYED:
                break
            first, last = blocks.ends[:, ways > 1]
            parts, proved = survey(kernel, *ranges.divide(first, last, ways[ways > 1]))
            blocks, self.proved = blocks.take(ways == 1).joined(parts), self.proved and proved
        order = np.argsort(blocks.ends[0])
        self._conclude(blocks.take(order), ways[order] > 1)

    def _judge(self, blocks: Blocks) -> tuple[Blocks, Array]:
        """The ranges that matter, and into how many parts to cut each."""
        low, high, share = self._shares(blocks)
        blurred = (blocks.error > _BLUR) & (share > -self._depth)
        if blurred.any():
            blocks.sharpen(self.kernel, blurred)
            low, high, share = self._shares(blocks)
        width, spread = blocks.width, high - low
        loose = ~(spread <= _SPREAD) | (share + np.log(-np.expm1(-spread)) > _SLACK)
        # Bounds that are close may still hide a jump or a slight, narrow peak from the sums.
        wobbly = ~((blocks.slope[1] - blocks.slope[0]) * width <= _WOBBLE) & (spread > 1e-12)
        matters = share > -self._depth
        divided = (width > NARROW) & np.where(matters, loose | wobbly, blocks.doubtful)
        kept = matters | blocks.doubtful
        if not divided.any():
            return blocks.take(kept), np.ones(np.count_nonzero(kept), np.int64)
        most = min(max(_ROUND // int(divided.sum()), 2), 32)
        wanted = np.where(wobbly, most, np.fmin(4 + spread, most)).astype(np.int64)
        ways = np.where(divided, np.minimum(wanted, (width - 1) // NARROW + 1), 1)
        return blocks.take(kept), ways[kept]

    def _shares(self, blocks: Blocks) -> tuple[Array, Array, Array]:
        """Bounds on the heights, and the log of the most that each range holds of the mass."""
        self.kernel = replace(self.kernel, origin=blocks.peak())
        low, high = blocks.bounds(self.kernel)
        log_width = np.log(blocks.width)
        least = 0.0 if blocks.leading.max(initial=-np.inf) > -np.inf else -1e300
        return low, high, high + log_width - max(log_total(low + log_width), least)

    def _conclude(self, blocks: Blocks, unsettled: Array) -> None:
        matters = self._shares(blocks)[2] > -self._depth
        # Even a negligible weight must not be negative, so doubts are settled point by point.
        matters |= blocks.doubtful & (blocks.width <= NARROW)
        self.proved = self.proved and not (blocks.doubtful & (blocks.width > NARROW)).any()
        blocks, unsettled = blocks.take(matters), unsettled[matters]
        if self.kernel.lopsided:
            _measure_noise(self.kernel, blocks)
        self.kernel = replace(self.kernel, reach=_reach(blocks))
        narrow = blocks.width <= NARROW
        self.points = ranges.members(*blocks.ends[:, narrow])
        parts = self.kernel.checked_parts(self.points)
        peak = blocks.peak() if blocks.leading.max(initial=-np.inf) > -np.inf else (-np.inf, 0.0)
        self.kernel = replace(self.kernel, origin=highest(*np.column_stack([parts, peak])))
        self.heights = self.kernel.lowered(*parts)

        blocks, self.unsettled = blocks.take(~narrow), unsettled[~narrow]
        self.blocks = blocks
        self.first, self.last = blocks.ends
        self.low, self.high = blocks.bounds(self.kernel)
        self.unseen = np.zeros(self.first.size)
        if self.first.size and (self.kernel.lopsided or not self.proved):
            self._audit()
        if self.unsettled.any():
            self._probe(blocks.take(self.unsettled))

    def _audit(self) -> None:
        """Try bounds that rest on samples or on rounded constants; one miss discredits them all."""
        index = np.repeat(np.arange(self.first.size), 4)
        k = _scattered(self.blocks, 4)[:, :-1].ravel()
        heights = self.kernel.heights(k)
        low, high = self.blocks.bounds_at(self.kernel, index, k)
        low, high = np.fmax(low, self.low[index]), np.fmin(high, self.high[index])
        if ((heights < low - _LEEWAY) | (heights > high + _LEEWAY)).any():
            self.blocks.doubtful[:] = self.unsettled[:] = True
            self.low[:], self.high[:] = -np.inf, np.inf

    def _probe(self, blocks: Blocks) -> None:
        """Where a bound is of no use, estimate one from the weights at scattered points."""
        seen = self.kernel.heights(_scattered(blocks, _PROBES)).max(axis=1)
        bound = self.high[self.unsettled]
        far_above = ~(bound <= seen + _CREDIBLE)
        jumps = np.isinf(blocks.slope).all(axis=0) & ~blocks.doubtful & (bound < np.inf)
        self.unseen[self.unsettled] = np.where(far_above & jumps, np.exp(bound) * blocks.width, 0)
        estimated = far_above & ~jumps
        self.high[self.unsettled] = np.where(estimated, seen + _MARGIN, bound)
        self.low = np.minimum(self.low, self.high)
        self.proved = self.proved and not estimated.any()


def _scattered(blocks: Blocks, count: int) -> Array:
    """A row for each range: its first integer, others of every parity, and its last."""
    turns = np.arange(count)
    spots = (turns * _GOLDEN % 1 * (blocks.width[:, None] - 4.0)).astype(np.int64) + turns % 4
    return np.column_stack([blocks.ends[0, :, None] + spots, blocks.ends[1]])


def _measure_noise(kernel: Kernel, blocks: Blocks) -> None:
    """Hold float64 against double-doubles at the ends, and keep the better values."""
    finite = np.isfinite(blocks.leading)
    blocks.sharpen(kernel, finite)
    miss = (kernel.plain(blocks.ends) - blocks.leading) - blocks.correction
    blocks.noise[finite] = np.fmax(blocks.noise, 10 * np.abs(miss))[finite]


def _reach(blocks: Blocks) -> float:
    """How far from 0 float64 is known to be accurate enough."""
    distance = np.abs(blocks.ends.astype(np.float64))
    noisy = (blocks.noise > _NOISE).any(axis=0)
    seen = max(distance.max(initial=0.0) + 1, _PLAIN_REACH)
    return float(distance.min(axis=0).min(initial=min(seen, EXACT), where=noisy))
