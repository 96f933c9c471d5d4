"""Interval operations, rounded outward.

`Bounds` has two rows, the low ends and the high ends, so that one numpy call serves both.
Zero times infinity is zero, as an infinite end stands for numbers that are merely unbounded.
"""

from __future__ import annotations

from typing import TypeAlias

import numpy as np

from ..types import Array, Values

Bounds: TypeAlias = Array

SIDE = np.array([[-1], [1]])
ENTIRE = SIDE * np.inf
UNIT = SIDE * 1.0
ZERO = np.zeros((2, 1))
ONE = np.ones((2, 1))

LIBM_ULPS = 8
"""Twice the error of the least accurate of numpy's elementary functions."""

_SIGN = SIDE * 1.0
_SMALLEST = 5e-324
_INFINITY_BITS = np.array(np.inf).view(np.int64)


def point(value: Values) -> Bounds:
    return np.array([value, value], np.float64).reshape(2, -1)


def between(low: Values, high: Values) -> Bounds:
    bounds = np.empty((2, *np.broadcast(low, high).shape))
    bounds[0], bounds[1] = low, high
    return bounds.reshape(2, -1)


def span(candidates: Array) -> Bounds:
    """The least and the greatest of the rows."""
    bounds = np.empty((2, candidates.shape[1]))
    np.minimum.reduce(candidates, out=bounds[0])
    np.maximum.reduce(candidates, out=bounds[1])
    return bounds


def hull(a: Bounds, b: Bounds) -> Bounds:
    return np.maximum(a * _SIGN, b * _SIGN) * _SIGN


def meet(a: Bounds, b: Bounds) -> Bounds:
    """The intersection of two bounds on the same thing."""
    return np.fmin(a * _SIGN, b * _SIGN) * _SIGN


def reachable(lows: Array, highs: Array, slope: Bounds, width: Array) -> Bounds:
    """How low and how high a function gets between two ends, at slopes within given bounds."""
    fall, rise = np.maximum(slope * _SIGN, 0) * (width * (1 + 2.0**-50))
    bounds = np.empty((2, width.size))
    np.fmax(lows[0] - fall, lows[1] - rise, out=bounds[0])
    np.fmin(highs[0] + rise, highs[1] + fall, out=bounds[1])
    return bounds


def known(bounds: Bounds) -> Bounds:
    """Replace, in place, each NaN with no bound at all."""
    np.copyto(bounds, ENTIRE, where=np.isnan(bounds))
    return bounds


def widen(bounds: Bounds, ulps: Values = LIBM_ULPS, exact: Values = None) -> Bounds:
    """Move the inexact ends outward. No end changes sign: an underflow keeps that of its zero."""
    steps = SIDE * ulps
    bits = np.abs(bounds).view(np.int64)
    bits += np.where(np.signbit(bounds), -steps, steps)
    np.minimum(np.maximum(bits, 0, out=bits), _INFINITY_BITS, out=bits)
    wide = np.copysign(bits.view(np.float64), bounds)
    if exact is not None:
        np.copyto(wide, bounds, where=exact)
    np.copyto(wide, ENTIRE, where=np.isnan(bounds))
    return wide


def is_landmark(x: Array) -> Array:
    """0, ±1 or ±inf: a function that maps one of these to another does so exactly."""
    return x * x == np.abs(x)


def is_short(x: Values) -> Array:
    """Of so few bits that the product of two such numbers is exact."""
    return np.float32(x) == np.float64(x)


def negate(a: Bounds) -> Bounds:
    return -a[::-1]


def magnitude(a: Bounds) -> Bounds:
    bounds = np.empty_like(a)
    np.maximum(np.maximum(a[0], -a[1]), 0.0, out=bounds[0])
    np.maximum(-a[0], a[1], out=bounds[1])
    return np.abs(bounds, out=bounds)


def add(a: Bounds, b: Bounds) -> Bounds:
    total = a + b
    drift = (total - a - b) + (total - b - a)  # has the sign of the rounding error
    np.nextafter(total, ENTIRE, out=total, where=drift * _SIGN < 0)
    return known(total)


def subtract(a: Bounds, b: Bounds) -> Bounds:
    return add(a, negate(b))


def scale(a: Bounds, factor: float) -> Bounds:
    """The product with a finite constant."""
    if factor == 0:
        return ZERO
    if factor < 0:
        a = a[::-1]
    product = a * factor
    if abs(factor) == 1:
        return product
    exact = is_short(a) if is_short(factor) else (a == 0) | np.isinf(a)
    return widen(product, 1, exact)


def multiply(a: Bounds, b: Bounds) -> Bounds:
    if a is ZERO or b is ZERO:
        return ZERO
    if a is ONE or b is ONE:
        return b if a is ONE else a
    a = a[:, None]
    live = np.logical_and(a, b)
    corners = np.multiply(a, b, out=np.zeros(live.shape), where=live)
    return _rounded_span(corners, live, is_short(a) & is_short(b))


def divide(a: Bounds, b: Bounds) -> Bounds:
    if a is ZERO:
        return ZERO
    b, pole = _divisor(b)
    a = a[:, None]
    corners = a / b
    # Beside a corner 0/0 or inf/inf lie corners that reach 0 and infinity, if it can.
    np.copyto(corners, 0.0, where=np.isnan(corners))
    exact = (
        (np.abs(a) == np.abs(b)) | (b == 0) | (is_short(corners) & is_short(b) & (corners * b == a))
    )
    bounds = _rounded_span(corners, (a != 0) & np.isfinite(b) & np.logical_or(b, a), exact)
    np.copyto(bounds, ENTIRE, where=pole)
    return bounds


def reciprocal(a: Bounds) -> Bounds:
    a, pole = _divisor(a)
    bounds = widen(1 / a[::-1], 1, is_landmark(a[::-1]))
    np.copyto(bounds, ENTIRE, where=pole)
    return bounds


def _divisor(a: Bounds) -> tuple[Bounds, Array]:
    """Give each zero end the sign of the interval, and find the intervals with 0 inside."""
    negative = a[0] < 0
    return np.copysign(a, 0.5 - negative), negative & (a[1] > 0)


def _rounded_span(corners: Array, nonzero: Array, exact: Array) -> Bounds:
    """Bound four rounded corners, given which are truly not zero and which are exact."""
    if np.count_nonzero(corners) < np.count_nonzero(nonzero):
        np.copyto(corners, np.copysign(_SMALLEST, corners), where=nonzero & (corners == 0))
    corners = corners.reshape(4, -1)
    bounds = span(corners)
    rounded = ((corners == bounds[:, None]) & (nonzero & ~exact).reshape(4, -1)).any(axis=1)
    return np.nextafter(bounds, ENTIRE, out=bounds, where=rounded)


def power(a: Bounds, exponent: float, ulps: int = LIBM_ULPS) -> Bounds:
    """A constant power; unless the exponent is whole, `a` must not be negative."""
    if exponent == 0:
        return ONE
    if exponent == 1:
        return a
    odd = exponent % 2 == 1
    if exponent < 0 and odd:
        return reciprocal(power(a, -exponent, ulps))
    if not odd:
        a = magnitude(a)
    if exponent < 0:
        a = a[::-1]
    if exponent == 2:
        return widen(a * a, 1, is_short(a))
    bounds = widen(a**exponent, ulps, is_landmark(a))
    return bounds if odd else beside_one(bounds, (a - 1) * np.sign(exponent))


def beside_one(bounds: Bounds, side: Array) -> Bounds:
    """Keep each end on the side of 1 where the sign of `side` says that it lies."""
    np.copyto(bounds, 1.0, where=((bounds - 1) * _SIGN > 0) & (side * _SIGN <= 0))
    return bounds
