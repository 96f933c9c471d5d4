"""Fit a cap to the kernel on a ladder of points outside it, each a factor of 2 from the last.

A `level` is the logarithm of the mass per unit of depth, and a `rate` is its rise up the ladder.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..types import Array, Formula
from .caps import Cap
from .kernel import Kernel

_RUNGS = np.arange(5)
_LOG_2 = float(np.log(2.0))
_LEAST_RATE = 1e-15  # An exponent this close to -1 is taken for -1 and a rounding error.
_SLIGHT = 0.02
_BACK = 64  # binades to retreat from an edge where the formula is about to overflow


def rough_cap(evaluate: Formula, edge: float, anchor: float, offset: float) -> Cap:
    """A power law through two values: enough to show that a cap is negligible."""
    origin, outward = (0.0, -1) if np.isinf(anchor) else (anchor, 1)
    x = origin + (edge - origin) * 2.0 ** (outward * np.array([0, 1, 2.0**-10, 2.0**-30]))
    log_distance = np.log(np.abs(x - origin))
    levels = evaluate(x, offset) + log_distance
    rates = (levels[1:] - levels[0]) / np.abs(log_distance[1:] - log_distance[0])
    blank = _blank(edge, anchor)
    if not rates[0] > 1e-3:  # The long step may have passed over a narrow peak.
        rates = rates[(rates > 100) & (rates < np.inf)]
    if not rates.size or rates[0] == np.inf:
        return blank
    rate = float(rates[0])
    return replace(blank, log_mass=float(levels[0] - np.log(rate)), error=1.0, rate=rate)


def fitted_cap(kernel: Kernel, edge: float, anchor: float, offset: float) -> Cap:
    """The model that fits best, in double-double arithmetic."""
    blank = _blank(edge, anchor)
    if np.isinf(anchor) or anchor == 0:
        rungs = np.append(_RUNGS, _BACK + _RUNGS * _BACK // 4)
        levels, rates = _ladder(kernel, 0.0, edge, -rungs if anchor else rungs, offset)
        # Near overflow the last digits are lost; a long ladder farther out keeps them.
        distant = _power(blank, levels[0], rates[_RUNGS.size :], _BACK / 4 * _LOG_2)
        misfit = abs(levels[_RUNGS.size] - levels[0] - distant.rate * _BACK * _LOG_2)
        other = replace(distant, error=distant.error + misfit)
    else:
        levels, rates = _ladder(kernel, anchor, edge - anchor, _RUNGS, offset)
        other = _displaced(blank, levels[0], rates)
    level, rates = levels[0], rates[: _RUNGS.size - 1]
    models = [_power(blank, level, rates), _drifting(blank, level, rates)]
    models += [_bent(blank, level, rates), other]
    return min((cap for cap in (*models, blank) if cap.error >= 0), key=lambda cap: cap.error)


def _blank(edge: float, anchor: float) -> Cap:
    return Cap(min(edge, anchor), max(edge, anchor), rightward=anchor > edge)


def _ladder(
    kernel: Kernel, origin: float, reach: float, binades: Array, offset: float
) -> tuple[Array, Array]:
    """The levels at origin + reach * 2**binades, and the rates between them."""
    from ..arithmetic.precise import Precise

    steps = reach * 2.0**binades
    levels = Precise(*kernel.parts(origin, steps)) - offset + np.log(Precise(np.abs(steps)))
    return levels.high, (levels[1:] - levels[:-1]).high / (np.abs(np.diff(binades)) * _LOG_2)


def _with_mass(cap: Cap, level: float, rate: float, log_factor: float = 0.0) -> Cap:
    log_mass = level - np.log(rate) + log_factor if rate > _LEAST_RATE else np.inf
    if np.isnan(log_mass):
        return replace(cap, error=np.inf)
    return replace(cap, log_mass=float(log_mass), rate=float(rate))


def _power(blank: Cap, level: float, rates: Array, spacing: float = _LOG_2) -> Cap:
    """A change of the rate is taken to go on over the depth 1/rate, where most mass lies."""
    change = np.abs(np.diff(rates)).max() / spacing
    error = change / rates[0] ** 2 if rates[0] > _LEAST_RATE else change
    return _with_mass(replace(blank, error=float(error)), level, rates[0])


def _drifting(blank: Cap, level: float, rates: Array) -> Cap:
    """The reciprocal of the rate grows linearly with depth; the drift is its slope."""
    drifts = -np.diff(1 / rates) / _LOG_2
    drift = drifts[0]
    rate = 1 / (1 / rates[0] + drift * _LOG_2 / 2)
    if not (rate > _LEAST_RATE and drift):
        return blank
    error = np.abs(np.diff(drifts)).max() / (rate * _LOG_2)
    if drift > 1 - 1e-4:
        return replace(blank, error=float(error / drift), rate=float(rate))
    cap = replace(blank, drift=float(drift), error=float(error / (1 - drift)))
    return _with_mass(cap, level, rate, -np.log1p(-drift))


def _bent(blank: Cap, level: float, rates: Array) -> Cap:
    """The level is that of a power law plus a term that fades: Aitken's method finds both."""
    changes = np.diff(rates)
    ratios = changes[1:] / changes[:-1]
    limits = rates[:2] - changes[:2] / (ratios - 1)
    rate, fading = limits[0], np.log2(ratios[0])
    excess = changes[0] * _LOG_2 / (ratios[0] - 1) ** 2
    if not (fading > 0 and abs(excess) < _SLIGHT and rate > _LEAST_RATE):
        return blank
    bend = excess * rate / (rate + fading)
    error = abs(limits[1] / rate - 1) + abs(excess * bend) * fading / (rate + fading)
    cap = replace(blank, bend=float(bend), fading=float(fading), error=float(error))
    return _with_mass(cap, level - excess, rate, bend)


def _displaced(blank: Cap, level: float, rates: Array) -> Cap:
    """A power law whose pole misses the anchor by a rounding error, as that of tan does."""
    steps, shift = (rates - 1) * _LOG_2, 0.0
    for _ in range(12):
        spans = np.diff(np.log(2.0**_RUNGS + shift))
        change = np.diff(1 / (2.0**_RUNGS + shift))
        mismatch = steps[0] * spans[1] - steps[1] * spans[0]
        shift -= mismatch / (steps[0] * change[1] - steps[1] * change[0])
    if not abs(shift) < 1 / 4:
        return blank
    rates = steps / np.diff(np.log(2.0**_RUNGS + shift)) + 1
    doubt = np.ptp(rates) + _LEAST_RATE
    rate = rates[0] if rates[0] > 100 * doubt else 0.0
    cap = replace(blank, error=float(doubt / rate if rate else doubt))
    return _with_mass(cap, level + np.log1p(shift), rate)
