"""Account for the stretches on which the formula, as written, cannot be bounded."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..errors import DensityError
from ..types import Array
from . import floats
from .caps import Cap, fitted_cap, rough_cap
from .cover import NEGLIGIBLE, Cover
from .kernel import Kernel
from .pieces import Pieces

_POLE_ULPS = 4096  # Closer to a pole than this, the steps between floats would distort the law.
_NARROW = 1e-4
_HARMLESS = np.log(1e-13)
_TOLERATED = np.log(1e-8)  # the share of the mass by which a cap may be in error
_VANISHED = -800.0
_LOOSEST = np.log(30.0)  # the most by which an envelope may exceed the known area


@dataclass(frozen=True)
class Blind:
    """A stretch between known values, or between one and an end of the support."""

    left: float
    right: float
    known: tuple[bool, bool]
    """Whether a positive density is known at each end."""
    bounded: bool

    @property
    def narrow(self) -> bool:
        return self.right - self.left <= _NARROW * min(abs(self.left), abs(self.right))

    def sides(self, kernel: Kernel, low: float, high: float) -> Iterator[tuple[float, float]]:
        """Each known edge, with the pole or the infinity that lies behind it, else NaN."""
        centre = self._centre(kernel, low, high)
        for known, edge, far in zip(
            self.known, (self.left, self.right), (self.right, self.left), strict=True
        ):
            anchor = far if np.isinf(far) and edge * far > 0 else centre
            if known and anchor != edge:
                yield edge, anchor

    def _centre(self, kernel: Kernel, low: float, high: float) -> float:
        if self.left <= 0 <= self.right:
            return 0.0
        if not self.narrow:
            return np.nan
        if self.left == low or self.right == high:
            return low if self.left == low else high
        x = np.unique(np.linspace(self.left, self.right, 65))
        values = np.nan_to_num(kernel.precise(x), nan=np.inf, posinf=np.inf)
        peaks = x[values == values.max()]
        return float(peaks[peaks.size // 2])


def blind_stretches(pieces: Pieces, lost: Array, high: Array, ends: Array) -> list[Blind]:
    """Widen the lost pieces out to sharp values; `ends` marks infinite ends that are lost too."""
    if not lost.any() and not ends.any():
        return []
    edges = np.concatenate([[-np.inf], pieces.left, pieces.right[-1:], [np.inf]])
    sharp = pieces.sharp
    positive = sharp & (pieces.end_high > -np.inf)
    sharp, positive = (
        np.concatenate([[False], np.append(rows[0], False) | np.append(False, rows[1]), [False]])
        for rows in (sharp, positive)
    )
    lost = np.concatenate([ends[:1], lost, ends[1:]])
    unbounded = np.concatenate([[False], high == np.inf, [False]])
    group = np.cumsum(sharp[:-1])
    marked = np.isin(group, group[lost])
    marked[[0, -1]] = ends
    return [
        Blind(
            float(edges[start]),
            float(edges[stop]),
            (bool(positive[start]), bool(positive[stop])),
            not unbounded[start:stop].any(),
        )
        for start, stop in floats.stretches(marked)
    ]


def lost_stretches(state: Cover, low: float, high: float) -> list[Blind]:
    """The stretches of a cover that need caps; raise if its envelope is of no use."""
    pieces = state.pieces
    blurred = ~pieces.sharp.all(axis=0)
    few = floats.ulps(pieces.left, pieces.right) <= 64
    lost = state.stuck & blurred & (state.share > _HARMLESS) & ~few
    lost |= (state.stuck & (state.high == np.inf)) | pieces.undefined
    if state.log_floor == -np.inf:
        _refuse_empty(state)
    if floats.log_total(state.share[~lost & ~state.stuck]) > _LOOSEST:
        worst = int(np.argmax(np.where(lost | state.stuck, -np.inf, state.share)))
        raise DensityError(
            "the density has structure that cannot be resolved", float(pieces.left[worst])
        )
    ends = np.array([_runs_on(state, 0, low), _runs_on(state, -1, high)])
    return blind_stretches(pieces, lost, state.high, ends)


def _runs_on(state: Cover, last: int, end: float) -> bool:
    """Whether a tail needs a cap beyond the largest float. One that oscillates can have none."""
    if np.isfinite(end) or state.share[last] < _VANISHED:
        return False
    slope = state.pieces.slope[:, last]
    if not (state.pieces.sharp[:, last].all() and min(-slope[0], slope[1]) > 1e-300):
        return True
    if state.share[last] > _HARMLESS:
        raise Divergent("the density has infinite area, as far as float64 can follow it", end)
    return False


def _refuse_empty(state: Cover) -> None:
    if (state.high == np.inf).any():
        place = float(state.pieces.left[np.argmax(state.high)])
        raise DensityError("the formula overflows or is undefined", place)
    if (state.high == -np.inf).all():
        raise DensityError("the density has zero area: there is no mass")
    raise DensityError("the density has zero area, as far as float64 can tell: there is no mass")


def caps_of(kernel: Kernel, state: Cover, blind: Blind, low: float, high: float) -> list[Cap]:
    """The caps that stand in for a blind stretch; raise if they diverge or cannot be trusted."""
    caps = []
    for edge, anchor in blind.sides(kernel, low, high):
        if np.isnan(anchor):
            _require_fading(kernel, state, edge, blind)
            continue
        if np.isfinite(anchor) and anchor:
            reach = min(_POLE_ULPS * float(np.spacing(abs(anchor))), (high - low) / 64)
            edge = anchor + float(np.copysign(max(reach, abs(edge - anchor)), edge - anchor))
            edge = min(max(edge, low), high)
        cap = rough_cap(kernel, edge, anchor, state.offset)
        if not cap.log_mass - state.log_floor < NEGLIGIBLE:
            cap = fitted_cap(kernel, edge, anchor, state.offset)
            _require_trust(cap, state, edge)
        caps.append(cap)
    return caps


def _require_fading(kernel: Kernel, state: Cover, edge: float, blind: Blind) -> None:
    """A wide stretch may be taken for empty only if the density has died away toward it."""
    inward = (blind.left + blind.right) / 2 - edge
    anchor = np.copysign(np.inf, edge) if inward * edge > 0 else 0.0
    if not rough_cap(kernel, edge, anchor, state.offset).log_mass - state.log_floor < _HARMLESS:
        raise DensityError("the formula overflows or loses all accuracy where it has mass", edge)


def _require_trust(cap: Cap, state: Cover, edge: float) -> None:
    if cap.log_mass == np.inf and (cap.error < 1e-2 or abs(edge) in (floats.TINY, floats.HUGE)):
        raise Divergent("the density has infinite area: its integral diverges", cap.anchor)
    if cap.log_mass == np.inf:
        raise Divergent(
            "the density has infinite area, or its formula overflows: the integral diverges "
            "as far as it can be followed",
            edge,
        )
    share = cap.log_mass - np.logaddexp(cap.log_mass, state.log_floor)
    if not share + np.log(min(cap.error, 1.0)) < _TOLERATED:
        raise DensityError(
            f"about {np.exp(share):.2g} of the mass lies where float64 cannot resolve it", edge
        )


class Divergent(DensityError):
    """The area under the kernel is infinite."""
