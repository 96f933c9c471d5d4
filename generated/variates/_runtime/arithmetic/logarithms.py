"""Enclose the logarithm of a quantity that has left float64's range.

Once x**2 has overflowed, its bounds say only that log(1 + x**2) exceeds 709, which proves nothing
about a tail. The logarithm is then taken apart along the operations that made its argument.
"""

from __future__ import annotations

import math

import numpy as np

from .. import special
from ..types import Array, Formula, Values
from . import elementary, operators
from . import intervals as iv
from .enclosure import Enclosure, lift

_HUGE = 1e300
_TINY = 1e-300
_PRODUCTS = {"negative", "absolute", "multiply", "divide", "square", "exp"}
"""Taking these apart loses nothing."""


def log(x: Values) -> Enclosure:
    x = lift(x)
    plain = elementary.log(x)
    if not _is_out_of_range(x):
        return plain
    if plain.maybe_undefined is not False:
        plain.maybe_undefined = plain.maybe_undefined & (_sign(x) <= 0)
    return _tightened(plain, _log_size(x))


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


def _is_out_of_range(x: Enclosure) -> bool:
    if x.origin[0] not in _PARTS:
        return False
    size = iv.magnitude(x.value)
    return bool(size[1].max(initial=0) > _HUGE or size[0].min(initial=1) < _TINY)


def _log_size(x: Values) -> Enclosure:
    """log|x|."""
    x = lift(x)
    if x.log_size is None:
        name, arguments = x.origin
        parts = lift(_PARTS[name](*arguments)) if _is_out_of_range(x) else None
        if parts is not None and name in _PRODUCTS:
            x.log_size = parts
        else:
            plain = elementary.log(operators.absolute(x))
            x.log_size = plain if parts is None else _tightened(plain, parts)
    return x.log_size


def _sign(x: Values) -> Array:
    """1 where x is known not to be negative, -1 where not positive, and 0 elsewhere."""
    x = lift(x)
    sign = np.where(x.low >= 0, 1, np.where(x.high <= 0, -1, 0))
    name, arguments = x.origin
    if not sign.all() and name in _SIGNS:
        sign = np.where(sign == 0, _SIGNS[name](*arguments), sign)
    return sign * np.logical_not(x.maybe_undefined)


def _sign_of_sum(a: Values, b: Values, turn: int = 1) -> Array:
    first, second = _log_size(a), _log_size(b)
    return np.where(first.low > second.high, _sign(a), turn * _sign(b) * (second.low > first.high))


def _log_sum(a: Values, b: Values, turn: int = 1) -> Enclosure:
    """log|a + turn b|."""
    first, second = _log_size(a), _log_size(b)
    total = elementary.logaddexp(first, second)
    agreement = turn * _sign(a) * _sign(b)
    if (agreement > 0).all():
        return total
    # Terms that may cancel are still no larger than if they did not.
    total.value[0] = np.where(agreement > 0, total.low, -np.inf)
    total.slope = np.where(agreement > 0, total.slope, iv.ENTIRE)
    if (agreement < 0).any():
        gap = operators.absolute(first - second)
        difference = operators.maximum(first, second) + special.log1mexp(-gap)
        total = _tightened(total, operators.where(agreement < 0, difference, np.nan))
    return total


def _special(name: str, x: Values) -> Values:
    """Looked up late, as that loads scipy."""
    return getattr(special, name)(x)


_SIGNS: dict[str, Formula] = {
    "add": _sign_of_sum,
    "subtract": lambda a, b: _sign_of_sum(a, b, -1),
    "negative": lambda a: -_sign(a),
    "multiply": lambda a, b: _sign(a) * _sign(b),
    "divide": lambda a, b: _sign(a) * _sign(b),
}

# For each function f, log|f| in terms of its arguments; NaN where the identity does not hold.
_PARTS: dict[str, Formula] = {
    "add": _log_sum,
    "subtract": lambda a, b: _log_sum(a, b, -1),
    "negative": _log_size,
    "absolute": _log_size,
    "multiply": lambda a, b: _log_size(a) + _log_size(b),
    "divide": lambda a, b: _log_size(a) - _log_size(b),
    "power": lambda a, b: b * _log_size(a),
    "square": lambda a: 2 * _log_size(a),
    "sqrt": lambda a: 0.5 * _log_size(a),
    "exp": lambda a: a,
    "expm1": lambda a: np.maximum(a, 0.0) + special.log1mexp(-np.abs(a)),
    "sinh": lambda a: np.abs(a) + special.log1mexp(-2 * np.abs(a)) - math.log(2),
    "cosh": special.log_cosh,
    "expit": lambda a: -np.logaddexp(0.0, -a),
    "ndtr": lambda a: _special("log_ndtr", a),
    "erfc": lambda a: _special("log_ndtr", -math.sqrt(2) * a) + math.log(2),
    "gamma": lambda a: _special("gammaln", a),
    "beta": special.betaln,
    "kv": special.log_besselk,
    "iv": special.log_besseli,
}

RULES: dict[str, Formula] = {"log": log, "log1p": log1p}
