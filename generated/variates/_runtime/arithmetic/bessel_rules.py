"""Enclosure rules for the Bessel and Airy functions."""

from __future__ import annotations

import functools

import numpy as np
from scipy import special as scipy

from .. import special
from ..types import Formula
from . import bessel
from . import intervals as iv
from .curves import POSITIVE, Curve, Image, rising
from .intervals import SIDE, UNIT, Bounds
from .sampled import family
from .special_rules import FLUSHED, LOOSE_ULPS, ULPS

_AIRY_MAXIMUM = 0.54


def _logarithm(function: Formula, order: float) -> Image:
    """Bounds at the two ends. Terms as large as the order cancel where the logarithm is small."""
    return rising(functools.partial(function, order), 64, 1e-13 + 4e-15 * abs(order))


def _log_k(order: float) -> Curve:
    """K falls and is log-convex."""
    ends = _logarithm(special.log_besselk, order)
    slope = rising(functools.partial(bessel.log_k_slope, np.float64(abs(order))), LOOSE_ULPS)
    return Curve(lambda x: ends(x[::-1]), slope, POSITIVE)


def _i_ratio(order: float, x: Bounds) -> Bounds:
    """I(order + 1) / I(order), which rises from order -1/2 on."""
    if order >= -0.5:
        ratio = rising(functools.partial(bessel.i_ratio, np.float64(order)), LOOSE_ULPS)
        return ratio(x).clip(0.0, 1.0)
    return iv.reciprocal(iv.add(iv.scale(iv.reciprocal(x), 2 * order + 2), _i_ratio(order + 1, x)))


def _log_i(order: float) -> Curve | None:
    order = abs(order) if order.is_integer() else order
    if order < -1:
        return None
    ends = _logarithm(special.log_besseli, order)

    def slope(x: Bounds) -> Bounds:
        return iv.add(iv.scale(iv.reciprocal(x), order), _i_ratio(order, x))

    def value(x: Bounds) -> Bounds:
        # At a negative order I falls to one minimum, above 1/Gamma(order + 1) times (x/2)**order.
        least = order * (np.log(x[1]) - np.log(2)) - scipy.gammaln(order + 1) - 1e-9
        bounds, rate = _end_values(ends, x), slope(x)
        dip = np.maximum(_from_slope(bounds, rate, x)[0], least)
        return iv.between(np.where((rate[0] < 0) & (rate[1] > 0), dip, bounds[0]), bounds[1])

    return Curve(ends if order >= 0 else value, slope, POSITIVE)


def _end_values(ends: Image, x: Bounds) -> Bounds:
    return iv.hull(ends(x), ends(x[::-1]))


def _from_slope(ends: Bounds, slope: Bounds, x: Bounds) -> Bounds:
    """Bounds on a function from the hull of its values at the ends, and its slope."""
    turn = np.maximum(np.minimum(-slope[0], slope[1]), 0.0)
    return iv.known(ends + SIDE * np.where(turn == 0, 0.0, turn * (x[1] - x[0]) * 1.001))


def _amplitude(order: float, x: Bounds) -> Bounds:
    """± hypot(J, Y) at the left end: by Nicholson's integral it falls with x."""
    left = x[0]
    near = np.minimum(left, 1e6)
    far = np.sqrt(2 / np.pi / np.sqrt(left - abs(order)) / np.sqrt(left + abs(order)))
    size = np.fmin(np.hypot(scipy.jv(order, near), scipy.yv(order, near)), far)
    return iv.widen(UNIT * size, LOOSE_ULPS)


def _cylinder(function: Formula, order: float, x: Bounds) -> Bounds:
    """J or Y of a non-negative order: it rises up to x = order, then stays near its chord."""
    size, bend = _amplitude(order, x), _amplitude(order + 2, x)[1]
    if function is scipy.jv:
        size = iv.meet(size, UNIT)
        bend = np.minimum(bend, 1.0) if order >= 2 or order.is_integer() else bend
    ends = _end_values(rising(functools.partial(function, order), LOOSE_ULPS, FLUSHED), x)
    sag = bend * np.square(x[1] - x[0]) / 8 + size[1] * (1e-13 + 1e-15 * x[1]) * (1 + order)
    chord = iv.meet(iv.known(ends + SIDE * sag), size)
    first_rise = ends.clip(0.0, 1.0) if function is scipy.jv else np.minimum(ends, 0.0)
    return np.where(x[1] <= order, first_rise, chord)


def _oscillating(function: Formula, order: float) -> Curve | None:
    if order < 0:
        return None

    def slope(x: Bounds) -> Bounds:
        above = _cylinder(function, order + 1, x)
        if order >= 1:
            return iv.scale(iv.subtract(_cylinder(function, order - 1, x), above), 0.5)
        return iv.subtract(iv.scale(iv.divide(_cylinder(function, order, x), x), order), above)

    return Curve(functools.partial(_cylinder, function, order), slope, POSITIVE)


def _airy(x: Bounds) -> Bounds:
    """Ai falls from -1 on; before that, Ai'' = x Ai keeps it near its chord."""
    ends = _end_values(rising(special.airy_ai, 4 * ULPS, FLUSHED), x)
    sag = -x[0] * (_AIRY_MAXIMUM * np.square(x[1] - x[0]) / 8 + 1e-13 * (1 - x[0]))
    chord = iv.known(ends + SIDE * sag).clip(-_AIRY_MAXIMUM, _AIRY_MAXIMUM)
    return np.where(x[0] >= -1, np.maximum(ends, 0.0), chord)


def _airy_slope(x: Bounds) -> Bounds:
    derivative = rising(lambda x: np.where(x > 200, 0.0, scipy.airy(x)[1]), 4 * ULPS, FLUSHED)
    ends = _end_values(derivative, x) + SIDE * 1e-13 * np.square(np.minimum(x[0], 0.0))
    slope = _from_slope(ends, iv.multiply(x, _airy(x)), x)
    return np.where(x[0] >= -1, np.minimum(slope, 0.0), slope)


def _exponential(logarithm: Formula) -> Formula:
    def curve(order: float) -> Formula | None:
        rule = logarithm(order)
        return (lambda x: np.exp(rule(x))) if rule else None

    return curve


RULES: dict[str, Formula] = {
    "log_besselk": family(special.log_besselk, _log_k),
    "log_besseli": family(special.log_besseli, _log_i, low=0.0),
    "kv": family(special.kv, _exponential(_log_k)),
    "iv": family(special.iv, _exponential(_log_i), low=0.0),
    "jv": family(special.jv, functools.partial(_oscillating, scipy.jv), low=0.0),
    "yv": family(special.yv, functools.partial(_oscillating, scipy.yv)),
    "airy_ai": Curve(_airy, _airy_slope),
}
