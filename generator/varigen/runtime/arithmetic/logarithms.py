"""Enclose the logarithm of a quantity that has left float64's range.

Once x**2 has overflowed, its bounds say only that log(1 + x**2) exceeds 709, which proves nothing
about a tail. The logarithm is then taken apart along the operations that made its argument.
"""

from __future__ import annotations

import math

import numpy as np

from .. import special
from ..types import Formula, Values
from . import elementary, operators
from . import intervals as iv
from .enclosure import Enclosure, lift

_HUGE = 1e300
_TINY = 1e-300


def log(x: Values) -> Enclosure:
    x = lift(x)
    plain = elementary.log(x)
    if x.origin[0] in _PARTS and (x.high.max(initial=0) > _HUGE or x.low.min(initial=1) < _TINY):
        return _tightened(plain, _PARTS[x.origin[0]](*x.origin[1]))
    return plain


def log1p(x: Values) -> Enclosure:
    x = lift(x)
    plain = elementary.log1p(x)
    if x.origin[0] in _PARTS and x.high.max(initial=0) > _HUGE:
        return _tightened(plain, _log_sum(1.0, x))
    return plain


def _tightened(plain: Enclosure, other: Values) -> Enclosure:
    other = lift(other)
    if other.proved or not plain.proved:
        value, slope = iv.meet(plain.value, other.value), iv.meet(plain.slope, other.slope)
        # Bounds miss each other only where the argument is nowhere positive.
        usable = (value[0] <= value[1]) & (slope[0] <= slope[1])
        usable &= np.logical_not(other.maybe_undefined | plain.undefined)
        plain.value = np.where(usable, value, plain.value)
        plain.slope = np.where(usable, slope, plain.slope)
    return plain


def _log_size(x: Values) -> Enclosure:
    """log|x|."""
    size = operators.absolute(x)
    size.origin = lift(x).origin
    return log(size)


def _log_sum(a: Values, b: Values) -> Enclosure:
    a, b = lift(a), lift(b)
    alike = ((a.low >= 0) & (b.low >= 0)) | ((a.high <= 0) & (b.high <= 0))
    total = elementary.logaddexp(_log_size(a), _log_size(b))
    # Terms of unlike signs may cancel, but their sum is no larger than if they did not.
    total.value[0] = np.where(alike, total.low, -np.inf)
    total.slope = np.where(alike, total.slope, iv.ENTIRE)
    return total


# For each function f, log|f| in terms of its arguments; NaN where the identity does not hold.
_PARTS: dict[str, Formula] = {
    "add": _log_sum,
    "subtract": lambda a, b: _log_sum(a, -b),
    "negative": _log_size,
    "absolute": _log_size,
    "multiply": lambda a, b: _log_size(a) + _log_size(b),
    "divide": lambda a, b: _log_size(a) - _log_size(b),
    "power": lambda a, b: b * _log_size(a),
    "square": lambda a: 2 * _log_size(a),
    "sqrt": lambda a: 0.5 * _log_size(a),
    "exp": lambda a: a,
    "expm1": special.log_expm1,
    "sinh": lambda a: special.log_expm1(2 * a) - a - math.log(2),
    "cosh": special.log_cosh,
    "expit": lambda a: -np.logaddexp(0.0, -a),
    "ndtr": lambda a: special.log_ndtr(a),
    "erfc": lambda a: special.log_ndtr(-math.sqrt(2) * a) + math.log(2),
    "gamma": lambda a: special.gammaln(a),
    "beta": special.betaln,
    "kv": special.log_besselk,
    "iv": special.log_besseli,
}

RULES: dict[str, Formula] = {"log": log, "log1p": log1p}
