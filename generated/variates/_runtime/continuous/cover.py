"""Divide a support until the density is understood on every piece."""

from __future__ import annotations

import numpy as np

from ..errors import DensityError
from ..types import Array
from . import floats
from .kernel import Kernel
from .pieces import BLUR, PRECISE_GAIN, Pieces, survey

NEGLIGIBLE = np.log(1e-18)
"""The share of the mass, as a logarithm, below which a bound is all that matters."""

_LAST = np.log(1e-300)
_FAINT = np.log(1e-12)
_FLAT = 0.02  # the spread of a log density that counts as nearly flat
_STEEP = 1.5
_DEEP = 20.0
_CLIFF = 500.0
_SLACK = np.log(1 / 64)  # the share of the mass that may lie between the bounds of any piece,
_STEEP_SLACK = np.log(2e-4)  # of a steep one,
_UNKNOWN_SLACK = np.log(1e-4)  # and of one whose trend is unknown
_EASY_PIECES = 6_000
_PROVABLE_PIECES = 12_000
_MOST_PIECES = 60_000
_MOST_ROUNDS = 100
_ROUND = 4_096
_ROUNDING_ULPS = 16


class Cover:
    """Pieces, with their bounds less `offset` and the shares of the mass that these imply."""

    def __init__(self, pieces: Pieces) -> None:
        self.pieces = pieces
        self.offset = pieces.peak
        self.low, self.high = pieces.bounds(self.offset)
        log_width = pieces.log_width
        self.log_floor = floats.log_total(self.low + log_width)
        """A lower bound on the area, less `offset`; where bounds have failed, a low estimate."""
        if log_width.size > _EASY_PIECES:
            at_ends = pieces.end_bounds(self.offset)[0].min(axis=0)
            self.log_floor = max(self.log_floor, floats.log_total(at_ends + log_width) - 1)
        self.log_unit = log_width - max(self.log_floor, -floats.HUGE)
        self.share = self.high + self.log_unit
        self.matters = self.share > NEGLIGIBLE
        self.stuck = pieces.stuck(self.high, self.offset)
        if log_width.size > _PROVABLE_PIECES:
            fog = ~pieces.sharp.any(axis=0) & ~pieces.aliased
            self.stuck |= np.where(self.faces_mass, fog, pieces.overflowed)

    @property
    def faces_mass(self) -> Array:
        """Whether the density may matter at an end, and not merely by the piece's bound."""
        return self.pieces.end_high.max(axis=0) - self.offset + self.log_unit > NEGLIGIBLE

    @property
    def doubtful(self) -> Array:
        """Where the density could be negative, and division could tell."""
        pieces = self.pieces
        settled = pieces.end_doubtful.any(axis=0) | pieces.undefined | self.stuck
        return pieces.maybe_undefined & ~settled

    def needs(self) -> Array:
        """The pieces to divide: the more there are, the better the reason has to be."""
        pieces, spread = self.pieces, self.high - self.low
        unknown = (pieces.trend == 0) & ~(spread < _FLAT)
        allowed = np.where(unknown, _UNKNOWN_SLACK, np.where(spread < _STEEP, _SLACK, _STEEP_SLACK))
        loose = self.share + np.log(-np.expm1(-spread)) > allowed
        sharp = pieces.sharp
        blurred = ~sharp.all(axis=0) & ~pieces.aliased
        # The logarithm is blurred at every zero of the density, but to no harm.
        telling = (~sharp & (pieces.end_high - self.offset > self.high - _DEEP)).any(axis=0)
        # Where the formula overflows in a tail, the last values before that are still of use.
        brink = sharp.any(axis=0) & ~pieces.end_finite.all(axis=0) & blurred
        brink &= (self.share > _LAST) & (floats.ulps(pieces.left, pieces.right) > 2**48)
        # A tail is continued from its last known value, which must not be the top of a cliff.
        underflows = ~sharp & (pieces.end_high - self.offset < self.high - _CLIFF)
        cliff = sharp.any(axis=0) & underflows.any(axis=0)
        needed = self.matters & (loose | (blurred & telling) | cliff)
        if needed.size < _PROVABLE_PIECES:
            needed |= self.doubtful
        if needed.size < _EASY_PIECES:
            needed |= (self.matters & unknown) | brink
        return needed & ~self.stuck


def cover(kernel: Kernel, low: float, high: float) -> Cover:
    """Cover [low, high]; what even this leaves unresolved is for the caller to judge."""
    edges = floats.first_edges(low, high)
    pieces = survey(kernel, edges[:-1], edges[1:])
    for _ in range(_MOST_ROUNDS):
        _refuse_undefined(pieces, low, high)
        state = _sharpened(kernel, Cover(pieces))
        size = pieces.left.size
        if size > _PROVABLE_PIECES:
            state = _presumed(kernel, state)
        chosen = np.flatnonzero(state.needs())
        if not chosen.size or size > _MOST_PIECES:
            break
        if chosen.size > _ROUND // 4:
            chosen = np.sort(chosen[np.argsort(-state.share[chosen], kind="stable")[: _ROUND // 4]])
        pieces = state.pieces.divided(kernel, chosen, _ways(state, chosen))
    return state


def _sharpened(kernel: Kernel, state: Cover) -> Cover:
    """Remove the rounding noise from the ends at which it could matter."""
    pieces = state.pieces
    weight = pieces.end_high - state.offset + state.log_unit
    # A difference that has rounded to 0 in a tail is of use too, as its bound there is harmless.
    faint = (pieces.end_noise == np.inf) & (weight < _FAINT)
    better = pieces.sharpened(kernel, (pieces.noisier_than(1e-4) | faint) & (weight > -60))
    return state if better is pieces else Cover(better)


def _presumed(kernel: Kernel, state: Cover) -> Cover:
    """Give up the proof where terms cancel, so that piece after piece has a bound far too high.

    One such piece alone is more likely to hide a peak.
    """
    pieces = state.pieces
    above = state.high > pieces.end_bounds(state.offset)[1].max(axis=0) + _STEEP
    beside = floats.padded(above | ~pieces.proved)
    above &= (beside[:-2] | beside[2:]) & (pieces.end_noise.max(axis=0) < BLUR / PRECISE_GAIN)
    above &= pieces.proved & ~pieces.wraps
    chosen = np.flatnonzero(state.needs() & above)
    chosen = chosen[np.argsort(-state.share[chosen], kind="stable")[:_ROUND]]
    return Cover(pieces.presumed(kernel, chosen)) if chosen.size else state


def _ways(state: Cover, chosen: Array) -> Array:
    """A round costs much the same up to some hundreds of parts, so few pieces are cut finely."""
    most = min(max(1024 // chosen.size, 4), 48)
    gentle = (state.pieces.trend[chosen] != 0) & (state.high[chosen] - state.low[chosen] < 8)
    return np.where(gentle, min(most, 12), most)


def _refuse_undefined(pieces: Pieces, low: float, high: float) -> None:
    """The last few floats at an end are excused: a rounded end can overshoot the true one."""
    if not pieces.undefined.any():
        return
    left, right = pieces.left[pieces.undefined], pieces.right[pieces.undefined]
    margin = _ROUNDING_ULPS * np.spacing(np.maximum(np.abs(left), np.abs(right)) / 2) * 2
    inside = (right - low > margin) & (high - left > margin)
    if inside.any():
        places = (left / 2 + right / 2)[inside]
        plainest = np.argmin(np.abs(np.log(np.abs(places))))
        raise DensityError("the density is negative or undefined", float(places[plainest]))
