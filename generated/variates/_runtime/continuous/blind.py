"""Find the stretches on which the formula, as written, cannot be bounded."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..types import Array
from . import floats
from .kernel import Kernel
from .pieces import BLUR, Pieces

_NARROW = 1e-4
_REMOTE = 1e100


@dataclass(frozen=True)
class Blind:
    """A stretch between known values, or between one and an end of the support."""

    left: float
    right: float
    known: tuple[bool, bool]
    """Whether the kernel has a known value that matters at each end."""
    wide_open: bool
    """There is no bound at all on a part that is neither tiny nor remote."""

    def sides(self, kernel: Kernel, low: float, high: float) -> Iterator[tuple[float, float]]:
        """Each known edge, with the pole or the infinity that lies behind it, else NaN."""
        if not any(self.known):
            return
        centre = self._centre(kernel, low, high)
        ends = self.left, self.right
        for known, edge, far in zip(self.known, ends, ends[::-1], strict=True):
            anchor = far if np.isinf(far) and edge * far > 0 else centre
            if known and edge == anchor and anchor and low < edge < high:
                # The pole is within a rounding error of this edge, so it has two sides.
                yield float(np.nextafter(edge, edge + (edge - far))), anchor
            elif known and edge != anchor:
                yield edge, anchor

    def _centre(self, kernel: Kernel, low: float, high: float) -> float:
        if self.left <= 0 <= self.right:
            return 0.0
        if not _is_narrow(self.left, self.right):
            return np.nan
        if self.left == low or self.right == high:
            return low if self.left == low else high
        x = np.unique(np.linspace(self.left, self.right, 65))
        values = np.nan_to_num(kernel.precise(x), nan=np.inf, posinf=np.inf)
        peaks = x[values == values.max()]
        peak = peaks[peaks.size // 2]
        # A pole with one side only lies at the foot of its cliff, not at the highest float.
        beside = np.nextafter(peak, [-np.inf, np.inf])
        heights = kernel.precise(beside)
        is_cliff = values.max() < np.inf and np.ptp(heights) > 2
        return float(beside[np.argmin(heights)] if is_cliff else peak)


def blind_stretches(
    pieces: Pieces, lost: Array, unbounded: Array, lost_tails: Array, vanished: Array
) -> list[Blind]:
    """Widen the lost pieces, and the lost tails beyond float64, out to known values.

    `vanished` marks the ends of pieces at which the kernel is known to be too low to matter.
    """
    if not lost.any() and not lost_tails.any():
        return []
    lost = _bridged(pieces, lost)
    edges = np.concatenate([[-np.inf], pieces.left, pieces.right[-1:], [np.inf]])
    stop_here, known = _at_edges(pieces.sharp | vanished), _at_edges(pieces.sharp & ~vanished)
    group = np.cumsum(stop_here[:-1])
    has_lost = np.bincount(group, np.concatenate([lost_tails[:1], lost, lost_tails[1:]])) > 0
    marked = has_lost[group]
    marked[[0, -1]] = lost_tails
    size = np.abs(pieces.ends)
    exposed = floats.padded(
        unbounded & (size.min(axis=0) < _REMOTE) & (size.max(axis=0) > 1 / _REMOTE)
    )
    stretches = []
    for start, stop in floats.stretches(marked):
        left, right = float(edges[start]), float(edges[stop])
        wide_open = bool(exposed[start:stop].any()) and not _is_narrow(left, right)
        stretches.append(Blind(left, right, (bool(known[start]), bool(known[stop])), wide_open))
    return stretches


def _bridged(pieces: Pieces, lost: Array) -> Array:
    """Where terms cancel, chance leaves some values known among the lost; they are lost too."""
    clear = np.cumsum(pieces.end_noise.max(axis=0) < BLUR)
    index = np.flatnonzero(lost)
    joins = np.flatnonzero((np.diff(index) > 1) & (np.diff(clear[index]) == 0))
    lost = lost.copy()
    for start, stop in zip(index[joins], index[joins + 1], strict=True):
        lost[start:stop] = True
    return lost


def _at_edges(at_ends: Array) -> Array:
    """From the two ends of each piece to the edges, with one more for each infinity."""
    at_edges = np.zeros(at_ends.shape[1] + 3, bool)
    at_edges[1:-2] = at_ends[0]
    at_edges[2:-1] |= at_ends[1]
    return at_edges


def _is_narrow(left: float, right: float) -> bool:
    return right - left <= _NARROW * min(abs(left), abs(right))
