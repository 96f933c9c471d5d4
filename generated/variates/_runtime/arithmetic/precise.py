"""Double-double numbers: about 31 digits, for formulas whose terms cancel in float64."""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from ..types import Array, Formula, Values
from .protocol import Arithmetic

PI = 2 * Fraction("1.57079632679489661923132169163975144209858469968755291048747")
_SIMPLE = 360  # the largest denominator


def evaluate(function: Formula, *arguments: Values) -> Precise:
    """`function(*arguments)` with every argument lifted, so that even `shape - 1` is exact."""
    lifted = [lift(x) for x in arguments]
    with np.errstate(all="ignore"):
        result = lift(function(*lifted))
    shape = np.broadcast_shapes(result.shape, *[x.shape for x in lifted])
    return result if result.shape == shape else result.broadcast_to(shape)


class Precise(Arithmetic):
    """The exact sum `high + low`, where `high` is that sum rounded to float64.

    `Precise(x)` takes floats or 64-bit integers exactly, and `Precise(x, y)` is x + y.
    Beyond float64's range, or below about 1e-290, only the digits of `high` remain.
    """

    high: Array
    low: Array

    def __init__(self, high: Values, low: Values = None) -> None:
        with np.errstate(all="ignore"):
            value = lift(high) if low is None else add(lift(high), lift(low))
        self.high, self.low = value.high, value.low

    @property
    def shape(self) -> tuple[int, ...]:
        return np.shape(self.high)

    def broadcast_to(self, shape: tuple[int, ...]) -> Precise:
        return pair(*[np.broadcast_to(part, shape).copy() for part in (self.high, self.low)])

    def __getitem__(self, index: Any) -> Precise:
        return pair(self.high[index], self.low[index])

    def __float__(self) -> float:
        return float(self.high)

    def __repr__(self) -> str:
        return f"Precise({self.high!r}, {self.low!r})"

    def apply(self, function: Formula, *arguments: Values) -> Values:
        rule = _rules().get(function.__name__)
        lifted = [_factor(x) if function is np.multiply else lift(x) for x in arguments]
        return rule(*lifted) if rule else interpolated(function, *lifted)


def pair(high: Values, low: Values) -> Precise:
    """A number from parts that are already in order."""
    number = object.__new__(Precise)
    number.high, number.low = high, low
    return number


def lift(x: Values) -> Precise:
    if isinstance(x, Precise):
        return x
    if isinstance(x, int):
        return pair(np.float64(x), np.float64(x - int(float(x))))
    x = np.asarray(x)
    if x.dtype.kind in "iu" and x.itemsize == 8:
        last = x & 0x7FF
        return pair(*_two_sum((x - last).astype(np.float64), last.astype(np.float64)))
    return pair(np.asarray(x, np.float64), np.zeros(x.shape))


def _factor(x: Values) -> Precise:
    """A constant such as `np.pi / 2` stands for the true one: sin(pi*x) must vanish at x = 1."""
    if type(x) is float and 1e-3 < abs(x) < 1e4:
        return pair(np.float64(x), np.float64(_rest_of_pi(x)))
    return lift(x)


@functools.lru_cache(256)
def _rest_of_pi(x: float) -> float:
    """What rounding took from a simple multiple of pi; 0 for any other number."""
    rest = float((Fraction(x) / PI).limit_denominator(_SIMPLE) * PI - Fraction(x))
    return rest if abs(rest) < 2 * math.ulp(x) else 0.0


def corrected(value: Values, correction: Values) -> Precise:
    """A rounded value and its small correction, which is dropped where it is not finite."""
    high = value + correction
    low = correction - (high - value)
    finite = np.isfinite(low)
    if finite.all():
        return pair(high, low)
    return pair(np.where(finite, high, value), np.where(finite, low, 0.0))


def interpolated(function: Formula, *arguments: Precise) -> Values:
    """Evaluate in float64, and correct to first order by the values at the next floats."""
    highs = [x.high for x in arguments]
    value = np.asarray(function(*highs))
    if value.dtype == bool:
        return value
    correction = np.zeros(value.shape)
    for k, x in enumerate(arguments):
        if np.any(x.low):
            beside = np.nextafter(x.high, np.copysign(np.inf, x.low))
            change = function(*highs[:k], beside, *highs[k + 1 :]) - value
            correction += np.where(x.low == 0, 0.0, change * (x.low / (beside - x.high)))
    return corrected(*_two_sum(value, np.where(np.isfinite(correction), correction, 0.0)))


def _two_sum(a: Values, b: Values) -> tuple[Array, Array]:
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


def _split(a: Values) -> tuple[Array, Array]:
    """Two halves of 26 bits, cut in the bits themselves so that huge numbers do not overflow."""
    bits = np.asarray(a).view(np.int64)
    head = ((bits + (1 << 26)) & -(1 << 27)).view(np.float64)
    return head, a - head


def _two_product(a: Values, b: Values) -> tuple[Array, Array]:
    product = a * b
    (a1, a2), (b1, b2) = _split(a), _split(b)
    return product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2


def add(a: Precise, b: Precise) -> Precise:
    high, error = _two_sum(a.high, b.high)
    low, rest = _two_sum(a.low, b.low)
    first = corrected(high, error + low)
    return corrected(first.high, first.low + rest)


def negative(a: Precise) -> Precise:
    return pair(-a.high, -a.low)


def subtract(a: Precise, b: Precise) -> Precise:
    return add(a, negative(b))


def multiply(a: Precise, b: Precise) -> Precise:
    product, error = _two_product(a.high, b.high)
    return corrected(product, error + (a.high * b.low + a.low * b.high))


def divide(a: Precise, b: Precise) -> Precise:
    quotient = a.high / b.high
    product, error = _two_product(quotient, b.high)
    return corrected(quotient, ((a.high - product - error) + a.low - quotient * b.low) / b.high)


def sqrt(a: Precise) -> Precise:
    root = np.sqrt(a.high)
    square, error = _two_product(root, root)
    return corrected(root, ((a.high - square - error) + a.low) / (2 * root))


def ldexp(a: Precise, exponent: Values) -> Precise:
    return corrected(np.ldexp(a.high, exponent), np.ldexp(a.low, exponent))


def floor(a: Precise) -> Precise:
    whole = np.floor(a.high)
    return corrected(whole, np.where(whole == a.high, np.floor(a.low), 0.0))


def where(condition: Values, a: Values, b: Values) -> Precise:
    chosen = condition.high != 0 if isinstance(condition, Precise) else condition
    a, b = lift(a), lift(b)
    return pair(np.where(chosen, a.high, b.high), np.where(chosen, a.low, b.low))


def _comparison(compare: Formula) -> Formula:
    return lambda a, b: np.where(a.high == b.high, compare(a.low, b.low), compare(a.high, b.high))


def _remainder(a: Precise, b: Precise) -> Precise:
    rest = lift(np.fmod(a.high, b.high)) + np.fmod(a.low, b.high)
    rest = where(b.low == 0, rest, a)
    return where(np.isinf(b.high), np.remainder(a.high, b.high), rest - floor(rest / b) * b)


_COMPARISONS = (np.less, np.less_equal, np.greater, np.greater_equal, np.equal, np.not_equal)

_RULES: dict[str, Formula] = {
    "add": add,
    "subtract": subtract,
    "negative": negative,
    "positive": lambda a: a,
    "multiply": multiply,
    "square": lambda a: multiply(a, a),
    "divide": divide,
    "reciprocal": lambda a: 1 / a,
    "sqrt": sqrt,
    "floor": floor,
    "ceil": lambda a: -floor(-a),
    "floor_divide": lambda a, b: floor(a / b),
    "remainder": _remainder,
    "absolute": lambda a: where(np.signbit(a.high), -a, a),
    "sign": lambda a: lift(np.sign(a.high)),
    "maximum": lambda a, b: where((a >= b) | np.isnan(a.high), a, b),
    "minimum": lambda a, b: where((a <= b) | np.isnan(a.high), a, b),
    "where": where,
    **{compare.__name__: _comparison(compare) for compare in _COMPARISONS},
}


@functools.cache
def _rules() -> Mapping[str, Formula]:
    from .precise_functions import RULES  # They are written in Precise, so they load later.

    return _RULES | RULES
