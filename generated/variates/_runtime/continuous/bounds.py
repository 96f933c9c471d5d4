"""The supremum of a function, from above, by branch and bound."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import DensityError
from ..types import Array, Formula, Values
from . import floats
from .blind import Blind, blind_stretches
from .kernel import Kernel
from .pieces import Pieces, survey

_TIGHT = 5e-10
_LOOSE = 1e-7  # A proof that stops this close is worth more than a tighter estimate.
_GROWTH = 1e-6  # over four binades, beside a pole or at the last floats, that means no bound
_MOST_PIECES = 24_000
_MOST_ROUNDS = 80
_ROUND = 1_024


@dataclass(frozen=True)
class Bound:
    log_value: float
    """+inf if the function is unbounded."""
    at: float
    """Where the supremum is reached, or the pole or infinity toward which it is approached."""
    proved: bool
    """If false, intervals were too coarse somewhere, and the bound rests on values at points."""


def supremum(
    log_function: Formula, low: float, high: float, shapes: tuple[Values, ...] = ()
) -> Bound:
    """An upper bound on `log_function` over [low, high], within 1e-9 of the least one.

    Places where the function is undefined, such as the ratio of two zeros, are passed over.
    """
    kernel = Kernel(log_function, shapes)
    edges = floats.first_edges(float(low), float(high))
    with np.errstate(all="ignore"):
        pieces = _branch(kernel, survey(kernel, edges[:-1], edges[1:]))
        return _conclude(kernel, pieces, float(low), float(high))


def _excess(pieces: Pieces) -> tuple[Array, Array, float]:
    """Each piece's bound less the best value known, whether it is stuck, and that value."""
    offset = pieces.peak
    best = float(pieces.end_bounds(offset)[0].max())
    high = pieces.bounds(offset)[1]
    # Division cannot bring a bound below the uncertainty at the ends.
    reached = np.where(pieces.sharp, pieces.end_bounds(offset)[1], -np.inf).max(axis=0)
    stuck = pieces.stuck(high, offset) | (high <= reached + _TIGHT / 4)
    return np.where(high == -np.inf, -np.inf, high - best), stuck, offset + best


def _branch(kernel: Kernel, pieces: Pieces) -> Pieces:
    for _ in range(_MOST_ROUNDS):
        contends = pieces.end_high >= pieces.peak - 1
        pieces = pieces.sharpened(kernel, contends & pieces.noisier_than(_TIGHT / 4))
        excess, stuck, _ = _excess(pieces)
        chosen = np.flatnonzero((excess > _TIGHT) & ~stuck)
        if not chosen.size or excess.size > _MOST_PIECES:
            break
        if chosen.size > _ROUND:
            # The best points are followed too, so that an estimate is as tight as a proof.
            leaders = np.argsort(-pieces.end_low[:, chosen].max(axis=0), kind="stable")[:16]
            chosen = chosen[
                np.union1d(np.argsort(-excess[chosen], kind="stable")[:_ROUND], leaders)
            ]
        pieces = pieces.divided(kernel, chosen, min(max(_ROUND // chosen.size, 4), 64))
    return pieces


def _conclude(kernel: Kernel, pieces: Pieces, low: float, high: float) -> Bound:
    excess, stuck, best = _excess(pieces)
    at = float(pieces.ends.flat[np.argmax(pieces.end_bounds(pieces.peak)[0])])
    proved = bool(pieces.proved.all())
    if best == -np.inf:
        return Bound(np.inf if (excess > -np.inf).any() else -np.inf, at, proved)
    lost = stuck & (excess > _LOOSE) & (~pieces.sharp.all(axis=0) | (excess == np.inf))
    tails = np.isinf([low, high])
    vanished = (pieces.end_high == -np.inf) | (~pieces.sharp & (pieces.end_high < best - 1))
    for blind in blind_stretches(pieces, lost, excess == np.inf, tails, vanished):
        pole = _growth_toward(kernel, blind, low, high)
        if pole is not None:
            return Bound(np.inf, pole, proved)
    # At a jump, or in a corner too small to divide, a finite bound stands as it is.
    final = (excess <= _LOOSE) | (stuck & ~lost & pieces.sharp.all(axis=0))
    final |= (floats.ulps(pieces.left, pieces.right) <= 1) & (excess < 1e-3)
    if (open_ended := ~final & ~stuck & (excess == np.inf) & pieces.sharp.all(axis=0)).any():
        place = float(pieces.left[np.argmax(open_ended)])
        raise DensityError("no bound can be found on structure that cannot be resolved", place)
    margin = float(excess.max(initial=0.0, where=final))
    if not final.all():
        margin = min(margin, _TIGHT) if margin <= _LOOSE else margin
        margin += _TIGHT
    return Bound(float(np.nextafter(best + margin, np.inf)), at, proved and bool(final.all()))


def _growth_toward(kernel: Kernel, blind: Blind, low: float, high: float) -> float | None:
    """The place toward which the function still grows where it is last seen, if there is one."""
    for edge, anchor in blind.sides(kernel, low, high):
        if np.isnan(anchor):
            far = blind.right if edge == blind.left else blind.left
            x = edge + (edge - far) * np.array([0, 1e-3, 2e-3])
            anchor = edge
        elif np.isinf(anchor):
            x = edge / 16.0 ** np.arange(3)
        else:
            reach = max(abs(edge - anchor), 64 * float(np.spacing(abs(anchor))))
            x = anchor + np.copysign(reach, edge - anchor) * 16.0 ** np.arange(3)
        x = np.sort(x.clip(low, high))
        found = survey(kernel, x[:-1], x[1:])
        lows, highs = found.sharpened(kernel, found.noisier_than(_TIGHT)).end_bounds(0.0)
        inner, outer = (1, 0) if anchor > x[1] else (0, 1)
        gains = lows[inner] - highs[outer]
        # Gains that shrink as fast as these converge, as those of 1 - x**0.1 do.
        if gains[inner] > _GROWTH and not gains[inner] < 0.9 * gains[outer]:
            return anchor
    return None
