"""Put caps on what a cover leaves out, or refuse the density."""

from __future__ import annotations

import numpy as np

from ..errors import DensityError
from ..types import Array
from . import floats
from .blind import Blind, blind_stretches
from .caps import Cap
from .cover import NEGLIGIBLE, Cover
from .extrapolation import fitted_cap, rough_cap
from .kernel import Kernel
from .pieces import BLUR
from .refusals import Divergent, Unresolved

_POLE_ULPS = (4096, 256, 16, 2)  # Close to a pole, the steps between floats distort the law.
_HARMLESS = np.log(1e-13)
_GOOD = np.log(1e-12)
_TOLERATED = np.log(1e-8)  # the share of the mass that a cap may misplace
_VANISHED = -800.0
_LOOSEST = np.log(30.0)  # the most by which an envelope may exceed the known area
_OVERFLOWS = (
    "the density has infinite area, or its formula overflows: "
    "the integral diverges as far as it can be followed"
)


class Capping:
    """Raises a DensityError unless the cover and its caps account for a finite, positive area."""

    def __init__(self, kernel: Kernel, state: Cover, low: float, high: float) -> None:
        self._kernel, self._state, self._low, self._high = kernel, state, low, high
        if state.log_floor == -np.inf:
            self._refuse_empty()
        lost_tails = np.array([self._runs_on(0, low), self._runs_on(-1, high)])
        pieces, lost = state.pieces, self._lost()
        # An end has vanished if its height would be of no account even over a binade.
        weight = pieces.end_high - state.offset + np.log(np.abs(pieces.ends).clip(floats.TINY))
        vanished = weight - state.log_floor < np.where(pieces.aliased, NEGLIGIBLE, _VANISHED)
        self.blind = blind_stretches(pieces, lost, state.high == np.inf, lost_tails, vanished)
        self.caps = tuple(cap for stretch in self.blind for cap in self._caps_on(stretch))
        self.holes = [(hole.left, hole.right) for hole in self.blind]
        """The ends of every stretch on which the cover's bounds do not count."""
        self.holes += [(cap.left, cap.right) for cap in self.caps]
        under = np.zeros(lost.size, bool)
        for left, right in self.holes:
            under |= (pieces.left >= left) & (pieces.right <= right)
        self._refuse_buried(under)
        self._refuse_loose(under | lost)

    def _lost(self) -> Array:
        state, pieces = self._state, self._state.pieces
        blurred = ~pieces.sharp.all(axis=0) & ~pieces.aliased
        few = floats.ulps(pieces.left, pieces.right) <= 64
        lost = state.stuck & (blurred & (state.share > _HARMLESS) & ~few | (state.high == np.inf))
        lost[0] |= self._pole_just_beyond(self._low, inward=1)
        lost[-1] |= self._pole_just_beyond(self._high, inward=-1)
        return lost | pieces.undefined

    def _pole_just_beyond(self, end: float, inward: int) -> bool:
        """An end such as pi/2 is meant to be the pole that its nearest float falls short of."""
        last = 0 if inward > 0 else -1
        if not 0 < abs(end) < np.inf or self._state.share[last] < NEGLIGIBLE:
            return False
        step = float(np.spacing(abs(end)))
        if not np.abs(self._state.pieces.slope[:, last]).max() * step > 1e-3:
            return False
        values = self._kernel.precise(end, self._state.offset, inward * step * 16.0 ** np.arange(3))
        near, far = -np.diff(values)
        return bool(0 < far < 2 * near)

    def _runs_on(self, last: int, end: float) -> bool:
        """Whether a tail needs a cap beyond the largest float; an oscillating one has none."""
        if np.isfinite(end) or self._state.share[last] < _VANISHED:
            return False
        if not self._state.pieces.aliased[last]:
            return True
        if self._state.share[last] > _HARMLESS:
            raise Divergent("the density has infinite area, as far as float64 can follow it", end)
        return False

    def _caps_on(self, blind: Blind) -> list[Cap]:
        caps = []
        for edge, anchor in blind.sides(self._kernel, self._low, self._high):
            if np.isnan(anchor):
                self._require_fading(edge, inward=(blind.left + blind.right) / 2 - edge)
            elif np.isinf(anchor) or anchor == 0:
                caps.append(self._trusted(self._cap(edge, anchor)))
            else:
                caps.append(self._trusted(self._pole_cap(edge, anchor)))
        return caps

    def _rough_cap(self, edge: float, anchor: float) -> Cap:
        pieces, kernel = self._state.pieces, self._kernel
        noisy = (pieces.end_noise[pieces.ends == edge] > BLUR).any()
        return rough_cap(
            kernel.precise if noisy else kernel.plain, edge, anchor, self._state.offset
        )

    def _cap(self, edge: float, anchor: float) -> Cap:
        cap = self._rough_cap(edge, anchor)
        if cap.log_mass - self._state.log_floor < NEGLIGIBLE:
            return cap
        return fitted_cap(self._kernel, edge, anchor, self._state.offset)

    def _pole_cap(self, edge: float, anchor: float) -> Cap:
        """The widest cap that fits well, or else the one that fits best."""
        caps = []
        for ulps in _POLE_ULPS:
            reach = min(ulps * float(np.spacing(abs(anchor))), (self._high - self._low) / 64)
            outer = anchor + float(np.copysign(max(reach, abs(edge - anchor)), edge - anchor))
            caps.append(self._cap(min(max(outer, self._low), self._high), anchor))
            if self._misplaced(caps[-1]) < _GOOD:
                break
        return min(caps, key=self._misplaced)

    def _misplaced(self, cap: Cap) -> float:
        """The logarithm of the share of the mass that the cap may put in the wrong place."""
        share = min(cap.log_mass - self._state.log_floor, 0.0)
        return float(share + np.log(min(cap.error, 1.0)))

    def _trusted(self, cap: Cap) -> Cap:
        if cap.log_mass == np.inf and (cap.error < 1e-2 or not 1e-300 < abs(cap.edge) < 1e300):
            raise Divergent("the density has infinite area: its integral diverges", cap.anchor)
        if cap.log_mass == np.inf:
            raise Divergent(_OVERFLOWS, cap.edge)
        if not self._misplaced(cap) < _TOLERATED:
            share = np.exp(cap.log_mass - np.logaddexp(cap.log_mass, self._state.log_floor))
            raise Unresolved(
                f"about {share:.2g} of the mass lies where float64 cannot resolve it", cap.edge
            )
        return cap

    def _require_fading(self, edge: float, inward: float) -> None:
        """A wide stretch may be taken for empty only if the density has died away toward it."""
        anchor = float(np.copysign(np.inf, edge)) if inward * edge > 0 else 0.0
        cap = self._rough_cap(edge, anchor)
        if not cap.log_mass - self._state.log_floor < _HARMLESS:
            raise Unresolved("the formula overflows or loses all accuracy where it has mass", edge)

    def _refuse_empty(self) -> None:
        high = self._state.high
        if (high == np.inf).any():
            place = float(self._state.pieces.left[np.argmax(high)])
            raise DensityError("the formula overflows or is undefined", place)
        if (high == -np.inf).all():
            raise DensityError("the density has zero area: there is no mass")
        raise DensityError("the density has zero area as far as float64 can tell: there is no mass")

    def _refuse_buried(self, under: Array) -> None:
        """Even a blind stretch may be proved to hold more mass than its caps account for."""
        state = self._state
        least = np.where(under, state.low + state.log_unit, -np.inf)
        capped = [_HARMLESS, *(cap.log_mass - state.log_floor for cap in self.caps)]
        if floats.log_total(least) > floats.log_total(np.array(capped)) + 0.1:
            raise Divergent(_OVERFLOWS, float(state.pieces.left[np.argmax(least)]))

    def _refuse_loose(self, excused: Array) -> None:
        share = np.where(excused, -np.inf, self._state.share)
        if floats.log_total(share) > _LOOSEST:
            left, right = self._state.pieces.ends[:, np.argmax(share)]
            cause = (
                "the density is narrower than the steps between float64 numbers"
                if floats.ulps(left, right) <= 1
                else "the density has structure that cannot be resolved"
            )
            raise Unresolved(cause, float(left))
