"""Enclosure rules for the elementary functions and their careful variants."""

from __future__ import annotations

import math

import numpy as np

from .. import special
from ..types import Array, Formula, Values
from . import intervals as iv
from . import operators
from .curves import POSITIVE, Curve, Image, even, falling, rising, within
from .enclosure import Enclosure, derived, is_scalar, lift
from .intervals import ENTIRE, ONE, SIDE, Bounds

_COMPOUND_ULPS = 32
_WITHIN_ONE = (-1.0, 1.0)


def _exp(x: Bounds) -> Bounds:
    return iv.beside_one(iv.widen(np.exp(x), exact=np.isinf(x)), x)


def exp(x: Values) -> Enclosure:
    x = lift(x)
    value = _exp(x.value)
    return derived(value, iv.multiply(value, x.slope), x)


def _log(x: Bounds) -> Bounds:
    y = np.log(x)
    return y * (1 + np.sign(y) * (SIDE * iv.LIBM_ULPS * 2.0**-52))  # Its 0 and inf are exact.


log = Curve(_log, falling(lambda x: 1 / np.abs(x), 1), POSITIVE)
log1p = Curve(rising(np.log1p), falling(lambda x: 1 / (1 + x)), (-1.0, np.inf))


def _times(logarithm: Formula) -> Formula:
    """The rule for x * logarithm(y), which is 0 at x = 0 whatever y is."""

    def rule(x: Values, y: Values) -> Enclosure:
        if is_scalar(x):
            return operators.multiply(logarithm(lift(y)) if x else y, x)
        x = lift(x)
        product = operators.multiply(x, logarithm(lift(y)))
        if product.maybe_undefined is False:
            return product
        return operators.where(x == 0, operators.multiply(y, 0.0), product)

    return rule


def xlogy(x: Values, y: Values) -> Enclosure:
    return _x_log_x(x) if x is y else _times(np.log)(x, y)


def _x_log_x_value(x: Bounds) -> Bounds:
    points = np.concatenate([x, np.clip(math.exp(-1), x[:1], x[1:])])
    return iv.widen(iv.span(special.xlogy(points, points)))


_x_log_x = Curve(_x_log_x_value, lambda x: iv.add(_log(x), ONE), POSITIVE)
_expit = within(rising(special.expit), 0.0, 1.0)


def _mean_slope(a: Bounds, b: Bounds, weight: Bounds, rest: Bounds) -> Bounds:
    """weight * a + rest * b, where the weights add up to 1."""
    mean = operators.add_slopes(iv.multiply(weight, a), iv.multiply(rest, b))
    return iv.meet(mean, iv.hull(a, b))


def logaddexp(a: Values, b: Values) -> Enclosure:
    a, b = lift(a), lift(b)
    larger = np.maximum(a.value, b.value)
    gap = np.abs(a.value - b.value)
    # A rounded gap moves the excess by up to that many ulps.
    ulps = np.fmin(gap, 746).astype(np.int64) + iv.LIBM_ULPS
    excess = iv.widen(np.log1p(np.exp(-gap)), ulps, gap == np.inf)
    value = np.where(np.isinf(larger), larger, iv.add(larger, excess))
    lead = iv.subtract(a.value, b.value)
    slope = _mean_slope(a.slope, b.slope, _expit(lead), _expit(iv.negate(lead)))
    return derived(value, slope, a, b)


def hypot(a: Values, b: Values) -> Enclosure:
    a, b = lift(a), lift(b)
    sizes = iv.magnitude(a.value), iv.magnitude(b.value)
    value = np.maximum(iv.widen(np.hypot(*sizes), exact=~np.logical_or(*sizes)), np.maximum(*sizes))
    slope = operators.add_slopes(
        iv.multiply(_cosine(a.value, sizes[1]), a.slope),
        iv.multiply(_cosine(b.value, sizes[0]), b.slope),
    )
    return derived(value, slope, a, b)


def _cosine(x: Bounds, other: Bounds) -> Bounds:
    """x / hypot(x, other), which rises with x and shrinks as the other side grows."""
    other = np.where(x * SIDE > 0, other[0], other[1])
    larger = np.maximum(np.abs(x), other)
    ratio = np.where(np.isinf(x), np.sign(x), x / larger)
    return iv.widen(ratio / np.hypot(ratio, other / larger), exact=x == 0).clip(-1, 1)


def _reaches(x: Bounds, phase: float, period: float) -> Array:
    """Whether phase + k period may lie in the interval, for some whole k."""
    turns = (x - phase) / period
    slack = 1e-15 * (np.abs(turns) + abs(phase))
    return ~(np.ceil(turns[0] - slack[0]) > turns[1] + slack[1])


def _wave(function: Formula, crest: float) -> Image:
    def image(x: Bounds) -> Bounds:
        y = function(x)
        ends = iv.hull(*[iv.widen(iv.point(y[k]), exact=x[k] == 0) for k in (0, 1)])
        extremes = np.array([_reaches(x, crest + shift, 2 * np.pi) for shift in (np.pi, 0)])
        return np.where(extremes, iv.UNIT, ends).clip(-1, 1)

    return image


_sin = _wave(np.sin, np.pi / 2)
_cos = _wave(np.cos, 0.0)


def tan(x: Enclosure) -> Enclosure:
    cosines = np.cos(x.value)
    smooth = (x.high - x.low < 3.1) & (cosines[0] * cosines[1] > 0)
    smooth |= ~_reaches(x.value, np.pi / 2, np.pi)
    value = np.where(smooth, rising(np.tan)(x.value), ENTIRE)
    derivative = np.where(smooth, iv.add(iv.power(value, 2), ONE), ENTIRE)
    return derived(value, iv.multiply(derivative, x.slope), x)


def _arcsin_slope(x: Array) -> Array:
    return 1 / np.sqrt((1 - x) * (1 + x))


def _bell(x: Array) -> Array:
    """expit'(x) for x >= 0."""
    small = np.exp(-x)
    return small / np.square(1 + small)


def _inverse_expm1(x: Array) -> Array:
    """1 / expm1(|x|), which goes on into the subnormals."""
    return np.exp(-np.abs(x)) / -np.expm1(-np.abs(x))


def _log1pmx_value(x: Bounds) -> Bounds:
    points = np.concatenate([x, np.clip(0.0, x[:1], x[1:])])
    return iv.widen(-iv.span(np.abs(special.log1pmx(points)))[::-1], 4 * _COMPOUND_ULPS)


_cosh = even(within(rising(np.cosh), 1.0, np.inf))

RULES: dict[str, Formula] = {
    "exp": exp,
    "exp2": lambda x: exp(x * math.log(2)),
    "expm1": Curve(within(rising(np.expm1), -1.0, np.inf), _exp),
    "log2": lambda x: np.log(x) / math.log(2),
    "log10": lambda x: np.log(x) / math.log(10),
    "xlogy": xlogy,
    "xlog1py": _times(np.log1p),
    "logaddexp": logaddexp,
    "hypot": hypot,
    "cbrt": Curve(rising(np.cbrt), even(falling(lambda x: np.cbrt(x) ** -2 / 3, _COMPOUND_ULPS))),
    "sin": Curve(_sin, _cos),
    "cos": Curve(_cos, lambda x: iv.negate(_sin(x))),
    "tan": tan,
    "arcsin": Curve(rising(np.arcsin), even(rising(_arcsin_slope)), _WITHIN_ONE),
    "arccos": Curve(falling(np.arccos), even(falling(lambda x: -_arcsin_slope(x))), _WITHIN_ONE),
    "arctan": Curve(rising(np.arctan), even(falling(lambda x: np.hypot(1, x) ** -2))),
    "sinh": Curve(rising(np.sinh), _cosh),
    "cosh": Curve(_cosh, rising(np.sinh)),
    "tanh": Curve(
        within(rising(np.tanh), *_WITHIN_ONE),
        even(falling(lambda x: 4 * _bell(2 * x), _COMPOUND_ULPS)),
    ),
    "arcsinh": Curve(rising(np.arcsinh), even(falling(lambda x: 1 / np.hypot(1, x)))),
    "arccosh": Curve(
        rising(np.arccosh), falling(lambda x: 1 / np.sqrt(x - 1) / np.sqrt(x + 1)), (1.0, np.inf)
    ),
    "arctanh": Curve(
        rising(np.arctanh), even(rising(lambda x: 1 / ((1 - x) * (1 + x)))), _WITHIN_ONE
    ),
    "expit": Curve(_expit, even(falling(_bell, _COMPOUND_ULPS))),
    "logit": Curve(
        rising(special.logit),
        lambda p: np.maximum(iv.reciprocal(iv.multiply(p, iv.subtract(ONE, p))), 4.0),
        (0.0, 1.0),
    ),
    "log1mexp": Curve(
        falling(special.log1mexp), falling(lambda x: -_inverse_expm1(x)), (-np.inf, 0.0)
    ),
    "log_expm1": Curve(
        rising(special.log_expm1, margin=2e-15),
        lambda x: iv.add(falling(_inverse_expm1)(x), ONE),
        POSITIVE,
    ),
    "log1pmx": Curve(
        _log1pmx_value,
        falling(lambda x: np.where(x == np.inf, -1.0, -x / (1 + x))),
        (-1.0, np.inf),
    ),
    "log_cosh": Curve(even(rising(special.log_cosh, _COMPOUND_ULPS)), rising(np.tanh)),
}
