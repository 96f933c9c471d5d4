"""Enclosure rules for arithmetic, comparisons and branches."""

from __future__ import annotations

import numpy as np

from ..types import Formula, Values
from . import intervals as iv
from .enclosure import Condition, Enclosure, derived, is_scalar, lift, restrict
from .intervals import ENTIRE, ONE, ZERO, Bounds


def add(a: Values, b: Values) -> Enclosure:
    a, b = lift(a), lift(b)
    return derived(iv.add(a.value, b.value), add_slopes(a.slope, b.slope), a, b)


def add_slopes(a: Bounds, b: Bounds) -> Bounds:
    return b if a is ZERO else a if b is ZERO else iv.add(a, b)


def negative(a: Values) -> Enclosure:
    a = lift(a)
    return derived(iv.negate(a.value), ZERO if a.slope is ZERO else iv.negate(a.slope), a)


def subtract(a: Values, b: Values) -> Enclosure:
    return add(a, negative(b))


def multiply(a: Values, b: Values) -> Enclosure:
    if a is b:
        return power(a, 2)
    if is_scalar(a):
        a, b = b, a
    a = lift(a)
    if is_scalar(b):
        return derived(iv.scale(a.value, float(b)), _scale_slope(a.slope, float(b)), a)
    b = lift(b)
    slope = add_slopes(iv.multiply(a.slope, b.value), iv.multiply(a.value, b.slope))
    return derived(iv.multiply(a.value, b.value), slope, a, b)


def _scale_slope(slope: Bounds, factor: float) -> Bounds:
    return iv.point(factor) if slope is ONE else iv.scale(slope, factor)


def divide(a: Values, b: Values) -> Enclosure:
    a, b = lift(a), lift(b)
    value = iv.divide(a.value, b.value)
    slope = iv.divide(add_slopes(a.slope, iv.multiply(value, negative(b).slope)), b.value)
    result = derived(value, slope, a, b)
    vanishes = (b.low <= 0) & (b.high >= 0)
    if vanishes.any():
        result.slope = np.where((b.low < 0) & (b.high > 0), ENTIRE, slope)
        result.maybe_undefined = result.maybe_undefined | (vanishes & (a.low <= 0) & (a.high >= 0))
        result.undefined = result.undefined | ~(a.value.any(axis=0) | b.value.any(axis=0))
    return result


def power(base: Values, exponent: Values) -> Enclosure:
    if not is_scalar(exponent):
        return _varying_power(lift(base), lift(exponent))
    x, exponent = lift(base), float(exponent)
    if exponent == 0:
        return lift(1.0)
    if not exponent.is_integer():
        x = restrict(x, 0.0, np.inf)
    # Rounding the exponent moves a power by up to its logarithm, 745, in ulps.
    ulps = iv.LIBM_ULPS if exponent - 1 + 1 == exponent and exponent > 0 else 1024
    derivative = iv.scale(iv.power(x.value, exponent - 1, ulps), exponent)
    if exponent < 0:
        derivative = np.where((x.low < 0) & (x.high > 0), ENTIRE, derivative)
    return derived(iv.power(x.value, exponent), iv.multiply(derivative, x.slope), x)


def _varying_power(base: Enclosure, exponent: Enclosure) -> Enclosure:
    result: Values = np.exp(multiply(exponent, np.log(absolute(base))))
    signed = base.low < 0
    if not signed.any():
        return result
    # A negative base has powers, of either sign, at whole exponents alone.
    value = np.where(signed, result.high * iv.UNIT, result.value)
    result = derived(value, np.where(signed, ENTIRE, result.slope), result)
    whole = (exponent.low == exponent.high) & (exponent.low == np.floor(exponent.low))
    never_whole = np.ceil(exponent.low) > exponent.high
    result.maybe_undefined = result.maybe_undefined | (signed & ~whole)
    result.undefined = result.undefined | ((base.high < 0) & never_whole)
    return result


def absolute(x: Enclosure) -> Enclosure:
    x = lift(x)
    if x.low.min(initial=0) >= 0:
        return derived(np.abs(x.value), x.slope, x)
    mirrored = iv.negate(x.slope)
    slope = np.where(x.high <= 0, mirrored, iv.hull(x.slope, mirrored))
    return derived(iv.magnitude(x.value), np.where(x.low >= 0, x.slope, slope), x)


def maximum(a: Values, b: Values) -> Enclosure:
    a, b = lift(a), lift(b)
    slope = np.where(b.low >= a.high, b.slope, iv.hull(a.slope, b.slope))
    return derived(np.maximum(a.value, b.value), np.where(a.low >= b.high, a.slope, slope), a, b)


def minimum(a: Values, b: Values) -> Enclosure:
    return negative(maximum(negative(a), negative(b)))


def staircase(function: Formula) -> Formula:
    """The rule for a rising function that is flat between its jumps."""

    def rule(x: Values) -> Enclosure:
        x = lift(x)
        value = function(x.value)
        jumps = iv.multiply(np.array([[0.0], [np.inf]]), x.slope)
        return derived(value, np.where(value[0] == value[1], 0.0, jumps), x)

    return rule


def remainder(a: Values, b: Values) -> Enclosure:
    a, b = lift(a), lift(b)
    quotient = staircase(np.floor)(divide(a, b))
    result = subtract(a, multiply(quotient, b))
    steady = quotient.low == quotient.high
    period = iv.hull(b.value, ZERO)
    result.value = np.where(steady, iv.meet(result.value, period), period)
    result.slope = np.where(steady, result.slope, ENTIRE)
    return result


def _compared(surely: Values, possibly: Values, a: Enclosure, b: Enclosure) -> Condition:
    """As in numpy, a comparison with NaN is false."""
    both = derived(ZERO, ZERO, a, b)
    if both.maybe_undefined is not False:
        surely = surely & np.logical_not(both.maybe_undefined)
        possibly = possibly & np.logical_not(both.undefined)
    return Condition(surely, possibly, both.proved)


def less(a: Values, b: Values) -> Condition:
    a, b = lift(a), lift(b)
    return _compared(a.high < b.low, a.low < b.high, a, b)


def less_equal(a: Values, b: Values) -> Condition:
    a, b = lift(a), lift(b)
    return _compared(a.high <= b.low, a.low <= b.high, a, b)


def equal(a: Values, b: Values) -> Condition:
    return both(less_equal(a, b), less_equal(b, a))


def _condition(x: Values) -> Condition:
    if isinstance(x, Condition):
        return x
    if isinstance(x, Enclosure):
        return opposite(equal(x, 0.0))
    truth = np.asarray(x, bool).reshape(-1)
    return Condition(truth, truth)


def both(a: Values, b: Values) -> Condition:
    a, b = _condition(a), _condition(b)
    return Condition(a.surely & b.surely, a.possibly & b.possibly, a.proved and b.proved)


def either(a: Values, b: Values) -> Condition:
    a, b = _condition(a), _condition(b)
    return Condition(a.surely | b.surely, a.possibly | b.possibly, a.proved and b.proved)


def opposite(a: Values) -> Condition:
    a = _condition(a)
    return Condition(~a.possibly, ~a.surely, a.proved)


def where(condition: Values, a: Values, b: Values) -> Enclosure:
    test, a, b = _condition(condition), lift(a), lift(b)
    first, second = test.possibly, ~test.surely
    first_counts = first & np.logical_not(a.undefined)
    second_counts = second & np.logical_not(b.undefined)
    value = np.where(first_counts, a.value, b.value)
    slope = np.where(first, a.slope, b.slope)
    if np.count_nonzero(first & second):
        value = np.where(first_counts & second_counts, iv.hull(a.value, b.value), value)
        slope = np.where(first & second, ENTIRE, slope)
    return Enclosure(
        value,
        slope,
        (first & a.maybe_undefined) | (second & b.maybe_undefined),
        ~(first_counts | second_counts),
        test.proved and (a.proved or not first.any()) and (b.proved or not second.any()),
    )


RULES: dict[str, Formula] = {
    "add": add,
    "subtract": subtract,
    "negative": negative,
    "positive": lambda x: add(x, 0.0),
    "multiply": multiply,
    "divide": divide,
    "reciprocal": lambda x: divide(1.0, x),
    "power": power,
    "float_power": power,
    "square": lambda x: power(x, 2),
    "sqrt": lambda x: power(x, 0.5),
    "absolute": absolute,
    "fabs": absolute,
    "maximum": maximum,
    "minimum": minimum,
    **{step.__name__: staircase(step) for step in (np.floor, np.ceil, np.rint, np.trunc, np.sign)},
    "floor_divide": lambda a, b: np.floor(divide(a, b)),
    "remainder": remainder,
    "less": less,
    "less_equal": less_equal,
    "greater": lambda a, b: less(b, a),
    "greater_equal": lambda a, b: less_equal(b, a),
    "equal": equal,
    "not_equal": lambda a, b: opposite(equal(a, b)),
    "bitwise_and": both,
    "logical_and": both,
    "bitwise_or": either,
    "logical_or": either,
    "invert": opposite,
    "logical_not": opposite,
    "where": where,
}
